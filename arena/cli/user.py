"""`arena user`."""

import sys

import click

from arena.accounts import audit, named_tokens, users
from arena.api.user.tokens import NewToken
from arena.cli.context import open_instance
from arena.cli.lookup import acting_admin, checked
from arena.cli.output import note, print_table, say
from arena.core.db import db


@click.group()
def user() -> None:
    """Manage accounts and their tokens. A password is asked for, or read from standard input."""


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


@user.command("add-token")
@click.argument("username")
@click.argument("name")
@click.option("--days", type=int, help="How long it lasts.  [default: ten years]")
def add_token(username: str, name: str, days: int | None) -> None:
    """Print a new named token, for a script that acts as this user.

    \b
    Example:
      TOKEN=$(arena user add-token ci nightly)
    """
    open_instance()
    account = users.get_user_by_name(username)
    named, token = named_tokens.create(account, **checked(NewToken(), {"name": name, "days": days}))
    audit.record(acting_admin(), "user.update", user_id=account.id, fields=["tokens"])
    db.session.commit()
    note(f"Token {named.id} is shown only once.")
    say(token)


@user.command("tokens")
@click.argument("username")
def list_tokens(username: str) -> None:
    """List a user's named tokens.

    \b
    Example:
      arena user tokens ci
    """
    open_instance()
    print_table(
        ["id", "name", "made", "expires"],
        (
            [each.id, each.name, each.add_time.date(), each.login.expires_at.date()]
            for each in named_tokens.list_tokens(users.get_user_by_name(username))
        ),
    )


@user.command("revoke-token")
@click.argument("username")
@click.argument("token_id", metavar="ID", type=int)
def revoke_token(username: str, token_id: int) -> None:
    """Revoke one of a user's named tokens.

    \b
    Example:
      arena user revoke-token ci 3
    """
    open_instance()
    named_tokens.revoke(users.get_user_by_name(username), token_id)
    say(f"Token {token_id} is revoked.")


def _new_password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    return str(click.prompt("New password", hide_input=True, confirmation_prompt=True, err=True))
