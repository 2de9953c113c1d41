"""Choosing the judge, and the pairs that it is to see."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, combinations, islice, zip_longest

import numpy as np
from sqlalchemy import select

from arena.accounts.models import User
from arena.battles.judging.models import JudgedPair, Judging
from arena.battles.models import Battle, Source
from arena.battles.participants import roster
from arena.battles.stored.models import Offer
from arena.battles.stored.replies import Shelf, Slot
from arena.core.db import db, find
from arena.core.errors import InvalidInput, Unauthorized
from arena.core.limits import HOUR, Limit
from arena.core.notices import Notice, records
from arena.datasets.catalog import may_edit
from arena.datasets.content import visible_dataset
from arena.datasets.models import Dataset
from arena.llms.models import LLM
from arena.llms.registry import judge_llm

USUAL_JUDGED_PAIRS = 500
MAX_JUDGED_PAIRS = 10_000
_PLANS = Limit("judge-battles", 100, HOUR, "You have asked for a judge's votes too often in the last hour.")


@dataclass(frozen=True)
class Plan:
    dataset_id: int
    judge: LLM
    # By each pair's key.
    slots: dict[int, Slot]
    calls: int
    warnings: list[Notice]

    @property
    def seconds(self) -> float | None:
        """The least time that the judge's `api_RPM` allows."""
        return 60 * self.calls / self.judge.api_rpm if self.judge.api_rpm else None

    @property
    def notices(self) -> list[dict[str, object]]:
        return records(self.warnings)


def plan(actor: User, dataset_id: int, judge_id: int | None = None, limit: int = USUAL_JUDGED_PAIRS) -> Plan:
    """Up to `limit` pairs that lack the judge's readable verdict, and where no reply names its model."""
    dataset = visible_dataset(actor, dataset_id)
    shelf = Shelf(dataset)
    shelf.require_two()
    judge = _judge(actor, dataset, judge_id or shelf.recipe.judge_id, is_named=judge_id is not None)
    _PLANS.take(actor.id)
    # A pair that is waiting counts as seen, since a cancelled request may have it in flight.
    is_read = JudgedPair.flipped.is_not(None) | JudgedPair.winner.is_(None)
    read = select(JudgedPair.pair_key).join(Judging).where(is_read)
    seen = set(db.session.scalars(read.where(Judging.dataset_id == dataset.id, Judging.judge_id == judge.id)))
    candidates = chain(_voted_on(dataset.id), _evenly(shelf, seed=dataset.id))

    def fresh() -> Iterator[tuple[int, Slot]]:
        for pair in chain.from_iterable(shelf.pairs(candidates)):
            if pair.key not in seen and not pair.names_itself:
                seen.add(pair.key)
                yield pair.key, pair.slot

    slots = dict(islice(fresh(), limit))
    warnings = []
    if any(llm.endpoint_id == judge.endpoint_id for llm in shelf.models.values()):
        warnings.append(
            Notice("judge-in-battle", "{name} judges its own replies, and may favour them.", name=judge.name)
        )
    return Plan(dataset.id, judge, slots, 2 * len(slots), warnings)


def check_judge(judge: LLM | None) -> LLM:
    """Everyone sees the ratings that its votes make, so a member's own model or variant will not do."""
    if judge is None:
        raise InvalidInput(
            "There is no such judge. Give a judgeId, or mark a model is_judge.", field="judgeId"
        )
    if not (judge.api_url and any(each.llm_id == judge.id and each.approved for each in roster())):
        raise InvalidInput(
            f"{judge.name} cannot judge battles: that takes an api_url and an admin's approval.",
            field="judgeId",
        )
    return judge


def _judge(actor: User, dataset: Dataset, judge_id: int | None, *, is_named: bool) -> LLM:
    if is_named and not may_edit(actor, dataset):
        raise Unauthorized
    return check_judge(find(LLM, judge_id) if judge_id else judge_llm())


def _voted_on(dataset_id: int) -> list[Slot]:
    """These come first, since they show how far the judge agrees with people."""
    voted = select(Battle.pair_key).filter_by(dataset_id=dataset_id, source=Source.BLIND)
    slots = select(Offer.position, Offer.first_llm_id, Offer.second_llm_id).filter_by(dataset_id=dataset_id)
    return sorted({Slot(*row) for row in db.session.execute(slots.where(Offer.pair_key.in_(voted)))})


def _evenly(shelf: Shelf, seed: int) -> Iterator[Slot]:
    """Every two models in turn, on prompts of their own. The seed makes a dry run's pairs the real ones."""
    random = np.random.default_rng(seed)

    def slots(first: int, second: int) -> Iterator[Slot]:
        for position in random.permutation(shelf.shared_positions(first, second).astype(np.int32)):
            yield Slot(int(position), first, second)

    matchups = random.permutation(list(combinations(sorted(shelf.models), 2))).tolist()
    return filter(None, chain.from_iterable(zip_longest(*(slots(*models) for models in matchups))))
