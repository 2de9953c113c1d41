"""How strongly models speak against a question's key."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

MIN_AGREEING = 2


class Dissent(NamedTuple):
    answer: str
    agreeing: list[int]
    # The log of the odds that their answers give `answer` over the key.
    strength: float


def weight(accuracy: float) -> float:
    """The log of how much likelier a model is to give the right answer than one given wrong one of three."""
    bounded = min(max(accuracy, 0.3), 0.95)
    return math.log(3 * bounded / (1 - bounded))


def dissent(answers: Mapping[int, str | None], weights: Mapping[int, float]) -> Dissent | None:
    """The other answer that most of the models give, if any. None stands for the key."""
    counts = Counter(answer for answer in answers.values() if answer is not None)
    for answer, count in counts.most_common(1):
        if count >= MIN_AGREEING and 2 * count > len(answers):
            agreeing = [model for model, given in answers.items() if given == answer]
            for_the_key = sum(weights[model] for model, given in answers.items() if given is None)
            return Dissent(answer, agreeing, sum(weights[model] for model in agreeing) - for_the_key)
    return None
