"""Checks on what the reply took, and not on what it says."""

from arena.checks.base import Check
from arena.checks.settings import Setting, amount
from arena.checks.verdict import Case, NotCarriedOut, Services, Verdict
from arena.core import figures


class Latency(Check):
    type = "latency"
    description = "the reply came within so many milliseconds"
    settings = (Setting("threshold", "number", "Milliseconds.", amount, required=True),)

    def verdict(self, case: Case, services: Services) -> Verdict:
        if case.latency is None:
            raise NotCarriedOut("How long the reply took is not known.")
        took, limit = case.latency * 1000, self.values["threshold"]
        return Verdict(took <= limit, f"The reply took {took:,.0f} ms; the limit is {limit:,.0f} ms.")


class Cost(Check):
    type = "cost"
    description = "the reply cost at most so much"
    settings = (
        Setting("threshold", "number", "In the currency of the model's prices.", amount, required=True),
    )

    def verdict(self, case: Case, services: Services) -> Verdict:
        if case.cost is None:
            raise NotCarriedOut(
                "The cost is not known: the model needs prices, and its provider must count tokens."
            )
        limit = self.values["threshold"]
        reason = f"The reply cost {figures.cost(case.cost)}; the limit is {figures.cost(limit)}."
        return Verdict(case.cost <= limit, reason)
