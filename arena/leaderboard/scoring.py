"""What changes a cell: a finished run, a person's score, clearing, and a change to its model."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any
from uuid import uuid4

from sqlalchemy import ColumnElement, exists, select, update

from arena.accounts import audit
from arena.accounts.models import User
from arena.core.columns import now
from arena.core.db import db, upsert
from arena.core.errors import AdminRequired, Unauthorized
from arena.core.notices import Notice, records
from arena.datasets.catalog import get_dataset, may_see_items
from arena.leaderboard.models import Cell, Entry, Figures, Revision, Source
from arena.leaderboard.signals import cell_scored
from arena.llms.models import LLM
from arena.llms.registry import get_llm
from arena.llms.signals import llm_changed
from arena.runs.control import cancel_active
from arena.runs.eligibility import endpoint_digest
from arena.runs.models import Run, Status
from arena.runs.signals import run_finished
from arena.stats.scores import mean_interval

_FIGURES = tuple(Figures.__annotations__)


def enter_score(actor: User, llm_id: int, dataset_id: int, credit: float) -> None:
    """Whoever may see its items may score a subjective dataset; only an admin, an objective one."""
    get_llm(llm_id)
    dataset = get_dataset(dataset_id)
    if not dataset.subjective and not actor.is_admin:
        raise AdminRequired
    if not may_see_items(actor, dataset):
        raise Unauthorized
    begin_change(llm_id)
    if dataset.subjective:
        _retire(llm_id, dataset_id, Entry.source == Source.PEOPLE, Entry.author_id == actor.id)
    else:
        audit.record(actor, "cell.update", llm_id=llm_id, dataset_id=dataset_id, credit=credit)
    _add(
        Entry(
            llm_id=llm_id,
            dataset_id=dataset_id,
            author_id=actor.id,
            source=Source.PEOPLE if dataset.subjective else Source.ADMIN,
            credit=credit,
            version_id=dataset.version_id or 0,
        )
    )
    db.session.commit()


def clear(actor: User, llm_id: int, dataset_id: int) -> None:
    get_llm(llm_id)
    get_dataset(dataset_id)
    cancel_active(llm_id, dataset_id)
    begin_change(llm_id)
    cell = _stored_cell(llm_id, dataset_id)
    audit.record(actor, "cell.clear", llm_id=llm_id, dataset_id=dataset_id, credit=cell and cell.credit)
    _retire(llm_id, dataset_id)
    _add(Entry(llm_id=llm_id, dataset_id=dataset_id, author_id=actor.id, source=Source.CLEAR, standing=False))
    db.session.commit()


@run_finished.connect
def _enter_run(run: Run) -> None:
    if not run.counts_for_cell:
        return
    if run.status != Status.DONE:
        _flag_earlier_score(run)
        return
    begin_change(run.llm_id)
    # A run keeps the place in history where it first scored, however often it is retried or regraded.
    first_scored = select(Entry.scored_at).filter_by(run_id=run.id).order_by(Entry.id).limit(1)
    scored_at = db.session.scalar(first_scored) or run.finished_at or now()
    cleared_since = exists().where(
        *_of_cell(run.llm_id, run.dataset_id), Entry.source == Source.CLEAR, Entry.scored_at >= scored_at
    )
    _retire(run.llm_id, run.dataset_id, Entry.run_id == run.id)
    judged = run.subjective and run.credit is not None
    _add(
        Entry(
            llm_id=run.llm_id,
            dataset_id=run.dataset_id,
            author_id=run.author_id,
            source=Source.JUDGE if judged else Source.RUN,
            credit=run.credit,
            interval_low=run.interval_low,
            interval_high=run.interval_high,
            sample_size=run.judged
            if judged
            else min(run.questions, run.total if run.subjective else run.scored),
            version_id=run.version_id,
            run_id=run.id,
            judge_id=run.judge_id if judged else None,
            # A part of the cost would make the model look cheap beside the others.
            cost=run.cost if run.cost_whole else None,
            warning=run.warning,
            notices=run.notices,
            scored_at=scored_at,
            standing=not db.session.scalar(select(cleared_since)),
        )
    )


def _flag_earlier_score(run: Run) -> None:
    """A score stays when its run is retried or regraded and falls short, but no longer traces to the run."""
    earlier = Entry.run_id == run.id, Entry.standing
    if not db.session.scalar(select(exists().where(*earlier))):
        return
    begin_change(run.llm_id)
    warning = Notice(
        "cell-outlived-run",
        "This score is from before run {run} was retried or regraded; that run is now {status}.",
        run=run.id,
        status=str(run.status),
    )
    db.session.execute(update(Entry).where(*earlier).values(warning=str(warning), notices=records([warning])))
    _refresh(run.llm_id, run.dataset_id)


@llm_changed.connect
def _recheck_cells(llm: LLM) -> None:
    begin_change(llm.id)
    _check_endpoint(llm)


def _check_endpoint(llm: LLM, *conditions: ColumnElement[bool]) -> None:
    answered_elsewhere = exists().where(Run.id == Cell.run_id, Run.endpoint_digest != endpoint_digest(llm))
    chosen = update(Cell).where(Cell.llm_id == llm.id, *conditions)
    db.session.execute(chosen.values(endpoint_changed=answered_elsewhere))


def begin_change(llm_id: int) -> None:
    """Wait for other writers of the model's cells, so that what is read next includes their entries."""
    token = uuid4().hex
    statement = upsert(Revision).values(llm_id=llm_id, token=token)
    db.session.execute(statement.on_conflict_do_update(index_elements=["llm_id"], set_={"token": token}))


def _of_cell(llm_id: int, dataset_id: int) -> tuple[ColumnElement[bool], ...]:
    return Entry.llm_id == llm_id, Entry.dataset_id == dataset_id


def _stored_cell(llm_id: int, dataset_id: int) -> Cell | None:
    return db.session.get(Cell, (llm_id, dataset_id), populate_existing=True)


def _retire(llm_id: int, dataset_id: int, *conditions: ColumnElement[bool]) -> None:
    chosen = update(Entry).where(*_of_cell(llm_id, dataset_id), Entry.standing, *conditions)
    db.session.execute(chosen.values(standing=False))


def _add(entry: Entry) -> None:
    db.session.add(entry)
    _refresh(entry.llm_id, entry.dataset_id)


def _refresh(llm_id: int, dataset_id: int) -> None:
    standing = select(Entry).where(*_of_cell(llm_id, dataset_id), Entry.standing)
    figures = _figures(
        db.session.scalars(standing.order_by(Entry.version_id, Entry.scored_at, Entry.id)).all()
    )
    cell = _stored_cell(llm_id, dataset_id) or Cell(llm_id=llm_id, dataset_id=dataset_id, add_time=now())
    changed = (cell.credit, cell.run_id) != (figures["credit"], figures["run_id"])
    for name, value in figures.items():
        setattr(cell, name, value)
    db.session.add(cell)
    if changed:
        cell.add_time = now()
        if cell.credit is not None:
            cell_scored.send(None, llm_id=llm_id, dataset_id=dataset_id, credit=cell.credit)
    _check_endpoint(get_llm(llm_id), Cell.dataset_id == dataset_id)


def _figures(entries: Sequence[Entry]) -> dict[str, Any]:
    """What the standing entries, oldest first, come to. Scores of different content are never mixed."""
    empty = dict.fromkeys(_FIGURES) | {"version_id": 0}
    scores = [entry for entry in entries if entry.credit is not None]
    if not scores:
        return empty | _newest_run(entries)
    newest = scores[-1]
    current = [entry for entry in entries if entry.version_id == newest.version_id]
    people = [entry.credit for entry in current if entry.source == Source.PEOPLE and entry.credit is not None]
    if not people or newest.source in (Source.RUN, Source.ADMIN):
        return {name: getattr(newest, name) for name in _FIGURES}
    low, high = mean_interval(people) or (None, None)
    return {
        **empty,
        **_newest_run(current),
        "credit": fmean(people),
        "source": Source.PEOPLE,
        "interval_low": low,
        "interval_high": high,
        "sample_size": len(people),
        "version_id": newest.version_id,
    }


def _newest_run(entries: Sequence[Entry]) -> dict[str, Any]:
    """The run whose answers people read when they score a subjective cell."""
    entry = next((entry for entry in reversed(entries) if entry.run_id), None)
    kept = "run_id", "cost", "warning", "notices", "version_id"
    return {name: getattr(entry, name) for name in kept} if entry else {}
