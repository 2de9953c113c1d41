"""Which stored replies may meet in a battle, and reading them in pairs."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from hashlib import blake2b
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import ColumnElement, Row, select

from arena.battles.participants import may_be_drawn
from arena.battles.self_naming import NameWatch
from arena.battles.values import Round
from arena.checks import Recipe
from arena.core.db import db
from arena.core.errors import InvalidInput
from arena.core.items import Item, Message
from arena.core.thoughts import without_thoughts
from arena.datasets.models import Dataset, DatasetVersion
from arena.datasets.versions import current_version, load_items, task_of
from arena.llms.models import LLM
from arena.runs.models import NO_REPLY, Result, Run, Status
from arena.stats.pair_counts import Ints

CHUNK = 100


class Slot(NamedTuple):
    position: int
    first_llm_id: int
    second_llm_id: int


@dataclass(frozen=True)
class Pair:
    slot: Slot
    models: tuple[LLM, LLM]
    item: Item
    # The system message and any worked turns.
    context: list[Message]
    rounds: list[Round]

    @cached_property
    def prompt_key(self) -> int:
        return _key([self.context, [each.prompt for each in self.rounds]])

    @cached_property
    def key(self) -> int:
        """The same with the sides swapped, and for a later run that got the same replies."""
        return _key([self.prompt_key, sorted(zip(self.slot[1:], self.replies, strict=True))])

    @property
    def replies(self) -> tuple[list[str], list[str]]:
        return [each.first for each in self.rounds], [each.second for each in self.rounds]

    @cached_property
    def names_itself(self) -> bool:
        asked = [*(message.content for message in self.context), *(each.prompt for each in self.rounds)]
        return any(
            NameWatch([llm.name, llm.model_name], asked).sees("\n".join([*replies, "", ""]))
            for llm, replies in zip(self.models, self.replies, strict=True)
        )


class Shelf:
    """One run of each approved model that has answered the dataset's present prompts."""

    def __init__(self, dataset: Dataset) -> None:
        self._name, self._version = dataset.name, current_version(dataset)
        runs = _usable_runs(self._version) if self._version else []
        self.models = {llm.id: llm for llm, _ in runs}
        self._runs = {llm.id: run_id for llm, run_id in runs}
        self.recipe = task_of(self._version).recipe if self._version else Recipe()
        self._positions: dict[int, Ints] = {}

    def require_two(self) -> None:
        if len(self.models) < 2:
            raise InvalidInput(
                f"A battle on stored replies needs finished runs of two approved models on {self._name} "
                f"as it is now, and there are {len(self.models)}.",
                field="datasetId",
            )

    def shared_positions(self, first_llm_id: int, second_llm_id: int) -> Ints:
        """Those that both were asked, which the index alone can say."""
        for llm_id in {first_llm_id, second_llm_id} - self._positions.keys():
            answered = db.session.scalars(select(Result.position).where(*self._results_of(llm_id)))
            self._positions[llm_id] = np.fromiter(answered, dtype=np.int64)
        return np.intersect1d(self._positions[first_llm_id], self._positions[second_llm_id])

    def pairs(self, slots: Iterable[Slot]) -> Iterator[list[Pair]]:
        """A chunk at a time. A slot that lacks a reply is left out."""
        present = (slot for slot in slots if set(slot[1:]) <= self.models.keys())
        while self._version and (chunk := list(islice(present, CHUNK))):
            task, items = (
                task_of(self._version),
                load_items(self._version.id, [slot.position for slot in chunk]),
            )
            replies, pairs = self._read(chunk), []
            for slot in chunk:
                sides = [replies.get((llm_id, slot.position)) for llm_id in slot[1:]]
                if sides[0] and sides[1] and (item := items.get(slot.position)):
                    *context, asked = task.prompt(item)
                    rounds = list(map(Round, [asked.content, *item.follow_ups], sides[0], sides[1]))
                    models = self.models[slot.first_llm_id], self.models[slot.second_llm_id]
                    pairs.append(Pair(slot, models, item, context, rounds))
            yield pairs

    def _read(self, slots: Sequence[Slot]) -> dict[tuple[int, int], list[str]]:
        columns, replies = select(Result.position, Result.reply, Result.later_replies, Result.tool_calls), {}
        for llm_id in {llm_id for slot in slots for llm_id in slot[1:]}:
            wanted = Result.position.in_([slot.position for slot in slots if llm_id in slot[1:]])
            for row in db.session.execute(
                columns.where(wanted, Result.outcome.not_in(NO_REPLY), *self._results_of(llm_id))
            ):
                replies[llm_id, row.position] = _turns(row)
        return replies

    def _results_of(self, llm_id: int) -> tuple[ColumnElement[bool], ...]:
        return Result.run_id == self._runs[llm_id], Result.repeat == 0


def _usable_runs(version: DatasetVersion) -> list[tuple[LLM, int]]:
    """The better run of a model comes later: a whole one rather than a trial, and then the newer."""

    def prompts(of: DatasetVersion) -> object:
        recipe = task_of(of).recipe
        return of.content_id, recipe.system, recipe.template

    versions = db.session.scalars(select(DatasetVersion).filter_by(dataset_id=version.dataset_id))
    alike = [each.id for each in versions if prompts(each) == prompts(version)]
    runs = (
        select(LLM, Run.id)
        .join(Run, Run.llm_id == LLM.id)
        .where(Run.version_id.in_(alike), Run.status.in_((Status.DONE, Status.INCOMPLETE)))
        .where(may_be_drawn())
        # With a template or examples of their own, a member could make any model reply badly.
        .where(Run.counts_for_cell | (Run.custom_template.is_(None) & (Run.shots == 0)))
        # A reply may repeat the examples that it was shown.
        .where(~Run.examples_hidden, ~Run.examples.has(Dataset.hidden))
    )
    return [(llm, run_id) for llm, run_id in db.session.execute(runs.order_by(Run.counts_for_cell, Run.id))]


def _turns(result: Row[*tuple[Any, ...]]) -> list[str]:
    calls = [f"{name}({json.dumps(given, ensure_ascii=False)})" for name, given in result.tool_calls or ()]
    first = "\n\n".join(filter(None, [without_thoughts(result.reply or ""), *calls]))
    return [first, *map(without_thoughts, result.later_replies)]


def _key(value: object) -> int:
    return int.from_bytes(blake2b(json.dumps(value).encode(), digest_size=8).digest(), signed=True)
