"""Making an instance ready to use. Any number of processes may do so at once."""

import sys
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory
from alembic.script.revision import ResolutionError
from alembic.util import CommandError
from flask import Flask
from sqlalchemy import select
from sqlalchemy.exc import DatabaseError

from arena.accounts.first_admin import USERNAME, ensure_first_admin
from arena.core.db import db, outage_cause, upsert
from arena.core.errors import Misconfigured, Unavailable
from arena.core.models import InstanceFact
from arena.core.secrets import keyed_hash
from arena.llms.endpoints import mask_older_models

KEY_FACT = "secret key fingerprint"
_PACKAGE = Path(__file__).parent
# A wheel carries the top-level folder inside the package.
MIGRATIONS = _PACKAGE / "migrations" if (_PACKAGE / "migrations").is_dir() else _PACKAGE.parent / "migrations"


def prepare(app: Flask) -> None:
    with app.app_context():
        try:
            migrate()
            check_secret_key()
            mask_older_models()
            password = ensure_first_admin()
        except DatabaseError as error:
            raise Unavailable(f"The database cannot be used: {outage_cause(error)}") from None
        if password:
            print(
                f"Log in as {USERNAME} with the password {password} (shown only once; "
                f"`arena user reset-password {USERNAME}` sets another).",
                file=sys.stderr,
            )


def migrate(revision: str = "head") -> None:
    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    try:
        command.upgrade(config, revision)
    except CommandError as error:
        if isinstance(error.__cause__, ResolutionError):
            raise Misconfigured(
                "A newer release of Arena has migrated this database. Upgrade this one."
            ) from None
        raise


def revisions() -> list[str]:
    """This release's migrations, the newest first."""
    return [script.revision for script in ScriptDirectory(str(MIGRATIONS)).walk_revisions()]


def key_fingerprint() -> str:
    return keyed_hash("fingerprint", "")


def check_secret_key() -> None:
    name, fingerprint = KEY_FACT, key_fingerprint()
    db.session.execute(upsert(InstanceFact).values(name=name, value=fingerprint).on_conflict_do_nothing())
    db.session.commit()
    if db.session.scalar(select(InstanceFact.value).filter_by(name=name)) != fingerprint:
        raise Misconfigured(
            "This database was set up with another secret key. Set ARENA_SECRET_KEY to that key; unless it "
            "was given, it is in the file secret_key in the first machine's instance folder."
        )
