import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import event

from arena.caller import CallCancelled, CallImpossible
from arena.core.db import db
from arena.llms import calls, registry
from arena.llms.budget import SharedBudget
from tests.support.calling import QUESTION, in_turn
from tests.support.client import wait_for
from tests.support.provider import error


class WouldWait(Exception):
    pass


def impatient(seconds):
    if seconds > 0.5:
        raise WouldWait(seconds)


@pytest.fixture
def connect(app):
    def connect(llm_id, **options):
        with app.app_context():
            return calls.connect(registry.get_llm(llm_id), **options)

    return connect


@pytest.fixture
def engine(app):
    with app.app_context():
        return db.engine


def record_statements(engine):
    verbs = []
    event.listen(engine, "before_cursor_execute", lambda *arguments: verbs.append(arguments[2].split()[0]))
    return verbs


def generate(client, llm_id, status):
    return client.post("/testing/generate", {"llmId": llm_id, "prompt": "hi"}, status=status)


def test_runs_people_and_retries_share_one_budget(admin, provider, connect):
    provider.reply = in_turn(error(500, "oops"), "fine", error(500, "oops"), "fine")
    llm_id = admin.add_model("m", provider, api_RPM=1200)
    connections = [connect(llm_id, background=background) for background in (True, True, False)]
    started = time.monotonic()
    with ThreadPoolExecutor(9) as pool:
        list(pool.map(lambda connection: connection.ask(QUESTION), connections * 3))
    arrivals = sorted(request.time for request in provider.requests)
    assert len(arrivals) == 11
    assert all(arrival - started > 0.05 * number for number, arrival in enumerate(arrivals))


def test_a_minutes_slots_span_more_than_a_minute_but_use_over_95_percent(admin, engine):
    budget = SharedBudget(engine, admin.add_model("m", api_RPM=6), background=False)
    first, second = (budget.take(lambda seconds: None) for _ in range(2))
    assert 61 < 6 * (second - first) < 60 / 0.95


def test_a_person_gets_the_next_slot_ahead_of_a_runs_backlog(admin, provider, connect, engine):
    llm_id = admin.add_model("m", provider, api_RPM=1)
    cancel = threading.Event()
    run = connect(llm_id, background=True, cancel=cancel)
    with ThreadPoolExecutor(8) as pool:
        backlog = [pool.submit(run.ask, QUESTION) for _ in range(8)]
        wait_for(lambda: any(call.done() for call in backlog))
        due = SharedBudget(engine, llm_id, background=False).take(lambda seconds: None)
        cancel.set()
    assert due - provider.requests[0].time < 62
    assert sum(isinstance(call.exception(), CallCancelled) for call in backlog) == 7
    assert int(generate(admin, llm_id, 429).headers["Retry-After"]) > 62


def test_a_request_that_left_late_takes_another_slot(admin, engine):
    budget = SharedBudget(engine, admin.add_model("m", api_RPM=6), background=False)
    first = budget.take(impatient)
    budget.sent(time.monotonic())
    budget.sent(first - 5)
    assert budget.take(lambda seconds: None) - first == pytest.approx(20.5, abs=1)


def test_retry_after_pauses_the_model_for_everyone_until_its_key_changes(admin, provider, engine):
    provider.reply = in_turn(error(429, "slow down", {"Retry-After": "300"}), "fine")
    llm_id, other_id = admin.add_model("m", provider), admin.add_model("other", provider)
    assert "rate limit" in generate(admin, llm_id, 502).json["message"]
    assert 200 < int(generate(admin, llm_id, 429).headers["Retry-After"]) <= 301
    with pytest.raises(WouldWait):
        SharedBudget(engine, llm_id, background=True).take(impatient)
    assert len(provider.requests) == 1
    generate(admin, other_id, 200)
    admin.patch(f"/testing/update/{llm_id}", {"api_key": "another"}, status=200)
    generate(admin, llm_id, 200)


@pytest.mark.parametrize("background", [False, True])
def test_a_short_retry_after_is_waited_out(admin, provider, connect, background):
    provider.reply = in_turn(error(503, "loading", {"retry-after-ms": "200"}), "fine")
    assert connect(admin.add_model("m", provider), background=background).ask(QUESTION).text == "fine"
    assert provider.requests[1].time - provider.requests[0].time >= 0.2


def test_a_model_with_no_limit_costs_no_write(admin, provider, connect, engine):
    llm_id = admin.add_model("m", provider)
    statements = record_statements(engine)
    for connection in [connect(llm_id, background=True), connect(llm_id)] * 5:
        connection.ask(QUESTION)
    assert set(statements) == {"SELECT"}


def test_a_waiting_run_follows_a_new_limit_and_ends_with_its_model(admin, provider, connect):
    llm_id = admin.add_model("m", provider, api_RPM=1)
    run = connect(llm_id, background=True)
    run.ask(QUESTION)
    admin.patch(f"/testing/update/{llm_id}", {"api_RPM": 600}, status=200)
    run.ask(QUESTION)
    assert provider.requests[1].time - provider.requests[0].time < 50
    admin.delete(f"/testing/delete/{llm_id}", status=200)
    with pytest.raises(CallImpossible, match="deleted"):
        run.ask(QUESTION)


def test_a_run_that_woke_late_catches_up_in_one_write_and_books_nothing_ahead(admin, engine):
    llm_id = admin.add_model("m", api_RPM=6000)
    run = SharedBudget(engine, llm_id, background=True)
    run.take(time.sleep)
    time.sleep(0.3)
    statements = record_statements(engine)
    assert all(run.take(time.sleep) <= time.monotonic() + 0.01 for _ in range(20))
    assert statements.count("UPDATE") < 10
    persons_slot = SharedBudget(engine, llm_id, background=False).take(lambda seconds: None)
    assert persons_slot < time.monotonic() + 0.015
