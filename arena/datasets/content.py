"""A dataset's content, for those who may see it."""

from dataclasses import dataclass, field
from typing import Any

from arena.accounts.models import User
from arena.core.errors import Unauthorized
from arena.core.items import Item
from arena.core.notices import records
from arena.datasets import catalog
from arena.datasets.models import Dataset
from arena.datasets.recipes import visible_recipe
from arena.datasets.uploading import upload
from arena.datasets.versions import current_version, load_items, task_of

__all__ = ["Preview", "current_version", "load_items", "preview", "shown_answer", "upload", "visible_dataset"]

PREVIEW_ITEMS = 10


@dataclass(frozen=True)
class Preview:
    subjective: bool
    content_size: int = 0
    items: list[Item] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumed: dict[str, Any] = field(default_factory=dict)
    notices: list[dict[str, Any]] = field(default_factory=list)
    suggested_recipe: dict[str, Any] | None = None


def visible_dataset(user: User | None, dataset_id: int) -> Dataset:
    dataset = catalog.get_dataset(dataset_id)
    if not catalog.may_see_items(user, dataset):
        raise Unauthorized
    return dataset


def preview(user: User | None, dataset_id: int) -> Preview:
    dataset = visible_dataset(user, dataset_id)
    if (version := current_version(dataset)) is None:
        return Preview(dataset.subjective)
    return Preview(
        subjective=version.subjective,
        content_size=version.size,
        items=list(load_items(version.id, range(PREVIEW_ITEMS)).values()),
        warnings=version.warnings,
        assumed=version.assumed | {"recipe": visible_recipe(user, task_of(version))},
        notices=version.notices or records(version.warnings),
        suggested_recipe=version.suggested_recipe,
    )


def shown_answer(item: Item) -> str:
    """The right letters run together, or the first text that is accepted."""
    return "".join(item.answers if item.choices else item.answers[:1])
