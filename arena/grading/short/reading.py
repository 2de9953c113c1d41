"""A reply to one question, read at most once in each way that some key needs."""

from arena.core.items import Item
from arena.core.lazy import lazy
from arena.grading.reply import Reply
from arena.grading.short.prose.assertions import Assertions
from arena.grading.short.prose.words import content, words_of
from arena.grading.short.results import Quantity, read_quantity
from arena.grading.short.statements import Statement, read_statement
from arena.grading.text import plain_text


class Reading:
    def __init__(self, item: Item, reply: Reply) -> None:
        self._keys, self.reply, self.question = item.answers, reply, plain_text(item.question)

    @lazy
    def quantity(self) -> Quantity | None:
        return read_quantity(self.reply, self.question)

    @lazy
    def statement(self) -> Statement:
        return read_statement(self.reply, self.question)

    @lazy
    def assertions(self) -> Assertions:
        accepted = {form for key in self._keys for form in content(words_of(plain_text(key)))}
        return Assertions(self.statement.text, self.question, accepted)
