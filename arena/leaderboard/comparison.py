"""Two models on the same questions, paired question by question."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any

from sqlalchemy import Select, case, func, select
from sqlalchemy.orm import aliased

from arena.accounts.models import User
from arena.core.db import db, find
from arena.core.errors import InvalidInput
from arena.datasets.catalog import get_dataset, may_see_items
from arena.datasets.content import load_items
from arena.datasets.models import Dataset
from arena.leaderboard.cells import ENDPOINT_CHANGED
from arena.leaderboard.models import Cell, Source
from arena.llms.registry import get_llm
from arena.runs.eligibility import endpoint_digest
from arena.runs.models import Outcome, Result, Run, Status
from arena.stats.scores import Comparison, compare_means, compare_proportions

_First, _Second = aliased(Result), aliased(Result)
# How many questions ended in each pair of scores.
Tally = Counter[tuple[float, float]]
Pairs = Select[str, Any, Any]


def compare(
    viewer: User | None,
    dataset_id: int,
    llm1: int,
    llm2: int,
    *,
    run1: int | None = None,
    run2: int | None = None,
    page: int = 1,
    page_size: int = 100,
) -> dict[str, Any]:
    """The first model against the second, on the runs behind their cells unless runs are named."""
    dataset = get_dataset(dataset_id)
    first, second = _chosen_run(dataset, llm1, run1), _chosen_run(dataset, llm2, run2)
    if first.version_id != second.version_id:
        raise InvalidInput(
            f"Runs {first.id} and {second.id} were asked different versions of the dataset, "
            "so their questions cannot be paired. Run the older one again."
        )
    pairs = _pairs(first, second)
    by_subject = _tally(pairs)
    overall: Tally = sum(by_subject.values(), Counter())
    if not overall:
        what = "answer that a judge scored" if first.subjective else "question"
        raise InvalidInput(f"Runs {first.id} and {second.id} have no {what} in common.")
    # Which questions a model got wrong says something of them too, so a hidden dataset lists none.
    visible = may_see_items(viewer, dataset)
    return {
        "run1": first.id,
        "run2": second.id,
        **_summary(overall, first.subjective),
        "subjects": [
            {"subject": subject, **_summary(tally, first.subjective)}
            for subject, tally in sorted(by_subject.items())
        ],
        "warning": " ".join(_warnings(dataset, first, second, overall.total())) or None,
        "differences": _differences(pairs, first.version_id, page, page_size) if visible else [],
        "items_hidden": not visible,
        "page": page,
        "page_size": page_size,
    }


def _chosen_run(dataset: Dataset, llm_id: int, run_id: int | None) -> Run:
    llm = get_llm(llm_id)
    if run_id is None:
        cell = db.session.get(Cell, (llm.id, dataset.id))
        if not cell or not cell.run_id:
            reason = "its score was entered by hand" if cell and cell.source else "it has no finished run"
            raise InvalidInput(f"{llm.name} cannot be compared on {dataset.name}: {reason}.")
        run_id = cell.run_id
    run = find(Run, run_id)
    if not run or (run.llm_id, run.dataset_id) != (llm.id, dataset.id):
        raise InvalidInput(f"Run {run_id} is not a run of {llm.name} on {dataset.name}.")
    if run.status != Status.DONE:
        raise InvalidInput(f"Run {run.id} is {run.status}; only runs that are done can be compared.")
    return run


def _pairs(first: Run, second: Run) -> Pairs:
    """The subject and both scores of each question that both runs have a score for."""
    score1, score2 = (
        side.judge_score if first.subjective else case((side.outcome == Outcome.CORRECT, 100), else_=0)
        for side in (_First, _Second)
    )
    return (
        select(_First.subject, score1.label("score1"), score2.label("score2"))
        .join_from(_First, _Second, _First.position == _Second.position)
        .where(
            _First.run_id == first.id, _Second.run_id == second.id, score1.is_not(None), score2.is_not(None)
        )
    )


def _tally(pairs: Pairs) -> dict[str, Tally]:
    columns = pairs.subquery().c
    tallies: dict[str, Tally] = {}
    for subject, score1, score2, count in db.session.execute(
        select(columns.subject, columns.score1, columns.score2, func.count()).group_by(*columns)
    ):
        tallies.setdefault(subject, Counter())[score1, score2] = count
    return tallies


def _summary(tally: Tally, subjective: bool) -> dict[str, Any]:
    wins1 = sum(count for (score1, score2), count in tally.items() if score1 > score2)
    wins2 = sum(count for (score1, score2), count in tally.items() if score1 < score2)
    test: Comparison
    if subjective:
        test = compare_means([score1 - score2 for score1, score2 in tally.elements()])
    else:
        test = compare_proportions(wins1, wins2, tally.total())
    credit1, credit2 = (fmean([pair[side] for pair in tally], list(tally.values())) for side in (0, 1))
    return {
        "total": tally.total(),
        "credit1": credit1,
        "credit2": credit2,
        "wins1": wins1,
        "wins2": wins2,
    } | test._asdict()


def _warnings(dataset: Dataset, first: Run, second: Run, paired: int) -> list[str]:
    cells = [db.session.get(Cell, (run.llm_id, dataset.id)) for run in (first, second)]
    prompts = {(run.custom_template, run.examples_version_id, run.shots) for run in (first, second)}
    causes = {
        f"Only the {paired} questions that both runs have a score for are compared, "
        f"of {first.total} and {second.total}.": paired < max(first.total, second.total),
        "Both runs were asked an older version of the dataset.": first.version_id != dataset.version_id,
        "The runs used different templates or examples.": len(prompts) > 1,
        "The runs were scored by different judges.": first.judge_id != second.judge_id,
        "A model judged its own answers.": first.self_judged or second.self_judged,
        "This compares a judge's scores, not the people's scores on the leaderboard.": any(
            cell and cell.source == Source.PEOPLE for cell in cells
        ),
    }
    of_runs = [f"Run {run.id}: {warning}" for run in (first, second) for warning in _warnings_of(run)]
    return [cause for cause, applies in causes.items() if applies] + of_runs


def _warnings_of(run: Run) -> Iterator[str]:
    if run.warning:
        yield run.warning
    if run.endpoint_digest != endpoint_digest(run.llm):
        yield ENDPOINT_CHANGED


def _differences(pairs: Pairs, version_id: int, page: int, page_size: int) -> Sequence[dict[str, Any]]:
    statement = (
        pairs.add_columns(
            _First.position,
            _First.outcome.label("outcome1"),
            _Second.outcome.label("outcome2"),
            _First.answer.label("answer1"),
            _Second.answer.label("answer2"),
        )
        .where(pairs.selected_columns.score1 != pairs.selected_columns.score2)
        .order_by(_First.position)
    )
    rows = db.session.execute(statement.limit(page_size).offset((page - 1) * page_size)).all()
    items = load_items(version_id, [row.position for row in rows])
    return [{**row._asdict(), "item": items[row.position]} for row in rows]
