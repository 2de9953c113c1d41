import threading

import pytest

from arena.runs.worker import Worker
from tests.support.client import wait_for
from tests.support.provider import error
from tests.support.questions import choice_csv, number, right

OUTAGE = error(500, "Down for now.")
BAD_KEY = error(401, "Incorrect API key provided: sk-very-secret-key", code="invalid_api_key")


def progress(client, run_id):
    return client.get(f"/testing/run/{run_id}", status=200).json


def held_after(count, gate):
    """Answers the first questions at once, and the others when the gate opens."""
    return lambda request: (number(request) < count or gate.wait(30)) and right(request)


def test_an_outage_leaves_the_cell_alone_and_retry_asks_only_what_is_missing(admin, provider, worker):
    provider.reply = lambda request: OUTAGE if number(request) in (3, 7) else right(request)
    cell = {"llmId": admin.add_model("m", provider), "datasetId": admin.add_dataset("d", choice_csv(20))}
    run = admin.run(*cell.values())
    assert (run["status"], run["failed"]) == ("incomplete", 2)
    assert "Down for now" in run["error"]
    assert admin.post("/ranking/retrieve", cell).json["credit"] is None

    provider.reply = right
    provider.requests.clear()
    admin.post(f"/testing/run/{run['id']}/retry", status=200)
    run = admin.finished_run(run["id"])
    assert sorted(map(number, provider.requests)) == [3, 7]
    assert (run["status"], run["error"], admin.post("/ranking/retrieve", cell).json["credit"]) == (
        "done",
        None,
        100,
    )


def test_one_failure_in_a_hundred_is_borne(admin, provider, worker):
    provider.reply = lambda request: OUTAGE if number(request) == 50 else right(request)
    run = admin.run(admin.add_model("m", provider), admin.add_dataset("d", choice_csv(100)))
    assert (run["status"], run["failed"], run["credit"]) == ("done", 1, 99)


@pytest.mark.parametrize("questions", [1, 500])
def test_a_bad_key_fails_the_run_within_a_few_calls(admin, provider, worker, questions):
    provider.reply = BAD_KEY
    llm = admin.add_model("m", provider, api_key="sk-very-secret-key", concurrency=64)
    run = admin.run(llm, admin.add_dataset("d", choice_csv(questions)))
    assert (run["status"], run["credit"]) == ("failed", None)
    assert "key" in run["error"]
    assert "very-secret" not in run["error"] + admin.get(f"/testing/run/{run['id']}/items").text
    assert len(provider.requests) <= 12


def test_a_provider_that_stays_down_is_not_asked_every_question(admin, provider, worker):
    provider.reply = OUTAGE
    run = admin.run(admin.add_model("m", provider), admin.add_dataset("d", choice_csv(500)))
    assert run["status"] == "incomplete"
    assert len(set(map(number, provider.requests))) < 100


def test_retry_will_not_mix_two_models_replies(admin, provider, worker):
    provider.reply = lambda request: OUTAGE if number(request) else "A"
    llm = admin.add_model("m", provider)
    run = admin.run(llm, admin.add_dataset("d", choice_csv(2)))
    admin.patch(f"/testing/update/{llm}", {"model_name": "another"}, status=200)
    assert "model_name" in admin.post(f"/testing/run/{run['id']}/retry", status=400).json["message"]


@pytest.mark.parametrize(("change", "warns"), [("api_url", True), ("api_key", False)])
def test_a_retry_at_another_endpoint_says_so(admin, make_provider, worker, change, warns):
    first, second = make_provider(lambda request: OUTAGE if number(request) else "A"), make_provider()
    llm = admin.add_model("m", first, api_key="sk-the-first-key")
    run_id = admin.run(llm, admin.add_dataset("d", choice_csv(2)))["id"]
    first.reply = "A"
    changes = {"api_url": second.url, "api_key": "sk-the-second-key"}
    admin.patch(f"/testing/update/{llm}", {change: changes[change]}, status=200)

    admin.post(f"/testing/run/{run_id}/retry", status=200)

    run = admin.finished_run(run_id)
    assert (run["status"], "changed between replies" in (run["warning"] or "")) == ("done", warns)


def test_cancel_stops_the_calls_keeps_the_replies_and_can_be_taken_back(admin, provider, worker):
    gate = threading.Event()
    provider.reply = held_after(10, gate)
    run_id = admin.start_run(
        admin.add_model("m", provider, concurrency=2), admin.add_dataset("d", choice_csv(60))
    )
    assert wait_for(lambda: (run := progress(admin, run_id))["completed"] == 10 and run)["seconds_left"] > 0

    admin.post(f"/testing/run/{run_id}/cancel", status=200)
    gate.set()
    wait_for(lambda: progress(admin, run_id)["completed"] == len(provider.requests) > 10)
    assert len(provider.requests) <= 14

    admin.post(f"/testing/run/{run_id}/retry", status=200)
    assert admin.finished_run(run_id)["credit"] == 100
    assert len(provider.requests) == 60


def test_a_stopped_worker_hands_its_run_on_and_nothing_is_asked_twice(app, admin, provider, request):
    gate = threading.Event()
    provider.reply = held_after(10, gate)
    run_id = admin.start_run(admin.add_model("m", provider), admin.add_dataset("d", choice_csv(60)))
    first = Worker(app)
    thread = threading.Thread(target=first.run)
    thread.start()
    provider.wait_for(11)
    first.stop()
    gate.set()
    thread.join()
    assert progress(admin, run_id)["status"] == "queued"

    request.getfixturevalue("worker")
    assert admin.finished_run(run_id)["credit"] == 100
    assert len(provider.requests) == 60


def test_a_run_keeps_the_content_that_it_started_on(admin, provider, worker):
    gate = threading.Event()
    provider.reply = held_after(0, gate)
    dataset = admin.add_dataset("d", choice_csv(300))
    run_id = admin.start_run(admin.add_model("m", provider), dataset)
    provider.wait_for(1)
    admin.upload(dataset, choice_csv(2), status=200)
    gate.set()
    run = admin.finished_run(run_id)
    assert (run["correct"], run["stale"]) == (300, True)


def test_concurrency_holds_over_all_of_a_models_runs_and_workers(app, admin, provider, worker):
    in_flight, peaks, lock = set(), [], threading.Lock()

    def reply(request):
        with lock:
            in_flight.add(id(request))
            peaks.append(len(in_flight))
        threading.Event().wait(0.02)
        in_flight.remove(id(request))
        return "A"

    provider.reply = reply
    admin.add_model("m", provider, concurrency=3)
    for name in "abcdef":
        admin.add_dataset(name, choice_csv(10))
    second = Worker(app)
    thread = threading.Thread(target=second.run)
    thread.start()
    try:
        runs = [admin.finished_run(run_id) for run_id in admin.post("/testing/testing").json["runIds"]]
    finally:
        second.stop()
        thread.join()
    assert [run["status"] for run in runs] == ["done"] * 6
    assert (len(peaks), max(peaks)) == (60, 3)


def test_a_run_that_waits_for_its_rate_limit_holds_up_no_other(admin, provider, worker):
    dataset = admin.add_dataset("d", choice_csv(10))
    waiting = admin.start_run(admin.add_model("slow", provider, api_RPM=1), dataset)
    assert admin.run(admin.add_model("fast", provider), dataset)["status"] == "done"
    assert progress(admin, waiting)["status"] == "running"


@pytest.mark.parametrize(("status", "ending"), [(400, "failed"), (500, "incomplete")])
def test_a_runs_error_does_not_quote_a_hidden_question(admin, stranger, provider, worker, status, ending):
    provider.reply = lambda request: error(status, f"Cannot process {request.prompt}")
    run_id = admin.start_run(
        admin.add_model("m", provider), admin.add_dataset("d", choice_csv(8), hidden=True)
    )
    assert admin.finished_run(run_id)["status"] == ending
    told = progress(stranger, run_id)["error"]
    assert f"HTTP {status}" in told
    assert "Cannot process" not in told
    assert "Cannot process" in admin.get(f"/testing/run/{run_id}/items").text
