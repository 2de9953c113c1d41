"""A token that was revoked after a backup, or a code that was used, stays dead when it is restored."""

from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from arena.accounts.models import Code, Login, User

_SECRETS = (Login.token_id, Code.digest)


@contextmanager
def nothing_revived(connection: sa.Connection, *, always: bool) -> Iterator[None]:
    """Around the loading. A new instance knows of no revoking, so without `always` it keeps them all."""
    people = set(connection.scalars(sa.select(User.uuid)))
    alive = [set(connection.scalars(sa.select(column))) for column in _SECRETS]
    yield
    if always or people.intersection(connection.scalars(sa.select(User.uuid))):
        for column, kept in zip(_SECRETS, alive, strict=True):
            for dead in set(connection.scalars(sa.select(column))) - kept:
                connection.execute(sa.delete(column.class_).where(column == dead))
