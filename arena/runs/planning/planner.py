"""Drafts a run for each pair of a model and a dataset, or says why there can be none."""

from typing import Any

from sqlalchemy import select

from arena.accounts.models import User
from arena.checks import Task
from arena.checks.preparing import check_words
from arena.core.db import db, find
from arena.core.errors import InvalidInput, NotFound, Unauthorized
from arena.datasets.catalog import get_dataset, may_see_items
from arena.datasets.models import Dataset, DatasetVersion
from arena.datasets.recipes import draft_recipe
from arena.datasets.versions import get_version, task_of
from arena.grading import check_template
from arena.grading.prompts import PLACEHOLDERS
from arena.llms.calls import why_no_tools
from arena.llms.models import LLM
from arena.llms.registry import get_llm
from arena.runs.eligibility import (
    CannotRun,
    check_can_be_checked,
    check_recipient,
    endpoint_digest,
    is_standard,
    judge_for,
    run_task,
)
from arena.runs.models import ACTIVE, Run, Status
from arena.runs.planning.plan import Options, Pair, Plan, Planned, Skipped
from arena.runs.planning.workload import Workload, measure

DEFAULT_SHOTS = 5
ALREADY_ACTIVE = "This cell already has an active run."


def select_pairs(llm_id: int | None, dataset_id: int | None) -> list[Pair]:
    """One cell, a row, a column or the whole table, as (model, dataset)."""
    every_model = select(LLM.id).filter_by(judge_only=False).order_by(LLM.id)
    llms = db.session.scalars(every_model) if llm_id is None else [get_llm(llm_id).id]
    every_dataset = select(Dataset.id).order_by(Dataset.id)
    datasets = db.session.scalars(every_dataset).all() if dataset_id is None else [get_dataset(dataset_id).id]
    return [(llm, dataset) for llm in llms for dataset in datasets]


def plan_runs(actor: User, pairs: list[Pair], options: Options) -> Plan:
    llms = {llm_id: get_llm(llm_id) for llm_id in {llm_id for llm_id, _ in pairs}}
    datasets = {dataset_id: get_dataset(dataset_id) for dataset_id in {dataset_id for _, dataset_id in pairs}}
    planner = _Planner(actor, options, list(datasets.values()), in_bulk=len(llms) > 1)
    plan = Plan()
    for llm_id, dataset_id in pairs:
        try:
            plan.runs.append(planner.plan(llms[llm_id], datasets[dataset_id]))
        except CannotRun as obstacle:
            if isinstance(obstacle, _NotTheirs) and len(pairs) == 1:
                raise Unauthorized(obstacle.message) from None
            plan.skipped.append(Skipped(llm_id, dataset_id, obstacle.message))
    return plan


class _NotTheirs(CannotRun):
    pass


class _Planner:
    def __init__(self, actor: User, options: Options, datasets: list[Dataset], *, in_bulk: bool) -> None:
        self._actor, self._options, self._in_bulk = actor, options, in_bulk
        self._examples = _examples_dataset(actor, options)
        self._versions = _versions(actor, options, datasets)
        if options.template is not None:
            tasks = [
                task_of(self._versions[each.id])
                for each in datasets
                if each.id in self._versions and may_see_items(actor, each)
            ]
            columns = [name for task in tasks for name in task.prompt_names]
            check_template(options.template, columns=columns, asking=set(columns).difference(PLACEHOLDERS))
        active = select(Run.llm_id, Run.dataset_id).where(Run.status.in_(ACTIVE))
        self._active = {(llm_id, dataset_id) for llm_id, dataset_id in db.session.execute(active)}
        self._workloads: dict[tuple[Any, ...], Workload] = {}

    def plan(self, llm: LLM, dataset: Dataset) -> Planned:
        examples = self._examples
        if dataset.id not in self._versions:
            raise CannotRun(f"{dataset.name} has no content yet: upload a file first.")
        if examples and examples.id == dataset.id:
            raise CannotRun("The examples must come from another dataset than the questions.")
        run = self._draft(llm, dataset, self._versions[dataset.id])
        if (llm.base_id or not is_standard(run)) and not may_see_items(self._actor, dataset):
            raise _NotTheirs(
                f"{dataset.name} is hidden: a template, examples, a trial or a variant needs the "
                "right to see its items."
            )
        if self._in_bulk and llm.base_id and not may_see_items(find(User, llm.author_id or 0), dataset):
            raise CannotRun(
                f"{dataset.name} is hidden from this variant's author. If you trust it, test it alone."
            )
        task = _checked_task(run)
        judge = judge_for(task)
        run.judge_id, run.judge_name = (judge.id, judge.name) if judge else (None, None)
        workload = self._workload(run, llm)
        for recipient in filter(None, (None if run.imported else llm, judge)):
            check_recipient(recipient, confidential=dataset.hidden or bool(examples and examples.hidden))
        if (llm.id, dataset.id) in self._active:
            raise CannotRun(ALREADY_ACTIVE)
        if workload.needs_tools and not run.imported and (reason := why_no_tools(llm)):
            raise CannotRun(reason)
        run.template = workload.template
        calls = 0 if run.imported else workload.calls
        return Planned(run, llm, judge, calls, workload.judge_calls if judge else 0, workload.reused)

    def _draft(self, llm: LLM, dataset: Dataset, version: DatasetVersion) -> Run:
        options, examples = self._options, self._examples
        is_plain = options.template is None and examples is None
        return Run(
            llm_id=llm.id,
            dataset_id=dataset.id,
            version_id=version.id,
            author_id=self._actor.id,
            subjective=version.subjective,
            counts_for_cell=options.limit is None and (is_plain or self._actor.is_admin),
            custom_system=llm.system,
            custom_template=llm.template if options.template is None else options.template,
            examples_dataset_id=examples and examples.id,
            examples_version_id=examples and examples.version_id,
            examples_hidden=bool(examples and examples.hidden),
            shots=(options.shots or DEFAULT_SHOTS) if examples else 0,
            limit=options.limit,
            seed=options.seed,
            repeats=options.repeats,
            reuse=options.reuse,
            imported=options.imported,
            model_name=llm.model_name,
            endpoint_digest=endpoint_digest(llm),
            total=min(version.size, options.limit or version.size) * options.repeats,
        )

    def _workload(self, run: Run, llm: LLM) -> Workload:
        """Imported replies are reused only to score an import again, and are never mixed with our own."""
        if run.reuse and _was_last_imported(run):
            run.imported = True
            if not (workload := measure(run)).calls or not llm.api_url:
                return workload
            run.imported = False
        alike = run.version_id, run.custom_system, run.custom_template, run.reuse and run.llm_id
        if alike not in self._workloads:
            self._workloads[alike] = measure(run)
        return self._workloads[alike]


def _versions(actor: User, options: Options, datasets: list[Dataset]) -> dict[int, DatasetVersion]:
    if options.recipe is None:
        return {each.id: get_version(each.version_id) for each in datasets if each.version_id}
    if options.limit is None or len(datasets) != 1:
        raise InvalidInput("A recipe here is for a trial, and needs datasetId and limit.", field="recipe")
    return {datasets[0].id: get_version(draft_recipe(actor, datasets[0].id, options.recipe))}


def _checked_task(run: Run) -> Task:
    task = run_task(run)
    check_can_be_checked(task)
    try:
        check_words(task)
    except InvalidInput as error:
        raise CannotRun(error.message) from None
    return task


def _was_last_imported(run: Run) -> bool:
    done = select(Run.imported).filter_by(
        llm_id=run.llm_id, dataset_id=run.dataset_id, status=Status.DONE, limit=None
    )
    return bool(db.session.scalar(done.order_by(Run.id.desc()).limit(1)))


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
