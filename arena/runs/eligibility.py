"""Which model may be sent which content, and who may read what came back."""

import hashlib
import json

from sqlalchemy import update

from arena.accounts.models import User
from arena.checks import Task
from arena.checks.preparing import kinds_of, needs_judge
from arena.core.db import db, find
from arena.core.errors import InvalidInput
from arena.core.settings import settings
from arena.datasets.catalog import get_dataset, may_see_items
from arena.datasets.models import Dataset
from arena.datasets.signals import dataset_leaving
from arena.datasets.versions import get_version, task_of
from arena.llms.endpoints import identity
from arena.llms.models import LLM
from arena.llms.registry import get_llm, judge_llm
from arena.runs.models import Run


class CannotRun(InvalidInput):
    pass


def check_recipient(llm: LLM, *, confidential: bool) -> None:
    if not llm.api_url:
        raise CannotRun(f"{llm.name} has no api_url, so it cannot be called.")
    if confidential and not llm.approved:
        raise CannotRun(f"{llm.name} is not approved, and a hidden dataset goes to approved models only.")


def check_can_go_on(run: Run) -> tuple[LLM, LLM | None]:
    """The run's model and judge, unless a change since would falsify its score or leak its items."""
    model = get_llm(run.llm_id)
    judge = find(LLM, run.judge_id) if run.judge_id else None
    for llm in filter(None, (None if run.imported else model, judge)):
        check_recipient(llm, confidential=is_confidential(run))
    check_can_be_checked(run_task(run))
    if run.replied and not run.imported and model.model_name != run.model_name:
        raise CannotRun("The model's model_name has changed since this run's replies. Start a new run.")
    if run.shots and run.examples_version_id is None:
        raise CannotRun("The dataset that the examples came from has been deleted. Start a new run.")
    return model, judge


def run_task(run: Run) -> Task:
    return task_of(get_version(run.version_id)).worded(system=run.custom_system, template=run.custom_template)


def check_can_be_checked(task: Task) -> None:
    for kind in kinds_of(task):
        if obstacle := kind.obstacle(settings()):
            raise CannotRun(obstacle)


def judge_for(task: Task) -> LLM | None:
    """The judge that the task's checks need. Open prompts can do without one, since people score them too."""
    if not needs_judge(task):
        return None
    if task.recipe.judge_id is not None:
        if (named := find(LLM, task.recipe.judge_id)) is None:
            raise CannotRun("The judge that the recipe names has been deleted. Name another in its judgeId.")
        return named
    if (marked := judge_llm()) is None and not task.subjective:
        raise CannotRun("The recipe needs a judge. Name one in its judgeId, or mark a model is_judge.")
    return marked


def endpoint_digest(llm: LLM) -> str:
    """Of the settings that decide which model answers, and how. A new key is no change."""
    return hashlib.sha256(json.dumps(identity(llm), sort_keys=True).encode()).hexdigest()


def endpoint_columns(run: Run, llm: LLM) -> dict[str, object]:
    """What the run records as it goes on with the model as that is now."""
    digest = endpoint_digest(llm)
    changed = bool(run.replied) and (run.endpoint_changed or digest != run.endpoint_digest)
    return {"model_name": llm.model_name, "endpoint_digest": digest, "endpoint_changed": changed}


def is_standard(run: Run) -> bool:
    """Any other run is only for those who may see the items.

    Chosen words ("Reply only A") or a few chosen questions would make scores and token counts spell them out.
    """
    is_worded = run.custom_template is not None or run.custom_system is not None
    return not (is_worded or run.shots or run.limit)


def is_confidential(run: Run) -> bool:
    return not may_read_items(None, run)


def may_read_items(user: User | None, run: Run) -> bool:
    return _may_read(user, run, get_dataset(run.dataset_id), find(Dataset, run.examples_dataset_id or 0))


def may_read_as_loaded(user: User | None, run: Run) -> bool:
    """Like `may_read_items`, with no query where the run came with its datasets, as in a list."""
    return _may_read(user, run, run.dataset, run.examples)


def _may_read(user: User | None, run: Run, dataset: Dataset, examples: Dataset | None) -> bool:
    """The stored prompts hold the examples too, so those must be readable as well."""
    if not may_see_items(user, dataset):
        return False
    if examples:
        return may_see_items(user, examples)
    return not run.examples_hidden or (user is not None and user.is_admin)


@dataset_leaving.connect
def _keep_examples_hidden(dataset: Dataset) -> None:
    """It may have been hidden after the runs took their examples from it."""
    if dataset.hidden:
        db.session.execute(update(Run).filter_by(examples_dataset_id=dataset.id).values(examples_hidden=True))
