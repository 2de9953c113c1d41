"""A database's tables as rows of JSON values that mean the same on SQLite and on PostgreSQL.

The tables are read from the database and not from the models, so that an instance can be copied before it
is upgraded.
"""

from base64 import b64decode, b64encode
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from itertools import islice
from typing import Any

import sqlalchemy as sa

Row = list[Any]

VERSION_TABLE = "alembic_version"
_BATCH_ROWS = 1000
# A row with a file in it may hold megabytes.
_BATCH_ROWS_WITH_FILES = 8


def reflect(connection: sa.Connection) -> list[sa.Table]:
    """Each table comes after those that it refers to."""
    metadata = sa.MetaData()
    metadata.reflect(connection)
    return [table for table in metadata.sorted_tables if table.name != VERSION_TABLE]


def stored_revision(connection: sa.Connection) -> str | None:
    if not sa.inspect(connection).has_table(VERSION_TABLE):
        return None
    return connection.scalar(sa.select(sa.column("version_num")).select_from(sa.table(VERSION_TABLE)))


def read_rows(connection: sa.Connection, table: sa.Table) -> Iterator[Row]:
    # As text, JSON keeps its spelling, and a JSON null stays apart from SQL's.
    columns = (sa.cast(each, sa.Text) if isinstance(each.type, sa.JSON) else each for each in table.columns)
    query = sa.select(*columns).order_by(*table.primary_key).execution_options(yield_per=_batch_size(table))
    encoders = _converters(
        table.columns,
        {sa.DateTime: datetime.isoformat, sa.LargeBinary: _as_base64, sa.Uuid: lambda value: value.hex},
    )
    with connection.execute(query) as rows:
        yield from (_converted(list(row), encoders) for row in rows)


def write_rows(connection: sa.Connection, table: sa.Table, names: list[str], rows: Iterable[Row]) -> None:
    columns = [table.columns[name] for name in names]
    decoders = _converters(columns, {sa.DateTime: datetime.fromisoformat, sa.LargeBinary: b64decode})
    # With no type of ours, the text goes to the database as it is, to be parsed there.
    target = sa.table(
        table.name,
        *(
            sa.column(each.name, None if isinstance(each.type, sa.JSON | sa.Uuid) else each.type)
            for each in columns
        ),
    )
    values = (dict(zip(names, _converted(row, decoders), strict=True)) for row in rows)
    while batch := list(islice(values, _batch_size(table))):
        connection.execute(target.insert(), batch)


def last_ids(connection: sa.Connection, tables: list[sa.Table]) -> dict[str, int]:
    """The last id that each table gave out, even if its row is gone."""
    if connection.dialect.name == "sqlite":
        return dict(connection.exec_driver_sql("SELECT name, seq FROM sqlite_sequence").all())
    last = {
        table.name: connection.scalar(sa.select(sa.func.pg_sequence_last_value(_sequence(table))))
        for table in tables
        if "id" in table.columns
    }
    return {name: value for name, value in last.items() if value}


def set_last_id(connection: sa.Connection, table: sa.Table, last: int) -> None:
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("DELETE FROM sqlite_sequence WHERE name = ?", (table.name,))
        connection.exec_driver_sql("INSERT INTO sqlite_sequence VALUES (?, ?)", (table.name, last))
    else:
        connection.execute(sa.select(sa.func.setval(_sequence(table), last)))


def _sequence(table: sa.Table) -> sa.ColumnElement[Any]:
    return sa.func.pg_get_serial_sequence(table.name, "id").op("::")(sa.literal_column("regclass"))


def _batch_size(table: sa.Table) -> int:
    has_files = any(isinstance(column.type, sa.LargeBinary) for column in table.columns)
    return _BATCH_ROWS_WITH_FILES if has_files else _BATCH_ROWS


def _as_base64(data: bytes) -> str:
    return b64encode(data).decode()


def _converters(
    columns: Iterable[sa.Column[Any]], by_type: dict[type, Callable[[Any], Any]]
) -> dict[int, Callable[[Any], Any]]:
    return {
        place: convert
        for place, column in enumerate(columns)
        for kind, convert in by_type.items()
        if isinstance(column.type, kind)
    }


def _converted(row: Row, converters: dict[int, Callable[[Any], Any]]) -> Row:
    for place, convert in converters.items():
        if row[place] is not None:
            row[place] = convert(row[place])
    return row
