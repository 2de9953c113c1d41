"""Small datasets, and providers that do as well on them as a test says."""

from tests.support.questions import number


def quiz(size):
    """CSV of `size` questions, numbered from 0, whose right answer is A."""
    rows = [f"Question {n}?,yes,no,A,{'odd' if n % 2 else 'even'}" for n in range(size)]
    return "\n".join(["question,A,B,answer,subject", *rows])


def essays(size):
    return "\n".join(["prompt", *(f"Question {n}?" for n in range(size))])


def knowing(numbers):
    """A provider's reply that is right on these questions only."""
    return lambda request: "A" if number(request) in numbers else "B"
