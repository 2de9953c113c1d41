"""The outcome of one reply to one question."""

from arena.core.items import Item, Kind
from arena.core.thoughts import without_thoughts
from arena.grading.choices import grade_choice
from arena.grading.grades import Grade
from arena.grading.reply import Reply
from arena.grading.run_on import before_run_on
from arena.grading.short import grade_short


def grade(item: Item, reply: str, *, truncated: bool = False) -> Grade:
    """Read the answer that `reply` finally declares, and compare it with the item's."""
    if item.kind is Kind.OPEN:
        raise ValueError("An open prompt has no right answer; a judge or a person scores it.")
    read = grade_short if item.kind is Kind.SHORT else grade_choice
    said = without_thoughts(reply, anywhere=True, truncated=truncated)
    opening = before_run_on(said, item.question)
    result = (opening and read(item, Reply(opening))) or read(item, Reply(said, truncated))
    return result or Grade("truncated" if truncated else "unparsed", None)
