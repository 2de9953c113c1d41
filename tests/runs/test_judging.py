import json

import pytest

from tests.support.provider import error
from tests.support.questions import number, prompt_csv

pytestmark = pytest.mark.usefixtures("worker")


def verdict(score):
    return json.dumps({"reason": f"Worth {score}.", "score": score})


def items(client, run):
    return client.get(f"/testing/run/{run['id']}/items", status=200).json["data"]


def credit(client, run):
    return client.post("/ranking/retrieve", {"llmId": run["llmId"], "datasetId": run["datasetId"]}).json[
        "credit"
    ]


def test_without_a_judge_answers_are_collected_and_a_later_judge_can_grade_them(admin, make_provider):
    model, judge = make_provider("An essay."), make_provider(verdict(70))
    run = admin.run(admin.add_model("m", model), admin.add_dataset("d", prompt_csv(3)))
    assert (run["status"], run["answered"], run["credit"], credit(admin, run)) == ("done", 3, None, None)
    assert [item["reply"] for item in items(admin, run)] == ["An essay."] * 3
    assert "is_judge" in admin.post(f"/testing/run/{run['id']}/regrade", status=400).json["message"]

    admin.add_model("judge", judge, is_judge=True)
    admin.post(f"/testing/run/{run['id']}/regrade", status=200)
    assert (admin.finished_run(run["id"])["credit"], credit(admin, run), len(model.requests)) == (70, 70, 3)


def test_an_unreadable_verdict_is_asked_for_once_more_and_is_never_a_zero(admin, make_provider):
    judge = make_provider(lambda request: verdict(10 * number(request)) if number(request) else "Hmm.")
    admin.add_model("judge", judge, is_judge=True)
    run = admin.run(admin.add_model("m", make_provider("An essay.")), admin.add_dataset("d", prompt_csv(10)))

    assert (run["status"], run["judged"], run["credit"], run["self_judged"]) == ("done", 9, 50, False)
    assert "no verdict" in run["warning"]
    assert [item["judge_score"] for item in items(admin, run)] == [None, *range(10, 100, 10)]
    assert items(admin, run)[1]["judge_reason"] == "Worth 10."
    assert sorted(map(number, judge.requests)) == [0, *range(10)]
    assert all(f"Model answer {number(request)}" in request.prompt for request in judge.requests)


def test_with_over_a_tenth_of_the_verdicts_missing_a_run_sets_no_cell(admin, make_provider):
    judge = make_provider(lambda request: verdict(90) if number(request) > 1 else "Hmm.")
    admin.add_model("judge", judge, is_judge=True)
    run = admin.run(admin.add_model("m", make_provider("An essay.")), admin.add_dataset("d", prompt_csv(10)))

    assert (run["status"], run["judged"], credit(admin, run)) == ("incomplete", 8, None)
    assert "2 of 10 replies have no verdict" in run["error"]


@pytest.mark.parametrize(
    ("scores", "warns"), [((0.9, 1, 0.7), True), ((8, 10, 0), True), ((8, 11, 0), False), ((0, 0, 0), False)]
)
def test_a_judge_that_seems_to_mark_on_its_own_scale_is_flagged(admin, make_provider, scores, warns):
    admin.add_model("judge", make_provider(lambda request: verdict(scores[number(request)])), is_judge=True)
    run = admin.run(admin.add_model("m", make_provider("An essay.")), admin.add_dataset("d", prompt_csv(3)))
    assert run["credit"] == pytest.approx(sum(scores) / 3)
    assert ("No verdict is above 10 of 100" in (run["warning"] or "")) == warns


def test_a_judges_outage_costs_no_answers(admin, make_provider):
    model, judge = make_provider("An essay."), make_provider(error(401, "Bad key."))
    admin.add_model("judge", judge, is_judge=True)
    run = admin.run(admin.add_model("m", model), admin.add_dataset("d", prompt_csv(30)))
    assert (run["status"], run["answered"], credit(admin, run)) == ("incomplete", 30, None)

    judge.reply = verdict(90)
    admin.post(f"/testing/run/{run['id']}/retry", status=200)
    assert (admin.finished_run(run["id"])["credit"], len(model.requests)) == (90, 30)


def test_a_model_that_judges_itself_is_flagged(admin, make_provider):
    both = make_provider(lambda request: verdict(99) if "An essay." in request.prompt else "An essay.")
    run = admin.run(admin.add_model("m", both, is_judge=True), admin.add_dataset("d", prompt_csv(2)))
    assert (run["credit"], run["self_judged"]) == (99, True)


def test_later_turns_are_asked_in_the_same_conversation(admin, provider):
    provider.reply = lambda request: f"On {request.prompt}"
    llm = admin.add_model("m", provider)
    dataset = admin.add_dataset("d", json.dumps({"turns": ["cats", "dogs"]}), "turns.jsonl")
    assert admin.post("/testing/testing", {"dry_run": True}).json["calls"] == 2

    (item,) = items(admin, admin.run(llm, dataset))
    assert (item["reply"], item["later_replies"]) == ("On cats", ["On dogs"])
    assert [message["content"] for message in provider.requests[1].messages] == ["cats", "On cats", "dogs"]


def test_a_judge_deleted_in_mid_run_leaves_no_score_of_a_few_verdicts(admin, make_provider):
    def judge_three(request):
        if len(judge.requests) == 4:
            admin.delete(f"/testing/delete/{judge_id}", status=200)
        return verdict(90) if len(judge.requests) < 4 else error(500, "gone")

    judge = make_provider(judge_three)
    judge_id = admin.add_model("judge", judge, is_judge=True, concurrency=1)
    run = admin.run(admin.add_model("m", make_provider("An essay.")), admin.add_dataset("d", prompt_csv(8)))

    assert run["status"] in ("incomplete", "failed")
    assert (run["answered"], run["judge_name"], credit(admin, run)) == (8, "judge", None)
    admin.add_model("another", make_provider(verdict(40)), is_judge=True)
    admin.post(f"/testing/run/{run['id']}/regrade", status=200)
    assert (admin.finished_run(run["id"])["judge_name"], credit(admin, run)) == ("another", 40)
