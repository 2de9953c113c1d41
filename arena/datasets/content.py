"""Giving a dataset new content, and reading it back."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy.exc import SQLAlchemyError

from arena.accounts import audit
from arena.accounts.models import User
from arena.core.db import db, find
from arena.core.errors import Unauthorized
from arena.core.items import Item
from arena.core.limits import HOUR, Limit
from arena.datasets import catalog, storage
from arena.datasets.models import Dataset, DatasetVersion
from arena.readers import Reading, read_dataset

PREVIEW_ITEMS = 10
_UPLOADS = Limit("dataset-uploads", 300, HOUR, "A member may upload 300 files an hour.")


@dataclass(frozen=True)
class Preview:
    subjective: bool
    content_size: int = 0
    items: list[Item] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumed: dict[str, Any] = field(default_factory=dict)


def upload(actor: User, dataset: Dataset, data: bytes, filename: str, **read_options: Any) -> Reading:
    """Make the file the dataset's content. If anything fails, the content is what it was."""
    if not catalog.may_edit(actor, dataset):
        raise Unauthorized
    if not actor.is_admin:
        _UPLOADS.take(actor.id)
    # Reading may take seconds, and needs no connection.
    db.session.commit()
    filename = _plain_filename(filename)
    reading = read_dataset(data, filename, **read_options)
    version = DatasetVersion(
        dataset_id=dataset.id,
        size=len(reading.items),
        subjective=reading.subjective,
        filename=filename,
        file_size=len(data),
        digest=_digest(data, reading.items),
        assumed=reading.assumed,
        warnings=reading.warnings,
    )
    current = current_version(catalog.get_dataset(dataset.id))
    # The same file again is no new content, and makes no score stale.
    if current is None or current.digest != version.digest:
        _publish(actor, version, reading.items, data)
    return reading


def _publish(actor: User, version: DatasetVersion, items: list[Item], data: bytes) -> None:
    db.session.add(version)
    db.session.commit()
    version_id = version.id
    try:
        storage.write(version_id, items, data)
        dataset = catalog.lock_dataset(version.dataset_id)
        version.is_whole = True
        dataset.version_id, dataset.content_size = version_id, version.size
        dataset.subjective = version.subjective
        if actor.is_admin and actor.id != dataset.author_id:
            audit.record(
                actor, "dataset.upload", dataset_id=dataset.id, name=dataset.name, version_id=version_id
            )
        db.session.commit()
    except BaseException:
        # If the database is down, housekeeping discards the version later.
        with suppress(SQLAlchemyError):
            db.session.rollback()
            storage.discard(version_id)
        raise


def _plain_filename(filename: str) -> str:
    name = filename.replace("\\", "/").rpartition("/")[2]
    return "".join(filter(str.isprintable, name)).strip()[-150:] or "dataset"


def _digest(data: bytes, items: list[Item]) -> str:
    digest = hashlib.sha256(data)
    for item in items:
        digest.update((item.subject + storage.encode(item)).encode())
    return digest.hexdigest()


def current_version(dataset: Dataset) -> DatasetVersion | None:
    return None if dataset.version_id is None else find(DatasetVersion, dataset.version_id)


def load_items(version_id: int, positions: Sequence[int]) -> dict[int, Item]:
    """The items at these positions, which count from 0. The caller checks who may see them."""
    return dict(storage.read_items(version_id, positions))


def visible_dataset(user: User | None, dataset_id: int) -> Dataset:
    dataset = catalog.get_dataset(dataset_id)
    if not catalog.may_see_items(user, dataset):
        raise Unauthorized
    return dataset


def preview(user: User | None, dataset_id: int) -> Preview:
    dataset = visible_dataset(user, dataset_id)
    if (version := current_version(dataset)) is None:
        return Preview(dataset.subjective)
    items = list(load_items(version.id, range(PREVIEW_ITEMS)).values())
    return Preview(version.subjective, version.size, items, version.warnings, version.assumed)


def shown_answer(item: Item) -> str:
    """The right letters run together, or the first text that is accepted."""
    return "".join(item.answers if item.choices else item.answers[:1])
