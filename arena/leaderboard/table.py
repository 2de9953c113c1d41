"""Models by datasets in one table, with each model's average and arena rating."""

from collections.abc import Collection, Mapping, Sequence
from itertools import product
from statistics import fmean
from typing import Any

from arena.datasets.catalog import get_dataset
from arena.datasets.models import Dataset
from arena.leaderboard.cells import (
    CellView,
    DatasetRow,
    ModelRow,
    credit_ranges,
    dataset_rows,
    grid,
    model_rows,
)
from arena.leaderboard.kept_rows import kept_rows
from arena.leaderboard.order import places, shared_datasets
from arena.llms.models import LLM
from arena.llms.registry import get_llm
from arena.stats.scores import average_interval


def build_table(
    models: Sequence[ModelRow],
    datasets: Sequence[DatasetRow],
    ratings: Mapping[int, Mapping[str, Any]],
    only: Collection[int] = (),
) -> dict[str, Any]:
    """With `only`, the table of those datasets alone: its averages and its order too."""
    every_row = zip(models, kept_rows(models, datasets), strict=True)
    rows = {model: row for model, row in every_row if not model.judge_only}
    if only:
        datasets = [dataset for dataset in datasets if dataset.id in only]
        rows = {model: [cell for cell in row if cell["dataset"] in only] for model, row in rows.items()}
    # Who asks for a dataset by name wants the models ranked on it.
    averaged = {dataset.id for dataset in datasets if dataset.in_average or only}
    counted = {
        model.id: [cell for cell in row if cell["credit"] is not None and cell["dataset"] in averaged]
        for model, row in rows.items()
    }
    scores = {key: {cell["dataset"]: cell["credit"] or 0.0 for cell in row} for key, row in counted.items()}
    shared = shared_datasets(scores.values())
    place = places(scores, shared)
    return {
        "datasets": [
            {
                "datasetId": dataset.id,
                "name": dataset.name,
                "subjective": dataset.subjective,
                "hidden": dataset.hidden,
                "content_size": dataset.content_size,
                "in_average": dataset.id in averaged,
                "shared": dataset.id in shared,
                **_summary([row[number] for row in rows.values()]),
            }
            for number, dataset in enumerate(datasets)
        ],
        "data": [
            {
                "llmId": model.id,
                "name": model.name,
                "baseId": model.base_id,
                "place": place.get(model.id),
                **_averages(counted[model.id], shared),
                "arena": ratings.get(model.id),
                "cells": row,
            }
            for model, row in rows.items()
        ],
    }


def named_cells(llm_id: int | None = None, dataset_id: int | None = None) -> list[dict[str, Any]]:
    """Cells with their names and the range of the scores that each is the mean of."""
    models: Sequence[ModelRow | LLM] = model_rows() if llm_id is None else [get_llm(llm_id)]
    datasets: Sequence[DatasetRow | Dataset] = (
        dataset_rows() if dataset_id is None else [get_dataset(dataset_id)]
    )
    ranges = credit_ranges()
    named = []
    for cell, (model, dataset) in zip(grid(models, datasets), product(models, datasets), strict=True):
        low, high = ranges.get((model.id, dataset.id), (cell["credit"], cell["credit"]))
        named.append(
            {
                **cell,
                "LLM_name": model.name,
                "dataset_name": dataset.name,
                "min_credit": low,
                "max_credit": high,
            }
        )
    return named


def _summary(cells: Sequence[CellView]) -> dict[str, Any]:
    credits = [cell["credit"] for cell in cells if cell["credit"] is not None]
    stale = sum(cell["stale"] for cell in cells)
    return {"average": fmean(credits) if credits else None, "scored": len(credits), "stale": stale}


def _averages(row: Sequence[CellView], shared: frozenset[int]) -> dict[str, Any]:
    """A model's average over all that it has, and over the shared datasets if it has them all."""
    own = _summary(row) | {"average_interval": _average_interval(row)}
    common = [cell for cell in row if cell["dataset"] in shared]
    if len(common) == len(row) == len(shared):
        return own | {"shared_average": own["average"], "shared_interval": own["average_interval"]}
    common = common if len(common) == len(shared) else []
    return own | {"shared_average": _summary(common)["average"], "shared_interval": _average_interval(common)}


def _average_interval(row: Sequence[CellView]) -> tuple[float, float] | None:
    return average_interval(
        [(cell["credit"], cell["interval"]) for cell in row if cell["credit"] is not None]
    )
