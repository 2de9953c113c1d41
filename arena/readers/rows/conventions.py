"""Finds the way of writing a key that fits most of a file's rows, and reads each key in that way."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from arena.core.items import LETTERS
from arena.core.notices import Notice
from arena.readers.options import Options
from arena.readers.rows.keys import Indexes, Key
from arena.readers.table import Remedy, Unclear, Unusable, quoted

BASES: list[Remedy] = [{"index_base": 0}, {"index_base": 1}]


@dataclass(frozen=True)
class Convention:
    answer_format: str
    index_base: int | None
    # A format that the uploader set admits no other.
    is_forced: bool

    def indexes(self, key: Key) -> Indexes:
        indexes = key.letter if key.is_marked else self._read(key, self.answer_format)
        if indexes is None and not self.is_forced:
            indexes = self._read_otherwise(key)
        if indexes is None:
            raise Unusable(
                Notice(
                    "row-key-names-no-choice",
                    "its answer {answer} does not name one of its choices, A to {last}",
                    answer=quoted(key.written),
                    last=LETTERS[key.count - 1],
                )
            )
        return indexes

    def _read(self, key: Key, answer_format: str) -> Indexes | None:
        if answer_format != "index":
            return key.letter if answer_format == "letter" else key.text
        if key.index is None or self.index_base is None:
            return None
        indexes = tuple(number - self.index_base for number in key.index)
        return indexes if indexes[0] >= 0 and indexes[-1] < key.count else None

    def _read_otherwise(self, key: Key) -> Indexes | None:
        """A row that departs from its file's way counts only if it can mean one thing."""
        if key.index and self.answer_format == "text":
            return None
        if key.index and self.index_base is None:
            raise Unusable(f"its answer {quoted(key.written)} could count from 0 or from 1; set index_base")
        is_word = key.written.islower() and len(key.written) > 1
        readings = {None if is_word else key.letter, key.text, self._read(key, "index")} - {None}
        return readings.pop() if len(readings) == 1 else None


def find_convention(keys: Sequence[Key], options: Options) -> Convention:
    answer_format = options.answer_format or _best_format(keys, options.index_base)
    base = options.index_base
    if base is None and answer_format == "index":
        base = _index_base([key for key in keys if key.index])
    return Convention(answer_format, base, is_forced=bool(options.answer_format))


def _best_format(keys: Sequence[Key], index_base: int | None) -> str:
    fits = Counter(
        letter=sum(key.letter is not None for key in keys),
        index=sum(key.index is not None for key in keys),
        text=sum(key.text is not None for key in keys),
    )
    (best, most), (second, next_most) = fits.most_common(2)
    # A lead of a row or two in a long file may be a typing error, and settles nothing.
    if most - next_most > most // 20 or not most or {best, second} == {"letter", "index"}:
        return best
    if "index" in (best, second):
        if index_base is not None:
            return "index"
        # Where the text is always what one base gives, the text is as good as settled.
        doubts = [key for key in keys if key.index and key.text]
        bases = {key.index[0] - key.text[0] for key in doubts if key.index and key.text}
        if not doubts or (bases == {0} and any(0 in (key.index or ()) for key in doubts)):
            return best
        if bases == {1} and any(key.count in (key.index or ()) for key in doubts):
            return best
        ways, remedies = "a choice's text or an index", [{"answer_format": "text"}, *BASES]
    else:
        doubts = [key for key in keys if key.letter and key.text and key.letter != key.text]
        if not doubts or (fits["letter"] >= fits["text"] and all(len(key.written) == 1 for key in keys)):
            return best
        ways, remedies = "letters or a choice's text", [{"answer_format": way} for way in ("letter", "text")]
    raise Unclear(
        f"The answer {quoted(doubts[0].written)} in {doubts[0].place} could be {ways}.",
        field="answer_format",
        remedies=remedies,
    )


def _index_base(keys: Sequence[Key]) -> int | None:
    if not keys:
        return None
    from_zero = next((key for key in keys if key.index and key.index[0] == 0), None)
    from_one = next((key for key in keys if key.index and key.index[-1] == key.count), None)
    if from_zero and from_one:
        doubt = f"The answers count from 0 in {from_zero.place} but from 1 in {from_one.place}."
    elif from_zero or from_one:
        return 0 if from_zero else 1
    else:
        doubt = f"The answer {quoted(keys[0].written)} in {keys[0].place} could count from 0 or from 1."
    raise Unclear(doubt, field="index_base", remedies=BASES)
