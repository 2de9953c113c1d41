"""Reading runs, and the replies behind their scores."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import Select, select
from sqlalchemy.orm import joinedload, undefer

from arena.accounts.models import User
from arena.core.columns import now
from arena.core.db import db, find
from arena.core.errors import NotFound, Unauthorized
from arena.core.items import Item
from arena.core.paging import Page, paginate
from arena.datasets.content import load_items
from arena.runs.eligibility import may_read_items
from arena.runs.models import Result, Run, Status
from arena.runs.selection import CHUNK


class RunNotFound(NotFound):
    default_message = "No such run."


@dataclass(frozen=True)
class Trace:
    """A question beside what came of asking it."""

    item: Item
    result: Result


def get_run(run_id: int) -> Run:
    if (run := find(Run, run_id)) is None:
        raise RunNotFound
    return run


def list_runs(page: int, page_size: int, *, newest_first: bool = False, **columns: Any) -> Page[Run]:
    related = undefer(Run.subjects), joinedload(Run.llm), joinedload(Run.dataset)
    runs = select(Run).filter_by(**columns).options(*related)
    return paginate(runs.order_by(Run.id.desc() if newest_first else Run.id), page, page_size)


def seconds_left(run: Run) -> float | None:
    """From the pace since the run last started; None until there is one."""
    answered = run.completed - run.completed_at_start
    if run.status != Status.RUNNING or run.started_at is None or answered <= 0:
        return None
    return (run.total - run.completed) * (now() - run.started_at).total_seconds() / answered


def list_traces(user: User | None, run_id: int, page: int, page_size: int, **columns: str) -> Page[Trace]:
    run = _readable_run(user, run_id)
    results = paginate(_results(run, columns), page, page_size)
    return replace(results, data=_with_items(run, results.data))


def all_traces(user: User | None, run_id: int, **columns: str) -> Iterator[Trace]:
    """Checks access at once, then reads a batch at a time and holds no connection in between."""
    run = _readable_run(user, run_id)

    def batches() -> Iterator[Trace]:
        after = -1
        while results := db.session.scalars(
            _results(run, columns).where(Result.position > after).limit(CHUNK)
        ).all():
            traces = _with_items(run, results)
            db.session.commit()
            after = results[-1].position
            yield from traces

    return batches()


def _readable_run(user: User | None, run_id: int) -> Run:
    run = get_run(run_id)
    if not may_read_items(user, run):
        raise Unauthorized
    return run


def _results(run: Run, columns: dict[str, str]) -> Select[Result]:
    return select(Result).filter_by(run_id=run.id, **columns).order_by(Result.position)


def _with_items(run: Run, results: Sequence[Result]) -> list[Trace]:
    items = load_items(run.version_id, [result.position for result in results])
    return [Trace(items[result.position], result) for result in results]
