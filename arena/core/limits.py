"""Named limits on what costs money or guards a password.

They are counted in the database: flask-limiter has no shared storage without Redis, and a count in memory
would be multiplied by the number of web processes and forgotten at each restart.
"""

import time
from dataclasses import dataclass
from functools import cache

from sqlalchemy import Double, Executable, Integer, bindparam, case, delete, select, update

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
        use = {
            "subject": key,
            "amount": amount,
            "allowed": self.allowed,
            "now": moment,
            "seconds": self.seconds,
        }
        count = _counting(db.engine.dialect.name)
        taken = amount <= self.allowed and db.session.scalar(count, use) is not None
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


@cache
def _counting(_dialect: str) -> Executable:
    """Built once, since that costs more than running it. It returns no row where the limit is reached."""
    amount, moment = bindparam("amount", type_=Integer), bindparam("now", type_=Double)
    lapsed, next_reset = Allowance.resets_at <= moment, moment + bindparam("seconds", type_=Double)
    return (
        upsert(Allowance)
        .values(key=bindparam("subject"), used=amount, resets_at=next_reset)
        .on_conflict_do_update(
            index_elements=["key"],
            set_={
                "used": case((lapsed, amount), else_=Allowance.used + amount),
                "resets_at": case((lapsed, next_reset), else_=Allowance.resets_at),
            },
            where=lapsed | (Allowance.used + amount <= bindparam("allowed", type_=Integer)),
        )
        .returning(Allowance.used)
    )


@housekeeping.connect
def _forget_lapsed(_sender: object) -> None:
    db.session.execute(delete(Allowance).where(Allowance.resets_at <= time.time()))
    db.session.commit()
