"""Where the marks of a chart of score against cost or latency go."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from arena.core.excerpts import one_line
from arena.decisions.decision import Candidate

WIDTH, HEIGHT = 720, 250
LEFT, RIGHT, TOP, BOTTOM = 40, 700, 10, 222
_LINE, _LETTER, _GAP, _LONGEST_LABEL = 13, 6.4, 9, 32
_LOGARITHMIC_FROM = 20


class Axis(NamedTuple):
    ticks: list[float]
    at: Callable[[float], float]
    logarithmic: bool = False


class Label(NamedTuple):
    text: str
    left: float
    right: float
    y: float

    def touches(self, other: "Label") -> bool:
        return self.left < other.right and other.left < self.right and abs(self.y - other.y) < _LINE


class Point(NamedTuple):
    candidate: Candidate
    x: float
    label: Label


class Scatter(NamedTuple):
    across: Axis
    up: Axis
    points: list[Point]


def scatter(values: Sequence[tuple[Candidate, float]], floor: float) -> Scatter:
    """`floor` is a score that must be in view."""
    across = _across([value for _, value in values])
    ends = [end for candidate, _ in values for end in candidate.interval]
    up = _linear(max(0, min(floor, *ends)), min(100, max(floor, *ends)), BOTTOM, TOP)
    places = [(across.at(value), up.at(candidate.credit)) for candidate, value in values]
    taken = [Label("", x - 5, x + 5, y) for x, y in places]
    points = []
    for (candidate, _), (x, y) in zip(values, places, strict=True):
        taken.append(_free_label(candidate.llm.name, x, y, taken))
        points.append(Point(candidate, x, taken[-1]))
    return Scatter(across, up, points)


def _across(values: Sequence[float]) -> Axis:
    low, high = min(values), max(values)
    if low <= 0 or high / low < _LOGARITHMIC_FROM:
        return _linear(0, high, LEFT, RIGHT)
    first, last = math.floor(math.log10(low)), math.ceil(math.log10(high))
    return Axis(
        [10.0**power for power in range(first, last + 1)],
        lambda value: LEFT + (RIGHT - LEFT) * (math.log10(value) - first) / (last - first),
        logarithmic=True,
    )


def _linear(low: float, high: float, start: float, end: float) -> Axis:
    high = high if high > low else low + 1
    rough = (high - low) / 5
    step = next(size for n in (1, 2, 5, 10) if (size := n * 10.0 ** math.floor(math.log10(rough))) >= rough)
    first, last = math.floor(low / step), math.ceil(high / step)
    return Axis(
        [number * step for number in range(first, last + 1)],
        lambda value: start + (end - start) * (value / step - first) / (last - first),
    )


def _free_label(name: str, x: float, y: float, taken: Sequence[Label]) -> Label:
    """Beside its point, or as few lines above or below as it takes."""
    text = one_line(name, _LONGEST_LABEL)
    width = _LETTER * sum(1 + (letter > "\u2e7f") for letter in text)
    sides = [left for left in (x + _GAP, x - _GAP - width) if left >= LEFT and left + width <= WIDTH] or [
        LEFT
    ]
    for lines in range(HEIGHT // _LINE):
        for label in (
            Label(text, left, left + width, y + way * lines * _LINE) for way in (-1, 1) for left in sides
        ):
            if TOP <= label.y <= BOTTOM - 4 and not any(map(label.touches, taken)):
                return label
    return Label(text, sides[0], sides[0] + width, y)
