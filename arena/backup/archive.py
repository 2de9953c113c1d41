"""The backup file: a zip of `manifest.json` and of `tables/<name>.jsonl`, which has an array a row."""

import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import IO

import sqlalchemy as sa

from arena.backup import tables
from arena.core.columns import now
from arena.core.errors import InvalidInput

FORMAT = 1
TOO_NEW = "A newer release of Arena made this backup. Upgrade, then restore it."
_MANIFEST = "manifest.json"
_WRITE_BYTES = 2**20


@dataclass(frozen=True)
class Manifest:
    format: int
    made_at: str
    # The migration that the tables stand at.
    revision: str
    columns: dict[str, list[str]]
    rows: dict[str, int]
    last_ids: dict[str, int]
    key_fingerprint: str
    secret_key: str | None = field(repr=False)

    @property
    def short_fingerprint(self) -> str:
        return self.key_fingerprint[:12]


def write(connection: sa.Connection, file: IO[bytes], fingerprint: str, key: str | None) -> Manifest:
    """Write what the connection's transaction sees."""
    found = tables.reflect(connection)
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        manifest = Manifest(
            format=FORMAT,
            made_at=now().isoformat(timespec="seconds"),
            revision=tables.stored_revision(connection) or "",
            columns={table.name: table.columns.keys() for table in found},
            rows={table.name: _write_table(archive, connection, table) for table in found},
            last_ids=tables.last_ids(connection, found),
            key_fingerprint=fingerprint,
            secret_key=key,
        )
        archive.writestr(_MANIFEST, json.dumps(asdict(manifest), indent=1))
    return manifest


def _write_table(archive: zipfile.ZipFile, connection: sa.Connection, table: sa.Table) -> int:
    count, pending = 0, bytearray()
    with archive.open(_member(table.name), "w", force_zip64=True) as member:
        for row in tables.read_rows(connection, table):
            count += 1
            pending += json.dumps(row, ensure_ascii=False, separators=(",", ":")).encode() + b"\n"
            if len(pending) > _WRITE_BYTES:
                member.write(pending)
                pending.clear()
        member.write(pending)
    return count


class Archive:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        with _readable():
            values = json.loads(archive.read(_MANIFEST))
            if values["format"] > FORMAT:
                raise InvalidInput(TOO_NEW)
            self.manifest = Manifest(**values)

    def rows(self, table: str) -> Iterator[tables.Row]:
        count = 0
        with _readable(), self._archive.open(_member(table)) as member:
            for line in member:
                count += 1
                yield json.loads(line)
        if count != self.manifest.rows[table]:
            raise InvalidInput(f"The backup is damaged: {table} has {count} of its rows.")


@contextmanager
def opened(path: Path) -> Iterator[Archive]:
    with _readable():
        archive = zipfile.ZipFile(path)
    with archive:
        yield Archive(archive)


@contextmanager
def _readable() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError) as error:
        raise InvalidInput(f"This is no backup of Arena, or a damaged one ({error}).") from None


def _member(table: str) -> str:
    return f"tables/{table}.jsonl"
