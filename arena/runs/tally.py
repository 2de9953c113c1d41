"""A run's figures and its final status, worked out from its stored results."""

from collections import Counter, defaultdict
from statistics import fmean
from typing import Any

from sqlalchemy import func, select

from arena.core.db import db
from arena.runs.models import Outcome, Result, Run, Status
from arena.stats.scores import mean_interval, proportion_interval

MAX_FAILED_SHARE = 0.01
MAX_UNANSWERED_SHARE = 0.5
WARNING_SHARE = 0.05
SMALL_SCALE = 10
# A reply of about its answer's length was capped on purpose, as with `max_tokens: 1`.
BARE_ANSWER_SLACK = 16

_ADVICE = {
    Outcome.TRUNCATED: "hit the token limit before answering: raise the cap in the model's api_data",
    Outcome.REFUSED: "were refused by the provider: check its content filter and context length",
    Outcome.UNPARSED: "gave no answer that could be read: read some, then try a firmer template",
}


def recount(run: Run) -> None:
    by_outcome = select(Result.outcome, func.count()).filter_by(run_id=run.id).group_by(Result.outcome)
    run.counts = dict(db.session.execute(by_outcome).all())
    sums = select(
        func.sum(Result.input_tokens),
        func.sum(Result.output_tokens),
        func.sum(Result.cost),
        func.count(Result.judge_score),
    )
    inputs, outputs, run.cost, run.judged = db.session.execute(sums.filter_by(run_id=run.id)).one()
    run.input_tokens, run.output_tokens = int(inputs or 0), int(outputs or 0)


def unscore(run: Run) -> None:
    run.credit = run.interval_low = run.interval_high = run.warning = run.error = None
    run.subjects = []


def conclude(run: Run, cause: str | None = None) -> None:
    """Score a run that has asked all it will. `cause` is why its last failed call failed."""
    recount(run)
    score, run.subjects = _judged_scores(run) if run.subjective else _graded_scores(run)
    run.credit = score["credit"]
    run.interval_low, run.interval_high = score["interval"] or (None, None)
    run.warning = _warning(run)
    shortfall = _shortfall(run)
    run.error = shortfall and (f"{shortfall} The last failure: {cause}" if cause else shortfall)
    run.status = Status.INCOMPLETE if shortfall else Status.DONE


def _graded_scores(run: Run) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    def score(correct: int, total: int) -> dict[str, Any]:
        interval = proportion_interval(correct, total)
        return {"total": total, "correct": correct, "credit": 100 * correct / total, "interval": interval}

    by_subject = (
        select(Result.subject, func.count().filter(Result.outcome == Outcome.CORRECT), func.count())
        .filter_by(run_id=run.id)
        .group_by(Result.subject)
    )
    subjects = [
        {"subject": subject, **score(correct, total)}
        for subject, correct, total in sorted(db.session.execute(by_subject))
    ]
    return score(run.counts.get(Outcome.CORRECT, 0), run.total), subjects


def _judged_scores(run: Run) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    def score(marks: list[float]) -> dict[str, Any]:
        credit = fmean(marks) if marks else None
        return {"judged": len(marks), "credit": credit, "interval": mean_interval(marks)}

    totals: Counter[str] = Counter()
    marks: defaultdict[str, list[float]] = defaultdict(list)
    for subject, mark in db.session.execute(
        select(Result.subject, Result.judge_score).filter_by(run_id=run.id)
    ):
        totals[subject] += 1
        if mark is not None:
            marks[subject].append(mark)
    subjects = [
        {"subject": name, "total": total, **score(marks[name])} for name, total in sorted(totals.items())
    ]
    return score([mark for group in marks.values() for mark in group]), subjects


def _shortfall(run: Run) -> str | None:
    """Why the run's score would be unfair to the model, if it would."""
    count = Counter(run.counts)
    without_reply = count[Outcome.FAILED] + run.total - run.completed
    if without_reply > MAX_FAILED_SHARE * run.total:
        return f"{without_reply} of {run.total} questions got no reply; retry asks those again."
    unanswered = count[Outcome.TRUNCATED] + count[Outcome.REFUSED]
    if unanswered > MAX_UNANSWERED_SHARE * run.total:
        return f"{unanswered} of {run.total} questions were cut off by the token limit or refused."
    if run.judge_name:
        no_verdict = Result.judge_failed | Result.judge_reason.is_(None)
        missing = select(func.count()).where(Result.run_id == run.id, Result.outcome == Outcome.ANSWERED)
        if (lost := db.session.scalar(missing.where(no_verdict)) or 0) > MAX_FAILED_SHARE * run.total:
            remedy = "retry asks it again" if run.judge_id else "it is deleted, so mark another and regrade"
            return f"The judge did not answer on {lost} of {run.total} replies; {remedy}."
    return None


def _warning(run: Run) -> str | None:
    count = Counter(run.counts)
    notes = []
    if sum(count[outcome] for outcome in _ADVICE) > WARNING_SHARE * run.total:
        notes = [
            f"{count[outcome]} of {run.total} {outcome} ({advice})."
            for outcome, advice in _ADVICE.items()
            if count[outcome]
        ]
        if run.judge_name:
            notes.append("Those are left out of the judge's score.")
    if (cut_short := _scored_though_cut_short(run)) > WARNING_SHARE * run.total:
        notes.append(
            f"{cut_short} of {run.total} replies hit the token limit, and count as far as they got: "
            "raise the cap in the model's api_data."
        )
    unjudged = count[Outcome.ANSWERED] - run.judged
    if run.judge_name and unjudged > WARNING_SHARE * run.total:
        notes.append(
            f"{unjudged} of {run.total} answers have no verdict and are left out: try another judge."
        )
    if _judge_kept_to_a_small_scale(run):
        notes.append(
            f"No verdict is above {SMALL_SCALE} of 100. Read the judge's reasons: "
            "if it marked out of 1, 5 or 10, try another judge."
        )
    if run.endpoint_changed:
        notes.append("The model's URL or body changed between replies: test again if another model answered.")
    return " ".join(notes) or None


def _judge_kept_to_a_small_scale(run: Run) -> bool:
    """A judge that ignores the rubric's scale gives a good model a score near 0, with a tight interval."""
    if not run.judged:
        return False
    highest = db.session.scalar(select(func.max(Result.judge_score)).filter_by(run_id=run.id))
    return 0 < (highest or 0) <= SMALL_SCALE


def _scored_though_cut_short(run: Run) -> int:
    """Half an essay is marked down, and an early answer might not have been the last."""
    said_more = func.length(Result.reply) > func.length(Result.answer) + BARE_ANSWER_SLACK
    cut_short = select(func.count()).where(Result.run_id == run.id, Result.hit_token_limit)
    return db.session.scalar(cut_short.where((Result.outcome == Outcome.ANSWERED) | said_more)) or 0
