"""How far each judge's votes on a dataset can be trusted."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Row, case, select

from arena.accounts.models import User
from arena.battles.judging.models import JudgedPair, Judging
from arena.battles.models import Battle, Source
from arena.battles.ratings.holds import current_holds
from arena.battles.stored.replies import Shelf
from arena.battles.values import Verdict
from arena.core.db import db
from arena.datasets.content import visible_dataset
from arena.llms.models import LLM
from arena.stats.votes.pair_judges import Rate, agreement


@dataclass(frozen=True)
class JudgeRecord:
    judge_id: int | None
    name: str
    pairs: int
    # Pairs on which it gave no verdict that could be read. They are no votes.
    unreadable: int
    flips: Rate
    # Of the pairs that it decided, and whose replies differ in length.
    longer_wins: Rate
    # The same of people's votes on its pairs, for a longer reply may well be the better one.
    longer_wins_with_people: Rate
    agreement: Rate


@dataclass(frozen=True)
class Overview:
    # Those whose stored replies can meet.
    models: list[LLM]
    latest: Judging | None
    judges: list[JudgeRecord]


def overview(viewer: User | None, dataset_id: int) -> Overview:
    dataset = visible_dataset(viewer, dataset_id)
    judgings = db.session.scalars(
        select(Judging)
        .filter_by(dataset_id=dataset.id)
        .order_by(Judging.id)
        .execution_options(populate_existing=True)
    ).all()
    judge_of = {each.id: each.judge_id or each.judge_name for each in judgings}
    columns = select(*JudgedPair.__table__.columns).where(JudgedPair.winner.is_not(None))
    verdicts: defaultdict[int | str, dict[int, Row[*tuple[Any, ...]]]] = defaultdict(dict)
    # A pair that was shown again counts by its later verdict.
    for row in db.session.execute(
        columns.where(JudgedPair.judging_id.in_(judge_of)).order_by(JudgedPair.judging_id)
    ):
        verdicts[judge_of[row.judging_id]][row.pair_key] = row
    people, newest = _peoples_votes(dataset.id), {judge_of[each.id]: each for each in judgings}
    records = [_record(newest[judge], pairs, people) for judge, pairs in verdicts.items()]
    return Overview(list(Shelf(dataset).models.values()), judgings[-1] if judgings else None, records)


def _record(
    judging: Judging, pairs: dict[int, Row[*tuple[Any, ...]]], people: dict[int, list[int]]
) -> JudgeRecord:
    uneven = [row for row in pairs.values() if row.longer]
    return JudgeRecord(
        judge_id=judging.judge_id,
        name=judging.judge_name,
        pairs=len(pairs),
        unreadable=sum(row.flipped is None for row in pairs.values()),
        flips=Rate.of(row.flipped for row in pairs.values() if row.flipped is not None),
        longer_wins=Rate.of(row.winner == row.longer for row in uneven if row.winner),
        longer_wins_with_people=Rate.of(
            winner == row.longer for row in uneven for winner in people.get(row.pair_key, ()) if winner
        ),
        agreement=agreement({key: row.winner for key, row in pairs.items()}, people),
    )


def _peoples_votes(dataset_id: int) -> dict[int, list[int]]:
    """By pair, the winner of each vote that counts."""
    holds, votes = current_holds(), defaultdict(list)
    winner = case(
        {Verdict.FIRST.value: Battle.first_id, Verdict.SECOND.value: Battle.second_id},
        value=Battle.verdict,
        else_=0,
    )
    cast = select(Battle.pair_key, winner).filter_by(dataset_id=dataset_id, source=Source.BLIND, rated=True)
    for key, won in db.session.execute(
        cast.where(Battle.voter_id.not_in([*holds.standing.voided, *holds.voters]))
    ):
        votes[key or 0].append(won)
    return dict(votes)
