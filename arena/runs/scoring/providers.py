"""Warnings that the provider or its settings, and not the model, may explain a run's score."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from sqlalchemy import Select, Text, cast, func, select

from arena.caller.reading.endings import TOKEN_LIMITS, WHOLE
from arena.caller.reading.model_names import is_another_model
from arena.caller.reading.telltales import LEAST_TOKENS_MISSING, undated, was_cut
from arena.caller.recovery.failures import is_too_long
from arena.core.db import db
from arena.core.notices import Notice
from arena.llms.endpoints import masked
from arena.runs.models import NO_REPLY, Outcome, Result, Run

# A reply with nothing in it, though the provider called it whole.
IS_EMPTY = (
    (func.ltrim(Result.reply, " \t\r\n") == "")
    & Result.tool_calls.is_(None)
    & Result.outcome.not_in([*NO_REPLY, Outcome.TRUNCATED])
)
# Cut short by something that a higher cap would not mend.
ENDED_ODDLY = Result.hit_token_limit & func.lower(func.coalesce(Result.finish_reason, "length")).not_in(
    [*TOKEN_LIMITS, *WHOLE]
)
_MOST_NAMED = 5
# A prompt with fewer characters to each reported token cannot have been cut, and need not be read.
_CHARACTERS_A_TOKEN = 5
_ROWS_AT_A_TIME = 200

# The settings in which a model's name is whatever its owner chose.
_DEPLOYMENT = re.compile(r"/deployments/|\.azure\.")


def provider_figures(run: Run) -> dict[str, Any]:
    counts = select(
        func.count().filter(IS_EMPTY), func.count().filter(Result.reply.is_not(None) & Result.cost.is_(None))
    )
    empty, unpriced = _rows(run, counts).one()
    return {"empty": empty, "cost_whole": None if run.cost is None else not unpriced}


def provider_warnings(run: Run, share: float) -> Iterator[Notice]:
    """`share` is how many of the replies may be empty or end oddly without a word."""
    yield from _empty(run, share)
    if not run.imported:
        yield from _odd_endings(run, share)
        yield from _too_long(run)
        yield from _cut_prompts(run)
        yield from _changed_model(run)
        yield from _partial_cost(run)


def _rows(run: Run, query: Select[*tuple[Any, ...]]) -> Any:
    return db.session.execute(
        query.where(Result.run_id == run.id).execution_options(yield_per=_ROWS_AT_A_TIME)
    )


def _empty(run: Run, share: float) -> Iterator[Notice]:
    if (count := run.empty) <= share * run.total:
        return
    if run.imported:
        yield Notice(
            "empty-imported",
            "{n} of {total} replies are empty: check that the right column was imported.",
            n=count,
            total=run.total,
        )
    elif 2 * _rows(run, select(func.count(Result.reasoning)).where(IS_EMPTY)).scalar() >= count:
        yield Notice(
            "only-reasoning",
            "{n} of {total} replies are empty, and all that the model wrote came as reasoning, "
            "which is never graded: correct or remove the server's reasoning parser, "
            "or turn thinking off in the model's params.",
            n=count,
            total=run.total,
        )
    else:
        yield Notice(
            "empty",
            "{n} of {total} replies are empty: check the server's chat template, and the model's "
            "response_path and any stop sequence in its params.",
            n=count,
            total=run.total,
        )


def _odd_endings(run: Run, share: float) -> Iterator[Notice]:
    reasons = Counter(_rows(run, select(Result.finish_reason).where(ENDED_ODDLY)).scalars())
    if reasons.total() > share * run.total:
        yield Notice(
            "unfinished",
            "{n} of {total} replies may not be whole, and count as far as they got. "
            "Their finish reasons: {reasons}.",
            n=reasons.total(),
            total=run.total,
            reasons=_commonest(reasons),
        )


def _too_long(run: Run) -> Iterator[Notice]:
    if not run.counts.get(Outcome.REFUSED):
        return
    errors = _rows(run, select(Result.error).filter_by(outcome=Outcome.REFUSED)).scalars()
    if count := sum(is_too_long(error or "") for error in errors):
        yield Notice(
            "too-long",
            "{n} of {total} prompts are too long for the model's context, and earn nothing. "
            "With Ollama, raise num_ctx in the model's params.",
            n=count,
            total=run.total,
        )


def _cut_prompts(run: Run) -> Iterator[Notice]:
    length = func.length(cast(Result.messages, Text))
    suspects = select(Result.messages, Result.input_tokens).where(
        length > _CHARACTERS_A_TOKEN * Result.input_tokens, length > 2 * LEAST_TOKENS_MISSING
    )
    if count := sum(
        was_cut((text for _, text in messages), tokens) for messages, tokens in _rows(run, suspects)
    ):
        yield Notice(
            "prompts-cut",
            "For {n} of {total} prompts the provider counted far too few input tokens, "
            "so it probably cut them and the score is too low. Raise the server's context length; "
            "with Ollama, use the preset ollama and raise num_ctx in the model's params.",
            n=count,
            total=run.total,
        )


def _changed_model(run: Run) -> Iterator[Notice]:
    named = select(Result.served_model, func.count()).where(Result.served_model.is_not(None))
    served = Counter(
        dict(_rows(run, named.group_by(Result.served_model).order_by(Result.served_model)).all())
    )
    if len(set(map(undated, served))) > 1:
        yield Notice(
            "served-model-changed",
            "The provider says that more than one model answered: {models}. "
            "The score is of them together; turn off any fallback, and test again.",
            models=_commonest(served),
        )
    elif served and run.model_name and not _is_deployment(run):
        name = served.most_common(1)[0][0]
        if is_another_model(run.model_name, name):
            yield Notice(
                "served-model-other",
                "The provider says that {served} answered, not {asked}, so the score is that model's. "
                "Turn off any fallback, or correct the model's model_name, and test again.",
                served=name,
                asked=run.model_name,
            )


def _is_deployment(run: Run) -> bool:
    return run.llm.preset == "azure" or bool(_DEPLOYMENT.search(masked(run.llm)["api_url"] or ""))


def _partial_cost(run: Run) -> Iterator[Notice]:
    if run.cost_whole is False:
        yield Notice(
            "cost-not-whole",
            "The cost is not whole: it leaves out replies that came with no count of tokens, "
            "or before a price was set.",
        )


def _commonest(counts: Counter[str]) -> str:
    return ", ".join(f"{name} ({count:,})" for name, count in counts.most_common(_MOST_NAMED))
