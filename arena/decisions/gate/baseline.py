"""A run's score on each question, as a file that needs no database to be read."""

import json
from dataclasses import dataclass
from typing import Any, NamedTuple

from marshmallow import EXCLUDE, Schema, ValidationError, fields, post_load, validate
from sqlalchemy import select

from arena.core.db import db
from arena.core.errors import InvalidInput
from arena.core.excerpts import one_line
from arena.datasets.content import shown_answer
from arena.leaderboard.marks import items_at, marks_of, usual_answers
from arena.leaderboard.matching import Fingerprint, fingerprint
from arena.runs.models import Outcome, Result, Run

FORMAT = 1
MAX_BASELINE_BYTES = 256 * 1024 * 1024


class Question(NamedTuple):
    fingerprint: Fingerprint
    score: float
    position: int = 0
    question: str = ""
    expected: str = ""
    answer: str | None = None
    outcome: str = ""
    cluster: int = 0
    # Why it failed, where its key and answer do not say.
    reason: str | None = None


@dataclass(frozen=True)
class Scores:
    model: str
    dataset: str
    # The judge that gave the scores, and None where checks did.
    judge: str | None
    credit: float | None
    questions: list[Question]


def scores_of(run: Run) -> Scores:
    marks = marks_of(run)
    items = items_at(run.version_id, [mark.position for mark in marks])
    reasons = _reasons(run)
    questions = [
        Question(
            fingerprint(item),
            mark.score,
            mark.position,
            one_line(item.question),
            one_line(shown_answer(item)),
            answer and one_line(answer),
            outcome,
            mark.cluster,
            reasons.get(mark.position),
        )
        for mark, item, (outcome, answer) in zip(marks, items, usual_answers(run, marks), strict=True)
    ]
    return Scores(
        run.llm.name, run.dataset.name, run.judge_name if run.subjective else None, run.credit, questions
    )


def _reasons(run: Run) -> dict[int, str]:
    missed = select(Result.position, Result.checks).where(
        Result.run_id == run.id, Result.outcome != Outcome.CORRECT
    )
    return {
        position: one_line(f"{check['name']}: {check['reason']}")
        for position, checks in db.session.execute(missed)
        for check in reversed(checks or [])
        if check["passed"] is False and check["type"] != "answer"
    }


def write_baseline(scores: Scores) -> str:
    """JSON with a question to a line, so that a diff shows which changed."""
    head = json.dumps({"format": FORMAT, **_Scores(exclude=["questions"]).dump(scores)}, indent=2)
    lines = (json.dumps(line, ensure_ascii=False) for line in _Question().dump(scores.questions, many=True))
    return head.removesuffix("\n}") + ',\n  "questions": [\n    ' + ",\n    ".join(lines) + "\n  ]\n}\n"


def read_baseline(data: bytes) -> Scores:
    if len(data) > MAX_BASELINE_BYTES:
        raise InvalidInput(f"A baseline may have at most {MAX_BASELINE_BYTES >> 20} MB.")
    try:
        content = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InvalidInput(f"The baseline is not JSON: {error}.") from None
    if not isinstance(content, dict) or "format" not in content:
        raise InvalidInput("The baseline is not a file that `arena eval --output` wrote.")
    if content["format"] != FORMAT:
        raise InvalidInput(f"The baseline has format {content['format']!r:.20}; this Arena reads {FORMAT}.")
    try:
        return Scores(**_Scores().load(content))
    except ValidationError as error:
        raise InvalidInput(f"The baseline is damaged at {_first_cause(error.messages)}") from None


class _Question(Schema):
    class Meta:
        unknown = EXCLUDE

    score = fields.Float(required=True, validate=validate.Range(0, 100))
    question = fields.String()
    expected = fields.String()
    answer = fields.String(allow_none=True)
    outcome = fields.String()
    fingerprint = fields.Tuple((fields.String(), fields.String()), required=True)

    @post_load
    def _build(self, values: dict[str, Any], **_: Any) -> Question:
        return Question(Fingerprint(*values.pop("fingerprint")), **values)


class _Scores(Schema):
    class Meta:
        unknown = EXCLUDE

    model = fields.String(required=True)
    dataset = fields.String(required=True)
    judge = fields.String(required=True, allow_none=True)
    credit = fields.Float(required=True, allow_none=True)
    questions = fields.List(fields.Nested(_Question), required=True)


def _first_cause(messages: Any) -> str:
    path = []
    while isinstance(messages, dict):
        key, messages = next(iter(messages.items()))
        path.append(str(key))
    return f"{'.'.join(path)}: {messages[0]}"
