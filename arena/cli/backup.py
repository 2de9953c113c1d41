"""`arena backup` and `arena restore`."""

import os
from pathlib import Path

import click

from arena.backup import restoring, saving
from arena.cli.output import say
from arena.config import load_settings


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option(
    "--key/--no-key",
    "with_key",
    default=None,
    help="Put the secret key in the file.  [default: unless ARENA_SECRET_KEY is set]",
)
@click.option("--overwrite", is_flag=True, help="Replace FILE, once the new backup is whole.")
def backup(file: Path, with_key: bool | None, overwrite: bool) -> None:
    """Copy the whole instance to FILE, as it is at one moment. The service can go on serving.

    \b
    Example:
      arena backup arena-$(date +%F).zip
    """
    if file.exists() and not (overwrite and file.is_file()):
        raise click.ClickException(f"{file} exists. Give another name, or --overwrite.")
    configured = load_settings()
    # Whoever set the key keeps it somewhere; a key that we made may exist nowhere else.
    with_key = not configured.secret_key if with_key is None else with_key
    try:
        manifest = saving.back_up(configured, file.absolute(), with_key=with_key)
    except OSError as error:
        raise click.ClickException(f"Cannot write {file}: {error.strerror}.") from None
    say(f"Wrote {sum(manifest.rows.values()):,} rows of {len(manifest.rows)} tables to {file}.")
    if with_key:
        say("It holds the secret key, and so opens every stored credential. Keep it as safe as those.")
    else:
        say(f"Restoring it needs this instance's secret key (fingerprint {manifest.short_fingerprint}).")


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--replace", is_flag=True, help="Discard what this instance holds.")
def restore(file: Path, replace: bool) -> None:
    """Make the backup in FILE this instance's content, on either database. It can be serving meanwhile.

    A backup that does not hold its secret key takes it from ARENA_BACKUP_KEY, unless it is this instance's.

    \b
    Examples:
      arena restore arena-2026-01-31.zip
      ARENA_DATABASE_URL=postgresql://arena@db.example.com/arena arena restore from-sqlite.zip
    """
    key = os.environ.get(restoring.KEY_VARIABLE, "").strip()
    done = restoring.restore(load_settings(), file, replace=replace, backup_key=key)
    say(f"Restored {sum(done.manifest.rows.values()):,} rows, as they were at {done.manifest.made_at}.")
    if done.changed_key:
        say("The stored credentials now use this instance's secret key. Everyone must log in again.")
