"""Each model's cells, kept in the process so that a new score rereads one row and not the whole table."""

from collections.abc import Sequence

from flask import current_app

from arena.leaderboard.cells import CellView, DatasetRow, ModelRow, grid, stamp

_EXTENSION = "arena.leaderboard_rows"


def kept_rows(models: Sequence[ModelRow], datasets: Sequence[DatasetRow]) -> list[list[CellView]]:
    """A row for each model, shared between requests and so not to be changed."""
    layout, revisions = stamp()
    shape = layout, [(dataset.id, dataset.version_id) for dataset in datasets]
    kept_shape, kept = current_app.extensions.get(_EXTENSION, (None, {}))
    keys = [(model.id, revisions.get(model.id)) for model in models]
    rows = {key: kept[key] for key in keys if key in kept} if kept_shape == shape else {}
    if changed := [(key, model) for key, model in zip(keys, models, strict=True) if key not in rows]:
        cells, width = grid([model for _, model in changed], datasets), len(datasets)
        for number, (key, _) in enumerate(changed):
            rows[key] = cells[number * width : (number + 1) * width]
    current_app.extensions[_EXTENSION] = shape, rows
    return [rows[key] for key in keys]
