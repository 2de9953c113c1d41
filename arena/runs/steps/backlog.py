"""What is left to do in a run, a chunk of positions at a time."""

from collections.abc import Sequence
from functools import cached_property, partial

from sqlalchemy import exists, select

from arena.caller import Connection
from arena.checks import Marker
from arena.core.db import db
from arena.core.settings import settings
from arena.datasets.versions import load_items
from arena.runs.models import Outcome, Result, Run
from arena.runs.steps import checking
from arena.runs.steps.asking import ask_model
from arena.runs.steps.attempt import Attempt
from arena.runs.steps.questions import Question, Questions
from arena.runs.steps.reusing import StoredReplies
from arena.runs.working.pump import Call

NOT_IMPORTED = "No reply to this question was imported."


class Backlog:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._questions = Questions(run)
        self._marker = Marker(self._questions.task)

    def reusable(self, chunk: Sequence[int]) -> list[Call]:
        """Stored replies, and in an imported run the failures of the questions that have none."""
        unasked = self._unasked(chunk)
        taken = self._stored.take(unasked) if self._run.reuse and unasked else {}
        return [
            partial(self._take_over, question, repeat, taken.get((question.position, repeat)))
            for question, repeat in unasked
            if self._run.imported or (question.position, repeat) in taken
        ]

    def questions(self, model: Connection, chunk: Sequence[int]) -> list[Call]:
        return [partial(ask_model, model, self._marker, *slot) for slot in self._unasked(chunk)]

    def has_pending(self) -> bool:
        return bool(db.session.scalar(select(exists().where(Result.run_id == self._run.id, Result.pending))))

    def checks(self, judge: Connection | None, chunk: Sequence[int]) -> list[Call]:
        waiting = select(*checking.READ).filter_by(run_id=self._run.id, pending=True)
        rows = (
            db.session.execute(waiting.where(Result.position.between(chunk[0], chunk[-1]))).mappings().all()
        )
        items = load_items(self._run.version_id, sorted({row["position"] for row in rows}))
        check = partial(checking.check_fully, judge, self._marker, may_run_code=settings().run_code)
        return [partial(check, items[row["position"]], row) for row in rows if row["position"] in items]

    def _take_over(self, question: Question, repeat: int, stored: Attempt | None) -> Attempt:
        """The checks that take no time come first, so that most results are written once."""
        if stored is None:
            failed = checking.without_reply(self._marker, question.item, Outcome.FAILED, NOT_IMPORTED)
            return Attempt(question.result(repeat, **failed))
        verdicts = checking.check_quickly(self._marker, question.item, stored.columns)
        return stored._replace(columns=stored.columns | verdicts)

    @cached_property
    def _stored(self) -> StoredReplies:
        return StoredReplies(self._run)

    def _unasked(self, chunk: Sequence[int]) -> list[tuple[Question, int]]:
        stored = select(Result.position, Result.repeat).filter_by(run_id=self._run.id)
        done = set(db.session.execute(stored.where(Result.position.between(chunk[0], chunk[-1]))))
        repeats = range(self._run.repeats)
        open_positions = [at for at in chunk if any((at, repeat) not in done for repeat in repeats)]
        return [
            (question, repeat)
            for question in self._questions.at(open_positions)
            for repeat in repeats
            if (question.position, repeat) not in done
        ]
