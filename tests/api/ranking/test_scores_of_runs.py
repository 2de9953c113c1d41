import json
import threading

import pytest

from arena.leaderboard.signals import cell_scored
from tests.support.client import wait_for
from tests.support.provider import error
from tests.support.questions import number
from tests.support.quiz import essays, knowing, quiz

pytestmark = pytest.mark.usefixtures("worker")


@pytest.fixture
def pair(admin, provider):
    provider.reply = knowing({0, 1, 2})
    return admin.add_model("model", provider), admin.add_dataset("quiz", quiz(4))


def key(pair):
    return {"llmId": pair[0], "datasetId": pair[1]}


def cell(client, pair, *names):
    found = client.post("/ranking/retrieve", key(pair), status=200).json
    return tuple(found[name] for name in names)


def regrade(client, run):
    client.post(f"/testing/run/{run['id']}/regrade", status=200)
    return client.finished_run(run["id"])


def test_a_finished_run_scores_its_cell_and_announces_it_once(admin, pair):
    announced = []
    with cell_scored.connected_to(lambda _, **values: announced.append(values)):
        run = admin.run(*pair)
        regrade(admin, run)
    names = "credit", "interval", "source", "runId", "sample_size", "stale"
    assert cell(admin, pair, *names) == (75, run["interval"], "run", run["id"], 4, False)
    assert announced == [{"llm_id": pair[0], "dataset_id": pair[1], "credit": 75}]


def test_the_newest_run_or_entry_stands_and_a_regrade_does_not_make_a_run_newer(admin, provider, pair):
    old = admin.run(*pair)
    admin.post("/ranking/update", {**key(pair), "credit": 5}, status=200)
    regrade(admin, old)
    assert cell(admin, pair, "credit", "source", "runId", "interval") == (5, "admin", None, None)
    provider.reply = knowing({0})
    new = admin.run(*pair)
    regrade(admin, old)
    assert cell(admin, pair, "credit", "runId") == (25, new["id"])


def test_a_regrade_does_not_bring_back_a_cleared_score(admin, pair):
    run = admin.run(*pair)
    admin.post("/ranking/clear", key(pair), status=200)
    regrade(admin, run)
    assert cell(admin, pair, "credit", "runId") == (None, None)
    admin.run(*pair)
    assert cell(admin, pair, "credit") == (75,)


def test_trials_own_templates_and_failures_leave_the_cell_alone(admin, member, provider, pair):
    admin.run(*pair)
    provider.reply = "B"
    assert admin.run(*pair, limit=2)["credit"] == 0
    assert member.run(*pair, template="Say B. {question}")["credit"] == 0
    provider.reply = lambda _: error(401, "bad key")
    assert admin.run(*pair)["status"] == "failed"
    assert cell(admin, pair, "credit") == (75,)


def test_the_cell_carries_the_runs_warning_and_cost(admin, provider, pair):
    admin.patch(f"/testing/update/{pair[0]}", {"price_input": 1, "price_output": 2}, status=200)
    provider.reply = lambda request: "A" if number(request) else "Hmm."
    run = admin.run(*pair)
    assert run["warning"] and run["cost"]
    assert cell(admin, pair, "warning", "cost") == (run["warning"], run["cost"])


def test_clearing_cancels_the_active_run(admin, provider, pair):
    cleared = threading.Event()
    provider.reply = lambda _: cleared.wait(30) and "A"
    run_id = admin.start_run(*pair)
    wait_for(lambda: provider.requests)
    admin.post("/ranking/clear", key(pair), status=200)
    cleared.set()
    assert admin.finished_run(run_id)["status"] == "cancelled"
    assert cell(admin, pair, "credit") == (None,)


def test_without_a_judge_a_subjective_cell_only_points_to_the_answers(admin, provider):
    pair = admin.add_model("writer", provider), admin.add_dataset("essays", essays(2))
    run = admin.run(*pair)
    assert cell(admin, pair, "credit", "source", "runId") == (None, None, run["id"])


def test_a_judge_scores_the_cell_until_people_do(admin, member, provider):
    def write_or_judge(request):
        verdict = {"reason": "Fair.", "score": 60 + 10 * number(request)}
        return json.dumps(verdict) if "grading" in request.prompt else "An essay."

    provider.reply = write_or_judge
    pair = admin.add_model("both", provider, is_judge=True), admin.add_dataset("essays", essays(3))
    run = admin.run(*pair)
    names = "credit", "source", "judgeId", "self_judged", "runId"
    assert cell(admin, pair, *names) == (70, "judge", pair[0], True, run["id"])
    member.post("/ranking/update", {**key(pair), "credit": 20}, status=200)
    regrade(admin, run)
    assert cell(admin, pair, *names) == (20, "people", None, False, run["id"])
