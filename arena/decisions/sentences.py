"""A decision in words."""

from arena.core.notices import Notice
from arena.decisions.decision import Candidate, Decision
from arena.decisions.entrants import listed
from arena.stats.selection import Standing


def sentences(decision: Decision) -> list[Notice]:
    if (best := decision.best) is None:
        return [
            Notice("decision-none", "No model has a scored run on the current content of these datasets.")
        ]
    if len(decision.candidates) == 1:
        return [
            Notice(
                "decision-only-one",
                "{best} scores {credit:.1f}, and has no rival here.",
                best=best.llm.name,
                credit=best.credit,
            )
        ]
    undecided = decision.standing(Standing.UNDECIDED)
    return [_lead(decision, best), _nearly_as_good(decision), *([_undecided(undecided)] if undecided else [])]


def _lead(decision: Decision, best: Candidate) -> Notice:
    name, credit = best.llm.name, best.credit
    if close := [
        each.llm for each in decision.candidates if each.place.interval and each.place.interval[0] <= 0
    ]:
        return Notice(
            "decision-top-score",
            "{best} has the top score, {credit:.1f}, but is not shown to be ahead of {names}.",
            best=name,
            credit=credit,
            names=listed(close),
        )
    return Notice("decision-best", "{best} is the best, at {credit:.1f}.", best=name, credit=credit)


def _nearly_as_good(decision: Decision) -> Notice:
    margin = int(decision.margin) if decision.margin % 1 == 0 else decision.margin
    cheapest, fastest = (each and each.llm.name for each in (decision.cheapest, decision.fastest))
    if not (within := decision.standing(Standing.WITHIN)):
        return Notice(
            "decision-none-within",
            "No other model is shown to be within {margin} points of it.",
            margin=margin,
        )
    if cheapest and cheapest == fastest:
        return Notice(
            "decision-one-pick",
            "Of those shown to be within {margin} points of it, {model} is the cheapest and the fastest.",
            margin=margin,
            model=cheapest,
        )
    if cheapest and fastest:
        return Notice(
            "decision-two-picks",
            "Of those shown to be within {margin} points of it, "
            "{cheapest} is the cheapest and {fastest} the fastest.",
            margin=margin,
            cheapest=cheapest,
            fastest=fastest,
        )
    if fastest:
        return Notice(
            "decision-fastest",
            "Of those shown to be within {margin} points of it, {fastest} is the fastest.",
            margin=margin,
            fastest=fastest,
        )
    return Notice(
        "decision-within",
        "Shown to be within {margin} points of it: {names}.",
        margin=margin,
        names=listed([each.llm for each in within]),
    )


def _undecided(candidates: list[Candidate]) -> Notice:
    more = [candidate.place.more_questions or 0 for candidate in candidates]
    names = listed([candidate.llm for candidate in candidates])
    if min(more) == max(more):
        return Notice(
            "decision-undecided",
            "It is undecided for {names}: about {more:,} more questions would settle it.",
            names=names,
            more=more[0],
        )
    return Notice(
        "decision-undecided-range",
        "It is undecided for {names}: about {fewest:,} to {most:,} more questions would settle it.",
        names=names,
        fewest=min(more),
        most=max(more),
    )
