import pytest

from arena.stats.scores import proportion_interval
from tests.support.quiz import quiz


def compare(client, status=200, **query):
    return client.get("/ranking/compare", query_string=query, status=status).json


def test_pasted_questions_count_once(admin, tested):
    head, *rows = quiz(10).splitlines()
    admin.add_dataset("pasted", "\n".join([head, *rows * 6]))
    tested("six", range(6), 1)
    tested("five", range(5), 1)

    result, run = compare(admin, run1=1, run2=2), admin.get("/testing/run/1").json

    assert (result["total"], result["difference"], result["p_value"]) == (60, 10, 1)
    assert run["interval"] == pytest.approx(proportion_interval(6, 10))
    assert run["subjects"][0]["interval"] == pytest.approx(proportion_interval(3, 5))


@pytest.mark.extended
def test_any_two_runs_are_paired_by_content(admin, member, tested, arena):
    head, *rows = quiz(12).splitlines()
    admin.add_dataset("first", quiz(10), hidden=True)
    admin.add_dataset("moved", "\n".join([head, *reversed(rows[1:])]))
    tested("strong", range(9), 1)
    tested("weak", range(2), 2)

    result = compare(admin, run1=2, run2=1)

    assert (result["total"], result["wins1"], result["wins2"], result["worse"]) == (9, 0, 7, True)
    assert [row["question"] for row in result["differences"][:2]] == ["Question 8?", "Question 7?"]
    assert "paired by their content" in result["warning"]
    compare(member, 401, run1=2, run2=1)
    assert "run1 and run2" in compare(admin, 400, run1=2)["message"]
    assert "no run 9" in compare(admin, 400, run1=2, run2=9)["message"]
    assert "strong (run 1) is better" in arena("compare", "--runs", 2, 1).stdout


@pytest.mark.extended
def test_the_command_fails_where_the_first_model_is_shown_to_be_worse(admin, tested, arena):
    admin.add_dataset("quiz", quiz(20))
    tested("new", range(8), 1)
    tested("old", range(18), 1)

    assert (
        "new is worse than old on quiz" in arena("compare", "new", "old", "--fail-if-worse", status=1).stderr
    )
    arena("compare", "new", "old", "--fail-if-worse", "--margin", 40)
    arena("compare", "old", "new", "--fail-if-worse")
    arena("compare", "new", "nobody", "--fail-if-worse", status=2)
    arena("compare", "new", "old", "--margin", 1, status=2)
