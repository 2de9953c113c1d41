"""Lists a dataset's suspect keys, from the answers that its runs have stored."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import func, select
from sqlalchemy.orm import joinedload

from arena.accounts.models import User
from arena.core.db import db, find
from arena.core.errors import Unauthorized
from arena.core.items import Item
from arena.datasets.catalog import get_dataset, may_edit, may_see_items
from arena.datasets.models import DatasetVersion
from arena.datasets.versions import current_version, load_items, task_of
from arena.grading.text import comparable
from arena.runs.eligibility import may_read_as_loaded
from arena.runs.models import Outcome, Result, Run, Status
from arena.stats.consensus import MIN_AGREEING, Dissent, dissent, weight
from arena.suspects.models import Dismissal

# The checks whose stored answer could stand as a key.
_READING_A_KEY = {"answer", "label", "number"}


@dataclass(frozen=True)
class Suspect:
    position: int
    item: Item
    proposed: str
    agreeing: list[Run]
    answered: int


@dataclass(frozen=True)
class Suspects:
    data: list[Suspect]
    total: int
    page: int
    page_size: int
    models: int


def list_suspects(user: User | None, dataset_id: int, page_size: int, page: int = 1) -> Suspects:
    """The likeliest first."""
    if not may_see_items(user, dataset := get_dataset(dataset_id)):
        raise Unauthorized
    version = current_version(dataset)
    runs = _witnesses(user, version) if version and _has_keys(version) else {}
    if version is None or len(runs) < MIN_AGREEING:
        return Suspects([], 0, page, page_size, len(runs))
    answers, spellings = _answers(version, list(runs))
    weights = {run.id: weight((run.credit or 0) / 100) for run in runs.values()}
    found: dict[int, Dissent] = {
        position: against for position, given in answers.items() if (against := dissent(given, weights))
    }
    ranked = sorted(found, key=lambda position: (-round(found[position].strength, 9), position))
    shown = ranked[(page - 1) * page_size : page * page_size]
    items = load_items(version.id, shown)
    suspects = [
        Suspect(
            position,
            items[position],
            spellings[position, found[position].answer],
            [runs[run_id] for run_id in found[position].agreeing],
            len(answers[position]),
        )
        for position in shown
    ]
    return Suspects(suspects, len(ranked), page, page_size, len(runs))


def _has_keys(version: DatasetVersion) -> bool:
    return any(check["type"] in _READING_A_KEY for check in task_of(version).recipe.checks)


def _witnesses(user: User | None, version: DatasetVersion) -> dict[int, Run]:
    """Each model's newest whole run on this file and recipe. Variants of one model are one witness."""
    revisions = select(DatasetVersion).filter_by(dataset_id=version.dataset_id)
    recipe = task_of(version).recipe
    alike = [
        each.id
        for each in db.session.scalars(revisions)
        if each.content_id == version.content_id and task_of(each).recipe == recipe
    ]
    whole = select(Run).filter_by(status=Status.DONE, counts_for_cell=True).where(Run.version_id.in_(alike))
    loaded = whole.options(joinedload(Run.llm), joinedload(Run.dataset), joinedload(Run.examples))
    runs = db.session.scalars(loaded.order_by(Run.id))
    newest = {run.llm.endpoint_id: run for run in runs if _is_trusted(run) and may_read_as_loaded(user, run)}
    return {run.id: run for run in newest.values()}


def _is_trusted(run: Run) -> bool:
    """Any member could make a few models of their own agree on an answer, or variants of anyone's."""
    if run.llm.base_id and not run.imported:
        return may_edit(find(User, run.llm.author_id or 0), run.dataset)
    return (run.llm.approved and not run.imported) or may_edit(find(User, run.author_id or 0), run.dataset)


def _answers(
    version: DatasetVersion, run_ids: Sequence[int]
) -> tuple[dict[int, dict[int, str | None]], dict[tuple[int, str], str]]:
    """Each run's answer where several were wrong, with None for the key; and how each answer was written."""
    first = Result.run_id.in_(run_ids), Result.repeat == 0, Result.answer.is_not(None)
    missed = select(Result.position).where(*first, Result.outcome == Outcome.WRONG).group_by(Result.position)
    rows = select(Result.position, Result.run_id, Result.outcome, Result.answer).where(
        *first,
        Result.outcome.in_((Outcome.CORRECT, Outcome.WRONG)),
        Result.position.in_(missed.having(func.count() >= MIN_AGREEING)),
        Result.position.not_in(select(Dismissal.position).filter_by(upload_id=version.content_id)),
    )
    answers: dict[int, dict[int, str | None]] = defaultdict(dict)
    spellings: dict[tuple[int, str], str] = {}
    for position, run_id, outcome, answer in db.session.execute(rows.order_by(Result.run_id)):
        if answer and str(position) not in (version.corrections or {}):
            answers[position][run_id] = None if outcome == Outcome.CORRECT else comparable(answer)
            spellings.setdefault((position, comparable(answer)), answer)
    return answers, spellings
