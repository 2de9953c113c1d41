"""What a scored run warns of. To add a warning, write a function and name it in `warnings_of`."""

from collections import Counter
from collections.abc import Iterator

from sqlalchemy import ColumnExpressionArgument, func, select

from arena.core.db import db
from arena.core.notices import Notice
from arena.runs.models import Outcome, Result, Run
from arena.runs.scoring.providers import ENDED_ODDLY, IS_EMPTY, provider_warnings
from arena.runs.scoring.repeats import wasted_repeats

WARNING_SHARE = 0.05
# Unsure replies are warned of where they could move the score by more than this many points.
UNSURE_POINTS = 2
SMALL_SCALE = 10
# A reply of about its answer's length was capped on purpose, as with `max_tokens: 1`.
BARE_ANSWER_SLACK = 16
# With fewer replies, a score of 0 may be plain bad luck.
MIN_ALL_WRONG = 20


def warnings_of(run: Run) -> list[Notice]:
    causes = (_unanswered, _cut_short, _unsure, _unchecked, _all_wrong, _unjudged, _odd_scale, _provenance)
    own = [notice for cause in (*causes, wasted_repeats) for notice in cause(run)]
    return [*provider_warnings(run, WARNING_SHARE), *own]


def count_results(run: Run, *conditions: ColumnExpressionArgument[bool]) -> int:
    return db.session.scalar(select(func.count()).where(Result.run_id == run.id, *conditions)) or 0


def _unanswered(run: Run) -> Iterator[Notice]:
    truncated, refused, unparsed = (
        run.counts.get(outcome, 0) for outcome in (Outcome.TRUNCATED, Outcome.REFUSED, Outcome.UNPARSED)
    )
    if truncated + refused + unparsed <= WARNING_SHARE * run.total:
        return
    # Those have a cause of their own, and other advice.
    truncated -= count_results(run, Result.outcome == Outcome.TRUNCATED, ENDED_ODDLY)
    unparsed -= count_results(run, Result.outcome == Outcome.UNPARSED, IS_EMPTY)
    if truncated:
        yield Notice(
            "truncated",
            "{n} of {total} truncated (hit the token limit before answering: "
            "raise max_tokens in the model's params).",
            n=truncated,
            total=run.total,
        )
    if refused:
        yield Notice(
            "refused",
            "{n} of {total} refused (were refused by the provider: "
            "check its content filter and context length).",
            n=refused,
            total=run.total,
        )
    if unparsed:
        yield Notice(
            "unparsed",
            "{n} of {total} unparsed (gave no answer that could be read: "
            "read some, then try a firmer template).",
            n=unparsed,
            total=run.total,
        )
    if run.subjective and run.judge_name:
        yield Notice("left-out-of-judging", "Those are left out of the judge's score.")


def _cut_short(run: Run) -> Iterator[Notice]:
    """Half an essay is marked down, and an early answer might not have been the last."""
    said_more = func.length(Result.reply) > func.length(Result.answer) + BARE_ANSWER_SLACK
    taken_whole = Result.answer.is_(None) & (Result.outcome != Outcome.TRUNCATED)
    if (
        count := count_results(run, Result.hit_token_limit, ~ENDED_ODDLY, taken_whole | said_more)
    ) > WARNING_SHARE * run.total:
        yield Notice(
            "cut-short",
            "{n} of {total} replies hit the token limit, and count as far as they got: "
            "raise max_tokens in the model's params.",
            n=count,
            total=run.total,
        )


def _unsure(run: Run) -> Iterator[Notice]:
    if run.credit is not None and (points := 100 * run.unsure / (run.scored or 1)) > UNSURE_POINTS:
        yield Notice(
            "unsure",
            "{n} of {total} replies are unsure: they may say the key in other words, and earn no credit, "
            "so the score lies between {low:.1f} and {high:.1f}. To settle them, "
            "set `unsure: judge` in the recipe "
            "and test again with reuse, or review them.",
            n=run.unsure,
            total=run.total,
            low=run.credit,
            high=run.credit + points,
        )


def _unchecked(run: Run) -> Iterator[Notice]:
    if count := run.counts.get(Outcome.UNCHECKED, 0):
        yield Notice(
            "unchecked",
            "On {n} of {total} replies a check could not be carried out, so they are left out of the score. "
            "Their reasons say why, and retry checks them again.",
            n=count,
            total=run.total,
        )


def _all_wrong(run: Run) -> Iterator[Notice]:
    if run.credit == 0 and run.counts.get(Outcome.WRONG, 0) >= MIN_ALL_WRONG:
        yield Notice(
            "all-wrong", "Not one reply passed. Read a few: the prompt or the checks may not suit this task."
        )


def _unjudged(run: Run) -> Iterator[Notice]:
    count = Counter(run.counts)[Outcome.ANSWERED] - run.judged
    if run.subjective and run.judge_name and count > WARNING_SHARE * run.total:
        yield Notice(
            "unjudged",
            "{n} of {total} answers have no verdict and are left out: try another judge.",
            n=count,
            total=run.total,
        )


def _odd_scale(run: Run) -> Iterator[Notice]:
    """A judge that ignores the rubric's scale gives a good model a low score, with a tight interval."""
    if not (run.subjective and run.judged):
        return
    score = Result.judge_score
    if not (high := count_results(run, score > SMALL_SCALE)):
        if count_results(run, score > 0):
            yield Notice(
                "small-scale",
                "No verdict is above {top} of 100. Read the judge's reasons: "
                "if it marked out of 1, 5 or 10, try another judge.",
                top=SMALL_SCALE,
            )
        return
    # Out of 100, a judge marks a bad answer 0, 5 or 10, and fills the range above that too.
    low = count_results(run, score > 0, score < SMALL_SCALE, score != SMALL_SCALE / 2)
    between = count_results(run, score > SMALL_SCALE, score < 4 * SMALL_SCALE)
    if low > max(between, WARNING_SHARE * run.judged):
        yield Notice(
            "two-scales",
            "The judge may be using two scales: {low} verdicts are under {top}, and {high} are above it. "
            "Read its reasons for the low ones: if it marked those out of 1, 5 or 10, try another judge.",
            low=low,
            high=high,
            top=SMALL_SCALE,
        )


def _provenance(run: Run) -> Iterator[Notice]:
    if run.endpoint_changed:
        yield Notice(
            "endpoint-changed-in-run",
            "The model's URL or body changed between replies: test again if another model answered.",
        )
    if run.imported:
        yield Notice("imported", "These replies were imported: Arena did not ask the model itself.")
