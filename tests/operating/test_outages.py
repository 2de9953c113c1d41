"""Redis, PostgreSQL and the disk fail under a service that keeps running."""

import resource
import secrets
import signal
from contextlib import contextmanager

import pytest

from tests.support.client import wait_for
from tests.support.faults import SlowRun, Writers
from tests.support.questions import choice_csv, right
from tests.support.servers import Postgres, Redis

pytestmark = pytest.mark.extended


def checks(client):
    return client.get("/readyz").json["checks"]


def only_told_to_come_back(writers):
    return writers.refusals and all(str(refusal).startswith("503") for refusal in writers.refusals)


def test_redis_flushed_and_then_down(start_service, make_provider, team_settings):
    with Redis() as redis:
        service = start_service(**team_settings | {"redis_url": redis.url, "ratelimit_enabled": "true"})
        admin = service.login()
        run = SlowRun(admin, make_provider())
        redis.flush()
        run.goes_on()

        redis.stop(signal.SIGKILL)
        assert checks(admin) == {"database": True, "queue": False, "worker": True}
        meanwhile = admin.run(
            admin.add_model("m", make_provider(right)), admin.add_dataset("d", choice_csv(8))
        )
        assert meanwhile["credit"] == 100

        redis.start()
        service.wait_until_ready()
        assert run.finish(admin) == 0


def test_postgres_restarted_and_then_crashed(start_service, provider, redis_url):
    with Postgres() as postgres, postgres.database() as url:
        service = start_service(database_url=url, redis_url=redis_url, secret_key=secrets.token_hex(32))
        admin = service.login()
        run = SlowRun(admin, provider)
        with Writers(admin) as writers:
            # SIGQUIT skips the checkpoint, so the next start recovers from the log.
            for how in (signal.SIGINT, signal.SIGQUIT):
                writers.get_further()
                waits = service.output.count("A run waits")
                postgres.stop(how)
                assert not checks(admin)["database"]
                admin.get("/healthz", status=200)
                wait_for(lambda before=waits: service.output.count("A run waits") > before)
                postgres.start()
                run.goes_on()
            writers.get_further()
        assert only_told_to_come_back(writers), writers.refusals
        assert run.finish(admin) == 0
        writers.check_nothing_is_lost(admin)
        assert "starting it again" not in service.output


@contextmanager
def full_disk(processes):
    """No file can be written to. Unlike a small file system, this needs no privilege."""

    def limit(size):
        for process in processes:
            process.rlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    limit(0)
    yield
    limit(resource.RLIM_INFINITY)


def test_a_full_disk_refuses_writes_serves_reads_and_loses_nothing(start_service, provider):
    service = start_service()
    admin = service.login()
    run = SlowRun(admin, provider)
    with Writers(admin) as writers:
        writers.get_further()
        with full_disk(service.family()):
            wait_for(lambda: len(writers.refusals) > 100)
            for size in (10, 40_000):
                assert "disk" in admin.upload(run.dataset, choice_csv(size), status=503).json["message"]
            admin.get("/ranking/leaderboard", status=200)
        writers.get_further()
    assert only_told_to_come_back(writers), writers.refusals
    assert admin.get(f"/dataset/download/{run.dataset}").text == choice_csv(run.size)
    assert run.finish(admin) == 0
    writers.check_nothing_is_lost(admin)


def test_32_writers_on_sqlite_are_never_locked_out(start_service, provider):
    service = start_service()
    admin = service.login()
    run = SlowRun(admin, provider)
    provider.delay = 0
    with Writers(admin, voters=24, uploaders=8) as writers:
        writers.get_further(votes=300, uploads=24)
    assert not writers.refusals
    assert run.finish(admin) == 0
    writers.check_nothing_is_lost(admin)
    assert "locked" not in service.output
