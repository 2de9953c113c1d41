"""Finding what a command names, and checking its options as the API would."""

from collections.abc import Mapping
from typing import Any, TypeVar

from marshmallow import Schema, ValidationError
from sqlalchemy import select

from arena.accounts.models import User
from arena.core.db import db, find
from arena.core.errors import InvalidInput, NotFound
from arena.datasets.models import Dataset
from arena.llms.models import LLM

Named = TypeVar("Named", LLM, Dataset)


def acting_admin() -> User:
    """Whoever can open the database can do anything, so commands act as the oldest admin."""
    return db.session.scalars(select(User).filter_by(is_admin=True).order_by(User.id).limit(1)).one()


def with_name(table: type[Named], name: str) -> Named | None:
    return db.session.scalar(select(table).filter_by(name=name))


def named(table: type[Named], name_or_id: str) -> Named:
    row = with_name(table, name_or_id)
    if row is None and name_or_id.isdecimal() and len(name_or_id) < 10:
        row = find(table, int(name_or_id))
    if row is None:
        noun = "model" if table is LLM else "dataset"
        raise NotFound(f"There is no {noun} {name_or_id!r}. `arena {noun} list` shows those there are.")
    return row


def checked(schema: Schema, values: Mapping[str, Any]) -> dict[str, Any]:
    """The values that were given, as the schema loads them."""
    try:
        return dict(schema.load({key: value for key, value in values.items() if value is not None}))
    except ValidationError as error:
        causes = (f"{key}: {' '.join(map(str, texts))}" for key, texts in error.messages_dict.items())
        raise InvalidInput(" ".join(causes)) from None
