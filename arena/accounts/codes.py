"""Six-digit codes, which prove that somebody holds a number or an address. Nothing here reads accounts."""

import secrets
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Literal, Self

from flask import Flask, current_app
from sqlalchemy import ColumnElement, case, delete, select, update

from arena.accounts import delivery
from arena.accounts.identifiers import email_key, mobile_key
from arena.accounts.models import Code
from arena.core.columns import now
from arena.core.db import db, upsert
from arena.core.errors import Unauthorized, UpstreamFailure, UpstreamTimeout
from arena.core.jobs import housekeeping
from arena.core.limits import DAY, HOUR, MINUTE, Limit
from arena.core.secrets import keyed_hash
from arena.core.settings import settings

LIFETIME = timedelta(minutes=10)
WRONG_TRIES = 5
# Time for most senders to finish, so that the code is usually good once the reply comes.
DISCREET_SECONDS = 1.0

RESEND = Limit("code resends", 1, MINUTE, "A code was just sent. Wait a minute before asking for another.")
PER_RECIPIENT = Limit("codes per recipient", 10, DAY, "Too many codes were sent there today.")
PER_ADDRESS = Limit("codes per address", 20, HOUR, "Too many codes were asked for from this address.")
WRONG_PER_ADDRESS = Limit(
    "wrong codes per address", 30, 10 * MINUTE, "Too many wrong codes from this address. Try later."
)


class InvalidCode(Unauthorized):
    default_message = "Invalid code"


@dataclass(frozen=True)
class Recipient:
    kind: Literal["mobile", "email"]
    key: str

    @classmethod
    def mobile(cls, typed: str) -> Self:
        return cls("mobile", mobile_key(typed))

    @classmethod
    def email(cls, typed: str) -> Self:
        return cls("email", email_key(typed))


def send(recipient: Recipient, address: str) -> None:
    per_message = _admit(recipient, address)
    try:
        _deliver(recipient)
    except UpstreamFailure as failure:
        # What timed out may have gone out, and been billed, all the same.
        if not isinstance(failure, UpstreamTimeout):
            for limit, subject in per_message:
                limit.give_back(subject)
        raise


def send_discreetly(recipient: Recipient, address: str, is_due: Callable[[], bool]) -> None:
    """Sends only if `is_due`. Neither the reply, nor its time, nor a later refusal says whether it was."""
    *_, (daily, kind) = _admit(recipient, address)
    app: Flask = current_app._get_current_object()  # type: ignore[attr-defined]

    def deliver_if_due() -> None:
        # The sender has logged its failure.
        with app.app_context(), suppress(UpstreamFailure):
            if is_due():
                db.session.commit()
                _deliver(recipient)
            else:
                daily.give_back(kind)

    threading.Thread(target=deliver_if_due, name="code", daemon=True).start()
    time.sleep(DISCREET_SECONDS)


def _admit(recipient: Recipient, address: str) -> list[tuple[Limit, str]]:
    """Takes every limit, and gives those that count messages, the day's budget last."""
    daily = Limit("codes", settings().daily_codes, DAY, "No more codes can be sent today.", is_budget=True)
    per_message = [(RESEND, recipient.key), (PER_RECIPIENT, recipient.key), (daily, recipient.kind)]
    _take_all([(PER_ADDRESS, address), *per_message])
    return per_message


def _deliver(recipient: Recipient) -> None:
    """The earlier code stays good until a new one has gone out."""
    code = f"{secrets.randbelow(10**6):06}"
    deliver = delivery.send_sms if recipient.kind == "mobile" else delivery.send_email
    deliver(delivery.CodeMessage(recipient.key, code, LIFETIME))
    fresh = {"digest": _digest(recipient, code), "wrong_tries": 0, "expires_at": now() + LIFETIME}
    row = upsert(Code).values(recipient=_stored_as(recipient), **fresh)
    db.session.execute(row.on_conflict_do_update(index_elements=["recipient"], set_=fresh))
    db.session.commit()


def verify(recipient: Recipient, code: str, address: str) -> None:
    """Raises InvalidCode. One statement compares and counts, so guesses sent together get no extra tries."""
    WRONG_PER_ADDRESS.take(address)
    is_right = Code.digest == _digest(recipient, code)
    attempt = update(Code).where(_is_live(recipient)).returning(is_right)
    was_right = db.session.scalar(attempt.values(wrong_tries=Code.wrong_tries + case((is_right, 0), else_=1)))
    if was_right:
        db.session.execute(update(Code).where(_is_live(recipient)).values(verified_at=now()))
    db.session.commit()
    if not was_right:
        raise InvalidCode
    WRONG_PER_ADDRESS.give_back(address)


def use_up(recipient: Recipient, code: str) -> None:
    """Of those who present a verified code at once, all but one get InvalidCode."""
    spend = delete(Code).where(_is_live(recipient), Code.digest == _digest(recipient, code))
    was_there = db.session.scalar(spend.returning(Code.recipient))
    db.session.commit()
    if not was_there:
        raise InvalidCode


def was_just_verified(recipient: Recipient) -> bool:
    verified_at = db.session.scalar(select(Code.verified_at).filter_by(recipient=_stored_as(recipient)))
    return verified_at is not None and verified_at > now() - LIFETIME


def _take_all(limits: list[tuple[Limit, str]]) -> None:
    with ExitStack() as undo:
        for limit, subject in limits:
            limit.take(subject)
            undo.callback(limit.give_back, subject)
        undo.pop_all()


def _is_live(recipient: Recipient) -> ColumnElement[bool]:
    is_theirs = Code.recipient == _stored_as(recipient)
    return is_theirs & (Code.expires_at > now()) & (Code.wrong_tries < WRONG_TRIES)


def _stored_as(recipient: Recipient) -> str:
    return keyed_hash("code recipients", recipient.key)


def _digest(recipient: Recipient, code: str) -> str:
    return keyed_hash("codes", f"{recipient.key}\n{code}")


@housekeeping.connect
def _forget_expired(_sender: object) -> None:
    # A code verified in its last moment vouches for the number for another lifetime.
    db.session.execute(delete(Code).where(Code.expires_at < now() - LIFETIME))
    db.session.commit()
