"""Adding, finding, changing and deleting datasets. `values` are keyed by the columns of `Dataset`."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import select

from arena.accounts import audit
from arena.accounts.models import User
from arena.core.db import db, find, lock, on_conflict
from arena.core.errors import AdminRequired, InvalidInput, NotFound, Unauthorized
from arena.core.limits import DAY, Limit
from arena.core.paging import Page, paginate
from arena.datasets.averaging import is_averaged
from arena.datasets.models import Dataset
from arena.datasets.signals import dataset_leaving

MAX_TAGS = 50
_FIELDS = ("name", "description", "domain", "tag", "subjective", "hidden")
_CREATIONS = Limit("datasets-created", 200, DAY, "A member may create 200 datasets a day.")


class NoSuchDataset(NotFound):
    default_message = "No such dataset."


def get_dataset(dataset_id: int) -> Dataset:
    if (dataset := find(Dataset, dataset_id)) is None:
        raise NoSuchDataset
    return dataset


def get_dataset_named(name: str) -> Dataset:
    if (dataset := db.session.scalar(select(Dataset).filter_by(name=name))) is None:
        raise NoSuchDataset
    return dataset


def lock_dataset(dataset_id: int) -> Dataset:
    if (dataset := lock(Dataset, dataset_id)) is None:
        raise NoSuchDataset
    return dataset


def list_datasets(page: int | None = None, page_size: int = 100) -> Page[Dataset]:
    return paginate(select(Dataset).order_by(Dataset.id), page, page_size)


def may_edit(user: User | None, dataset: Dataset) -> bool:
    return user is not None and (user.is_admin or user.id == dataset.author_id)


def may_see_items(user: User | None, dataset: Dataset) -> bool:
    return not dataset.hidden or may_edit(user, dataset)


def create_dataset(actor: User, values: Mapping[str, Any]) -> Dataset:
    if not actor.is_admin:
        _CREATIONS.take(actor.id)
    dataset = Dataset(author_id=actor.id, **_columns(values))
    with on_conflict(_name_taken()):
        db.session.add(dataset)
        db.session.commit()
    return dataset


def update_dataset(actor: User, dataset_id: int, values: Mapping[str, Any]) -> Dataset:
    """Fields that are absent stay as they are."""
    if not actor.is_admin:
        raise AdminRequired
    return _change(actor, lock_dataset(dataset_id), values)


def set_tags(actor: User, dataset_id: int, tags: Sequence[str]) -> Dataset:
    """Any member adds tags; only the author and admins remove them."""
    dataset = lock_dataset(dataset_id)
    if not may_edit(actor, dataset):
        tags = [*tags, *dataset.tag]
    if len(set(tags)) > MAX_TAGS:
        db.session.rollback()
        raise InvalidInput(f"A dataset may have {MAX_TAGS} tags.", field="tag")
    return _change(actor, dataset, {"tag": tags})


def delete_dataset(actor: User, dataset_id: int) -> None:
    if not actor.is_admin:
        raise AdminRequired
    delete_own(actor, dataset_id)


def delete_own(actor: User, dataset_id: int) -> None:
    if not may_edit(actor, get_dataset(dataset_id)):
        raise Unauthorized
    dataset = lock_dataset(dataset_id)
    dataset_leaving.send(dataset)
    audit.record(actor, "dataset.delete", dataset_id=dataset.id, name=dataset.name)
    db.session.delete(dataset)
    db.session.commit()


def _change(actor: User, dataset: Dataset, values: Mapping[str, Any]) -> Dataset:
    changes = {name: new for name, new in _columns(values).items() if new != getattr(dataset, name)}
    # A client that sends back what it read has said nothing.
    if values.get("in_average") is (not is_averaged(dataset)):
        changes["accepted"] = values["in_average"]
    if "subjective" in changes and dataset.version_id is not None:
        content = "open prompts" if dataset.subjective else "questions with answers"
        db.session.rollback()
        raise InvalidInput(
            f"This dataset's file holds {content}, which settles subjective. Upload another to change it.",
            field="subjective",
        )
    with on_conflict(_name_taken()):
        for name, value in changes.items():
            setattr(dataset, name, value)
        if changes and actor.is_admin:
            flags = {name: changes[name] for name in ("hidden", "subjective", "accepted") if name in changes}
            audit.record(
                actor,
                "dataset.update",
                dataset_id=dataset.id,
                name=dataset.name,
                changed=sorted(changes),
                **flags,
            )
        db.session.commit()
    return dataset


def _columns(values: Mapping[str, Any]) -> dict[str, Any]:
    columns = {name: values[name] for name in _FIELDS if name in values}
    if "tag" in columns:
        columns["tag"] = list(dict.fromkeys(filter(None, columns["tag"])))
    return columns | {name: columns[name] or "" for name in ("description", "domain") if name in columns}


def _name_taken() -> InvalidInput:
    return InvalidInput("A dataset with this name exists already.", field="name")
