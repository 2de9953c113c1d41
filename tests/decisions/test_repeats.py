from collections import Counter
from threading import Lock

import pytest
from sqlalchemy import update

from arena.core.db import db
from arena.runs.models import Result
from arena.stats.scores import proportion_interval
from tests.support.questions import number
from tests.support.quiz import quiz


def right_so_often(times):
    """Answers question n rightly the first `times[n]` times that it is asked."""
    asked, lock = Counter(), Lock()

    def reply(request):
        with lock:
            asked[n := number(request)] += 1
            return "A" if asked[n] <= times[n] else "B"

    return reply


def test_repeats_keep_the_question_as_the_unit(admin, member, tested):
    admin.add_dataset("quiz", quiz(5), hidden=True)
    wavers = admin.run(
        tested("wavers", right_so_often([4, 3, 2, 0, 4]), params={"temperature": 1}), 1, repeats=4
    )
    steady = admin.run(tested("steady", range(2)), 1, repeats=4)

    assert [wavers[name] for name in ("total", "questions", "credit", "warning")] == [20, 5, 65, None]
    shown = member.get("/testing/run/1").json
    assert [shown[name] for name in ("pass_any", "pass_all", "wavering")] == [80, 40, 2]
    assert [row["credit"] for row in shown["pass_at_k"]] == pytest.approx([65, 230 / 3, 80, 80])
    assert steady["interval"] == pytest.approx(proportion_interval(2, 5))
    assert "may be wasted" in steady["warning"]

    listed = admin.get("/testing/run/1/wavering", status=200).json["data"]
    assert [(row["question"], row["credit"]) for row in listed] == [("Question 2?", 50), ("Question 1?", 75)]
    assert [(row["answer"], row["count"]) for row in listed[1]["answers"]] == [("A", 3), ("B", 1)]
    member.get("/testing/run/1/wavering", status=401)

    result = admin.get("/ranking/compare?run1=1&run2=2", status=200).json
    assert (result["total"], result["difference"], result["wins1"], result["wins2"]) == (5, 25, 2, 1)
    assert [(row["score1"], row["answer1"]) for row in result["differences"]][::2] == [(75, "A"), (100, "A")]
    assert "Only the" not in result["warning"]


def test_the_command_prints_where_the_model_wavers(arena, provider, tmp_path):
    (path := tmp_path / "quiz.csv").write_text(quiz(2))
    provider.reply = right_so_often([3, 1])
    printed = arena("eval", path, "--url", provider.url, "--model", "ours", "--repeats", 3).stdout
    assert "100.0% of the questions passed at least once, and 50.0% every time; pass@1 66.7" in printed
    assert printed.split()[-4:] == ["#2", "33.3", "Question", "1?"]


@pytest.mark.extended
def test_passages_are_clusters_unless_one_is_behind_every_question(admin, app, tested):
    def rows(passages):
        return "\n".join(
            ["passage,question,A,B,answer", *(f"Text {n % passages},Question {n}?,y,n,A" for n in range(12))]
        )

    admin.add_dataset("three", rows(3))
    admin.add_dataset("one", rows(1))
    tested("first", range(0, 12, 3), 1, 2)
    tested("second", (), 1, 2)

    def figures():
        runs = [
            admin.post(f"/testing/run/{run}/regrade", status=200) and admin.finished_run(run)
            for run in (1, 2)
        ]
        tests = [admin.get(f"/ranking/compare?run1={run}&run2={run + 2}").json for run in (1, 2)]
        return [*runs[0]["interval"], *runs[1]["interval"], *(test["p_value"] for test in tests)]

    expected = pytest.approx([*proportion_interval(1, 3), *proportion_interval(4, 12), 1, 0.125])
    assert figures() == expected
    with app.app_context():  # as an earlier release stored them
        db.session.execute(update(Result).values(cluster=None))
        db.session.commit()
    assert figures() == expected
