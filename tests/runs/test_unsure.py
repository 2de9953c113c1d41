import json

import pytest

from tests.support.questions import number, prompt_csv

AUTHORS = "question,answer\n" + "".join(f"Question {n}? Who wrote it?,Ann{n} Lee\n" for n in range(4))
REPLIES = [
    "<reasoning>Bob?</reasoning>It was written by Ann0 Lee.",
    "[THINK]Draft.[/THINK]Lee",
    "Lee",
    "Bob Ray",
]


@pytest.fixture
def model(admin, provider, worker):
    provider.reply = lambda request: REPLIES[number(request)]
    return admin.add_model("model", provider)


def test_unsure_replies_earn_nothing_and_the_run_and_its_cell_give_the_range(admin, model):
    dataset = admin.add_dataset("authors", AUTHORS)
    run = admin.run(model, dataset)
    cell = admin.post("/ranking/retrieve", {"llmId": model, "datasetId": dataset}).json
    assert (run["credit"], run["unsure"]) == (25, 2)
    assert all("between 25.0 and 75.0" in each["warning"] for each in (run, cell))


def test_only_they_go_to_the_judge_and_without_their_drafts(admin, model, make_provider):
    judge = make_provider()
    judge.reply = lambda request: rf'{{"reason": "\(\sqrt 1\)", "pass": {json.dumps(number(request) == 1)},}}'
    admin.add_model("judge", judge, is_judge=True)
    dataset = admin.add_dataset("authors", AUTHORS)
    admin.put(f"/dataset/recipe/{dataset}", {"unsure": "judge"}, status=200)
    run = admin.run(model, dataset)
    assert (run["credit"], run["unsure"], run["warning"]) == (50, 0, None)
    assert sorted(map(number, judge.requests)) == [1, 2]
    assert not any("Draft" in request.prompt for request in judge.requests)


@pytest.mark.extended
@pytest.mark.parametrize(
    ("scores", "warns"),
    [
        ([90, 9], True),
        ([85, 85, 85, 8], True),
        ([90, 10, 10, 9], True),
        ([80, 4, 5], True),
        ([90, 0, 30, 5], False),
    ],
)
def test_verdicts_on_two_scales_are_warned_of(admin, provider, make_provider, worker, scores, warns):
    provider.reply, judge = "An essay.", make_provider()
    judge.reply = lambda request: json.dumps(
        {"reason": "So.", "score": scores[number(request) % len(scores)]}
    )
    admin.add_model("judge", judge, is_judge=True)
    run = admin.run(admin.add_model("model", provider), admin.add_dataset("essays", prompt_csv(12)))
    assert ("two-scales" in [notice["code"] for notice in run["notices"]]) == warns
