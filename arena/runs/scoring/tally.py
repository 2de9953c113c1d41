"""A run's figures and its final status, worked out from its stored results."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from sqlalchemy import func, select

from arena.checks.shares import Share
from arena.checks.summary import Totals
from arena.core.db import db
from arena.core.notices import records
from arena.runs.models import UNSCORED, Outcome, Result, Run, Status, verdicts_of
from arena.runs.scoring.clusters import corrected_clusters
from arena.runs.scoring.providers import provider_figures
from arena.runs.scoring.repeats import repeat_figures
from arena.runs.scoring.warnings import count_results, warnings_of
from arena.stats.clusters import Sample

MAX_FAILED_SHARE = 0.01
MAX_UNANSWERED_SHARE = 0.5
# The replies that a judge or a check fails on are seldom typical, so only a few may be left out.
MAX_UNCHECKED_SHARE = 0.1
MAX_SERVED_MODELS = 20
_ROWS_AT_A_TIME = 1000

Figures = dict[str, Any]


def recount(run: Run) -> None:
    by_outcome = select(Result.outcome, func.count()).filter_by(run_id=run.id).group_by(Result.outcome)
    run.counts = dict(db.session.execute(by_outcome).all())
    sums = select(
        func.sum(Result.input_tokens),
        func.sum(Result.output_tokens),
        func.sum(Result.cost),
        func.count(Result.judge_score),
        func.count().filter(Result.unsure),
        func.count().filter(Result.reused),
    )
    row = db.session.execute(sums.filter_by(run_id=run.id)).one()
    inputs, outputs, run.cost, run.judged, run.unsure, run.reused = row
    run.input_tokens, run.output_tokens = int(inputs or 0), int(outputs or 0)


def unscore(run: Run) -> None:
    run.credit = run.interval_low = run.interval_high = run.warning = run.error = None
    run.figures = run.notices = None
    run.subjects = []


def conclude(run: Run, cause: str | None = None) -> None:
    """Score a run that has asked all it will. `cause` is why its last failed call failed."""
    recount(run)
    score, run.subjects, figures = _judged_scores(run) if run.subjective else _checked_scores(run)
    run.figures = figures | _latency(run) | _served_models(run) | provider_figures(run) | repeat_figures(run)
    run.credit = score["credit"]
    run.interval_low, run.interval_high = score["interval"] or (None, None)
    warnings = warnings_of(run)
    run.warning, run.notices = " ".join(warnings) or None, records(warnings)
    shortfall = _shortfall(run)
    run.error = shortfall and (f"{shortfall} The last failure: {cause}" if cause else shortfall)
    run.status = Status.INCOMPLETE if shortfall else Status.DONE


def _results(run: Run, *columns: Any) -> Iterator[tuple[Any, ...]]:
    """Each result's subject and cluster, then `columns`."""
    clusters = corrected_clusters(run)
    rows = select(Result.subject, Result.position, Result.cluster, *columns).filter_by(run_id=run.id)
    for subject, position, cluster, *rest in db.session.execute(
        rows.execution_options(yield_per=_ROWS_AT_A_TIME)
    ):
        yield subject, clusters.get(position, cluster), *rest


def _checked_scores(run: Run) -> tuple[Figures, list[Figures], Figures]:
    overall, totals = Share(), Totals()
    by_subject: defaultdict[str, Share] = defaultdict(Share)
    for subject, cluster, outcome, checks in _results(run, Result.outcome, Result.checks):
        totals.add(verdicts_of(checks, outcome), cluster)
        if outcome not in UNSCORED:
            overall.add(outcome == Outcome.CORRECT, cluster)
            by_subject[subject].add(outcome == Outcome.CORRECT, cluster)
    # What was never asked earns nothing.
    for unasked in range(run.total - run.completed):
        overall.add(False, -1 - unasked)
    subjects = [{"subject": subject, **share.figures()} for subject, share in sorted(by_subject.items())]
    return overall.figures(), subjects, totals.figures()


def _judged_scores(run: Run) -> tuple[Figures, list[Figures], Figures]:
    def score(marks: list[tuple[int, float]]) -> Figures:
        if not marks:
            return {"judged": 0, "credit": None, "interval": None}
        sample = Sample.of(marks)
        return {"judged": len(marks), "credit": sample.mean, "interval": sample.mean_interval()}

    totals: Counter[str] = Counter()
    marks: defaultdict[str, list[tuple[int, float]]] = defaultdict(list)
    for subject, cluster, mark in _results(run, Result.judge_score):
        totals[subject] += 1
        if mark is not None:
            marks[subject].append((cluster, mark))
    subjects = [
        {"subject": name, "total": total, **score(marks[name])} for name, total in sorted(totals.items())
    ]
    return score([mark for group in marks.values() for mark in group]), subjects, {}


def _latency(run: Run) -> Figures:
    timed = select(Result.latency).where(Result.run_id == run.id, Result.latency.is_not(None))
    seconds = array(
        "d", db.session.scalars(timed.order_by(Result.latency).execution_options(yield_per=_ROWS_AT_A_TIME))
    )

    def quantile(share: float) -> float:
        below, part = divmod(share * (len(seconds) - 1), 1)
        return seconds[int(below)] * (1 - part) + seconds[min(int(below) + 1, len(seconds) - 1)] * part

    return {"latency_p50": quantile(0.5), "latency_p95": quantile(0.95)} if seconds else {}


def _served_models(run: Run) -> Figures:
    """The commonest first."""
    named = select(Result.served_model).where(Result.run_id == run.id, Result.served_model.is_not(None))
    by_count = named.group_by(Result.served_model).order_by(func.count().desc(), Result.served_model)
    return {"served_models": list(db.session.scalars(by_count.limit(MAX_SERVED_MODELS)))}


def _shortfall(run: Run) -> str | None:
    """Why the run's score would be unfair to the model, if it would."""
    count = Counter(run.counts)
    without_reply = count[Outcome.FAILED] + run.total - run.completed
    if without_reply > MAX_FAILED_SHARE * run.total:
        remedy = "import a file that has them all" if run.imported else "retry asks those again"
        return f"{without_reply} of {run.total} questions got no reply; {remedy}."
    unanswered = count[Outcome.TRUNCATED] + count[Outcome.REFUSED]
    if unanswered > MAX_UNANSWERED_SHARE * run.total:
        return f"{unanswered} of {run.total} questions were cut off by the token limit or refused."
    if unanswered + run.empty > MAX_UNANSWERED_SHARE * run.total:
        others = f", and {unanswered} more were cut off or refused" if unanswered else ""
        return f"{run.empty} of {run.total} replies are empty{others}. The warning says what to check."
    if run.subjective and not run.judge_name:
        return None
    lost = count_results(run, Result.outcome.in_(UNSCORED), Result.judge_failed | Result.pending)
    if lost > MAX_FAILED_SHARE * run.total:
        remedy = "retry asks it again" if run.judge_id else "it is deleted, so mark another and regrade"
        return f"The judge did not answer on {lost} of {run.total} replies; {remedy}."
    missing = count[Outcome.ANSWERED] - run.judged if run.subjective else count[Outcome.UNCHECKED]
    if missing > MAX_UNCHECKED_SHARE * (count[Outcome.ANSWERED] if run.subjective else missing + run.scored):
        return (
            f"{missing} of {run.total} replies have no verdict, since a check could not be carried out. "
            "Their reasons say why; retry checks them again."
        )
    return None
