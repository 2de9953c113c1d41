import json
import re
import shlex
from xml.etree import ElementTree

import pytest
import yaml

from tests.support.provider import error
from tests.support.quiz import knowing, quiz
from tests.support.service import ROOT


@pytest.fixture
def evaluate(arena, provider, tmp_path, monkeypatch):
    """Runs `arena eval` on this content, for a model that knows these questions."""
    monkeypatch.chdir(tmp_path)

    def run(content, known, *options, **expected):
        (tmp_path / "quiz.csv").write_text(content)
        provider.reply = known if callable(known) else knowing(known)
        return arena("eval", "quiz.csv", "--url", provider.url, "--model", "ours", *options, **expected)

    return run


def states(path):
    cases = ElementTree.parse(path).iter("testcase")
    return {case.get("name"): case[0].tag for case in cases if case[0].tag != "system-out"}


def test_a_loss_fails_in_a_new_database_and_names_the_questions(evaluate, tmp_path):
    evaluate(quiz(20), range(18), "--output", "base.json", "--junit", "first.xml")
    kept = (tmp_path / "base.json").read_text()
    head, *rows = quiz(22).splitlines()
    moved = "\n".join([head, *reversed(rows[1:])])
    gate = "--baseline", "base.json", "--junit", "out/gate.xml"
    fresh = {
        "ARENA_INSTANCE_PATH": str(tmp_path / "job"),
        "ARENA_DATABASE_URL": f"sqlite:///{tmp_path}/job.db",
    }

    result = evaluate(moved, range(8), *gate, "--output", "base.json", status=1, **fresh)

    assert "Stored as run 1." in result.stderr
    assert "Worse than the baseline: 36.8 against 89.5 on 19 questions" in result.stdout
    assert "#5 Question 17?\n      expected A; was correct (A); now wrong (B)" in result.stdout
    assert "Not compared: 2 of this run's" in result.stdout
    failures = [name for name, state in states("out/gate.xml").items() if state == "failure"]
    assert failures == ["No worse than the baseline", *(f"#{22 - n} Question {n}?" for n in range(17, 7, -1))]
    assert states("first.xml") == {"#19 Question 18?": "failure", "#20 Question 19?": "failure"}
    assert (tmp_path / "base.json").read_text() == kept

    allowed = json.loads(evaluate(moved, range(8), *gate, "--margin", 40, "--json").stdout)["gate"]
    assert (allowed["failed"], len(allowed["worse"])) == (False, 10)
    assert set(states("out/gate.xml").values()) == {"skipped"}


@pytest.mark.extended
def test_rows_with_one_text_are_told_apart_and_a_failed_check_is_named(evaluate, tmp_path):
    def rows(*towns):
        return "\n".join(
            ["question,town,__expected", *(f"Say it.,{town},not-contains: sorry" for town in towns)]
        )

    (tmp_path / "prompt.txt").write_text("{question} {town}")
    asked = "--template", "prompt.txt"
    evaluate(
        rows("Lima", "Oslo"),
        lambda sent: "sorry" * ("Lima" in sent.prompt) + ".",
        *asked,
        "--output",
        "base.json",
    )
    result = evaluate(rows("Oslo", "Lima"), lambda _: "sorry", *asked, "--baseline", "base.json")
    assert (
        "1 got worse and 0 better:\n  #1 Say it.\n      was correct; now wrong; not-contains" in result.stdout
    )


def test_what_cannot_be_gated_is_refused_before_any_call(evaluate, provider, tmp_path):
    evaluate(quiz(2), range(2), "--output", "base.json")
    good = (tmp_path / "base.json").read_text()
    for content, cause in (
        ("{", "not JSON"),
        ("[]", "not a file that"),
        (good.replace('"format": 1', '"format": 2'), "format 2"),
        (good.replace('"score": 100.0', '"score": 101'), "questions.0.score"),
        (good.replace('"judge": null', '"judge": "strict"'), "scored by a judge"),
    ):
        (tmp_path / "bad.json").write_text(content)
        assert cause in evaluate(quiz(2), (), "--baseline", "bad.json", status=2).stderr
    other_keys = quiz(2).replace("no,A", "no,B")
    assert "none of this run's" in evaluate(other_keys, (), "--baseline", "base.json", status=2).stderr
    evaluate(quiz(2), (), "--margin", 2, status=2)
    evaluate(quiz(2), (), "--output", "base.json/inside.json", status=2)
    assert len(provider.requests) == 2


def test_a_run_with_no_score_is_an_error_and_writes_no_baseline(evaluate, tmp_path):
    evaluate(
        quiz(2), lambda _: error(401, "bad \x1b<key>"), "--output", "new.json", "--junit", "a.xml", status=3
    )
    assert states("a.xml") == {"The run has a score": "error"}
    assert not (tmp_path / "new.json").exists()


@pytest.mark.extended
def test_the_job_in_the_docs_runs(arena, provider, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "evals").mkdir()
    (tmp_path / "evals/questions.csv").write_text(quiz(3))
    page = (ROOT / "docs/gate.md").read_text()
    first = re.search(r"```sh\n(arena eval .*?)```", page, re.S)[1]
    (job,) = yaml.safe_load(re.search(r"```yaml\n(.*?)```", page, re.S)[1])["jobs"].values()
    for command in (first, *(step["run"] for step in job["steps"] if "arena eval" in step.get("run", ""))):
        words = command.replace("\\\n", "").replace("$MODEL_URL", provider.url).replace("$MODEL", "ours")
        result = arena(*shlex.split(words)[1:])
    assert "Not shown to be worse" in result.stdout
    assert (tmp_path / job["steps"][-1]["with"]["path"]).is_dir()
