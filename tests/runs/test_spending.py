"""What a member's runs can spend of other people's money, and of the disk."""

import json
import threading
from io import BytesIO

import pytest

from arena.caller.recovery import retries
from tests.support.client import wait_for
from tests.support.provider import error
from tests.support.questions import choice_csv, prompt_csv

pytestmark = pytest.mark.usefixtures("worker")
TURNS = 10


@pytest.fixture
def talk(member, configure):
    """One prompt of as many turns as the quota has calls."""
    configure(daily_calls=TURNS)
    return member.add_dataset(
        "talk", json.dumps({"turns": [f"Turn {n}" for n in range(TURNS)]}), "talk.jsonl"
    )


def is_last_turn(request):
    return request.json["messages"][-1]["content"] == f"Turn {TURNS - 1}"


def retry_while_allowed(member, run):
    for _ in range(3):
        if member.post(f"/testing/run/{run}/retry").status_code == 200:
            member.finished_run(run)


def test_a_prompt_that_is_refused_on_its_last_turn(admin, member, provider, talk):
    refusal = error(400, "The prompt was filtered.", code="content_filter")
    provider.reply = lambda request: refusal if is_last_turn(request) else "Go on."
    retry_while_allowed(member, member.run(admin.add_model("m", provider), talk)["id"])
    assert len(provider.requests) == TURNS


@pytest.mark.extended
def test_a_prompt_that_is_cancelled_before_its_last_turn(admin, member, provider, talk):
    cancelled = threading.Event()
    provider.reply = lambda request: (len(provider.requests) != TURNS - 1 or cancelled.wait(60)) and "Go on."
    run = member.start_run(admin.add_model("m", provider), talk)
    provider.wait_for(TURNS - 1)
    member.post(f"/testing/run/{run}/cancel", status=200)
    member.post(f"/testing/run/{run}/retry")
    cancelled.set()
    member.finished_run(run)
    retry_while_allowed(member, run)
    assert len(provider.requests) <= TURNS


@pytest.mark.extended
def test_calls_that_fail_and_are_tried_again(admin, member, provider, configure, monkeypatch):
    monkeypatch.setattr(retries, "FIRST_BACKOFF", 0.001)
    configure(daily_calls=6)
    provider.reply = error(500, "Out of memory.")
    run = member.run(admin.add_model("m", provider), admin.add_dataset("d", choice_csv(4)))
    assert (run["status"], len(provider.requests)) == ("failed", 6)
    assert "daily quota" in run["error"]


@pytest.mark.extended
def test_a_judge_that_is_asked_twice(admin, member, make_provider, configure):
    configure(daily_calls=5)
    admin.add_model("judge", judge := make_provider("Hmm."), is_judge=True)
    run = member.run(
        admin.add_model("m", model := make_provider("An essay.")), admin.add_dataset("d", prompt_csv(2))
    )
    retry_while_allowed(member, run["id"])
    member.post(f"/testing/run/{run['id']}/regrade", status=429)
    assert len(model.requests) + len(judge.requests) == 5


@pytest.mark.extended
def test_what_a_finished_run_did_not_need_comes_back(admin, member, make_provider, configure):
    configure(daily_calls=4)
    admin.add_model("judge", make_provider("Not needed."), is_judge=True)
    model, dataset = admin.add_model("m", make_provider("Lima")), admin.add_dataset("d")
    capitals = "question,answer\nCapital of Peru?,Lima\nAnd its largest city?,Lima\n"
    admin.upload(
        dataset, capitals, recipe=json.dumps({"checks": [{"type": "answer"}], "unsure": "judge"}), status=200
    )
    assert member.post("/testing/testing", {"llmId": model, "dry_run": True}).json["calls"] == 4
    member.run(model, dataset)

    asked = {"llmId": model, "prompt": "Hi"}
    wait_for(lambda: member.post("/testing/generate", asked).status_code == 200, seconds=10)
    assert [member.post("/testing/generate", asked).status_code for _ in range(2)] == [200, 429]


@pytest.mark.extended
def test_what_an_admin_retries_costs_the_author_nothing(admin, member, provider, configure):
    configure(daily_calls=2)
    provider.reply = error(400, "The prompt was filtered.", code="content_filter")
    run = member.run(admin.add_model("m", provider), admin.add_dataset("d", choice_csv(2)))["id"]
    provider.reply = "A"
    admin.post(f"/testing/run/{run}/retry", status=200)
    assert admin.finished_run(run)["status"] == "done"


@pytest.mark.extended
def test_a_deleted_members_runs_stop(admin, member, provider):
    deleted = threading.Event()
    provider.reply = lambda request: deleted.wait(60) and "A"
    run = member.start_run(admin.add_model("m", provider), admin.add_dataset("d", choice_csv(2)))
    member.delete(f"/user/delete/{member.id}", status=200)
    deleted.set()
    assert admin.finished_run(run)["status"] == "cancelled"


@pytest.mark.extended
def test_a_members_own_model_cannot_fill_the_disk(admin, member, provider, configure):
    configure(storage_mb=1)
    provider.reply = "word " * 100_000
    model = member.add_model("own", provider, concurrency=1)
    admin.patch(f"/testing/update/{model}", {"approved": True}, status=200)
    dataset = admin.add_dataset("d", prompt_csv(8))

    run = member.run(model, dataset)
    assert (run["status"], run["completed"] <= 4) == ("failed", True)
    assert "1 MB" in run["error"]
    assert admin.run(model, dataset)["status"] == "done"


def test_verdicts_count_as_stored_text(member, configure):
    configure(storage_mb=1)
    dataset = member.add_dataset("own", "question,answer\n" + "".join(f"q{n},a{n}\n" for n in range(200)))
    checks = [{"type": "contains", "value": f"{n}" + "x" * 100, "name": f"{n}" + "n" * 90} for n in range(50)]
    member.put(f"/dataset/recipe/{dataset}", {"checks": checks}, status=200)
    file = BytesIO(b"reply\n" + b"A\n" * 200), "replies.csv"
    form = {"llmId": member.add_model("own"), "datasetId": dataset, "file": file}
    run = member.finished_run(member.post("/testing/import", data=form, status=200).json["runId"])
    assert (run["status"], "1 MB" in (run["error"] or "")) == ("failed", True)
