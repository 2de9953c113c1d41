"""Reading a version's items and recipe, and revising it. The caller checks who may."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from sqlalchemy import select

from arena.accounts import audit
from arena.accounts.models import User
from arena.checks import Facts, Recipe, Task
from arena.checks.preparing import EXAM, Prepared, aliases_of, prepare
from arena.checks.recipe import with_key
from arena.core.db import db, find
from arena.core.errors import InvalidInput, NotFound
from arena.core.items import Item
from arena.datasets import averaging, catalog, quota, storage
from arena.datasets.models import Dataset, DatasetVersion, StoredItem

Corrections = Mapping[str, Sequence[str]]
_INHERITED = ("dataset_id", "size", "filename", "file_size", "digest", "assumed", "warnings", "notices")


def get_version(version_id: int) -> DatasetVersion:
    if (version := find(DatasetVersion, version_id)) is None:
        raise NotFound("The dataset has been deleted.")
    return version


def current_version(dataset: Dataset) -> DatasetVersion | None:
    return None if dataset.version_id is None else find(DatasetVersion, dataset.version_id)


def task_of(version: DatasetVersion) -> Task:
    if version.recipe is None:
        facts = Facts(aliases=aliases_of(version.assumed.get("columns", {})))
        return Task(Recipe() if version.subjective else EXAM, facts)
    return Task(Recipe.restore(version.recipe), Facts(**version.facts or {}))


def load_items(version_id: int, positions: Sequence[int]) -> dict[int, Item]:
    """The items at these positions, which count from 0, each with the key that is in force."""
    revision = select(DatasetVersion.upload_id, DatasetVersion.recipe, DatasetVersion.corrections)
    if not positions or not (row := db.session.execute(revision.filter_by(id=version_id)).first()):
        return {}
    recipe, corrections = Recipe.restore(row.recipe or {}), row.corrections or {}
    stored = storage.read_items(row.upload_id or version_id, positions)
    return {position: _corrected(recipe.keyed(item), position, corrections) for position, item in stored}


def first_positions(version_id: int, subject: str | None, count: int) -> Sequence[int]:
    """Of the subject, or with none of the whole file."""
    version = find(DatasetVersion, version_id)
    first = select(StoredItem.position).filter_by(version_id=version.content_id if version else version_id)
    if subject is not None:
        first = first.filter_by(subject=subject)
    return db.session.scalars(first.order_by(StoredItem.position).limit(count)).all()


def prepare_again(version: DatasetVersion, recipe: Recipe, corrections: Corrections) -> Prepared:
    """Fit a recipe to the stored items. Commits the session, since that may take seconds."""
    aliases = task_of(version).facts.aliases
    stored = list(storage.read_items(version.content_id, range(version.size)))
    db.session.commit()
    keys = {
        position: tuple(corrections[str(position)]) for position, _ in stored if str(position) in corrections
    }
    return prepare(recipe, [item for _, item in stored], aliases, keys)


def recipe_columns(prepared: Prepared, given: Recipe | None) -> dict[str, Any]:
    return {
        "subjective": prepared.task.subjective,
        "recipe": prepared.task.recipe.as_json(),
        "given_recipe": given and given.as_json(),
        "suggested_recipe": prepared.suggestion,
        "facts": asdict(prepared.task.facts),
    }


def revision_of(
    version: DatasetVersion, prepared: Prepared, given: Recipe | None, corrections: Corrections
) -> DatasetVersion:
    """A version that shares the items and the file. It is not stored yet."""
    return DatasetVersion(
        **{name: getattr(version, name) for name in _INHERITED},
        **recipe_columns(prepared, given),
        upload_id=version.content_id,
        corrections={position: list(keys) for position, keys in corrections.items()} or None,
        is_whole=True,
    )


def correct_keys(actor: User, version: DatasetVersion, keys: Mapping[int, Sequence[str]]) -> DatasetVersion:
    """Make current a revision in which the items at these positions have these answers."""
    corrections = {**(version.corrections or {}), **{str(position): key for position, key in keys.items()}}
    given = None if version.given_recipe is None else Recipe.restore(version.given_recipe)
    prepared = prepare_again(version, task_of(version).recipe, corrections)
    return make_current(
        actor, revision_of(version, prepared, given, corrections), "dataset.correct", after=version
    )


def make_current(
    actor: User, version: DatasetVersion, action: str, *, after: DatasetVersion | None = None
) -> DatasetVersion:
    """With `after`, only if that is still the current version, so that no one's change is lost."""
    quota.admit(actor, version)
    dataset = catalog.lock_dataset(version.dataset_id)
    if after and dataset.version_id != after.id:
        db.session.rollback()
        raise InvalidInput("The dataset has just been changed by someone else. Look at it, and try again.")
    version.is_whole = True
    db.session.add(version)
    db.session.flush()
    dataset.version_id, dataset.content_size, dataset.subjective = (
        version.id,
        version.size,
        version.subjective,
    )
    averaging.note_new_content(actor, dataset)
    if actor.is_admin and actor.id != dataset.author_id:
        audit.record(actor, action, dataset_id=dataset.id, name=dataset.name, version_id=version.id)
    db.session.commit()
    return version


def _corrected(item: Item, position: int, corrections: Corrections) -> Item:
    return with_key(item, corrections[str(position)]) if str(position) in corrections else item
