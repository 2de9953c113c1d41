"""Reading runs, and the replies behind their scores."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import Select, select, tuple_
from sqlalchemy.orm import joinedload, undefer

from arena.accounts.models import User
from arena.checks.summary import VERDICT_FILTERS
from arena.core.columns import now
from arena.core.db import db, find
from arena.core.errors import NotFound, Unauthorized
from arena.core.items import Item
from arena.core.paging import Page, paginate
from arena.datasets.versions import load_items
from arena.runs.eligibility import may_read_items
from arena.runs.models import Result, Run, Status, verdicts_of
from arena.runs.selection import CHUNK

_VERDICTS = Result.position, Result.repeat, Result.outcome, Result.checks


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
    related = (
        undefer(Run.subjects),
        undefer(Run.figures),
        *map(joinedload, (Run.llm, Run.dataset, Run.examples)),
    )
    runs = select(Run).filter_by(**columns).options(*related)
    return paginate(runs.order_by(Run.id.desc() if newest_first else Run.id), page, page_size)


def seconds_left(run: Run) -> float | None:
    """From the pace since the run last started; None until there is one."""
    answered = run.completed - run.completed_at_start
    if run.status != Status.RUNNING or run.started_at is None or answered <= 0:
        return None
    return (run.total - run.completed) * (now() - run.started_at).total_seconds() / answered


def list_traces(user: User | None, run_id: int, page: int, page_size: int, **wanted: Any) -> Page[Trace]:
    run = readable_run(user, run_id)
    if not wanted.keys() & VERDICT_FILTERS:
        results = paginate(_results(run, wanted), page, page_size)
        return replace(results, data=_with_items(run, results.data))
    keys = [(row.position, row.repeat) for rows in _matching(run, wanted, *_VERDICTS) for row in rows]
    shown = tuple_(Result.position, Result.repeat).in_(keys[(page - 1) * page_size : page * page_size])
    traces = _with_items(run, db.session.scalars(_results(run, {}).where(shown)).all())
    return Page(traces, len(keys), page, page_size)


def all_traces(user: User | None, run_id: int, **wanted: Any) -> Iterator[Trace]:
    """Checks access at once, then reads a batch at a time and holds no connection in between."""
    run = readable_run(user, run_id)

    def batches() -> Iterator[Trace]:
        for rows in _matching(run, wanted, Result):
            traces = _with_items(run, [row.Result for row in rows])
            db.session.commit()
            yield from traces

    return batches()


def readable_run(user: User | None, run_id: int) -> Run:
    run = get_run(run_id)
    if not may_read_items(user, run):
        raise Unauthorized
    return run


def _results(run: Run, wanted: dict[str, Any]) -> Select[Result]:
    columns = {name: value for name, value in wanted.items() if name not in VERDICT_FILTERS}
    return select(Result).filter_by(run_id=run.id, **columns).order_by(Result.position, Result.repeat)


def _matching(run: Run, wanted: dict[str, Any], *selected: Any) -> Iterator[list[Any]]:
    """Batches of rows. Verdicts are JSON, so filters on them are applied here."""
    statement = _results(run, wanted).with_only_columns(*dict.fromkeys([*selected, *_VERDICTS])).limit(CHUNK)
    tests = [(VERDICT_FILTERS[name], value) for name, value in wanted.items() if name in VERDICT_FILTERS]
    after = -1, 0
    while rows := db.session.execute(statement.where(tuple_(Result.position, Result.repeat) > after)).all():
        after = rows[-1].position, rows[-1].repeat
        yield [
            row
            for row in rows
            if all(
                any(fits(each, value) for each in verdicts_of(row.checks, row.outcome))
                for fits, value in tests
            )
        ]


def _with_items(run: Run, results: Sequence[Result]) -> list[Trace]:
    items = load_items(run.version_id, sorted({result.position for result in results}))
    return [Trace(items[result.position], result) for result in results]
