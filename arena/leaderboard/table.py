"""Models by datasets in one table, with each model's average and arena rating."""

from collections.abc import Mapping, Sequence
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
from arena.llms.models import LLM
from arena.llms.registry import get_llm
from arena.stats.scores import average_interval


def build_table(
    models: Sequence[ModelRow], datasets: Sequence[DatasetRow], ratings: Mapping[int, Mapping[str, Any]]
) -> dict[str, Any]:
    rows = kept_rows(models, datasets)
    return {
        "datasets": [
            {
                "datasetId": dataset.id,
                "name": dataset.name,
                "subjective": dataset.subjective,
                "hidden": dataset.hidden,
                "content_size": dataset.content_size,
                **_summary([row[number] for row in rows]),
            }
            for number, dataset in enumerate(datasets)
        ],
        "data": [
            {
                "llmId": model.id,
                "name": model.name,
                **_summary(row),
                "average_interval": _average_interval(row),
                "arena": ratings.get(model.id),
                "cells": row,
            }
            for model, row in zip(models, rows, strict=True)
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


def _average_interval(row: Sequence[CellView]) -> tuple[float, float] | None:
    return average_interval(
        [(cell["credit"], cell["interval"]) for cell in row if cell["credit"] is not None]
    )
