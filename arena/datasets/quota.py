"""How much a member's datasets may take in the database, over all their versions."""

import json
import math

from sqlalchemy import func, select

from arena.accounts.models import User
from arena.core.db import db, lock
from arena.core.errors import TooLarge
from arena.core.settings import settings
from arena.datasets.models import Dataset, DatasetVersion

_DESCRIBING = ("assumed", "warnings", "notices", "corrections", "recipe", "given_recipe", "facts")


class OverQuota(TooLarge):
    def __init__(self) -> None:
        super().__init__(
            f"This would exceed the {settings().storage_mb:,} MB that a member's datasets may take, earlier "
            "versions included. Delete a dataset, or ask an admin to raise ARENA_STORAGE_MB."
        )


def room(user: User) -> float:
    """In bytes."""
    if user.is_admin:
        return math.inf
    sizes = func.coalesce(DatasetVersion.stored_bytes, DatasetVersion.file_size)
    own = select(func.sum(sizes)).join(Dataset).where(Dataset.author_id == user.id, DatasetVersion.is_whole)
    with db.session.no_autoflush:
        return settings().storage_mb * 2**20 - int(db.session.scalar(own) or 0)


def admit(user: User, version: DatasetVersion) -> None:
    """Count the version's own row, on top of any items and file. The caller commits it as whole."""
    described = len(json.dumps([getattr(version, name) for name in _DESCRIBING]))
    size = (version.stored_bytes or 0) + described
    # Uploads that end together must not each find the same room.
    if not user.is_admin and lock(User, user.id) and size > room(user):
        db.session.rollback()
        raise OverQuota
    version.stored_bytes = size
