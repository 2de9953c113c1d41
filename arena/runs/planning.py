"""What a request to test would ask, pair by pair, before anything is spent."""

from dataclasses import dataclass, field

from sqlalchemy import select

from arena.accounts.models import User
from arena.core.db import db
from arena.core.errors import InvalidInput, NotFound, Unauthorized
from arena.datasets.catalog import get_dataset, may_see_items
from arena.datasets.content import load_items
from arena.datasets.models import Dataset
from arena.grading import check_template, default_template
from arena.llms.models import LLM
from arena.llms.registry import get_llm, judge_llm
from arena.runs.eligibility import CannotRun, check_recipient, endpoint_digest
from arena.runs.models import ACTIVE, Run
from arena.runs.selection import chosen_positions, chunks

DEFAULT_SHOTS = 5
ALREADY_ACTIVE = "This cell already has an active run."

Pair = tuple[int, int]


@dataclass(frozen=True)
class Options:
    template: str | None = None
    examples_dataset_id: int | None = None
    shots: int | None = None
    limit: int | None = None
    seed: int = 0


@dataclass(frozen=True)
class Skipped:
    llm_id: int
    dataset_id: int
    reason: str


@dataclass(frozen=True)
class Planned:
    """`run` is not stored yet."""

    run: Run
    llm: LLM
    judge: LLM | None
    calls: int

    @property
    def judge_calls(self) -> int:
        return self.run.total if self.judge else 0

    @property
    def seconds(self) -> float | None:
        """The least time that the models' `api_RPM` allows; None where neither has one."""
        work = ((self.llm, self.calls), (self.judge, self.judge_calls))
        waits = [60 * calls / llm.api_rpm for llm, calls in work if llm and llm.api_rpm]
        return sum(waits) if waits else None


@dataclass
class Plan:
    runs: list[Planned] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)

    @property
    def calls(self) -> int:
        return sum(planned.calls + planned.judge_calls for planned in self.runs)

    @property
    def seconds(self) -> float | None:
        """Models work side by side, and one model's runs share its limit."""
        by_model: dict[int, float] = {}
        for planned in self.runs:
            if planned.seconds is not None:
                by_model[planned.llm.id] = by_model.get(planned.llm.id, 0) + planned.seconds
        return max(by_model.values(), default=None)


@dataclass(frozen=True)
class _Workload:
    total: int
    calls: int
    template: str


def select_pairs(llm_id: int | None, dataset_id: int | None) -> list[Pair]:
    """One cell, a row, a column or the whole table, as (model, dataset)."""
    llms = db.session.scalars(select(LLM.id).order_by(LLM.id)) if llm_id is None else [get_llm(llm_id).id]
    every_dataset = select(Dataset.id).order_by(Dataset.id)
    datasets = db.session.scalars(every_dataset).all() if dataset_id is None else [get_dataset(dataset_id).id]
    return [(llm, dataset) for llm in llms for dataset in datasets]


def plan_runs(actor: User, pairs: list[Pair], options: Options) -> Plan:
    planner = _Planner(actor, options)
    llms = {llm_id: get_llm(llm_id) for llm_id in {llm_id for llm_id, _ in pairs}}
    datasets = {dataset_id: get_dataset(dataset_id) for dataset_id in {dataset_id for _, dataset_id in pairs}}
    plan = Plan()
    for llm_id, dataset_id in pairs:
        try:
            plan.runs.append(planner.plan(llms[llm_id], datasets[dataset_id]))
        except CannotRun as obstacle:
            plan.skipped.append(Skipped(llm_id, dataset_id, obstacle.message))
    return plan


class _Planner:
    def __init__(self, actor: User, options: Options) -> None:
        if options.template is not None:
            check_template(options.template)
        self._actor, self._options = actor, options
        self._examples = _examples_dataset(actor, options)
        self._judge = judge_llm()
        active = select(Run.llm_id, Run.dataset_id).where(Run.status.in_(ACTIVE))
        self._active = {(llm_id, dataset_id) for llm_id, dataset_id in db.session.execute(active)}
        self._workloads: dict[int, _Workload] = {}

    def plan(self, llm: LLM, dataset: Dataset) -> Planned:
        options, examples = self._options, self._examples
        judge = self._judge if dataset.subjective else None
        if dataset.version_id is None:
            raise CannotRun(f"{dataset.name} has no content yet: upload a file first.")
        if examples and examples.id == dataset.id:
            raise CannotRun("The examples must come from another dataset than the questions.")
        for recipient in filter(None, (llm, judge)):
            check_recipient(recipient, confidential=dataset.hidden or bool(examples and examples.hidden))
        if (llm.id, dataset.id) in self._active:
            raise CannotRun(ALREADY_ACTIVE)
        if dataset.id not in self._workloads:
            self._workloads[dataset.id] = _workload(dataset, dataset.version_id, options)
        workload = self._workloads[dataset.id]
        is_standard = options.template is None and examples is None
        run = Run(
            llm_id=llm.id,
            dataset_id=dataset.id,
            version_id=dataset.version_id,
            author_id=self._actor.id,
            subjective=dataset.subjective,
            counts_for_cell=options.limit is None and (is_standard or self._actor.is_admin),
            custom_template=options.template,
            template=workload.template,
            examples_dataset_id=examples and examples.id,
            examples_version_id=examples and examples.version_id,
            examples_hidden=bool(examples and examples.hidden),
            shots=(options.shots or DEFAULT_SHOTS) if examples else 0,
            limit=options.limit,
            seed=options.seed,
            model_name=llm.model_name,
            endpoint_digest=endpoint_digest(llm),
            judge_id=judge and judge.id,
            judge_name=judge and judge.name,
            total=workload.total,
        )
        return Planned(run, llm, judge, workload.calls)


def _examples_dataset(actor: User, options: Options) -> Dataset | None:
    if options.examples_dataset_id is None and options.shots:
        raise InvalidInput("shots needs examplesDatasetId, the dataset to take them from.", field="shots")
    if options.examples_dataset_id is None or options.shots == 0:
        return None
    try:
        examples = get_dataset(options.examples_dataset_id)
    except NotFound as missing:
        raise InvalidInput(missing.message, field="examplesDatasetId") from None
    if not may_see_items(actor, examples):
        raise Unauthorized
    if examples.version_id is None:
        raise InvalidInput(
            f"{examples.name} has no content to take examples from.", field="examplesDatasetId"
        )
    return examples


def _workload(dataset: Dataset, version_id: int, options: Options) -> _Workload:
    positions = chosen_positions(dataset.content_size, options.limit, options.seed)
    follow_ups = sum(
        len(item.follow_ups)
        for chunk in (chunks(positions) if dataset.subjective else ())
        for item in load_items(version_id, chunk).values()
    )
    (first,) = load_items(version_id, positions[:1]).values()
    return _Workload(len(positions), len(positions) + follow_ups, options.template or default_template(first))
