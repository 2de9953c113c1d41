"""Grades a reply to a question with lettered choices."""

from arena.core.items import Item, Kind
from arena.grading.choices.picking import read_letters
from arena.grading.grades import Grade, graded
from arena.grading.reply import Reply


def grade_choice(item: Item, reply: Reply) -> Grade | None:
    letters = read_letters(reply.text, item, truncated=reply.truncated)
    if not letters:
        return None
    if item.kind is Kind.MULTIPLE:
        return graded(set(letters) == set(item.answers), letters)
    # The same text may stand under two letters, and is then right under either.
    right_texts = {item.choices[ord(letter) - ord("A")] for letter in item.answers}
    return graded(item.choices[ord(letters) - ord("A")] in right_texts, letters)
