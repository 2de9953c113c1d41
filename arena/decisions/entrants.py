"""The models that a decision is between, and the datasets that they share."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import joinedload

from arena.core.db import db
from arena.core.notices import Notice
from arena.datasets.catalog import get_dataset
from arena.datasets.models import Dataset
from arena.leaderboard.cells import dataset_rows
from arena.leaderboard.models import Cell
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
    """As many of the models as share a dataset, with all that they share."""
    asked_datasets = [get_dataset(number).id for number in dataset_ids]
    asked_models = [get_llm(number).id for number in llm_ids]
    scored = select(Cell.llm_id, Cell.dataset_id, Run).join(LLM, LLM.id == Cell.llm_id)
    scored = scored.outerjoin(Run, Run.id == Cell.run_id).where(Cell.credit.is_not(None))
    scored = scored.where(LLM.id.in_(asked_models) if asked_models else ~LLM.judge_only)
    scored = scored.where(
        Cell.dataset_id.in_(asked_datasets or [row.id for row in dataset_rows() if row.in_average])
    )
    rows = db.session.execute(scored.options(joinedload(Run.llm), joinedload(Run.dataset))).all()
    runs = {(llm_id, dataset_id): run for llm_id, dataset_id, run in rows if _can_be_paired(run)}
    models, datasets = _largest_block(runs)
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


def _largest_block(pairs: Iterable[tuple[int, int]]) -> tuple[list[int], list[int]]:
    tested: dict[int, set[int]] = {}
    for llm_id, dataset_id in sorted(pairs):
        tested.setdefault(dataset_id, set()).add(llm_id)
    blocks = [
        (sorted(models), sorted(dataset for dataset, others in tested.items() if models <= others))
        for models in tested.values()
    ]
    return max(blocks, key=lambda block: (len(block[0]), len(block[1])), default=([], []))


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
