"""Guests' tokens and quotas. A guest has no login row, so no member's route takes their token."""

import json
from datetime import timedelta
from typing import Any
from uuid import uuid4

from flask_jwt_extended import create_access_token
from sqlalchemy import delete, select

from arena.accounts.tokens import read_claims
from arena.core.columns import now
from arena.core.db import db
from arena.core.errors import InvalidInput, TooManyRequests
from arena.core.jobs import housekeeping
from arena.core.limits import DAY, HOUR, Limit
from arena.core.settings import settings
from arena.prompting.models import Guest

TOKEN_LIFETIME = timedelta(hours=1)
KEPT_FOR = timedelta(days=7)
MAX_METADATA_BYTES = 4096

_CONNECTS = Limit("guest tokens", 300, HOUR, "Too many guests have connected from this address.")


def admit(metadata: dict[str, Any], address: str) -> str:
    """A new guest's token."""
    compact = json.dumps(metadata, ensure_ascii=False, separators=(",", ":"))
    if len(compact.encode(errors="replace")) > MAX_METADATA_BYTES:
        raise InvalidInput(f"metadata may take at most {MAX_METADATA_BYTES} bytes as JSON.", field="metadata")
    _CONNECTS.take(address)
    guest = Guest(token_id=uuid4().hex, client_metadata=metadata, expires_at=now() + TOKEN_LIFETIME)
    db.session.add(guest)
    db.session.commit()
    claims = {"jti": guest.token_id}
    return str(create_access_token("guest", expires_delta=TOKEN_LIFETIME, additional_claims=claims))


def is_guest(token: str) -> bool:
    claims = read_claims(token)
    return bool(claims and db.session.scalar(select(Guest.id).filter_by(token_id=claims["jti"])))


def charge(address: str) -> None:
    """Count one call. Tokens are free, so the quotas go by address and over all guests. Commits."""
    own = Limit(
        "guest calls by address",
        settings().guest_calls_per_address,
        DAY,
        "Guests at this address have used up their calls for the day. Log in to go on.",
    )
    shared = Limit(
        "guest calls",
        settings().guest_daily_calls,
        DAY,
        "Guests have used up their calls for the day. Log in to go on.",
        is_budget=True,
    )
    own.take(address)
    try:
        shared.take()
    except TooManyRequests:
        own.give_back(address)
        raise


@housekeeping.connect
def _forget_old(_sender: object) -> None:
    db.session.execute(delete(Guest).where(Guest.expires_at < now() - KEPT_FOR))
    db.session.commit()
