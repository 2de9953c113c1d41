"""The models that a decision is between, and the datasets that they share."""

from collections.abc import Collection, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import joinedload

from arena.core.db import db
from arena.core.notices import Notice
from arena.datasets.catalog import get_dataset
from arena.datasets.models import Dataset
from arena.leaderboard.cells import dataset_rows
from arena.leaderboard.models import Cell
from arena.leaderboard.order import shared_datasets
from arena.llms.models import LLM
from arena.llms.registry import get_llm
from arena.runs.models import Run, Status

_NAMES_SHOWN = 5


@dataclass(frozen=True)
class Entrants:
    models: list[LLM]
    datasets: list[Dataset]
    # By model and dataset id.
    runs: dict[tuple[int, int], Run]
    notices: list[Notice]

    def of_model(self, model: LLM) -> list[Run]:
        return [self.runs[model.id, dataset.id] for dataset in self.datasets]

    def on_dataset(self, dataset: Dataset) -> list[Run]:
        return [self.runs[model.id, dataset.id] for model in self.models]


def find_entrants(dataset_ids: Sequence[int], llm_ids: Sequence[int]) -> Entrants:
    """As many of the models as share a dataset, with all that they share; with no ids, as the leaderboard."""
    asked_datasets = [get_dataset(number).id for number in dataset_ids]
    asked_models = [get_llm(number).id for number in llm_ids]
    scored = select(Cell.llm_id, Cell.dataset_id, Run).join(LLM, LLM.id == Cell.llm_id)
    scored = scored.outerjoin(Run, Run.id == Cell.run_id).where(Cell.credit.is_not(None))
    scored = scored.where(LLM.id.in_(asked_models) if asked_models else ~LLM.judge_only)
    if asked_datasets:
        scored = scored.where(Cell.dataset_id.in_(asked_datasets))
    rows = db.session.execute(scored.options(joinedload(Run.llm), joinedload(Run.dataset))).all()
    if not asked_datasets:
        averaged = {row.id for row in dataset_rows() if row.in_average}
        rows = [row for row in rows if row.dataset_id in averaged] or rows
    runs = {(llm_id, dataset_id): run for llm_id, dataset_id, run in rows if _can_be_paired(run)}
    tested = _tested(runs)
    if asked_datasets or asked_models:
        shared = _shared_by_most(tested.values())
    else:
        shared = shared_datasets([dict.fromkeys(own, 0.0) for own in tested.values()])
    models, datasets = [model for model, own in tested.items() if shared <= own], sorted(shared)
    other_models = {*asked_models, *(row.llm_id for row in rows)} - {*models}
    other_datasets = {*asked_datasets, *(row.dataset_id for row in rows)} - {*datasets}
    notices = _left_out(
        list(map(get_llm, sorted(other_models))), list(map(get_dataset, sorted(other_datasets)))
    )
    return Entrants(list(map(get_llm, models)), list(map(get_dataset, datasets)), runs, list(notices))


def listed(rows: Sequence[LLM | Dataset]) -> str:
    names = [row.name for row in rows]
    return ", ".join(names[:_NAMES_SHOWN]) + (
        f" (+{len(names) - _NAMES_SHOWN})" if len(names) > _NAMES_SHOWN else ""
    )


def _can_be_paired(run: Run | None) -> bool:
    return run is not None and run.status == Status.DONE and run.credit is not None and not run.stale


def _tested(pairs: Iterable[tuple[int, int]]) -> dict[int, set[int]]:
    """Each model's datasets."""
    tested: dict[int, set[int]] = {}
    for llm_id, dataset_id in sorted(pairs):
        tested.setdefault(llm_id, set()).add(dataset_id)
    return tested


def _shared_by_most(tested: Collection[set[int]]) -> Set[int]:
    groups = ([own for own in tested if dataset in own] for dataset in sorted(set().union(*tested)))
    blocks = [(len(group), set.intersection(*group)) for group in groups]
    return max(blocks, key=lambda block: (block[0], len(block[1])), default=(0, set()))[1]


def _left_out(models: list[LLM], datasets: list[Dataset]) -> Iterator[Notice]:
    if models:
        yield Notice(
            "decision-models-left-out",
            "Left out, for want of a scored run on the current content of the shared datasets: {names}.",
            names=listed(models),
        )
    if datasets:
        yield Notice(
            "decision-datasets-left-out",
            "Left out, since not every model has a scored run on their current content: {names}.",
            names=listed(datasets),
        )
