"""Two runs on the same questions, paired question by question."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any

from arena.accounts.models import User
from arena.core.db import db, find
from arena.core.errors import InvalidInput, Unauthorized
from arena.core.notices import Notice, records
from arena.datasets.catalog import get_dataset
from arena.leaderboard import caveats
from arena.leaderboard.marks import Mark, items_at, marks_of, usual_answers
from arena.leaderboard.matching import fingerprint, matches
from arena.leaderboard.models import Cell
from arena.llms.registry import get_llm
from arena.runs.eligibility import may_read_items
from arena.runs.models import Run, Status
from arena.stats.clusters import Sample
from arena.stats.distributions import ALPHA

Pair = tuple[Mark, Mark]


def compare(
    viewer: User | None,
    dataset_id: int | None = None,
    llm1: int | None = None,
    llm2: int | None = None,
    *,
    run1: int | None = None,
    run2: int | None = None,
    page: int = 1,
    page_size: int = 100,
    margin: float = 0,
    among: int = 1,
) -> dict[str, Any]:
    """The first model against the second, on the runs behind their cells unless runs are named.

    `worse` says whether the first is shown to lose more than `margin`, allowing for `among` such tests.
    """
    first, second = _chosen_run(dataset_id, llm1, run1), _chosen_run(dataset_id, llm2, run2)
    if first.version_id != second.version_id and None in (run1, run2):
        raise InvalidInput(
            f"Runs {first.id} and {second.id} were asked different versions of the dataset. "
            "Run the older one again, or name both runs to compare the questions that they share."
        )
    # Which questions a model got wrong says something of them too, so a hidden dataset lists none.
    visible = all(may_read_items(viewer, run) for run in (first, second))
    if first.dataset_id != second.dataset_id and not visible:
        raise Unauthorized  # a dataset of guesses would show which of them a hidden one holds
    if first.subjective != second.subjective:
        raise InvalidInput(f"Of runs {first.id} and {second.id}, a judge scored one and checks the other.")
    if not (pairs := _pairs(first, second)):
        what = "answer that a judge scored" if first.subjective else "question"
        raise InvalidInput(f"Runs {first.id} and {second.id} have no {what} in common.")
    by_subject: defaultdict[str, list[Pair]] = defaultdict(list)
    for pair in pairs:
        by_subject[pair[0].subject].append(pair)
    differing = [(one, two) for one, two in pairs if one.score != two.score]
    shown = differing[(page - 1) * page_size : page * page_size] if visible else []
    warnings = list(_warnings(first, second, len(pairs)))
    return {
        "run1": first.id,
        "run2": second.id,
        **_summary(pairs, first.subjective),
        "worse": _sample(pairs).shows_loss(margin, judged=first.subjective, alpha=ALPHA / among),
        "subjects": [
            {"subject": subject, **_summary(group, first.subjective)}
            for subject, group in sorted(by_subject.items())
        ],
        "warning": " ".join(warnings) or None,
        "notices": records(warnings),
        "differences": _differences(first, second, shown),
        "items_hidden": not visible,
        "page": page,
        "page_size": page_size,
    }


def _chosen_run(dataset_id: int | None, llm_id: int | None, run_id: int | None) -> Run:
    dataset = None if dataset_id is None else get_dataset(dataset_id)
    llm = None if llm_id is None else get_llm(llm_id)
    if run_id is None:
        if not (llm and dataset):
            raise InvalidInput("Give datasetId, llm1 and llm2, or run1 and run2.")
        cell = db.session.get(Cell, (llm.id, dataset.id))
        if not cell or not cell.run_id:
            reason = "its score was entered by hand" if cell and cell.source else "it has no finished run"
            raise InvalidInput(f"{llm.name} cannot be compared on {dataset.name}: {reason}.")
        run_id = cell.run_id
    if (run := find(Run, run_id)) is None and not (llm and dataset):
        raise InvalidInput(f"There is no run {run_id}.")
    if not run or llm not in (None, run.llm) or dataset not in (None, run.dataset):
        named = [f"{word} {row.name}" for word, row in (("of", llm), ("on", dataset)) if row]
        raise InvalidInput(f"Run {run_id} is not a run {' '.join(named)}.")
    if run.status != Status.DONE:
        raise InvalidInput(f"Run {run.id} is {run.status}; only runs that are done can be compared.")
    return run


def _pairs(first: Run, second: Run) -> list[Pair]:
    """Each question that both runs have a score for."""
    marks1, marks2 = marks_of(first), marks_of(second)
    if first.version_id == second.version_id:
        by_position = {mark.position: mark for mark in marks2}
        return [(mark, by_position[mark.position]) for mark in marks1 if mark.position in by_position]
    prints1, prints2 = (
        [fingerprint(item) for item in items_at(run.version_id, [mark.position for mark in marks])]
        for run, marks in ((first, marks1), (second, marks2))
    )
    return [(marks1[one], marks2[two]) for one, two in matches(prints1, prints2)]


def _sample(pairs: Sequence[Pair]) -> Sample:
    return Sample.of((one.cluster, one.score - two.score) for one, two in pairs)


def _summary(pairs: Sequence[Pair], subjective: bool) -> dict[str, Any]:
    sample = _sample(pairs)
    return {
        "total": len(pairs),
        "credit1": fmean(one.score for one, _ in pairs),
        "credit2": fmean(two.score for _, two in pairs),
        "wins1": sum(one.score > two.score for one, two in pairs),
        "wins2": sum(one.score < two.score for one, two in pairs),
    } | (sample.mean_test() if subjective else sample.pass_test())._asdict()


def _warnings(first: Run, second: Run, paired: int) -> Iterator[str]:
    if paired < max(first.questions, second.questions):
        yield Notice(
            "compare-some-questions",
            "Only the {paired} questions that both runs have a score for are compared, of {one} and {two}.",
            paired=paired,
            one=first.questions,
            two=second.questions,
        )
    if first.version_id != second.version_id:
        yield Notice(
            "compare-by-content",
            "The runs were asked different versions or datasets, so questions are paired by their content.",
        )
    elif first.stale:
        yield Notice("compare-older-version", "Both runs were asked an older version of the dataset.")
    yield from caveats.between([first, second])
    for run in (first, second):
        for warning in caveats.within(run):
            yield Notice("of-run", "Run {run}: {warning}", run=run.id, warning=warning)


def _differences(first: Run, second: Run, pairs: Sequence[Pair]) -> list[dict[str, Any]]:
    items = items_at(first.version_id, [one.position for one, _ in pairs])
    rows = [
        {"position": one.position, "subject": one.subject, "item": item}
        for (one, _), item in zip(pairs, items, strict=True)
    ]
    for side, run in enumerate((first, second), 1):
        marks = [pair[side - 1] for pair in pairs]
        for row, mark, (outcome, answer) in zip(rows, marks, usual_answers(run, marks), strict=True):
            row |= {f"score{side}": mark.score, f"outcome{side}": outcome, f"answer{side}": answer}
    return rows
