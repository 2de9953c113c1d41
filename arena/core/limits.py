"""Named limits on what costs money or guards a password.

They are counted in the database: flask-limiter has no shared storage without Redis, and a count in memory
would be multiplied by the number of web processes and forgotten at each restart.
"""

import time
from dataclasses import dataclass

from sqlalchemy import case, delete, select, update

from arena.core.db import db, upsert
from arena.core.errors import TooManyRequests
from arena.core.jobs import housekeeping
from arena.core.models import Allowance
from arena.core.secrets import keyed_hash
from arena.core.settings import settings

MINUTE = 60
HOUR = 60 * MINUTE
DAY = 24 * HOUR


@dataclass(frozen=True)
class Limit:
    """At most `allowed` uses by one subject in the `seconds` that follow its first."""

    name: str
    allowed: int
    seconds: int
    message: str
    # A budget holds even where ARENA_RATELIMIT_ENABLED is false.
    is_budget: bool = False

    def take(self, subject: object = "", amount: int = 1) -> None:
        """Use `amount`, or raise TooManyRequests and use none. Commits the session."""
        if not (self.is_budget or settings().ratelimit_enabled):
            return
        key, moment = self._key(subject), time.time()
        lapsed = Allowance.resets_at <= moment
        count = (
            upsert(Allowance)
            .values(key=key, used=amount, resets_at=moment + self.seconds)
            .on_conflict_do_update(
                index_elements=["key"],
                set_={
                    "used": case((lapsed, amount), else_=Allowance.used + amount),
                    "resets_at": case((lapsed, moment + self.seconds), else_=Allowance.resets_at),
                },
                where=lapsed | (Allowance.used + amount <= self.allowed),
            )
            .returning(Allowance.used)
        )
        taken = amount <= self.allowed and db.session.scalar(count) is not None
        resets_at = None if taken else db.session.scalar(select(Allowance.resets_at).filter_by(key=key))
        db.session.commit()
        if not taken:
            wait = resets_at - moment if resets_at and resets_at > moment else self.seconds
            raise TooManyRequests(self.message, retry_after=wait)

    def give_back(self, subject: object = "", amount: int = 1) -> None:
        """Undo a `take` whose action turned out not to count. Commits the session."""
        counted = (Allowance.key == self._key(subject)) & (Allowance.used >= amount)
        db.session.execute(update(Allowance).where(counted).values(used=Allowance.used - amount))
        db.session.commit()

    def _key(self, subject: object) -> str:
        return keyed_hash("limits", f"{self.name}:{subject}")


@housekeeping.connect
def _forget_lapsed(_sender: object) -> None:
    db.session.execute(delete(Allowance).where(Allowance.resets_at <= time.time()))
    db.session.commit()
