"""Choosing the two models of a blind battle."""

from datetime import timedelta

import numpy as np
from sqlalchemy import select, update

from arena.battles.models import Contender
from arena.battles.participants import may_be_drawn
from arena.battles.ratings import rating_table
from arena.core.columns import now
from arena.core.db import db
from arena.core.errors import InvalidInput
from arena.llms.models import LLM
from arena.llms.registry import get_llm
from arena.stats.pairing import draw_pair

FAILURES_BEFORE_REST = 3
REST = timedelta(minutes=10)


def draw_models() -> tuple[LLM, LLM]:
    table = rating_table()
    llm_ids = [entrant.llm_id or 0 for entrant in table.entrants]
    resting = (Contender.failures_in_a_row >= FAILURES_BEFORE_REST) & (
        Contender.last_failed_at > now() - REST
    )
    models = select(LLM.id, resting).outerjoin(Contender).where(may_be_drawn(), LLM.api_url.is_not(None))
    rows = db.session.execute(models.order_by(Contender.last_failed_at)).all()
    candidates = [(llm_id, bool(rests)) for llm_id, rests in rows if llm_id in llm_ids]
    if len(candidates) < 2:
        raise InvalidInput("A blind battle needs two approved models that have an api_url.")

    drawn = [llm_id for llm_id, rests in candidates if not rests]
    # Better a model that may have recovered than no battle at all.
    drawn += [llm_id for llm_id, rests in candidates if rests][: max(0, 2 - len(drawn))]
    first, second = draw_pair(table.fit, np.isin(llm_ids, drawn), np.random.default_rng())
    return get_llm(llm_ids[first]), get_llm(llm_ids[second])


def note_call(contender_id: int, *, failed: bool) -> None:
    """The caller commits."""
    contender = update(Contender).filter_by(id=contender_id)
    if failed:
        change = contender.values(failures_in_a_row=Contender.failures_in_a_row + 1, last_failed_at=now())
    else:
        change = contender.where(Contender.failures_in_a_row > 0).values(failures_in_a_row=0)
    db.session.execute(change)
