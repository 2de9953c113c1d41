"""What a row's other cells show of the item that it answers. A reply is no evidence: it may be wrong."""

from collections.abc import Iterable, Sequence

from arena.readers.replies.contents import Row, plain, refusal, shown_in
from arena.readers.table import quoted

# A shorter question may stand in any text by chance.
_TELLING_LENGTH = 12
# Each row that is searched is compared with every question.
_ROWS_SEARCHED, _LENGTH_SEARCHED = 8, 4000


class Evidence:
    def __init__(
        self, rows: Sequence[Row], replies: str, questions: list[str], ids: dict[str, list[str]]
    ) -> None:
        """`ids` has, for columns of the file, each item's value in the dataset's column of that name."""
        self._rows, self._replies, self._questions, self._ids = rows, replies, questions, ids

    def support(self, positions: Sequence[int | None], besides: str) -> int:
        """How many questions and ids are those of the items at these positions; 0 unless each row has one."""
        ids = [(name, values) for name, values in self._ids.items() if name != besides]
        signs = [
            at is not None
            and self._asks(row, at, besides) + sum(plain(row.get(name)) == own[at] for name, own in ids)
            for row, at in zip(self._rows, positions, strict=True)
        ]
        return sum(signs) if all(signs) else 0

    def refuse_if_contradicted(self, positions: Sequence[int], how: str) -> None:
        if found := self._other_id(positions) or self._other_question(positions):
            number, held = found
            raise refusal(
                f"Matched {how}, row {number + 1:,} answers {quoted(self._questions[positions[number]])}, "
                f"but it holds another item's {held}. Add a column question, or mend the rows' numbers."
            )

    def _other_id(self, positions: Sequence[int]) -> tuple[int, str] | None:
        for name, values in self._ids.items():
            cells = [plain(row.get(name)) for row in self._rows]
            # Numbers may be the file's own count of its rows.
            if all(map(str.isdecimal, cells)) or not set(cells) <= set(values):
                continue
            for number, (cell, at) in enumerate(zip(cells, positions, strict=True)):
                if cell != values[at]:
                    return number, f"{name}, {quoted(cell)}"
        return None

    def _other_question(self, positions: Sequence[int]) -> tuple[int, str] | None:
        lacking = [number for number, at in enumerate(positions) if not self._asks(self._rows[number], at)]
        searched = lacking[:: len(lacking) // _ROWS_SEARCHED + 1]
        telling = [question for question in self._questions if len(question) >= _TELLING_LENGTH]
        found: dict[str, int] = {}
        for number in searched:
            text = "\n".join(self._texts(self._rows[number]))[:_LENGTH_SEARCHED]
            if other := max((each for each in telling if each in text), key=len, default=None):
                found.setdefault(other, number)
        # One question that turns up again and again is an example in the prompt.
        if len(found) < 2:
            return None
        other, number = next(iter(found.items()))
        return number, f"question, {quoted(other)}"

    def _asks(self, row: Row, position: int, besides: str = "") -> bool:
        question = self._questions[position]
        return any(
            question in text if len(question) >= _TELLING_LENGTH else f" {question} " in f" {text} "
            for text in self._texts(row, besides)
        )

    def _texts(self, row: Row, besides: str = "") -> Iterable[str]:
        cells = ((name, cell) for name, cell in row.items() if name != besides)
        return (shown_in(cell, is_reply=name == self._replies) for name, cell in cells)
