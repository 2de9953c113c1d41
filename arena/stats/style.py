"""Style control: Bradley-Terry with a term for each way in which the look of a reply can sway a vote."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from arena.stats import bradley_terry as bt
from arena.stats.pair_counts import Flags, Floats, Ints, PairCounts, sum_by, sum_by_pair
from arena.stats.schedule import Schedule, examine

# A standard normal prior on each effect: it keeps a fit on a handful of votes finite, and fades with more.
EFFECT_PRECISION = 1.0

_CODE_BLOCK = re.compile(r"```.*?(?:```|\Z)", re.DOTALL)
_HEADER = re.compile(r"^ {0,3}#{1,6}[ \t]+\S", re.MULTILINE)
_LIST_ITEM = re.compile(r"^[ \t]*(?:(?:[-*+•]|\d{1,3}[.)])[ \t]+|\d{1,3}、)\S", re.MULTILINE)
_BOLD = re.compile(r"\*\*[^*\n]+\*\*|__[^_\n]+__")


class Style(NamedTuple):
    length: int
    headers: int
    lists: int
    bold: int


@dataclass(frozen=True)
class StyledVotes:
    """One entry a vote. `score` is the first model's: 1, 0.5 or 0. A style is a row of `Style` counts."""

    first: Ints
    second: Ints
    score: Floats
    first_style: Floats
    second_style: Floats

    @property
    def leads(self) -> Floats:
        return (self.first_style - self.second_style) / np.maximum(self.first_style + self.second_style, 1)

    def counts(self, size: int) -> PairCounts:
        rows = (self.first, self.second, self.score == 1, self.score == 0, self.score == 0.5)
        return PairCounts.from_rows(size, np.column_stack(rows))


@dataclass(frozen=True)
class StyleFit:
    fit: bt.Fit
    # The log-odds that a reply gains from a typical (root mean square) lead in each feature.
    effects: dict[str, float]
    typical_leads: Floats

    def head_starts(self, votes: StyledVotes) -> Floats:
        """What the look of its reply is worth to the first model of each vote, in log-odds."""
        worth: Floats = votes.leads / self.typical_leads @ np.array(list(self.effects.values()))
        return worth


def measure(text: str) -> Style:
    prose = _CODE_BLOCK.sub("", text)
    return Style(len(text), *(len(mark.findall(prose)) for mark in (_HEADER, _LIST_ITEM, _BOLD)))


def fit_with_style(size: int, votes: StyledVotes, *, anchors: Flags | None = None) -> StyleFit:
    """The strengths that models would show if both replies of every battle looked alike."""
    counts = votes.counts(size)
    schedule = examine(counts)
    typical = np.sqrt((votes.leads**2).sum(axis=0) / max(len(votes.score), 1))
    typical = np.where(typical > 0, typical, 1)
    design, score, weight = _with_virtual_ties(votes, votes.leads / typical, schedule)
    prior = np.zeros((design.width, design.width))
    prior[:size, :size] = bt.group_means(schedule)
    prior[size:, size:] = EFFECT_PRECISION * np.eye(len(Style._fields))

    def loss(parameters: Floats) -> float:
        gap = design.gaps(parameters)
        return float(weight @ (np.logaddexp(0, gap) - score * gap) + parameters @ prior @ parameters / 2)

    def newton_step(parameters: Floats) -> Floats:
        chance = bt.win_chance(design.gaps(parameters))
        slope = design.sums(weight * (score - chance)) - prior @ parameters
        return bt.solve(design.products(weight * chance * (1 - chance)) + prior, slope)

    parameters = bt.minimise(loss, newton_step, np.zeros(design.width))
    chance = bt.win_chance(design.gaps(parameters))
    spread = weight * chance * (1 - chance)
    information = design.products(spread)
    # Ties make votes less noisy than coin tosses; see `bradley_terry`.
    left_by_ties = max(0.05, 1 - counts.ties.sum() / 8 / (spread.sum() + bt.TIE_RATE_PRIOR_VOTES / 4))
    inverse = np.linalg.inv(information + prior)
    covariance = inverse @ (left_by_ties * information + prior) @ inverse
    return StyleFit(
        bt.anchored(parameters[:size], covariance[:size, :size], schedule, anchors),
        dict(zip(Style._fields, parameters[size:].tolist(), strict=True)),
        typical,
    )


@dataclass(frozen=True)
class _Design:
    """The regression's matrix X, never built: a row has +1 and -1 for its two models, then their leads."""

    size: int
    first: Ints
    second: Ints
    leads: Floats

    @property
    def width(self) -> int:
        return self.size + len(Style._fields)

    def gaps(self, parameters: Floats) -> Floats:
        return parameters[self.first] - parameters[self.second] + self.leads @ parameters[self.size :]

    def sums(self, values: Floats) -> Floats:
        """X'v."""
        by_model = sum_by(self.size, self.first, values) - sum_by(self.size, self.second, values)
        return np.concatenate([by_model, values @ self.leads])

    def products(self, weights: Floats) -> Floats:
        """X'WX."""
        by_pair = sum_by_pair(self.size, self.first, self.second, weights)
        by_feature = np.column_stack([self.sums(weights * lead) for lead in self.leads.T])
        by_model = np.vstack([bt.laplacian(by_pair + by_pair.T), by_feature[: self.size].T])
        return np.hstack([by_model, by_feature])


def _with_virtual_ties(
    votes: StyledVotes, leads: Floats, schedule: Schedule
) -> tuple[_Design, Floats, Floats]:
    first, second = np.nonzero(np.triu(schedule.virtual_ties))
    design = _Design(
        len(schedule.linked),
        np.concatenate([votes.first, first]),
        np.concatenate([votes.second, second]),
        np.vstack([leads, np.zeros((len(first), leads.shape[1]))]),
    )
    score = np.concatenate([votes.score, np.full(len(first), 0.5)])
    weight = np.concatenate([np.ones(len(leads)), schedule.virtual_ties[first, second]])
    return design, score, weight
