"""The checks that ask a judge about every reply."""

from arena.checks.base import Check
from arena.checks.families.common.judging import agrees_with, consult, meets, references_of
from arena.checks.settings import Setting, filled_text
from arena.checks.verdict import Case, Services, Verdict
from arena.core.items import Item
from arena.grading.judge import RUBRIC, judge_prompt, read_verdict
from arena.grading.prompts import answer_instruction


class Score(Check):
    """What a dataset of open prompts gets. It is in no recipe, since it neither passes nor fails."""

    type = "score"
    description = "a judge scores the reply from 0 to 100"
    judged = waits = True

    def instruction(self, item: Item) -> str:
        """An open prompt gets none, but a worked example before it may be an exam's question."""
        return "" if self.context.has_template else answer_instruction(item)

    def verdict(self, case: Case, services: Services) -> Verdict:
        messages = judge_prompt(case.item, case.replies, self.context.rubric or RUBRIC)
        score, reason = consult(services, messages, lambda text: read_verdict(text, case.replies))
        return Verdict(None, reason, score=score)


class Reference(Check):
    type = "reference"
    description = "a judge finds that the reply agrees with the key, in the light of the passage"
    settings = (Setting("value", "long-text", "The right answer. Empty: the row's answer.", filled_text),)
    judged = waits = True

    @property
    def needs_key(self) -> bool:
        return "value" not in self.values

    def verdict(self, case: Case, services: Services) -> Verdict:
        references = references_of(case.item) if self.needs_key else [self.values["value"]]
        return agrees_with(references, case, services)


class LlmRubric(Reference):
    type = "llm-rubric"
    description = "a judge finds that the reply meets a requirement"
    settings = (Setting("value", "long-text", "The requirement. Empty: the row's answer.", filled_text),)

    def verdict(self, case: Case, services: Services) -> Verdict:
        return meets(case.item.answers[0] if self.needs_key else self.values["value"], case, services)
