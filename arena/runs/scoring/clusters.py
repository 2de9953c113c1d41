"""Which of a run's results are not independent of each other."""

from dataclasses import replace

from sqlalchemy import func, select

from arena.core.db import db
from arena.datasets.versions import load_items
from arena.runs.eligibility import run_task
from arena.runs.models import Result, Run
from arena.runs.selection import chunks, run_positions


def corrected_clusters(run: Run) -> dict[int, int]:
    """By position, the clusters to use in place of the stored ones; empty where those will do."""
    stored = select(
        func.count() - func.count(Result.cluster), func.min(Result.cluster), func.max(Result.cluster)
    )
    missing, lowest, highest = db.session.execute(stored.where(Result.run_id == run.id)).one()
    if not missing and lowest != highest:
        return {}
    clusters = _from_items(run, passages=True)
    # A passage that every question shares, such as a handbook, is background and was not drawn by luck.
    return clusters if len(set(clusters.values())) > 1 else _from_items(run, passages=False)


def _from_items(run: Run, *, passages: bool) -> dict[int, int]:
    task = run_task(run)
    return {
        position: task.cluster(item if passages else replace(item, passage=""))
        for chunk in chunks(run_positions(run))
        for position, item in load_items(run.version_id, chunk).items()
    }
