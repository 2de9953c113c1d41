"""Reading cells. They are plain rows under the API's own names, since thousands go into one reply."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, Literal, NamedTuple, TypedDict

from sqlalchemy import Select, func, select

from arena.core.db import db
from arena.core.notices import Notice, records
from arena.core.paging import Page, paginate
from arena.datasets.averaging import averaged
from arena.datasets.catalog import get_dataset
from arena.datasets.models import Dataset
from arena.leaderboard.models import Cell, Entry, Revision, Source
from arena.llms.models import LLM
from arena.llms.registry import get_llm
from arena.runs.models import Run

Axis = Literal["dataset", "llm"]
ENDPOINT_CHANGED = Notice(
    "cell-endpoint-changed",
    "The model's URL, model_name or body has changed since these replies: test it again.",
)
_FEW_MODELS = 50


class CellView(TypedDict):
    LLM: int
    dataset: int
    credit: float | None
    add_time: str
    interval: tuple[float, float] | None
    source: str | None
    sample_size: int | None
    runId: int | None
    judgeId: int | None
    self_judged: bool
    corrected: dict[str, Any] | None
    stale: bool
    own_template: bool
    imported: bool
    warning: str | None
    notices: list[dict[str, Any]]
    cost: float | None


class ModelRow(NamedTuple):
    id: int
    name: str
    add_time: datetime
    judge_only: bool = False
    base_id: int | None = None


class DatasetRow(NamedTuple):
    id: int
    name: str
    add_time: datetime
    version_id: int | None
    subjective: bool
    hidden: bool
    content_size: int
    in_average: bool = True


class Stamp(NamedTuple):
    # Changes with the set of models, datasets and versions, and with which datasets are averaged.
    layout: tuple[int | None, ...]
    # By model; changes with any of its cells.
    revisions: dict[int, str]


_REVISIONS = select(Revision.llm_id, Revision.token)
_MODELS = select(*(getattr(LLM, name) for name in ModelRow._fields)).order_by(LLM.id)
_DATASETS = select(*(getattr(Dataset, name) for name in DatasetRow._fields[:-1])).order_by(Dataset.id)
_CELLS = (
    select(
        Cell.llm_id,
        Cell.dataset_id,
        Cell.credit,
        Cell.add_time,
        Cell.interval_low,
        Cell.interval_high,
        Cell.source,
        Cell.sample_size,
        Cell.run_id,
        Cell.judge_id,
        Cell.version_id,
        Cell.cost,
        # A variant's template is the model's own, and not the run's.
        Run.custom_template != func.coalesce(LLM.template, ""),
        Run.imported,
        Cell.warning,
        Cell.notices,
        Cell.endpoint_changed,
        Run.corrected,
        LLM.base_id,
    )
    .join(LLM, LLM.id == Cell.llm_id)
    .outerjoin(Run, Run.id == Cell.run_id)
)
# Ids and versions only grow, so a count and a sum of them change with every addition, deletion and upload.
_LAYOUT = select(
    *(
        select(summary(column)).scalar_subquery()
        for column in (LLM.id, Dataset.id, Dataset.version_id)
        for summary in (func.count, func.sum)
    ),
)


def stamp() -> Stamp:
    """A value that differs whenever `grid` or `averages` would. Take it before reading them."""
    counted = (row[0] for row in _rows(_averaged_ids().order_by(Dataset.id)))
    return Stamp((*_rows(_LAYOUT)[0], *counted), dict(_rows(_REVISIONS)))


def model_rows() -> list[ModelRow]:
    return [ModelRow(*row) for row in _rows(_MODELS)]


def dataset_rows() -> list[DatasetRow]:
    return [DatasetRow(*row) for row in _rows(_DATASETS.add_columns(averaged()))]


def grid(models: Sequence[ModelRow | LLM], datasets: Sequence[DatasetRow | Dataset]) -> list[CellView]:
    """Every pair's cell, model by model."""
    statement = _CELLS
    if len(models) <= _FEW_MODELS:
        statement = statement.where(Cell.llm_id.in_([model.id for model in models]))
    if len(datasets) == 1:
        statement = statement.where(Cell.dataset_id == datasets[0].id)
    stored = {(row[0], row[1]): row for row in _rows(statement)}
    return [
        _view(stored.get((model.id, dataset.id)) or _unscored_row(model, dataset), dataset.version_id or 0)
        for model in models
        for dataset in datasets
    ]


def get_cell(llm_id: int, dataset_id: int) -> CellView:
    return grid([get_llm(llm_id)], [get_dataset(dataset_id)])[0]


def unscored(pairs: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """Those of the (model id, dataset id) pairs whose credit is null."""
    scored = set(map(tuple, _rows(select(Cell.llm_id, Cell.dataset_id).where(Cell.credit.is_not(None)))))
    return [pair for pair in pairs if tuple(pair) not in scored]


def history(llm_id: int, dataset_id: int, page: int | None = None, page_size: int = 100) -> Page[Entry]:
    get_llm(llm_id)
    get_dataset(dataset_id)
    entries = select(Entry).where(Entry.llm_id == llm_id, Entry.dataset_id == dataset_id)
    return paginate(entries.order_by(Entry.id), page, page_size)


def average(axis: Axis, row_id: int) -> float:
    """The mean of one dataset's or model's scores; 0 with none."""
    key, get_owner = (Cell.llm_id, get_llm) if axis == "llm" else (Cell.dataset_id, get_dataset)
    get_owner(row_id)
    return next((mean for _, mean in _rows(_means(axis).where(key == row_id))), None) or 0.0


def averages(axis: Axis) -> dict[int, float]:
    """By id. Models have an entry for every id up to the highest, so that model n is at position n - 1."""
    owner = LLM.id if axis == "llm" else Dataset.id
    means = dict(_rows(_means(axis)))
    ids: Sequence[int] = db.session.scalars(select(owner).order_by(owner)).all()
    if axis == "llm":
        ids = range(1, max(ids, default=0) + 1)
    return {row_id: means.get(row_id) or 0.0 for row_id in ids}


def credit_ranges() -> dict[tuple[int, int], tuple[float, float]]:
    """The lowest and highest of the people's scores behind each cell that has any."""
    key = Cell.llm_id, Cell.dataset_id
    extremes = (
        select(*key, func.min(Entry.credit), func.max(Entry.credit))
        .where(Entry.llm_id == Cell.llm_id, Entry.dataset_id == Cell.dataset_id)
        .where(Entry.version_id == Cell.version_id, Entry.standing)
        .where(Entry.source == Source.PEOPLE, Cell.source == Source.PEOPLE)
        .group_by(*key)
    )
    return {(llm_id, dataset_id): (low, high) for llm_id, dataset_id, low, high in _rows(extremes)}


def _means(axis: Axis) -> Select[*tuple[Any, ...]]:
    key = Cell.llm_id if axis == "llm" else Cell.dataset_id
    means = select(key, func.avg(Cell.credit)).group_by(key)
    return means.where(Cell.dataset_id.in_(_averaged_ids())) if axis == "llm" else means


def _averaged_ids() -> Select[int]:
    return select(Dataset.id).where(averaged())


def _rows(statement: Select[*tuple[Any, ...]]) -> Sequence[Any]:
    """Past the ORM, whose bookkeeping would cost more than the query."""
    return db.session.connection().execute(statement).all()


def _unscored_row(model: ModelRow | LLM, dataset: DatasetRow | Dataset) -> tuple[Any, ...]:
    return model.id, dataset.id, None, max(model.add_time, dataset.add_time), *[None] * 15


def _view(row: Sequence[Any], current_version: int) -> CellView:
    llm_id, dataset_id, credit, time, low, high, source, size, run_id, judge_id, version, cost = row[:12]
    own_template, imported, warning, notices, endpoint_changed, corrected, base_id = row[12:]
    notices = notices or (records([warning]) if warning else [])
    if endpoint_changed:
        notices = notices + records([ENDPOINT_CHANGED])
    return {
        "LLM": llm_id,
        "dataset": dataset_id,
        "credit": credit,
        "add_time": time.isoformat(),
        "interval": None if low is None else (low, high),
        "source": source,
        "sample_size": size,
        "runId": run_id,
        "judgeId": judge_id,
        "self_judged": judge_id in (llm_id, base_id or llm_id),
        "corrected": corrected,
        "stale": credit is not None and version != current_version,
        "own_template": bool(own_template),
        "imported": bool(imported),
        "warning": " ".join(notice["message"] for notice in notices) if notices else None,
        "notices": notices,
        "cost": cost,
    }
