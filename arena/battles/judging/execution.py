"""The worker's job: show the judge each pair in both orders, and store its votes."""

import logging
import threading
from collections.abc import Iterator
from contextlib import closing
from functools import partial

from sqlalchemy import select

from arena.accounts.models import User
from arena.battles import ledger
from arena.battles.judging import control
from arena.battles.judging.models import JOB, JudgedPair, Judging
from arena.battles.judging.planning import check_judge
from arena.battles.judging.verdicts import Choice, pair_prompt, read_choice
from arena.battles.models import Source
from arena.battles.participants import contender_for
from arena.battles.stored.replies import CHUNK, Pair, Shelf, Slot
from arena.battles.values import Verdict, as_result
from arena.caller import CallFailed, CallRefused, Connection
from arena.core.db import OUTAGES, db, find, lock
from arena.core.errors import ArenaError, InvalidInput
from arena.datasets.catalog import get_dataset
from arena.llms import calls, quota
from arena.llms.models import LLM
from arena.runs.models import ACTIVE, Status
from arena.runs.steps.attempt import Attempt
from arena.runs.working import jobs
from arena.runs.working.outages import patiently
from arena.runs.working.pump import Call, Pump
from arena.stats.votes.pair_judges import settled

log = logging.getLogger(__name__)


@jobs.kind(JOB)
def carry_out(subject: str, shift: jobs.Shift) -> None:
    if (judging := lock(Judging, int(subject))) is None:
        return
    error = None
    if judging.status in ACTIVE:
        judging.status = Status.RUNNING
        db.session.commit()
        try:
            error = _Sitting(judging, shift).hold()
        except ArenaError as refusal:
            db.session.rollback()
            error = refusal.message
        except OUTAGES:
            raise
        except Exception:
            # Left to be tried again, it would pay for the same calls each time.
            log.exception("A judge's voting met a fault of ours.")
            db.session.rollback()
            error = "An internal error stopped the judge; the worker's log has the details."
    if not shift.stopping.is_set():
        control.conclude(int(subject), error)


class _Sitting:
    def __init__(self, judging: Judging, shift: jobs.Shift) -> None:
        self._id, self._dataset_id, self._judge_id = judging.id, judging.dataset_id, judging.judge_id or 0
        self._total, self._stopping, self._pools = judging.total, shift.stopping, shift.pools
        if (author := find(User, judging.author_id or 0)) is None:
            raise InvalidInput("The account that asked for these votes has been deleted.")
        self._tab = quota.Tab(author, judging.prepaid)
        self._obstacle: ArenaError | None = None

    def hold(self) -> str | None:
        """The last cause of a failure."""
        judge, halt = check_judge(find(LLM, self._judge_id)), threading.Event()
        connection = calls.connect(judge, background=True, cancel=halt, tab=self._tab.where_due(judge))
        with closing(connection), self._pools.for_model(judge.endpoint_id, connection.concurrency) as pool:
            pump = Pump(pool, halt)
            try:
                pump.run(
                    self._calls(connection),
                    lambda batch: patiently(partial(self._store, batch), self._stopping),
                )
            finally:
                halt.set()
        failure = pump.breaker.fatal or self._obstacle or pump.breaker.last_failure
        return failure.message if failure else None

    def _calls(self, judge: Connection) -> Iterator[Call]:
        """An obstacle ends the calls and not the pump, which has yet to store those in flight."""
        try:
            for start in range(0, self._total, CHUNK):
                for call in patiently(partial(self._load, judge, start), self._stopping):
                    yield partial(patiently, call, self._stopping)
        except ArenaError as error:
            self._obstacle = error

    def _load(self, judge: Connection, start: int) -> list[Call]:
        check_judge(find(LLM, self._judge_id))
        waiting = select(JudgedPair).filter_by(judging_id=self._id, winner=None)
        rows = db.session.scalars(waiting.where(JudgedPair.number.between(start, start + CHUNK - 1))).all()
        numbers, shelf = {row.pair_key: row.number for row in rows}, Shelf(get_dataset(self._dataset_id))
        chunks = shelf.pairs(Slot(row.position, row.first_llm_id, row.second_llm_id) for row in rows)
        pairs = [pair for chunk in chunks for pair in chunk if pair.key in numbers]
        contenders = {llm.id: contender_for(llm) for llm in {llm for pair in pairs for llm in pair.models}}
        db.session.commit()
        return [
            partial(
                _ask,
                judge,
                pair,
                shelf.recipe.rubric,
                numbers[pair.key],
                [contenders[id_] for id_ in pair.slot[1:]],
            )
            for pair in pairs
        ]

    def _store(self, batch: list[Attempt]) -> bool:
        """Whether to go on."""
        judging = lock(Judging, self._id) if batch else find(Judging, self._id)
        if judging and (batch or judging.prepaid != self._tab.prepaid):
            judging.prepaid = self._tab.prepaid
            votes = [self._record(judging, **each.columns) for each in batch if not each.failure]
            ledger.add_votes([vote for vote in votes if vote])
        db.session.commit()
        return judging is not None and judging.status in ACTIVE and not self._stopping.is_set()

    def _record(
        self,
        judging: Judging,
        number: int,
        pair: Pair,
        sides: list[int],
        choices: list[Choice | None],
        cost: float | None,
    ) -> ledger.Vote | None:
        row = db.session.get(JudgedPair, (self._id, number), populate_existing=True)
        if row is None or row.winner is not None:
            return None
        # In the second order, the first answer is the second side's.
        one, other = (
            None if choice is None else [0, *shown][choice.winner]
            for choice, shown in zip(choices, (sides, sides[::-1]), strict=True)
        )
        first_length, second_length = (sum(map(len, replies)) for replies in pair.replies)
        row.winner = settled(one, other)
        row.flipped = None if None in (one, other) else one != other
        row.longer = None if first_length == second_length else sides[second_length > first_length]
        judging.completed += 1
        if cost is not None:
            judging.cost = (judging.cost or 0) + cost
        if row.flipped is None:
            return None
        return ledger.Vote(
            source=Source.JUDGED,
            first_id=sides[0],
            second_id=sides[1],
            voter_id=None,
            verdict=Verdict([0, *sides].index(row.winner)),
            rounds=len(pair.rounds),
            result=as_result(pair.rounds),
            feedback=f"{judging.judge_name}: "
            + "\nWith the sides swapped: ".join(each.reason for each in choices if each),
            dataset_id=self._dataset_id,
            prompt_key=pair.prompt_key,
            pair_key=pair.key,
        )


def _ask(judge: Connection, pair: Pair, rubric: str | None, number: int, sides: list[int]) -> Attempt:
    """Runs on a pool's thread, and touches no table."""
    choices: list[Choice | None] = []
    costs = []
    for swapped in (False, True):
        try:
            reply = judge.ask(pair_prompt(pair, rubric, swapped=swapped), deterministic=True)
        except CallRefused:
            choices.append(None)
        except CallFailed as failure:
            return Attempt({}, failure)
        else:
            choices.append(read_choice(reply.text, [*pair.replies[0], *pair.replies[1]]))
            costs.append(judge.cost(reply))
    known = [cost for cost in costs if cost is not None]
    return Attempt(
        {
            "number": number,
            "pair": pair,
            "sides": sides,
            "choices": choices,
            "cost": sum(known) if known else None,
        }
    )
