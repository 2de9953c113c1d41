import json

import pytest
from scipy import stats

from tests.support.questions import number
from tests.support.quiz import essays, knowing, quiz

pytestmark = pytest.mark.usefixtures("worker")

QUERY = {"datasetId": 1, "llm1": 1, "llm2": 2}


@pytest.fixture
def runs(admin, make_provider):
    """On twelve questions, the first model alone knows 2 to 8, and the second alone knows 11."""
    admin.add_dataset("quiz", quiz(12))
    for name, known in (("strong", set(range(9))), ("weak", {0, 1, 11})):
        provider = make_provider()
        provider.reply = knowing(known)
        admin.add_model(name, provider)
    return [admin.run(llm_id, 1) for llm_id in (1, 2)]


def compare(client, status=200, **query):
    return client.get("/ranking/compare", query_string=QUERY | query, status=status).json


def test_the_leaderboard_holds_cells_averages_and_ratings(admin, stranger, runs):
    admin.add_model("new")
    admin.add_dataset("other", quiz(2))
    admin.post("/ranking/update", {"llmId": 2, "datasetId": 2, "credit": 35}, status=200)
    admin.post(
        "/testing/battle_result", {"llm1": 1, "llm2": 2, "winner": 1, "round": 1, "result": []}, status=201
    )
    board = stranger.get("/ranking/leaderboard", status=200).json
    assert [(each["name"], each["average"], each["scored"]) for each in board["datasets"]] == [
        ("quiz", 50, 2),
        ("other", 35, 1),
    ]
    strong, weak, new = board["data"]
    assert [cell for model in board["data"] for cell in model["cells"]] == stranger.get("/ranking/list").json[
        "data"
    ]
    assert [model["average"] for model in board["data"]] == [75, 30, None]
    assert strong["average_interval"] == pytest.approx(runs[0]["interval"])
    assert weak["average_interval"] is None
    rating = next(row for row in stranger.get("/ranking/arena").json["data"] if row["llmId"] == 1)
    assert strong["arena"] == {name: rating[name] for name in strong["arena"]}
    assert (strong["arena"]["votes"], new["arena"]) == (1, None)


def test_an_empty_leaderboard(admin):
    assert admin.get("/ranking/leaderboard").json == {"message": "ok", "datasets": [], "data": []}
    admin.add_model("alone")
    assert admin.get("/ranking/leaderboard").json["data"][0]["cells"] == []


def test_compare_is_a_paired_test_that_lists_the_differences(stranger, runs):
    result = compare(stranger)
    assert (result["credit1"], result["credit2"], result["difference"]) == (75, 25, 50)
    assert (result["total"], result["wins1"], result["wins2"], result["warning"]) == (12, 7, 1, None)
    assert result["p_value"] == pytest.approx(stats.binomtest(7, 8).pvalue)
    assert [(each["subject"], each["wins1"], each["wins2"]) for each in result["subjects"]] == [
        ("even", 4, 0),
        ("odd", 3, 1),
    ]
    assert [each["position"] for each in result["differences"]] == [2, 3, 4, 5, 6, 7, 8, 11]
    (last,) = compare(stranger, page=2, page_size=7)["differences"]
    assert (last["question"], last["expected"], last["answer1"], last["answer2"]) == (
        "Question 11?",
        ["A"],
        "B",
        "A",
    )
    assert compare(stranger, llm1=2, llm2=1)["interval"] == [-end for end in reversed(result["interval"])]
    itself = compare(stranger, llm2=1)
    assert (itself["difference"], itself["p_value"]) == (0, 1)


def test_a_hidden_dataset_shows_the_test_but_no_items(admin, member, stranger, runs):
    admin.patch("/dataset/update/1", {"hidden": True}, status=200)
    for viewer in (member, stranger):
        result = compare(viewer)
        assert (result["difference"], result["differences"], result["items_hidden"]) == (50, [], True)
    assert len(compare(admin)["differences"]) == 8


def test_compare_refuses_what_cannot_be_paired(admin, runs):
    assert "no finished run" in compare(admin, 400, llm2=admin.add_model("new"))["message"]
    assert "not a run of" in compare(admin, 400, run1=runs[1]["id"])["message"]
    compare(admin, 400, datasetId=9)
    admin.upload(1, quiz(13), status=200)
    assert "older version" in compare(admin)["warning"]
    admin.run(1, 1)
    assert "different versions" in compare(admin, 400)["message"]
    admin.post("/ranking/update", {"llmId": 2, "datasetId": 1, "credit": 1}, status=200)
    assert "entered by hand" in compare(admin, 400)["message"]


def test_a_trial_is_compared_on_its_own_questions_with_a_warning(admin, runs):
    trial = admin.run(1, 1, limit=5, template="Quick: {question}")
    result = compare(admin, run1=trial["id"])
    assert (result["total"], result["credit1"]) == (5, trial["credit"])
    assert "Only the 5 questions" in result["warning"] and "different templates" in result["warning"]


def test_judged_answers_get_a_paired_t_test_without_the_unscored(admin, make_provider):
    marks = {"long": [90, 70, *[80] * 7, 10], "short": [60, 65, *[80] * 7, None]}

    def verdict(request):
        name = "long" if "essay: long" in request.prompt else "short"
        return json.dumps({"reason": "So.", "score": marks[name][number(request)]})

    admin.add_dataset("essays", essays(10))
    for name, reply in (("long", "essay: long"), ("short", "essay: short"), ("judge", verdict)):
        provider = make_provider()
        provider.reply = reply
        admin.add_model(name, provider, is_judge=name == "judge")
    for llm_id in (1, 2):
        admin.run(llm_id, 1)
    result, expected = compare(admin), stats.ttest_rel(marks["long"][:9], marks["short"][:9])
    assert result["p_value"] == pytest.approx(expected.pvalue)
    assert result["interval"] == pytest.approx(expected.confidence_interval())
    assert [(each["score1"], each["score2"]) for each in result["differences"]] == [(90, 60), (70, 65)]
    assert "Only the 9 questions" in result["warning"]
