"""Finding stored replies: of the same model, with the same settings, to the same messages."""

from collections import defaultdict
from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import joinedload

from arena.accounts.models import User
from arena.core.db import db, find
from arena.runs.eligibility import may_read_as_loaded, may_read_items
from arena.runs.models import NO_REPLY, Result, Run
from arena.runs.steps.attempt import Attempt
from arena.runs.steps.questions import Question, Slot

_COPIED = (
    *(Result.reply, Result.later_replies, Result.reasoning, Result.tool_calls, Result.served_model),
    *(Result.finish_reason, Result.hit_token_limit, Result.input_tokens, Result.output_tokens),
    *(Result.latency, Result.cost),
)
# A run's id and a position in it.
Source = tuple[int, int]


class StoredReplies:
    def __init__(self, run: Run) -> None:
        """`run` need not be stored. Only runs that its author may read are searched: `reused` would tell."""
        alike = select(Run).filter_by(llm_id=run.llm_id, imported=run.imported, endpoint_changed=False)
        if not run.imported:
            alike = alike.filter_by(endpoint_digest=run.endpoint_digest)
        author = find(User, run.author_id or 0)
        if not may_read_items(author, run):
            # A dataset of guesses would show which of them a hidden one holds.
            alike = alike.filter_by(dataset_id=run.dataset_id)
        self._temperatures = {
            other.id: other.temperature
            for other in db.session.scalars(alike.options(joinedload(Run.dataset), joinedload(Run.examples)))
            if other.id != run.id
            and (other.dataset_id == run.dataset_id or may_read_as_loaded(author, other))
        }

    def sources(self, wanted: Sequence[tuple[Question, int]]) -> list[Source | None]:
        """For each question and repeat, the newest reply. Repeats that shared one would always agree."""
        stored = select(Result.request_digest, Result.repeat, Result.run_id, Result.position, Result.outcome)
        # With the runs among the conditions, SQLite would read them whole instead of using the index.
        stored = stored.where(Result.request_digest.in_({question.digest for question, _ in wanted}))
        found: dict[tuple[int | None, int], dict[int, int]] = defaultdict(dict)
        for digest, repeat, run_id, position, outcome in db.session.execute(stored.order_by(Result.run_id)):
            if run_id in self._temperatures and outcome not in NO_REPLY:
                found[digest, repeat][position] = run_id
        return [_nearest(found[question.digest, repeat], question.position) for question, repeat in wanted]

    def take(self, wanted: Sequence[tuple[Question, int]]) -> dict[Slot, Attempt]:
        """Results that wait for their checks, for those of `wanted` that have a stored reply."""
        chosen = [
            (*slot, source) for slot, source in zip(wanted, self.sources(wanted), strict=True) if source
        ]
        positions: dict[int, set[int]] = defaultdict(set)
        for *_, (run_id, position) in chosen:
            positions[run_id].add(position)
        replies = {
            (run_id, position, repeat): dict(zip((column.key for column in _COPIED), reply, strict=True))
            for run_id, places in positions.items()
            for position, repeat, *reply in db.session.execute(
                select(Result.position, Result.repeat, *_COPIED).where(
                    Result.run_id == run_id, Result.position.in_(places)
                )
            )
        }
        return {
            (question.position, repeat): Attempt(
                question.result(repeat, reused=True, **reply), temperature=self._temperatures[source[0]]
            )
            for question, repeat, source in chosen
            if (reply := replies.get((*source, repeat)))
        }


def _nearest(newest_runs: dict[int, int], position: int) -> Source | None:
    """Copies of a question keep their own replies, where the newest run has them in the same places."""
    if not newest_runs:
        return None
    newest = max((run_id, at) for at, run_id in newest_runs.items())
    return (newest[0], position) if newest_runs.get(position) == newest[0] else newest
