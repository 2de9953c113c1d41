"""Storing votes, with everything that follows from them, in one transaction."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from secrets import token_hex
from typing import Any

from sqlalchemy import bindparam, select, update

from arena.battles.models import (
    Battle,
    BattleStyle,
    Contender,
    Ledger,
    Origin,
    PairTally,
    Ruling,
    Source,
    Tally,
    Voter,
    VoterTally,
)
from arena.battles.values import WINNERS, Round, Verdict, as_result, rounds_in
from arena.core.columns import now
from arena.core.db import db, upsert
from arena.llms.models import LLM
from arena.stats.style import Style, measure

ELO_K = 32
STYLE_COLUMNS = [f"{side}_{feature}" for side in ("first", "second") for feature in Style._fields]
_COUNTS = ("wins", "losses", "ties")


@dataclass(kw_only=True)
class Vote:
    """The columns of a `Battle`."""

    source: Source
    first_id: int
    second_id: int
    voter_id: int | None
    verdict: Verdict
    rounds: int
    result: Any
    feedback: str = ""
    rated: bool = True
    uid: str = field(default_factory=lambda: token_hex(16))
    add_time: datetime = field(default_factory=now)
    dataset_id: int | None = None
    prompt_key: int | None = None
    pair_key: int | None = None


def revision() -> str:
    """Changes whenever the votes do."""
    return db.session.scalar(select(Ledger.revision)) or ""


def begin_change() -> None:
    """Wait for other writers of votes, and make them wait until this transaction ends."""
    # Random, not counted: after a restore from backup a count would come round again, for other votes.
    changed = {"revision": token_hex(8)}
    db.session.execute(
        upsert(Ledger).values(id=1, **changed).on_conflict_do_update(index_elements=["id"], set_=changed)
    )


def add_votes(votes: Sequence[Vote]) -> None:
    """The caller commits."""
    if not votes:
        return
    begin_change()
    rated = [vote for vote in votes if vote.rated]
    # Models first, as deleting one locks them before contenders; the other order could deadlock.
    _move_elo([vote for vote in rated if vote.source != Source.JUDGED])
    db.session.execute(upsert(Battle), [vars(vote) for vote in votes])
    _add_styles({vote.uid: rounds_in(vote.result) for vote in rated if vote.result})
    _add_to_tally(PairTally, rated)
    _add_to_tally(VoterTally, [vote for vote in rated if vote.voter_id])


def add_texts(texts: Mapping[str, Sequence[Round]]) -> None:
    """Give stored votes, known by their `uid`, the texts that they lacked. The caller commits."""
    if texts:
        begin_change()
        rows = [{"known": uid, "result": as_result(each), "rounds": len(each)} for uid, each in texts.items()]
        db.session.connection().execute(update(Battle).where(Battle.uid == bindparam("known")), rows)
        rated = db.session.scalars(select(Battle.uid).where(Battle.uid.in_(texts), Battle.rated))
        _add_styles({uid: texts[uid] for uid in rated})


def _add_styles(texts: Mapping[str, Sequence[Round]]) -> None:
    rows = []
    for uid, rounds in texts.items():
        if rounds:
            _, firsts, seconds = zip(*rounds, strict=True)
            counts = [
                sum(each) for side in (firsts, seconds) for each in zip(*map(measure, side), strict=True)
            ]
            rows.append({"uid": uid, **dict(zip(STYLE_COLUMNS, counts, strict=True))})
    if rows:
        battle_id = select(Battle.id).where(Battle.uid == bindparam("uid")).scalar_subquery()
        db.session.execute(upsert(BattleStyle).values(battle_id=battle_id), rows)


def _move_elo(votes: Sequence[Vote]) -> None:
    involved = {vote.first_id for vote in votes} | {vote.second_id for vote in votes}
    living = db.session.execute(
        select(Contender.id, LLM.id, LLM.elo_credit)
        .join(LLM)
        .where(Contender.id.in_(involved))
        .order_by(LLM.id)
        .with_for_update(of=LLM, key_share=True)
    ).all()
    voided = set(db.session.scalars(select(Voter.id).filter_by(ruling=Ruling.VOIDED)))
    elo = {contender_id: credit for contender_id, _, credit in living}
    for vote in votes:
        if vote.first_id in elo and vote.second_id in elo and vote.voter_id not in voided:
            expected = 1 / (1 + 10 ** ((elo[vote.second_id] - elo[vote.first_id]) / 400))
            gain = ELO_K * ((WINNERS[vote.verdict] + 1) / 2 - expected)
            elo[vote.first_id] += gain
            elo[vote.second_id] -= gain
    if moved := [{"id": llm_id, "elo_credit": elo[contender_id]} for contender_id, llm_id, _ in living]:
        db.session.execute(update(LLM), moved)


def _add_to_tally(table: type[Tally], votes: Sequence[Vote]) -> None:
    keys = ["first_id", "second_id", "source", *(["voter_id"] if table is VoterTally else [])]
    sums: defaultdict[tuple[Any, ...], list[int]] = defaultdict(lambda: [0, 0, 0])
    for vote in votes:
        first, second, winner = vote.first_id, vote.second_id, WINNERS[vote.verdict]
        if first > second:
            first, second, winner = second, first, -winner
        origin = Origin.of(vote.source, vote.dataset_id)
        sums[(first, second, origin, vote.voter_id)[: len(keys)]][(1, -1, 0).index(winner)] += 1
    if sums:
        insert = upsert(table)
        added = {count: getattr(table, count) + insert.excluded[count] for count in _COUNTS}
        db.session.execute(
            insert.on_conflict_do_update(index_elements=keys, set_=added),
            [dict(zip([*keys, *_COUNTS], [*key, *counts], strict=True)) for key, counts in sums.items()],
        )
