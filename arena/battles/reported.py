"""Battles that a client ran by itself, knowing the models, and reports afterwards."""

import json
from typing import Any

from sqlalchemy import func, select

from arena.accounts.models import User
from arena.battles import ledger
from arena.battles.models import Source
from arena.battles.participants import contender_for, voter_for
from arena.battles.values import Verdict
from arena.core.db import db
from arena.core.errors import InvalidInput, TooLarge
from arena.core.limits import DAY, HOUR, Limit
from arena.llms.models import LLM

MAX_RESULT_CHARACTERS = 1_000_000
REPORTS = Limit("reported-votes", 1000, HOUR, "You have reported too many battles in the last hour.")
_TEXT = Limit("reported-text", 200_000_000, DAY, "Your reported battles hold too much text for one day.")


def nearest_opponent(llm: LLM) -> int | None:
    """The id of the model nearest in `elo_credit`; of one that can be called, if any can."""
    distance = func.abs(LLM.elo_credit - llm.elo_credit)
    others = select(LLM.id).where(LLM.id != llm.id, ~LLM.judge_only)
    return db.session.scalar(others.order_by(LLM.api_url.is_(None), distance, LLM.id).limit(1))


def report(
    user: User, first: LLM, second: LLM, verdict: Verdict, *, rounds: int, result: Any, feedback: str = ""
) -> None:
    if first.id == second.id:
        raise InvalidInput("A battle needs two different models.")
    if (size := len(json.dumps(result, ensure_ascii=False))) > MAX_RESULT_CHARACTERS:
        raise TooLarge(f"A battle's texts may take at most {MAX_RESULT_CHARACTERS:,} characters.")
    REPORTS.take(user.id)
    _TEXT.take(user.id, size + len(feedback))
    vote = ledger.Vote(
        source=Source.REPORTED,
        first_id=contender_for(first),
        second_id=contender_for(second),
        voter_id=voter_for(user),
        verdict=verdict,
        rounds=rounds,
        result=result,
        feedback=feedback,
    )
    ledger.add_votes([vote])
    db.session.commit()
