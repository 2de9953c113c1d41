"""Filling the report's template."""

from collections.abc import Callable
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from arena.core.columns import now
from arena.core.figures import cost, rounded
from arena.core.items import LETTERS, Item
from arena.datasets.content import shown_answer
from arena.decisions.decision import Candidate, Decision
from arena.decisions.report import scatter
from arena.decisions.sentences import sentences
from arena.leaderboard.comparison import compare
from arena.stats.distributions import ALPHA

_QUESTIONS_SHOWN, _SUBJECTS_SHOWN = 12, 6


def render(decision: Decision) -> str:
    best, rival = decision.best, _rival(decision)
    return _template().render(
        decision=decision,
        sentences=sentences(decision),
        made=now(),
        frame=scatter,
        by_cost=_chart(decision, lambda candidate: candidate.cost_per_1000),
        by_latency=_chart(decision, lambda candidate: candidate.latency_p50),
        rival=rival,
        comparisons=_comparisons(best, rival) if best and rival else [],
    )


def _rival(decision: Decision) -> Candidate | None:
    """The model that a reader is likeliest to take in the best one's place."""
    picks = decision.cheapest, decision.fastest, *decision.candidates
    return next((pick for pick in picks if pick and pick is not decision.best), None)


def _chart(decision: Decision, figure: Callable[[Candidate], float | None]) -> scatter.Scatter | None:
    values = [(each, value) for each in decision.candidates if (value := figure(each)) is not None]
    return scatter.scatter(values, decision.candidates[0].credit - decision.margin) if values else None


def _comparisons(best: Candidate, rival: Candidate) -> list[dict[str, Any]]:
    each = max(2, _QUESTIONS_SHOWN // len(best.runs))
    found = []
    for one, two in zip(best.runs, rival.runs, strict=True):
        # As a stranger sees it: the file is made to be passed on, so it holds no hidden question.
        test = compare(None, run1=one.id, run2=two.id, page_size=each)
        clear = [row for row in test["subjects"] if row["p_value"] is not None and row["p_value"] < ALPHA]
        subjects = sorted(clear, key=lambda row: row["p_value"]) if len(test["subjects"]) > 1 else []
        found.append(test | {"dataset": one.dataset, "subjects": subjects[:_SUBJECTS_SHOWN]})
    return found


def _spelled_out(answer: str, item: Item) -> str:
    """A letter says nothing to a reader who has not the choices."""
    choice = dict(zip(LETTERS, item.choices, strict=False)).get(answer)
    return f"{answer}. {choice}" if choice else answer


def _seconds(value: float) -> str:
    return f"{cost(value)} s" if value >= 1 else f"{rounded(1000 * value, '.0f')} ms"


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "score": rounded,
        "signed": lambda value: rounded(value, "+z.1f").replace("-", "−"),
        "count": "{:,}".format,
        "plain": "{:g}".format,
        "cost": cost,
        "seconds": _seconds,
        "expected": lambda item: _spelled_out(shown_answer(item), item),
        "spelled_out": _spelled_out,
    }
    return environment.get_template("report.html")
