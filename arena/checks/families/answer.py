"""An exam's check: the answer that the reply declares, against the key."""

from dataclasses import replace

from arena.checks.base import Check, quoted
from arena.checks.families.common.judging import agrees_with, references_of
from arena.checks.settings import Setting, filled_text
from arena.checks.verdict import Case, Services, Verdict
from arena.core.items import Item, Kind
from arena.grading import grade
from arena.grading.prompts import answer_instruction, model_answer


class Answer(Check):
    type = "answer"
    description = "the declared answer equals the key: a letter, a number, a formula or a phrase"
    settings = (Setting("value", "text", "The key. Empty: the row's answer.", filled_text),)

    @property
    def needs_key(self) -> bool:
        return "value" not in self.values

    def instruction(self, item: Item) -> str:
        return "" if self.context.has_template else answer_instruction(self._keyed(item))

    def model_answer(self, item: Item) -> str:
        return model_answer(self._keyed(item))

    def verdict(self, case: Case, services: Services) -> Verdict:
        item = self._keyed(case.item)
        graded = grade(item, case.reply, truncated=case.truncated)
        if graded.outcome in ("unparsed", "truncated"):
            return Verdict(False, "The reply declares no answer that can be read.", unread=True)
        read = f"The reply's answer is {quoted(graded.answer)}"
        if graded.outcome == "correct":
            return Verdict(True, f"{read}, which matches the key.", graded.answer)
        if not graded.unsure:
            return Verdict(False, f"{read}, which is not the key.", graded.answer)
        if self.context.judge_if_unsure:
            return agrees_with(references_of(item), case, services)._replace(answer=graded.answer)
        return Verdict(False, f"{read}, which may be the key in other words.", graded.answer, unsure=True)

    def _keyed(self, item: Item) -> Item:
        if self.needs_key:
            return item
        return replace(item, kind=Kind.SHORT, choices=(), answers=(self.values["value"],))
