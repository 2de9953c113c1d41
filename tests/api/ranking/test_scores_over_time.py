"""What a cell shows once things have changed around the run that scored it."""

import json
import threading

import pytest

from tests.support.client import wait_for
from tests.support.provider import error
from tests.support.questions import number
from tests.support.quiz import essays, knowing, quiz

pytestmark = pytest.mark.usefixtures("worker")


def key(run):
    return {"llmId": run["llmId"], "datasetId": run["datasetId"]}


def cell(client, run, *names):
    """From the cached list, which must agree with a fresh reading."""
    fresh = client.post("/ranking/retrieve", key(run), status=200).json
    listed = client.get("/ranking/list", status=200).json["data"]
    assert fresh in [{"message": "ok", **one} for one in listed]
    return tuple(fresh[name] for name in names)


def again(client, run, verb):
    client.post(f"/testing/run/{run['id']}/{verb}", status=200)
    return client.finished_run(run["id"])


def verdict(score):
    return json.dumps({"reason": "Fair.", "score": score})


@pytest.fixture
def refused_once(admin, member, provider):
    """A member's run that is done, with one question that a retry would get right."""
    too_long = error(400, "This model's maximum context length is 8 tokens.")
    provider.reply = lambda request: "A" if number(request) else too_long
    run = member.run(admin.add_model("model", provider), admin.add_dataset("quiz", quiz(4)))
    assert (run["status"], run["refused"], run["credit"]) == ("done", 1, 75)
    provider.reply = "A"
    return run


@pytest.fixture
def judged(admin, make_provider):
    judge = make_provider(verdict(70))
    admin.add_model("judge", judge, is_judge=True)
    writer = admin.add_model("writer", make_provider("An essay."))
    return admin.run(writer, admin.add_dataset("essays", essays(3))), judge


def test_a_retry_updates_the_score_of_its_own_run(member, refused_once):
    again(member, refused_once, "retry")
    assert cell(member, refused_once, "credit", "runId") == (100, refused_once["id"])


def test_a_retry_of_a_scored_run_does_not_displace_a_newer_score(admin, member, refused_once):
    admin.post("/ranking/update", {**key(refused_once), "credit": 5}, status=200)
    assert again(member, refused_once, "retry")["credit"] == 100
    assert cell(member, refused_once, "credit", "source") == (5, "admin")


def test_a_retry_of_a_scored_run_does_not_undo_a_clear(admin, member, refused_once):
    admin.post("/ranking/clear", key(refused_once), status=200)
    again(member, refused_once, "retry")
    assert cell(member, refused_once, "credit") == (None,)


def test_content_that_changes_in_mid_run_makes_the_score_stale_from_the_start(admin, provider):
    replaced = threading.Event()
    provider.reply = lambda _: replaced.wait(30) and "A"
    dataset = admin.add_dataset("quiz", quiz(2))
    run_id = admin.start_run(admin.add_model("model", provider), dataset)
    admin.upload(dataset, quiz(3), status=200)
    replaced.set()
    old = admin.finished_run(run_id)
    assert cell(admin, old, "credit", "stale", "sample_size") == (100, True, 2)
    board = admin.get("/ranking/leaderboard").json
    assert (board["data"][0]["stale"], board["datasets"][0]["stale"]) == (1, 1)

    provider.reply = knowing(())
    admin.run(old["llmId"], dataset)
    again(admin, old, "regrade")
    admin.upload(dataset, quiz(3), status=200)
    assert cell(admin, old, "credit", "stale", "sample_size") == (0, False, 3)


def test_a_dataset_that_changes_its_kind_is_scored_by_the_rules_of_the_new_one(admin, member, judged):
    run, _ = judged
    member.post("/ranking/update", {**key(run), "credit": 90}, status=200)
    admin.upload(run["datasetId"], quiz(2), status=200)
    assert cell(admin, run, "credit", "stale") == (90, True)
    member.post("/ranking/update", {**key(run), "credit": 95}, status=401)
    admin.run(run["llmId"], run["datasetId"])
    assert cell(admin, run, "credit", "source", "stale") == (0, "run", False)


def test_a_judges_score_outlives_the_judge(admin, judged):
    run, _ = judged
    assert cell(admin, run, "judgeId") == (run["judgeId"],)
    admin.delete(f"/testing/delete/{run['judgeId']}", status=200)
    assert cell(admin, run, "credit", "source", "judgeId", "self_judged") == (70, "judge", None, False)


def test_a_score_whose_verdicts_were_lost_in_a_regrade_says_so(admin, judged):
    run, judge = judged
    judge.reply = error(401, "Bad key.")
    assert again(admin, run, "regrade")["status"] == "incomplete"
    credit, warning = cell(admin, run, "credit", "warning")
    assert credit == 70 and "now incomplete" in warning

    judge.reply = verdict(40)
    again(admin, run, "retry")
    assert cell(admin, run, "credit", "warning") == (40, None)


def test_a_judge_deleted_in_mid_run_leaves_no_score_from_the_first_few_verdicts(admin, make_provider):
    deleted = threading.Event()
    judge = make_provider(lambda request: (not number(request) or deleted.wait(30)) and verdict(100))
    judge_id = admin.add_model("judge", judge, is_judge=True, concurrency=1)
    writer = admin.add_model("writer", make_provider("An essay."))
    run_id = admin.start_run(writer, admin.add_dataset("essays", essays(20)))
    wait_for(lambda: admin.get(f"/testing/run/{run_id}").json["judged"])
    admin.delete(f"/testing/delete/{judge_id}", status=200)
    deleted.set()
    run = admin.finished_run(run_id)
    assert (run["status"], *cell(admin, run, "credit")) in [("incomplete", None), ("done", 100)]
    assert (run["status"] == "done") == (run["judged"] == 20)


def test_a_deleted_model_leaves_every_list_and_average(admin, make_provider):
    dataset = admin.add_dataset("quiz", quiz(2))
    good, bad = (admin.run(admin.add_model(reply, make_provider(reply)), dataset) for reply in "AB")
    assert admin.get("/ranking/average_list").json["data"] == [50]
    admin.delete(f"/testing/delete/{good['llmId']}", status=200)
    assert admin.get("/ranking/average_list").json["data"] == [0]
    assert [one["LLM"] for one in admin.get("/ranking/list").json["data"]] == [bad["llmId"]]
    assert [row["llmId"] for row in admin.get("/ranking/leaderboard").json["data"]] == [bad["llmId"]]
    admin.post("/ranking/retrieve", key(good), status=400)


def change(admin, run, **values):
    admin.patch(f"/testing/update/{run['llmId']}", values, status=200)


def says_changed(client, run):
    return "has changed since these replies" in (cell(client, run, "warning")[0] or "")


@pytest.mark.parametrize(
    ("values", "warns"),
    [
        ({"api_url": "http://127.0.0.1:1/v1"}, True),
        ({"model_name": "another"}, True),
        ({"api_data": {"prompt": "$PROMPT", "temperature": 1}}, True),
        ({"api_key": "sk-the-second-key"}, False),
        ({"name": "renamed", "api_RPM": 10, "concurrency": 1, "price_input": 2}, False),
    ],
)
def test_a_score_warns_once_its_model_may_be_another(admin, provider, values, warns):
    dataset = admin.add_dataset("quiz", quiz(2))
    run, other = (admin.run(admin.add_model(name, provider), dataset) for name in ("model", "other"))
    assert not says_changed(admin, run)

    change(admin, run, **values)

    assert (says_changed(admin, run), says_changed(admin, other)) == (warns, False)
    assert cell(admin, run, "credit") == (run["credit"],)
    pair = f"datasetId={dataset}&llm1={run['llmId']}&llm2={other['llmId']}"
    compared = admin.get(f"/ranking/compare?{pair}", status=200).json
    assert (compared["warning"] or "").startswith(f"Run {run['id']}: The model's URL") == warns


def test_the_warning_of_a_changed_model_comes_beside_the_runs_own_and_can_be_undone(admin, refused_once):
    as_it_was = admin.get(f"/testing/retrieve/{refused_once['llmId']}", status=200).json

    change(admin, refused_once, model_name="another")
    assert cell(admin, refused_once, "warning")[0].startswith(f"{refused_once['warning']} The model's URL")
    again(admin, refused_once, "regrade")
    assert says_changed(admin, refused_once)

    change(admin, refused_once, **as_it_was)
    assert cell(admin, refused_once, "warning") == (refused_once["warning"],)


def test_a_new_score_ends_the_warning_of_a_changed_model(admin, provider):
    run = admin.run(admin.add_model("model", provider), admin.add_dataset("quiz", quiz(2)))
    change(admin, run, model_name="second")
    admin.run(run["llmId"], run["datasetId"])
    assert not says_changed(admin, run)

    change(admin, run, model_name="third")
    assert says_changed(admin, run)
    admin.post("/ranking/update", key(run) | {"credit": 50}, status=200)
    assert not says_changed(admin, run)


def test_a_model_that_is_changed_in_mid_run_gets_a_score_that_says_so(admin, provider):
    gate = threading.Event()
    provider.reply = lambda request: gate.wait(10) and "A"
    llm = admin.add_model("model", provider)
    run_id = admin.start_run(llm, admin.add_dataset("quiz", quiz(2)))
    wait_for(lambda: provider.requests)

    admin.patch(f"/testing/update/{llm}", {"model_name": "another"}, status=200)
    gate.set()

    assert says_changed(admin, admin.finished_run(run_id))
