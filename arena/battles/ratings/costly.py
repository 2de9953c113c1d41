"""Results whose cost grows with the votes. Past a size, the worker computes them and requests read its last.

With no worker alive, as for a command on a stopped instance, whoever asks computes them.
"""

import hashlib
import io
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import func, literal, select

from arena.battles import cache, ledger
from arena.battles.models import KeptResult, Source
from arena.core.columns import now
from arena.core.db import Base, db, upsert
from arena.core.jobs import housekeeping, queue
from arena.runs.worker import live_workers
from arena.runs.working import jobs

Arrays = dict[str, NDArray[Any]]
_JOB = "ratings"
_KINDS: dict[str, "Costly"] = {}


class View(NamedTuple):
    source: Source | None = None
    raw: bool = False


@dataclass(frozen=True, eq=False)
class Outcome:
    arrays: Arrays
    # The votes and the inputs that it was computed from.
    basis: tuple[str, str]


class Costly:
    """`rows` is the table that `compute` reads, and `inputs` all else that it depends on."""

    def __init__(
        self, name: str, rows: type[Base], inputs: Callable[[View], object], compute: Callable[[View], Arrays]
    ) -> None:
        self._name, self._rows, self._inputs, self._compute = name, rows, inputs, compute
        _KINDS[name] = self

    def latest(self, view: View) -> tuple[Outcome | None, bool]:
        """The outcome, unless the worker has yet to give its first; and whether a newer one is to come."""
        key, basis, size = self._key(view), self._basis(view), self._size()
        outcome: Outcome | None
        if size <= cache.COSTLY_ROWS or not live_workers():
            outcome = cache.remembered(key, *basis, lambda: (Outcome(self._compute(view), basis), size))
        else:
            kept = db.session.get(KeptResult, key, populate_existing=True)
            outcome = _opened(kept) if kept and kept.computed_at else None
            if _is_due(kept, basis) and not (kept and jobs.is_scheduled(_JOB, "")):
                db.session.execute(upsert(KeptResult).values(name=key).on_conflict_do_nothing())
                jobs.schedule(_JOB, "")
                db.session.commit()
                queue().wake_worker()
        return outcome, outcome is None or outcome.basis != basis

    def renew(self, *, at_once: bool) -> None:
        """The default view, and every other that was ever asked for."""
        # Begun early, so that there is an outcome by the time that requests need one.
        if self._size() <= cache.COSTLY_ROWS // 2:
            return
        for view in (View(source, raw) for source in (None, *Source) for raw in (False, True)):
            kept = db.session.get(KeptResult, key := self._key(view), populate_existing=True)
            if (kept or view == View()) and _is_due(kept, basis := self._basis(view), at_once=at_once):
                np.savez_compressed(packed := io.BytesIO(), allow_pickle=False, **self._compute(view))
                values = {
                    "revision": basis[0],
                    "inputs": basis[1],
                    "computed_at": now(),
                    "arrays": packed.getvalue(),
                }
                row = upsert(KeptResult).values(name=key, **values)
                db.session.execute(row.on_conflict_do_update(index_elements=["name"], set_=values))
                db.session.commit()

    def _key(self, view: View) -> str:
        return " ".join(filter(None, (self._name, view.source, "raw" * view.raw)))

    def _basis(self, view: View) -> tuple[str, str]:
        return ledger.revision(), hashlib.sha256(repr(self._inputs(view)).encode()).hexdigest()

    def _size(self) -> int:
        enough = select(literal(1)).select_from(self._rows).limit(cache.COSTLY_ROWS + 1).subquery()
        return db.session.scalar(select(func.count()).select_from(enough)) or 0


def renew_all(*, at_once: bool = False) -> None:
    """A kind that builds on another is made after it, and so renewed after it."""
    for kind in _KINDS.values():
        kind.renew(at_once=at_once)


def _is_due(kept: KeptResult | None, basis: tuple[str, str], *, at_once: bool = False) -> bool:
    if kept is None or kept.computed_at is None or kept.inputs != basis[1]:
        return True
    is_old = at_once or kept.computed_at < now() - timedelta(seconds=cache.COSTLY_LAG)
    return is_old and kept.revision != basis[0]


def _opened(kept: KeptResult) -> Outcome:
    name, basis = kept.name, (kept.revision, kept.inputs)

    def read() -> tuple[Outcome, int]:
        row = db.session.execute(
            select(KeptResult.arrays, KeptResult.revision, KeptResult.inputs).filter_by(name=name)
        ).one()
        return Outcome(dict(np.load(io.BytesIO(row.arrays))), (row.revision, row.inputs)), 0

    return cache.remembered(("kept", name), *basis, read)


@jobs.kind(_JOB)
def _renew(_subject: str, _shift: jobs.Shift) -> None:
    renew_all()


@housekeeping.connect
def _keep_fresh(_sender: object) -> None:
    if any(kind._size() > cache.COSTLY_ROWS // 2 for kind in _KINDS.values()):
        jobs.schedule(_JOB, "")
        db.session.commit()
