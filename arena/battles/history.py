"""Reading stored battles a batch at a time, with no connection held while a slow client catches up."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from sqlalchemy import ColumnElement, Row, func, select, true

from arena.accounts.models import User
from arena.battles.models import Battle, Contender, Source, Voter
from arena.battles.participants import Entrant, contenders
from arena.battles.values import WINNERS
from arena.core.db import db
from arena.core.paging import Page
from arena.datasets.catalog import list_datasets, may_see_items
from arena.llms.models import LLM

BATCH = 200
NEWEST = 500

Stored = tuple[Row[*tuple[Any, ...]], Entrant, Entrant]
# Conditions that no battle meets two of. Each is served by an index, which their OR would not be.
Selection = Sequence[ColumnElement[bool]]
EVERY_BATTLE: Selection = (true(),)

_COLUMNS = select(*Battle.__table__.columns, Voter.alias, Voter.user_id, Voter.ruling).outerjoin(Voter)


def involving(llm: LLM) -> Selection:
    own = select(Contender.id).filter_by(llm_id=llm.id).scalar_subquery()
    return Battle.first_id == own, Battle.second_id == own


def voted_by(user_id: int) -> Selection:
    return (Battle.voter_id == select(Voter.id).filter_by(user_id=user_id).scalar_subquery(),)


def withheld_from(viewer: User | None) -> Callable[[int | None], bool]:
    """Whether a battle on this dataset's replies must keep its texts. A deleted one's are for admins."""
    if viewer and viewer.is_admin:
        return lambda _: False
    readable = {dataset.id for dataset in list_datasets().data if may_see_items(viewer, dataset)}
    return lambda dataset_id: dataset_id is not None and dataset_id not in readable


def battles(selection: Selection = EVERY_BATTLE) -> Iterator[Stored]:
    """In id order, each with its two models, up to the newest at the start."""
    newest, after = db.session.scalar(select(func.max(Battle.id))) or 0, 0
    models = contenders()
    while True:
        pending = _COLUMNS.where(Battle.id > after, Battle.id <= newest).order_by(Battle.id).limit(BATCH)
        rows = [row for part in selection for row in db.session.connection().execute(pending.where(part))]
        db.session.commit()
        if not rows:
            return
        for row in sorted(rows, key=lambda row: row.id)[:BATCH]:
            after = row.id
            yield row, models[row.first_id], models[row.second_id]


def history_page(llm: LLM, page: int, page_size: int) -> Page[int]:
    """The ids of a model's battles against models that still exist. Page 1 has the newest."""
    parts = as_first, as_second = involving(llm)
    # Without this filter, the indexes alone give the count.
    if deleted := db.session.scalars(select(Contender.id).filter_by(llm_id=None)).all():
        parts = as_first & Battle.second_id.not_in(deleted), as_second & Battle.first_id.not_in(deleted)
    total = sum(db.session.scalar(select(func.count(Battle.id)).where(part)) or 0 for part in parts)
    start = (page - 1) * page_size
    newest = select(Battle.id).order_by(Battle.id.desc()).limit(start + page_size)
    ids = [
        battle_id for part in parts if start < total for battle_id in db.session.scalars(newest.where(part))
    ]
    return Page(sorted(ids, reverse=True)[start : start + page_size], total, page, page_size)


def history_entries(ids: Sequence[int], viewer: User | None) -> Iterator[dict[str, Any]]:
    """Only admins and the voter learn who voted, since the exports know a member by an alias."""
    withheld = withheld_from(viewer)
    for battle, first, second in battles([Battle.id.in_(ids)]):
        # A reported null comes back as sent; an import without texts has no rounds.
        textless = battle.result is None and battle.source == Source.IMPORTED
        is_known = viewer and (viewer.is_admin or viewer.id == battle.user_id)
        yield {
            "id": battle.id,
            "llm1": first.llm_id,
            "llm2": second.llm_id,
            "winner": WINNERS[battle.verdict],
            "round": battle.rounds,
            "result": [] if viewer is None or textless or withheld(battle.dataset_id) else battle.result,
            "user_id": (is_known and battle.user_id) or 0,
            "add_time": battle.add_time.isoformat(),
            "source": battle.source,
            "rated": battle.rated,
            "datasetId": battle.dataset_id,
        }
