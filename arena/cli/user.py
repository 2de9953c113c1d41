"""`arena user`."""

import sys

import click

from arena.accounts import audit, users
from arena.cli.context import open_instance
from arena.cli.lookup import acting_admin
from arena.cli.output import say
from arena.core.db import db


@click.group()
def user() -> None:
    """Create accounts and reset passwords. A password is asked for, or read from standard input."""


@user.command()
@click.argument("username")
@click.option("--admin", is_flag=True, help="Make an admin.")
@click.option("--mobile", help="A number to log in with by SMS code.")
@click.option("--email")
def create(username: str, admin: bool, mobile: str | None, email: str | None) -> None:
    """Create an account. It needs no invitation code.

    \b
    Examples:
      arena user create reviewer --admin
      printenv NEW_PASSWORD | arena user create ci
    """
    open_instance()
    made = users.create_user(username, _new_password(), is_admin=admin, mobile=mobile, email=email)
    say(f"Created {made.username} as user {made.id}{', an admin' if admin else ''}.")


@user.command("reset-password")
@click.argument("username")
def reset_password(username: str) -> None:
    """Set a user's password, and log them out everywhere.

    \b
    Example:
      arena user reset-password admin
    """
    open_instance()
    account = users.get_user_by_name(username)
    db.session.commit()
    users.set_password(account, _new_password())
    audit.record(acting_admin(), "user.update", user_id=account.id, fields=["password"])
    db.session.commit()
    say(f"{account.username} has a new password.")


def _new_password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    return str(click.prompt("New password", hide_input=True, confirmation_prompt=True, err=True))
