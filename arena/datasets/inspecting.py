"""How a file would be read, with nothing stored."""

from dataclasses import dataclass, field
from typing import Any

from arena.accounts.models import User
from arena.core.db import db
from arena.core.errors import InvalidInput
from arena.datasets.uploading import count_upload, plain_filename
from arena.readers import Column, Unclear, list_columns, read_dataset


@dataclass(frozen=True)
class Inspection:
    columns: list[Column]
    roles: dict[str, Any] = field(default_factory=dict)
    refusal: str | None = None
    remedies: list[dict[str, Any]] = field(default_factory=list)


def inspect(actor: User, data: bytes, filename: str, **options: Any) -> Inspection:
    """It costs what an upload does, and counts as one."""
    count_upload(actor)
    db.session.commit()
    filename = plain_filename(filename)
    columns = list_columns(data, filename, columns=options.get("columns"), encoding=options.get("encoding"))
    try:
        return Inspection(columns, read_dataset(data, filename, **options).assumed.get("columns", {}))
    except InvalidInput as error:
        return Inspection(columns, {}, error.message, error.remedies if isinstance(error, Unclear) else [])
