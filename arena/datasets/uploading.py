"""Giving a dataset new content."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from sqlalchemy.exc import SQLAlchemyError

from arena.accounts.models import User
from arena.checks import Recipe, Task, prepare
from arena.checks.preparing import aliases_of
from arena.core.db import db
from arena.core.errors import InvalidInput, Unauthorized
from arena.core.items import Item
from arena.core.limits import HOUR, Limit
from arena.core.notices import Notice, records
from arena.datasets import catalog, quota, recipes, storage, versions
from arena.datasets.doubts import doubts
from arena.datasets.models import Dataset, DatasetVersion
from arena.readers import Reading, read_dataset

_UPLOADS = Limit("dataset-uploads", 300, HOUR, "A member may upload 300 files an hour.")


class OtherContent(InvalidInput):
    default_message = "The file does not read as this dataset's content."


@dataclass(frozen=True)
class Uploaded(Reading):
    suggested_recipe: dict[str, Any] | None = None


def upload(
    actor: User,
    dataset: Dataset,
    data: bytes,
    filename: str,
    *,
    recipe: Any = None,
    only_if_same: bool = False,
    **read_options: Any,
) -> Uploaded:
    """Make the file the dataset's content. If anything fails, the content is what it was."""
    if not catalog.may_edit(actor, dataset):
        raise Unauthorized
    count_upload(actor)
    current = versions.current_version(catalog.get_dataset(dataset.id))
    kept = Recipe.restore(current.given_recipe) if current and current.given_recipe else None
    given = kept if recipe is None else recipes.parse_recipe(recipe, current)
    # Reading may take seconds, and needs no connection.
    db.session.commit()
    filename = plain_filename(filename)
    reading = _read(data, filename, given or Recipe(), read_options)
    own = Recipe.parse(reading.recipe)
    wanted = given.over(own) if given else own
    digest = _digest(data, reading.items)

    # The same file again is no new content, and makes no score stale.
    is_same = current is not None and current.digest == digest
    if only_if_same and not is_same:
        raise OtherContent
    if current and is_same and recipe is None:
        return _report(actor, reading, current, doubts(versions.task_of(current), reading.items))
    prepared = prepare(wanted, reading.items, aliases_of(reading.assumed.get("columns", {})))
    recipes.check_rights(actor, chain(wanted.checks, *(item.checks for item in reading.items)), current)
    warnings = prepared.warnings + _overruled(given, own) + doubts(prepared.task, reading.items)
    # A version that is older than recipes has not kept its other columns, which a new recipe may name.
    if (
        current
        and given
        and is_same
        and (current.facts or prepared.task.recipe == versions.task_of(current).recipe)
    ):
        if current.corrections:
            prepared = versions.prepare_again(current, wanted, current.corrections)
        return _report(actor, reading, recipes.adopt(actor, current, prepared, given), warnings)
    version = DatasetVersion(
        dataset_id=dataset.id,
        size=len(reading.items),
        filename=filename,
        file_size=len(data),
        digest=digest,
        assumed=reading.assumed,
        warnings=reading.warnings + warnings,
        notices=records(reading.warnings + warnings),
        **versions.recipe_columns(prepared, given),
    )
    _publish(actor, version, reading.items, data)
    return _report(actor, reading, version, warnings)


def count_upload(actor: User) -> None:
    if not actor.is_admin:
        _UPLOADS.take(actor.id)


def _read(data: bytes, filename: str, recipe: Recipe, options: dict[str, Any]) -> Reading:
    aside = [*options.pop("aside", ()), *filter(None, [recipe.answer])]
    keyless = bool(recipe.answer or (recipe.checks and not Task(recipe).needs_key))
    return read_dataset(data, filename, keyless=keyless, aside=aside, recipe=recipe.as_json(), **options)


def _overruled(given: Recipe | None, own: Recipe) -> list[str]:
    pairs = ((given.system, own.system), (given.template, own.template)) if given else ()
    if not any(ours and theirs and ours != theirs for ours, theirs in pairs):
        return []
    return [
        Notice(
            "file-prompt-overruled",
            "The file has a prompt of its own, but the dataset's recipe wins over it.",
        )
    ]


def _report(actor: User, reading: Reading, version: DatasetVersion, warnings: Sequence[str]) -> Uploaded:
    task = versions.task_of(version)
    told = replace(
        reading,
        items=[task.recipe.keyed(item) for item in reading.items],
        subjective=version.subjective,
        warnings=[*reading.warnings, *warnings],
        assumed=reading.assumed | {"recipe": recipes.visible_recipe(actor, task)},
    )
    return Uploaded(**vars(told), suggested_recipe=version.suggested_recipe)


def _publish(actor: User, version: DatasetVersion, items: list[Item], data: bytes) -> None:
    db.session.add(version)
    db.session.commit()
    version_id = version.id
    try:
        version.stored_bytes = storage.write(version_id, items, data, quota.room(actor))
        versions.make_current(actor, version, "dataset.upload")
    except BaseException:
        # If the database is down, housekeeping discards the version later.
        with suppress(SQLAlchemyError):
            db.session.rollback()
            storage.discard(version_id)
        raise


def plain_filename(filename: str) -> str:
    name = filename.replace("\\", "/").rpartition("/")[2]
    return "".join(filter(str.isprintable, name)).strip()[-150:] or "dataset"


def _digest(data: bytes, items: list[Item]) -> str:
    digest = hashlib.sha256(data)
    for item in items:
        digest.update((item.subject + storage.encode(item, storage.DIGESTED)).encode())
    return digest.hexdigest()
