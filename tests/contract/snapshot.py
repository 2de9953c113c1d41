"""A copy of a database's rows, which is far quicker to put back than an instance is to build."""

import sqlite3

from arena.core.db import db


def take_snapshot(app):
    with app.app_context():
        engine = db.engine
    return _SQLite(engine) if engine.dialect.name == "sqlite" else _Postgres(engine)


class _SQLite:
    def __init__(self, engine):
        self._live, self._saved = sqlite3.connect(engine.url.database), sqlite3.connect(":memory:")
        self._live.execute("PRAGMA synchronous = OFF")
        self._live.backup(self._saved)
        self._saved_version = self._version()

    @property
    def is_outdated(self):
        return self._version() != self._saved_version

    def restore(self):
        self._saved.backup(self._live)
        self._saved_version = self._version()

    def close(self):
        self._live.close()
        self._saved.close()

    def _version(self):
        return self._live.execute("PRAGMA data_version").fetchone()


class _Postgres:
    def __init__(self, engine):
        self._connection = engine.connect().execution_options(isolation_level="AUTOCOMMIT")
        self._run = self._connection.exec_driver_sql
        # Foreign keys go unchecked in this role, so the tables can be refilled in any order.
        self._run("SET session_replication_role = replica")
        self._run(_each("CREATE TEMP TABLE saved_{0} AS TABLE {0}", "; "))
        self._saved_digests = self._digests()

    @property
    def is_outdated(self):
        return self._digests() != self._saved_digests

    def restore(self):
        self._run(_each("DELETE FROM {0}; INSERT INTO {0} TABLE saved_{0}", "; "))

    def close(self):
        # The role and the copies must not go back to the pool.
        self._connection.invalidate()
        self._connection.close()

    def _digests(self):
        digest = "SELECT md5(string_agg(_row::text, '' ORDER BY _row::text)) FROM {0} _row"
        return self._run(_each(digest, " UNION ALL ")).all()


def _each(statement, separator):
    return separator.join(map(statement.format, db.metadata.tables))
