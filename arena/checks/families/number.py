"""A number that may be a little off."""

from dataclasses import replace
from decimal import Decimal

from arena.checks.base import Check, quoted
from arena.checks.families.common.amounts import TOLERANCE, Amount, Tolerance, as_amount
from arena.checks.settings import BadSetting, Setting, filled_text
from arena.checks.verdict import Case, Services, Verdict
from arena.core.items import Item, Kind
from arena.grading import grade
from arena.grading.money import is_other_currency
from arena.grading.numeric import as_number
from arena.grading.prompts import answer_instruction


class Number(Check):
    type = "number"
    description = "the number that the reply arrives at is within the tolerance of the answer"
    settings = (Setting("value", "text", "The number. Empty: the row's answer.", filled_text), TOLERANCE)

    @property
    def needs_key(self) -> bool:
        return "value" not in self.values

    def inspect(self, item: Item) -> None:
        self._expected(item)

    def instruction(self, item: Item) -> str:
        return "" if self.context.has_template else answer_instruction(self._keyed(item))

    def model_answer(self, item: Item) -> str:
        return f"Answer: {self._keyed(item).answers[0]}"

    def verdict(self, case: Case, services: Services) -> Verdict:
        item, expected = self._keyed(case.item), self._expected(case.item)
        graded = grade(item, case.reply, truncated=case.truncated)
        if graded.answer is None:
            return Verdict(False, "The reply gives no number that can be read.", unread=True)
        tolerance: Tolerance = self.values.get("tolerance", Tolerance())
        if is_other_currency(graded.answer, case.reply, self._key(case.item)):
            reason = f"The reply's {quoted(graded.answer)} is not in the currency of {self._key(case.item)}."
            return Verdict(False, reason, graded.answer)
        near = (tolerance.allows(given, expected.value) for given in _readings(graded.answer, expected))
        passed = graded.outcome == "correct" or any(near)
        relation = "near enough to" if passed else "too far from"
        return Verdict(
            passed, f"The reply's {quoted(graded.answer)} is {relation} {item.answers[0]}.", graded.answer
        )

    def _key(self, item: Item) -> str:
        return item.answers[0] if self.needs_key else str(self.values["value"])

    def _expected(self, item: Item) -> Amount:
        if not (expected := as_amount(key := self._key(item))):
            raise BadSetting(
                f"must be a number, as must the row's answer where it stands in, not {quoted(key, 40)}"
            )
        return expected

    def _keyed(self, item: Item) -> Item:
        expected = self._expected(item)
        key = f"{expected.value.normalize():f}{'%' * (expected.unit == '%')}"
        return replace(item, kind=Kind.SHORT, choices=(), answers=(key,))


def _readings(answer: str, expected: Amount) -> list[Decimal]:
    """25% is both 25 and 0.25, as it is for the `answer` check, but beside a key of 1% it is only 25."""
    if not (number := as_number(answer)):
        return [amount.value] if (amount := as_amount(answer)) else []
    is_share = number.value * 100 == number.face
    if expected.unit == "%":
        values = [number.face] if is_share else [number.value, number.value * 100]
    else:
        values = [number.value, number.face] if is_share else [number.value]
    return [Decimal(value.numerator) / value.denominator for value in values]
