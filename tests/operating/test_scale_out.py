"""Two `gunicorn wsgi:app` and two `arena worker`, each in its own folder, started at the same moment."""

import json
import re
import secrets
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from tests.support.client import PASSWORD, wait_for
from tests.support.faults import CONCURRENCY, SlowRun
from tests.support.metrics import metric
from tests.support.questions import choice_csv, number, right
from tests.support.service import Gunicorn, Process, RemoteClient

pytestmark = pytest.mark.extended


@pytest.fixture(scope="module")
def team(tmp_path_factory, postgres, redis):
    folder = tmp_path_factory.mktemp("team")
    redis.flush()
    with postgres.database() as url, ExitStack() as stack:
        shared = {
            "database_url": url,
            "redis_url": redis.url,
            "secret_key": secrets.token_hex(32),
            "ratelimit_enabled": "true",
        }
        webs = [stack.enter_context(Gunicorn(folder / f"web-{n}", **shared)) for n in (1, 2)]
        workers = [stack.enter_context(Process(["worker"], folder / f"worker-{n}", **shared)) for n in (1, 2)]
        admins = [web.login() for web in webs]
        wait_for(lambda: metric(admins[0], "arena_workers") == 2)
        yield SimpleNamespace(webs=webs, workers=workers, admins=admins, settings=shared)


def test_migrations_started_together_do_not_collide_and_no_disk_is_shared(team):
    for process in team.webs + team.workers:
        assert process.process.poll() is None
        assert "Traceback" not in process.output
        assert not list(process.instance.iterdir())
    assert metric(team.admins[1], "arena_users") == 1


def test_a_logout_holds_on_the_other_server(team):
    here = team.webs[0].login()
    there = RemoteClient(team.webs[1].url, here.token)
    there.get("/metrics", status=200)
    here.post("/user/logout", status=200)
    there.get("/metrics", status=401)


def test_a_request_limit_is_shared(team):
    guess = {"username": "nobody", "password": "a wrong guess"}
    statuses = [team.admins[n % 2].post("/user/login", guess).status_code for n in range(12)]
    assert statuses == [401] * 10 + [429] * 2


def test_the_cap_on_writes_is_one_count_in_redis(team):
    from redis import Redis

    def counted():
        with Redis.from_url(team.settings["redis_url"]) as client:
            return [int(client.get(key)) for key in client.keys("LIMITS*")]

    def two_writes_add_two():
        before = sum(counted())
        for admin in team.admins:
            admin.post("/dataset/create", {}, status=400)
        return counted() == [before + 2]

    # The minute may turn between the two readings, but not twice.
    assert two_writes_add_two() or two_writes_add_two()


def test_no_question_is_asked_twice(team, make_provider):
    first, second = team.admins
    dataset = first.add_dataset("for all", choice_csv(200))
    providers = [make_provider(right, delay=0.05) for _ in range(6)]
    llms = [second.add_model(f"model {n}", provider) for n, provider in enumerate(providers)]

    def start_all(admin):
        return admin.post("/testing/testing", {"datasetId": dataset}, status=200).json["runIds"]

    with ThreadPoolExecutor() as pool:
        runs = [run for started in pool.map(start_all, team.admins) for run in started]
    assert len(runs) == len(llms)
    assert {first.finished_run(run)["credit"] for run in runs} == {100}
    for provider in providers:
        assert sorted(map(number, provider.requests)) == list(range(200))
    for worker in team.workers:
        assert any(f"Run {run} is done" in worker.output for run in runs)


def test_api_rpm_holds_over_every_server_and_worker(team, provider):
    first, second = team.admins
    provider.reply = "A"
    llm = first.add_model("limited", provider, api_RPM=600)
    runs = [second.start_run(llm, first.add_dataset(f"paced {n}", choice_csv(20))) for n in (1, 2)]

    def ask(admin):
        admin.post("/testing/generate", {"llmId": llm, "prompt": "Hello"}, status=200)

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(ask, team.admins * 20))
    assert {first.finished_run(run)["status"] for run in runs} == {"done"}
    assert len(provider.requests) == 80
    # 80 calls take 7.9 s at this rate. The first may have arrived up to a second late.
    assert provider.requests[-1].time - provider.requests[0].time > 6.9


def test_metrics_add_up_over_gunicorns_processes(team):
    web, admin = team.webs[0], team.admins[0]

    def answered_by():
        lines = [json.loads(line) for line in web.output.splitlines() if '"/dataset/list"' in line]
        return [line["pid"] for line in lines]

    sent = 0
    with ThreadPoolExecutor(8) as pool:
        while len(set(answered_by())) < 2:
            sent += len(list(pool.map(admin.get, ["/dataset/list"] * 16)))
    wait_for(lambda: len(answered_by()) == sent)
    for _ in range(6):
        assert metric(admin, "arena_http_requests_total", route="/dataset/list") == sent


def test_the_other_worker_takes_over_from_one_that_is_killed(team, provider):
    run = SlowRun(team.admins[0], provider)
    (busy,) = [worker for worker in team.workers if f"Run {run.id} starts" in worker.output]
    busy.kill()
    run.goes_on(within=30)
    assert run.finish(team.admins[1]) <= 2 * CONCURRENCY


def test_no_log_holds_a_secret(team):
    known = [PASSWORD, team.settings["secret_key"], *(admin.token for admin in team.admins)]
    assert not any(secret in process.output for process in team.webs + team.workers for secret in known)


@pytest.mark.parametrize(
    ("left_out", "told"),
    [({"secret_key"}, "ARENA_SECRET_KEY is not set"), ({"secret_key", "redis_url"}, "another secret key")],
)
def test_a_machine_without_the_shared_key_is_told_so(team, tmp_path, left_out, told):
    settings = {name: value for name, value in team.settings.items() if name not in left_out}
    with (
        Gunicorn(tmp_path / "web", **settings) as web,
        Process(["worker"], tmp_path / "worker", **settings) as worker,
    ):
        for process in (web, worker):
            assert process.process.wait(60) == 1
            assert re.fullmatch(f"Error: .*{told}.*\n", process.output)
