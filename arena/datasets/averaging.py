"""Which datasets count in a model's average."""

from sqlalchemy import ColumnElement, false, func

from arena.accounts.models import User
from arena.core.settings import settings
from arena.datasets.models import Dataset


def is_averaged(dataset: Dataset) -> bool:
    """An admin's word holds. Without it, a dataset counts if it has a file and members are trusted."""
    if dataset.accepted is None:
        return dataset.version_id is not None and settings().trust_members
    return dataset.accepted


def averaged() -> ColumnElement[bool]:
    """`is_averaged` in SQL."""
    unless_said = Dataset.version_id.is_not(None) if settings().trust_members else false()
    return func.coalesce(Dataset.accepted, unless_said)


def note_new_content(actor: User, dataset: Dataset) -> None:
    """An admin's own content is accepted. What a member changes is no longer what was accepted."""
    if not actor.is_admin:
        dataset.accepted = None if dataset.accepted else dataset.accepted
    elif dataset.accepted is None and actor.id == dataset.author_id:
        dataset.accepted = True
