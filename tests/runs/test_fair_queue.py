"""Slow runs keep their places, so the worker must have kept room for other people."""

import threading

import pytest

from arena.runs.working import leases
from tests.support.client import wait_for
from tests.support.marking import jsonl
from tests.support.quiz import quiz

pytestmark = pytest.mark.extended


@pytest.fixture
def stuck(provider):
    """A model named slow does not answer until the test ends."""
    gate = threading.Event()
    provider.reply = lambda request: ("slow" not in request.json["model"] or gate.wait(60)) and "A"
    yield
    gate.set()


def running(client):
    return client.get("/testing/runs?status=running").json["total"]


def test_nobody_takes_every_place(admin, make_member, provider, worker, stuck, monkeypatch):
    monkeypatch.setattr(leases, "MAX_RUNS", 4)
    dataset = admin.add_dataset("quiz", quiz(1))
    models = [admin.add_model(f"slow {number}", provider) for number in range(9)]
    # Each gets half of what is free, and the third takes the last place.
    for number, places_taken in enumerate((2, 3, 4)):
        person = make_member(f"person {number}")
        for model in models[3 * number : 3 * number + 3]:
            person.start_run(model, dataset)
        provider.wait_for(places_taken)

    assert admin.run(admin.add_model("quick", provider), dataset)["status"] == "done"
    assert running(admin) == 4


def test_nobody_takes_all_of_a_model(admin, member, provider, worker, stuck):
    model = admin.add_model("slow", provider)
    *theirs, own = (admin.add_dataset(f"quiz {n}", quiz(1)) for n in range(leases.RUNS_PER_MODEL + 2))
    for dataset in theirs:
        member.start_run(model, dataset)
    provider.wait_for(leases.RUNS_PER_MODEL)

    run = admin.start_run(model, own)
    wait_for(lambda: admin.get(f"/testing/run/{run}").json["status"] == "running", seconds=20)
    assert running(admin) == leases.RUNS_PER_MODEL + 1


def test_many_calls_at_once_to_an_unapproved_model_hold_many_places(app, admin, member, provider):
    for number in range(3):
        member.add_model(f"own {number}", provider, concurrency=512)
        admin.add_dataset(f"quiz {number}", quiz(1))
    assert len(member.post("/testing/testing", status=200).json["runIds"]) == 9

    busy = []
    with app.app_context():
        while run := leases.claim_next("a worker", busy):
            busy.append(run.id)
    assert len(busy) == 4


def test_nobody_takes_every_sandbox(admin, member, provider, worker, configure):
    configure(run_code=True)
    rows = jsonl(*({"text": f"Return 1 ({n}).", "test_list": ["assert f() == 1"]} for n in range(4)))
    dataset = admin.add_dataset("code", rows, "rows.jsonl")
    admin.put(f"/dataset/recipe/{dataset}", {"checks": [{"type": "tests", "seconds": 10}]}, status=200)
    pause = "import time\ntime.sleep(8)\n"
    provider.reply = lambda request: (
        f"```python\n{pause * ('slow' in request.json['model'])}f = lambda: 1\n```"
    )
    slow = member.start_run(admin.add_model("slow", provider), dataset)
    wait_for(lambda: member.get(f"/testing/run/{slow}").json["completed"] == 4)

    assert admin.run(admin.add_model("quick", provider), dataset)["credit"] == 100
    assert member.get(f"/testing/run/{slow}").json["correct"] == 0
    member.post(f"/testing/run/{slow}/cancel", status=200)
