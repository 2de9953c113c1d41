"""Reading, trying and changing a dataset's recipe."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from arena.accounts.models import User
from arena.checks import Recipe, Task
from arena.checks.base import Spec
from arena.checks.binding import kind_of
from arena.checks.preparing import Prepared
from arena.core.db import db, find
from arena.core.errors import AdminRequired, InvalidInput, NotFound, Unauthorized
from arena.core.items import Message
from arena.core.limits import HOUR, Limit
from arena.datasets import catalog, quota, storage, versions
from arena.datasets.models import DatasetVersion
from arena.llms.models import LLM

SHOWN_PROMPTS = 5
_TRIES = Limit("recipe-tries", 1200, HOUR, "A member may try or change recipes 1,200 times an hour.")


@dataclass(frozen=True)
class Shown:
    """A recipe as one person may see it."""

    recipe: dict[str, Any]
    version_id: int
    subjective: bool
    # Nobody chose its checks.
    inferred: bool
    placeholders: list[str]
    suggested_recipe: dict[str, Any] | None
    warnings: list[str]
    # For the first rows.
    prompts: list[list[Message]]


def get_recipe(user: User | None, dataset_id: int) -> Shown:
    dataset = catalog.get_dataset(dataset_id)
    if not catalog.may_see_items(user, dataset):
        raise Unauthorized
    version = _uploaded(versions.current_version(dataset))
    given = Recipe.restore(version.given_recipe or {})
    return _shown(user, version, Prepared(versions.task_of(version), version.suggested_recipe, []), given)


def preview_recipe(actor: User, dataset_id: int, written: Any) -> Shown:
    """What `set_recipe` would give, with nothing stored."""
    return _shown(actor, *_fitted(actor, dataset_id, written))


def set_recipe(actor: User, dataset_id: int, written: Any) -> Shown:
    version, prepared, given = _fitted(actor, dataset_id, written)
    return _shown(actor, adopt(actor, version, prepared, given), prepared, given)


def draft_recipe(actor: User, dataset_id: int, written: Any) -> int:
    """A version for a trial, which leaves the dataset and its scores as they are."""
    version, prepared, given = _fitted(actor, dataset_id, written)
    if prepared.task.recipe != versions.task_of(version).recipe:
        version = versions.revision_of(version, prepared, given, version.corrections or {})
        quota.admit(actor, version)
        db.session.add(version)
        db.session.commit()
    return version.id


def adopt(actor: User, version: DatasetVersion, prepared: Prepared, given: Recipe) -> DatasetVersion:
    """The recipe that is in force already is no change, and makes no score stale."""
    if prepared.task.recipe == versions.task_of(version).recipe:
        version.given_recipe = given.as_json()
        db.session.commit()
        return version
    revision = versions.revision_of(version, prepared, given, version.corrections or {})
    return versions.make_current(actor, revision, "dataset.recipe", after=version)


def parse_recipe(written: Any, current: DatasetVersion | None) -> Recipe:
    recipe = Recipe.parse(written)
    if recipe.judge_id is not None and find(LLM, recipe.judge_id) is None:
        raise InvalidInput(f"The recipe's judgeId, {recipe.judge_id}, is no model's id.", field="recipe")
    return recipe.unmasked(versions.task_of(current).recipe) if current else recipe


def check_rights(actor: User, checks: Iterable[Spec], current: DatasetVersion | None) -> None:
    """A member may keep a check that an admin put in the recipe, and add none of its kind."""
    if actor.is_admin:
        return
    kept = versions.task_of(current).recipe.checks if current else ()
    for spec in checks:
        if kind_of(spec).admins_only and spec not in kept:
            raise AdminRequired(f"Only an admin may add the check {spec['type']}.")


def visible_recipe(user: User | None, task: Task) -> dict[str, Any]:
    return (task.recipe if user and user.is_admin else task.recipe.masked()).as_json()


def _fitted(actor: User, dataset_id: int, written: Any) -> tuple[DatasetVersion, Prepared, Recipe]:
    dataset = catalog.get_dataset(dataset_id)
    if not catalog.may_edit(actor, dataset):
        raise Unauthorized
    version = _uploaded(versions.current_version(dataset))
    given = parse_recipe(written, version)
    check_rights(actor, given.checks, version)
    if not actor.is_admin:
        _TRIES.take(actor.id)
    return version, versions.prepare_again(version, given, version.corrections or {}), given


def _uploaded(version: DatasetVersion | None) -> DatasetVersion:
    if version is None:
        raise NotFound("Nothing has been uploaded to this dataset. A recipe can be sent with its file.")
    return version


def _shown(user: User | None, version: DatasetVersion, prepared: Prepared, given: Recipe) -> Shown:
    task = prepared.task
    first = storage.read_items(version.content_id, range(SHOWN_PROMPTS))
    return Shown(
        recipe=visible_recipe(user, task),
        version_id=version.id,
        subjective=task.subjective,
        inferred=not given.checks,
        placeholders=task.prompt_names,
        suggested_recipe=prepared.suggestion,
        warnings=prepared.warnings,
        prompts=[task.prompt(task.recipe.keyed(item)) for _, item in first],
    )
