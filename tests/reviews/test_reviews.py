import json
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from arena.reviews import figures
from tests.support.quiz import essays
from tests.support.terminal import Terminal


def review(client, run, score_of, count):
    """Scores so many replies, and gives the last answer."""
    path = f"/testing/run/{run['id']}/review"
    for _ in range(count):
        position = client.get(path, status=200).json["position"]
        taken = client.post(path, {"position": position, "score": score_of(position)}, status=200).json
    return taken


def dataset_with(admin, content, *checks, **values):
    dataset = admin.add_dataset("work", **values)
    admin.upload(dataset, content, recipe=json.dumps({"checks": checks}), status=200)
    return dataset


def cell_of(client, run):
    [cell] = [cell for cell in client.get("/ranking/list").json["data"] if cell["runId"] == run["id"]]
    return cell


def test_thirty_reviews_correct_a_harsh_judge(admin, member, stranger, model, judge):
    run = admin.run(model, admin.add_dataset("essays", essays(50)))
    assert (run["reviewed"], run["agreement"], run["corrected"]) == (0, None, None)
    review(member, run, lambda n: 45 + n, 29)
    assert cell_of(stranger, run)["corrected"] is None
    review(admin, run, lambda n: 45 + n, 1)
    cell, run = cell_of(stranger, run), admin.finished_run(run["id"])
    assert cell["corrected"] == run["corrected"]
    assert (cell["credit"], cell["corrected"]["credit"]) == pytest.approx((44.5, 69.5))
    assert cell["corrected"]["interval"][0] < 69.5 < cell["corrected"]["interval"][1]
    assert (run["reviewed"], run["agreement"]) == (30, 0)
    assert stranger.get(f"/testing/run/{run['id']}/reviews").json["bias"] == pytest.approx(-25)

    judge.reply = json.dumps({"reason": "Fine.", "score": 70})
    admin.post(f"/testing/run/{run['id']}/regrade", status=200)
    regraded = admin.finished_run(run["id"])
    assert regraded["agreement"] > 60
    assert cell_of(stranger, run)["corrected"]["weight"] == 0

    admin.delete(f"/testing/run/{run['id']}/reviews?userId={member.id}", status=200)
    assert cell_of(stranger, run)["corrected"] is None


def test_a_reply_comes_blind_and_can_be_neither_chosen_nor_skipped(admin, member, other_member, model, judge):
    run = admin.run(model, admin.add_dataset("essays", essays(8)))
    path = f"/testing/run/{run['id']}/review"
    drawn = member.get(path, status=200)
    position = drawn.json["position"]
    assert (drawn.json["prompt"], drawn.json["reply"]) == (f"Question {position}?", f"Reply {position}")
    assert not any(telling in drawn.text for telling in ("secret-name", "judge_", "About"))
    assert member.get(path).json["position"] == position
    assert (
        "not drawn for you"
        in member.post(path, {"position": (position + 1) % 8, "score": 0}, status=400).text
    )
    member.post(path, {"position": position, "score": 101}, status=400)

    # Nothing after a reply that was left open counts, until someone has scored that one too.
    assert review(other_member, run, lambda _: 90, 4)["reviewed"] == 0
    assert other_member.get(path).json["position"] == position
    taken = review(other_member, run, lambda _: 90, 1)
    assert (taken["reviewed"], taken["judge_score"], taken["judge_reason"]) == (
        5,
        20 + position,
        f"About {position}.",
    )
    member.delete(f"{path}s?userId={other_member.id}", status=401)


def test_two_peoples_scores_of_a_reply_are_averaged_and_need_no_judge(admin, member, model):
    run = admin.run(model, admin.add_dataset("essays", essays(2)), repeats=2)
    review(admin, run, lambda _: 60, 4)
    assert admin.get(f"/testing/run/{run['id']}/review", status=200).json["position"] is None
    taken = review(member, run, lambda _: 80, 4)
    assert (taken["reviewed"], taken["corrected"]["credit"], taken["agreement"]) == (4, 70, None)


def test_only_replies_that_hang_on_the_judge_are_reviewed(admin, model, judge):
    checks = {"type": "llm-rubric", "value": "Is kind."}, {"type": "regex", "value": "[0-3]"}
    run = admin.run(model, dataset_with(admin, essays(8), *checks))
    assert admin.get(f"/testing/run/{run['id']}/review").json["criteria"] == ["llm-rubric: Is kind."]
    taken = review(admin, run, lambda n: 0 if n == 3 else 100, 4)
    assert (run["credit"], taken["corrected"]["credit"], taken["agreement"]) == (25, 37.5, 75)
    [worst] = admin.get(f"/testing/run/{run['id']}/reviews").json["disagreements"]
    assert (worst["position"], worst["score"], worst["judge_score"]) == (1, 100, 0)


def test_people_settle_unsure_replies(admin, model, provider):
    replies = {"Who": "Answer: Will Shakspere", "Where": "Answer: Lima"}
    provider.reply = lambda request: replies[request.prompt.split()[0]]
    content = "question,answer\nWho wrote Hamlet?,William Shakespeare\nWhere is Peru's capital?,Lima"
    run = admin.run(model, dataset_with(admin, content, "answer"))
    assert (run["credit"], run["unsure"]) == (50, 1)
    assert admin.get(f"/testing/run/{run['id']}/review").json["expected"] == ["William Shakespeare"]
    assert review(admin, run, lambda _: 100, 1)["corrected"]["credit"] == 100


def test_a_run_that_rules_settled_has_nothing_to_review(admin, model):
    run = admin.run(model, dataset_with(admin, essays(2), {"type": "contains", "value": "1"}))
    assert "nothing to review" in admin.get(f"/testing/run/{run['id']}/review", status=400).text


def test_a_hidden_datasets_replies_stay_hidden(admin, member, stranger, model, judge):
    run = admin.run(model, admin.add_dataset("essays", essays(2), hidden=True))
    path = f"/testing/run/{run['id']}/review"
    review(admin, run, lambda _: 100, 2)
    member.get(path, status=401)
    member.post(path, {"position": 0, "score": 0}, status=401)
    stranger.get(f"{path}s", status=401)
    assert stranger.get(f"/testing/run/{run['id']}").json["corrected"]["credit"] == 100


def test_the_command_line_reviews_and_sums_up(admin, model, judge, app_settings):
    run = admin.run(model, admin.add_dataset("essays", essays(2)))
    arena = Terminal(app_settings)
    assert "after 1 more" in arena("review", run["id"], input="x\n101\n90\nq\n").stdout
    assert "About" in arena("review", run["id"], input="70\n").stdout
    assert arena.json("review", run["id"])["corrected"]["credit"] == 80


def test_slow_figures_hold_up_no_other_writer_and_replace_no_newer_ones(
    admin, member, model, judge, monkeypatch
):
    run = admin.run(model, admin.add_dataset("essays", essays(5)))
    began, may_end, figures_of = threading.Event(), threading.Event(), figures.figures_of

    def slow_at_first(*arguments):
        if not began.is_set():
            began.set()
            assert may_end.wait(20)
        return figures_of(*arguments)

    monkeypatch.setattr(figures, "figures_of", slow_at_first)
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(review, member, run, lambda n: 50, 1)
        assert began.wait(60)
        review(admin, run, lambda n: 50, 1)
        may_end.set()
        slow.result()
    assert admin.finished_run(run["id"])["reviewed"] == 2
