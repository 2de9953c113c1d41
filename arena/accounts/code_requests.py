"""Who may have a code sent. Messages cost money, and a private instance owes a stranger none."""

from functools import partial

from arena.accounts import codes, login, registration
from arena.accounts.codes import Recipient
from arena.accounts.models import User
from arena.core.errors import TooManyRequests
from arena.core.limits import DAY, Limit
from arena.core.settings import settings

# The spec's clients verify a number before they sign up, and only then show their invitation.
UNINVITED = Limit("uninvited codes", 20, DAY, "No more codes go to strangers today.", is_budget=True)


def ask_for_code(actor: User | None, recipient: Recipient, address: str, secret: str = "") -> None:
    if actor or not settings().private:
        codes.send(recipient, address)
    elif secret:
        registration.check_invitation(secret, address)
        codes.send(recipient, address)
    else:
        codes.send_discreetly(recipient, address, partial(_is_due, recipient))


def _is_due(recipient: Recipient) -> bool:
    # Members' codes use up the allowance too, or what is left of it would tell who is one.
    may_be_invited = bool(settings().invite_code or settings().admin_invite_code) and _takes_allowance()
    return may_be_invited or login.holder_of(recipient) is not None


def _takes_allowance() -> bool:
    try:
        UNINVITED.take()
    except TooManyRequests:
        return False
    return True
