"""Drawing a pair of stored replies for a person to vote on blind."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from sqlalchemy import func, select

from arena.accounts.models import User
from arena.battles import blind
from arena.battles.models import Battle, Source
from arena.battles.participants import contender_for
from arena.battles.ratings import rating_table
from arena.battles.stored.models import Offer
from arena.battles.stored.replies import Pair, Shelf, Slot
from arena.core.db import db, upsert
from arena.core.errors import InvalidInput
from arena.datasets.content import visible_dataset
from arena.stats.pairing import pair_chances

# How many pairs that teach nothing are passed over before one of them is shown.
PATIENCE = 300


class AllSeen(InvalidInput):
    default_message = "You have seen every pair of this dataset's stored replies."


@dataclass(frozen=True)
class Offered:
    tokens: list[str]
    pair: Pair


def initiate(user: User, dataset_id: int) -> Offered:
    shelf = Shelf(visible_dataset(user, dataset_id))
    shelf.require_two()
    blind.STARTS.take(user.id)
    while True:
        pair = _most_telling(_unseen(user, dataset_id, shelf))
        first, second = map(contender_for, pair.models)
        keys = {"dataset_id": dataset_id, "prompt_key": pair.prompt_key, "pair_key": pair.key}
        offer = upsert(Offer).values(user_id=user.id, **keys, **pair.slot._asdict())
        # Another request of theirs may just have drawn the same.
        if db.session.scalar(offer.on_conflict_do_nothing().returning(Offer.user_id)):
            tokens = blind.start(user, (first, second), pair.rounds, named_itself=pair.names_itself, **keys)
            return Offered(tokens, pair)
        db.session.rollback()


def _most_telling(pairs: Iterator[Pair]) -> Pair:
    """A vote on two equal replies says nothing, and one on a reply that names its model is not rated."""
    fallback = None
    for _, pair in zip(range(PATIENCE), pairs, strict=False):
        if pair.replies[0] != pair.replies[1] and not pair.names_itself:
            return pair
        fallback = fallback or pair
    if fallback is None:
        raise AllSeen
    return fallback


def _unseen(user: User, dataset_id: int, shelf: Shelf) -> Iterator[Pair]:
    """First on prompts new to the user, who may know an old one's replies; then on those with few votes."""
    offers = db.session.execute(
        select(Offer.pair_key, Offer.prompt_key).filter_by(dataset_id=dataset_id, user_id=user.id)
    ).all()
    seen_pairs, seen_prompts = {each.pair_key for each in offers}, {each.prompt_key for each in offers}
    by_prompt = select(Battle.prompt_key, func.count()).filter_by(dataset_id=dataset_id, source=Source.BLIND)
    votes = dict(db.session.execute(by_prompt.group_by(Battle.prompt_key)).all())
    random = np.random.default_rng()
    for first, second in _matchups(dataset_id, shelf, random):
        positions = random.permutation(shelf.shared_positions(first, second)).tolist()
        for chunk in shelf.pairs(Slot(position, first, second) for position in positions):
            unseen = (pair for pair in chunk if pair.key not in seen_pairs)
            yield from sorted(
                unseen, key=lambda pair: (pair.prompt_key in seen_prompts, votes.get(pair.prompt_key, 0))
            )


def _matchups(dataset_id: int, shelf: Shelf, random: np.random.Generator) -> Iterator[tuple[int, int]]:
    """Every two models, on random sides, drawn as for a live battle but by this dataset's ratings."""
    table = rating_table(dataset_id=dataset_id)
    llm_ids = [entrant.llm_id or 0 for entrant in table.entrants]
    if (eligible := np.isin(llm_ids, list(shelf.models))).sum() < 2:
        return
    chances = np.triu(pair_chances(table.fit, eligible)).ravel()
    for cell in random.choice(
        chances.size, np.count_nonzero(chances), replace=False, p=chances / chances.sum()
    ):
        first, second = random.permutation(divmod(cell, len(llm_ids)))
        yield llm_ids[first], llm_ids[second]
