"""Finding the hidden dataset that a file's questions come from."""

from collections.abc import Iterable, Sequence

from sqlalchemy import select

from arena.core.db import db
from arena.core.items import Item
from arena.datasets import storage, versions
from arena.datasets.models import Dataset


def hidden_datasets() -> Sequence[Dataset]:
    return db.session.scalars(select(Dataset).filter_by(hidden=True).order_by(Dataset.id)).all()


def first_sharing(items: Iterable[Item], datasets: Iterable[Dataset]) -> Dataset | None:
    """The first that asks one of these questions, whatever its key."""
    asked = set(map(_asked, items))
    for dataset in datasets:
        if version := versions.current_version(dataset):
            stored = storage.read_items(version.content_id, range(version.size))
            if any(_asked(item) in asked for _, item in stored):
                return dataset
    return None


def _asked(item: Item) -> tuple[str, ...]:
    return item.passage, item.question, *item.choices
