"""Where members are not trusted, a token alone changes no way into an account: it may be stolen."""

from contextlib import suppress

from arena.accounts import codes, login
from arena.accounts.models import User
from arena.core.errors import InvalidInput
from arena.core.settings import settings


def require_proof(actor: User, password: str | None, code: str | None, address: str) -> None:
    """The actor's own password or code, also for an admin who changes another account."""
    if settings().trust_members:
        return
    if password:
        _check_password(actor, password, address)
    elif code:
        _use_code(actor, code, address)
    else:
        raise InvalidInput(
            "Changing a password, number or address needs current_password, or the verify_code that was "
            "sent to your present number or verified address.",
            field="current_password",
        )


def _check_password(actor: User, password: str, address: str) -> None:
    try:
        login.with_password(actor.username, password, address)
    except login.InvalidCredentials:
        raise InvalidInput("The current password is wrong.", field="current_password") from None


def _use_code(actor: User, code: str, address: str) -> None:
    for recipient in login.proven_recipients(actor):
        with suppress(codes.InvalidCode):
            codes.verify(recipient, code, address)
            codes.use_up(recipient, code)
            return
    raise InvalidInput(
        "The code is wrong, too old, or was not sent to your present number or verified address.",
        field="verify_code",
    )
