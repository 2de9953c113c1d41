"""Keeps a version's items and file in the database.

They are written a batch to a transaction, so that other writers never wait long for SQLite's one lock.
Nothing points to a version until it is whole.
"""

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from typing import Any

from sqlalchemy import delete, insert, select

from arena.core.columns import now
from arena.core.db import db
from arena.core.items import Item, Kind, Message
from arena.core.jobs import housekeeping
from arena.datasets.models import DatasetVersion, FileChunk, StoredItem
from arena.datasets.quota import OverQuota

_BATCH_ITEMS = 2_000
_BATCH_BYTES = 1 << 20
_READ_ITEMS = 500
# About what a row takes beside its content, with its subject and its place in the index.
_ROW_BYTES = 64
_ABANDONED_AFTER = timedelta(hours=1)
# The other fields follow from the file and these, and stored digests leave them out.
DIGESTED = ("kind", "question", "choices", "answers", "passage", "preamble", "example", "follow_ups")
_ENCODER = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"))


def encode(item: Item, fields: Sequence[str] = (*DIGESTED, "columns", "checks")) -> str:
    return _ENCODER.encode({name: value for name in fields if (value := getattr(item, name))})


def _decode(subject: str, content: str) -> Item:
    stored = json.loads(content)
    return Item(
        kind=Kind(stored["kind"]),
        question=stored["question"],
        choices=tuple(stored.get("choices", ())),
        answers=tuple(stored.get("answers", ())),
        subject=subject,
        passage=stored.get("passage", ""),
        preamble=tuple(Message(*message) for message in stored.get("preamble", ())),
        example=stored.get("example", ""),
        follow_ups=tuple(stored.get("follow_ups", ())),
        columns=stored.get("columns", {}),
        checks=tuple(stored.get("checks", ())),
    )


def write(version_id: int, items: Sequence[Item], data: bytes, room: float = math.inf) -> int:
    """Returns the bytes written. Items may take far more than their file, so it stops once past `room`."""
    written = len(data)
    for rows in _batches(version_id, items):
        written += sum(len(row["content"].encode(errors="replace")) + _ROW_BYTES for row in rows)
        if written > room:
            raise OverQuota
        db.session.connection().execute(insert(StoredItem), rows)
        db.session.commit()
    for position, start in enumerate(range(0, len(data), _BATCH_BYTES)):
        chunk = data[start : start + _BATCH_BYTES]
        db.session.execute(insert(FileChunk).values(version_id=version_id, position=position, data=chunk))
        db.session.commit()
    return written


def _batches(version_id: int, items: Iterable[Item]) -> Iterator[list[dict[str, Any]]]:
    rows: list[dict[str, Any]] = []
    size = 0
    for position, item in enumerate(items):
        content = encode(item)
        rows.append(
            {"version_id": version_id, "position": position, "subject": item.subject, "content": content}
        )
        size += len(content)
        if len(rows) == _BATCH_ITEMS or size >= _BATCH_BYTES:
            yield rows
            rows, size = [], 0
    if rows:
        yield rows


def read_items(version_id: int, positions: Sequence[int]) -> Iterator[tuple[int, Item]]:
    columns = select(StoredItem.position, StoredItem.subject, StoredItem.content).filter_by(
        version_id=version_id
    )
    for start in range(0, len(positions), _READ_ITEMS):
        wanted = StoredItem.position.in_(positions[start : start + _READ_ITEMS])
        for position, subject, content in db.session.execute(
            columns.where(wanted).order_by(StoredItem.position)
        ).all():
            yield position, _decode(subject, content)


def read_file(version_id: int) -> Iterator[bytes]:
    position = 0
    while chunk := db.session.scalar(
        select(FileChunk.data).filter_by(version_id=version_id, position=position)
    ):
        # A slow download holds no connection.
        db.session.commit()
        yield chunk
        position += 1


def discard(version_id: int) -> None:
    """Remove a version that never became whole."""
    db.session.execute(delete(DatasetVersion).filter_by(id=version_id, is_whole=False))
    db.session.commit()


@housekeeping.connect
def _discard_abandoned(_sender: object) -> None:
    """A process that was killed during an upload could not clean up after itself."""
    abandoned = select(DatasetVersion.id).where(
        DatasetVersion.is_whole.is_(False), DatasetVersion.add_time < now() - _ABANDONED_AFTER
    )
    for version_id in db.session.scalars(abandoned).all():
        discard(version_id)
