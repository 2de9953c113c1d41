"""Which model may be sent which content, and who may read what came back."""

import hashlib
import json

from arena.accounts.models import User
from arena.core.db import find
from arena.core.errors import InvalidInput
from arena.datasets.catalog import get_dataset, may_see_items
from arena.datasets.models import Dataset
from arena.llms.endpoints import masked
from arena.llms.models import LLM
from arena.llms.registry import get_llm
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
    for llm in filter(None, (model, judge)):
        check_recipient(llm, confidential=is_confidential(run))
    if run.replied and model.model_name != run.model_name:
        raise CannotRun("The model's model_name has changed since this run's replies. Start a new run.")
    if run.shots and run.examples_version_id is None:
        raise CannotRun("The dataset that the examples came from has been deleted. Start a new run.")
    return model, judge


def endpoint_digest(llm: LLM) -> str:
    """Of the settings that decide which model answers, and how. A new key is no change."""
    shown = masked(llm)
    settings = shown["api_url"], shown["api_data"], llm.model_name, llm.preset, llm.response_path
    return hashlib.sha256(json.dumps(settings, sort_keys=True).encode()).hexdigest()


def endpoint_columns(run: Run, llm: LLM) -> dict[str, object]:
    """What the run records as it goes on with the model as that is now."""
    digest = endpoint_digest(llm)
    changed = bool(run.replied) and (run.endpoint_changed or digest != run.endpoint_digest)
    return {"model_name": llm.model_name, "endpoint_digest": digest, "endpoint_changed": changed}


def is_confidential(run: Run) -> bool:
    return not may_read_items(None, run)


def may_read_items(user: User | None, run: Run) -> bool:
    """The stored prompts hold the examples too, so those must be readable as well."""
    if not may_see_items(user, get_dataset(run.dataset_id)):
        return False
    if examples := find(Dataset, run.examples_dataset_id or 0):
        return may_see_items(user, examples)
    return not run.examples_hidden or (user is not None and user.is_admin)
