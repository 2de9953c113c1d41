"""Scoring replies that were made elsewhere."""

from collections.abc import Mapping, Sequence

from arena.accounts.models import User
from arena.core.columns import now
from arena.core.db import db
from arena.core.errors import InvalidInput, Unauthorized
from arena.core.jobs import queue
from arena.core.limits import HOUR, Limit
from arena.datasets.content import visible_dataset
from arena.datasets.versions import load_items
from arena.llms.registry import get_llm
from arena.readers import read_rows
from arena.readers.replies import calls_in, column_of_calls, match_replies
from arena.runs import control
from arena.runs.eligibility import run_task
from arena.runs.models import Run
from arena.runs.planning import Options, Planned, plan_runs
from arena.runs.selection import chunks, run_positions
from arena.runs.spending import Spending
from arena.runs.steps.attempt import Attempt
from arena.runs.steps.questions import Question, Questions
from arena.runs.steps.storing import store_results
from arena.runs.working import leases

# By position, one reply for each turn.
Replies = Mapping[int, Sequence[str]]

_IMPORTS = Limit("reply-imports", 100, HOUR, "A member may import 100 files of replies an hour.")
_IMPORTER = "importer"


def import_file(
    actor: User,
    llm_id: int,
    dataset_id: int,
    data: bytes,
    filename: str,
    column: str | None = None,
    encoding: str | None = None,
) -> int:
    planned = plan_import(actor, llm_id, dataset_id, Options(imported=True))
    if not actor.is_admin:
        _IMPORTS.take(actor.id)
    run = planned.run
    items, task = list(load_items(run.version_id, run_positions(run)).values()), run_task(run)
    db.session.commit()
    rows = read_rows(data, filename, encoding=encoding)
    if not column and task.tools(items[0]):
        column = column_of_calls(rows, items)
    return import_replies(actor, planned, match_replies(rows, items, task.facts.aliases, column))


def plan_import(actor: User, llm_id: int, dataset_id: int, options: Options) -> Planned:
    """Chosen replies would draw out a hidden key, so this needs the right to see the items."""
    if not actor.is_admin and get_llm(llm_id).author_id != actor.id:
        raise Unauthorized
    visible_dataset(actor, dataset_id)
    plan = plan_runs(actor, [(llm_id, dataset_id)], options)
    if not plan.runs:
        raise InvalidInput(plan.skipped[0].reason)
    return plan.runs[0]


def import_replies(actor: User, planned: Planned, replies: Replies) -> int:
    """The run is leased while its replies are stored, a batch at a time. The worker then checks them."""
    planned.run.lease_owner, planned.run.lease_expires_at = _IMPORTER, now() + leases.LEASE
    run_id = control.start(actor, planned)
    try:
        _store(planned.run, replies)
    finally:
        db.session.rollback()
        leases.release(run_id, _IMPORTER)
    queue().wake_worker()
    return run_id


def _store(run: Run, replies: Replies) -> None:
    questions, spending = Questions(run), Spending(run)
    for chunk in chunks([position for position in run_positions(run) if position in replies]):
        batch = [_as_asked(question, replies[question.position]) for question in questions.at(chunk)]
        spending.make_room(batch)
        if (held := leases.hold(run.id, _IMPORTER)) is None:
            return
        store_results(held, batch)
        db.session.commit()


def _as_asked(question: Question, turns: Sequence[str]) -> Attempt:
    calls = calls_in(turns[0]) if question.tools else None
    reply = turns[0] if calls is None else ""
    return Attempt(question.result(0, reply=reply, later_replies=list(turns[1:]), tool_calls=calls or None))
