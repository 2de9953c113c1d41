"""Whether the keys are ones that a model could give, and chance could not."""

import re
from collections import Counter
from collections.abc import Iterator
from math import sqrt
from operator import attrgetter

from arena.core.items import Item, Kind
from arena.core.notices import Notice
from arena.readers.columns import names
from arena.readers.columns.candidates import possible_choices
from arena.readers.columns.layout import Layout
from arena.readers.doubts.sampling import most, sent_text
from arena.readers.promptfoo.assertions import is_short
from arena.readers.table import Table, Unclear, listed, quoted

_LETTER = re.compile(r"\(?([A-H])\)?")
_NUMBER = re.compile(r"-?[0-9]{1,3}")
# In UTF-8, so about 15 English words or 30 Chinese characters.
_SENTENCE_BYTES = 90
_WORDS = attrgetter("question", "passage", "choices")
_FEWEST_FOR_A_SHARE = 20
# The commonest key is warned of where it beats chance by this much, and by more than luck would.
_LOPSIDED = 0.1
_STANDARD_ERRORS = 3.3


def doubts_about_choices(items: list[Item], layout: Layout, table: Table) -> Iterator[Notice]:
    """Keys whose choices went unrecognised must not pass for short answers: no model could give them."""
    short = [item for item in items if item.kind is Kind.SHORT]
    if not short:
        return
    suspects = possible_choices(table, layout.ignored) if len(short) * 2 > len(items) else {}
    columns = [column for group in suspects for column in group]
    keys = Counter(item.answers[0] for item in short)
    for group, count in suspects.items():
        pointing = [key for key in keys if _position(key) <= count]
        if sum(keys[key] for key in pointing) >= 0.9 * len(short) and not most(short, _shows_options):
            raise Unclear(
                f"Answers such as {quoted(pointing[0])} point to choices, but no column is named as those; "
                f"are they among {listed(columns)}?",
                field="columns",
                remedies=[{"columns": {"choices": list(group)}}, {"answer_format": "text"}],
            )
    if columns and "choices" not in layout.roles:
        yield Notice(
            "unused-choices",
            "Not used: {columns}. If those are the choices, set choices in the columns option.",
            columns=listed(columns),
        )
    # Among other short answers, a lone "C" is a vitamin or a note.
    lettered = [item for item in short if _LETTER.fullmatch(item.answers[0])]
    if lettered := lettered if len(lettered) * 2 > len(short) else list(filter(_shows_options, lettered)):
        yield Notice(
            "letter-keys",
            "Questions whose answer is a letter, but whose options could not be told apart: {n:,}, such as "
            "{question}. Put each option on a line or in a column of its own, or set answer_format to text "
            "if the letter is the answer itself.",
            n=len(lettered),
            question=quoted(lettered[0].question),
        )
    is_label = names.plain(layout.roles.get("answer", ("",))[0]) == "label"
    if (
        is_label
        and len(keys) * 2 <= len(short)
        and not table.is_framed
        and most(short, _is_unexplained_class)
    ):
        yield Notice(
            "numbered-classes",
            "The answers are class labels, such as {answer}, and no question says what the numbers mean. "
            "Give a system prompt or a template that does.",
            answer=quoted(short[0].answers[0]),
        )


def _position(key: str) -> float:
    if letter := _LETTER.fullmatch(key):
        return ord(letter[1]) - ord("A") + 1
    return int(key) if key in tuple("0123456789") else float("inf")


def _shows_options(item: Item) -> bool:
    return all(re.search(rf"(?<![A-Za-z]){letter}[).．、:）]", sent_text(item)) for letter in "AB")


def _is_unexplained_class(item: Item) -> bool:
    key = item.answers[0]
    return bool(_NUMBER.fullmatch(key)) and not re.search(rf"(?<!\w){key}(?!\w)", sent_text(item))


def doubts_about_keys(items: list[Item]) -> Iterator[Notice]:
    if most(items, lambda item: _short_answer(item).startswith(('["', "['"))):
        yield Notice(
            "answers-are-lists",
            'Most answers are lists, taken as one text. To accept any entry, call the column "answers".',
        )
    elif most(items, lambda item: ":" in _short_answer(item) and is_short(item.answers[0])):
        yield Notice(
            "answers-are-assertions",
            "Most answers are written like checks, and taken as text. "
            'To run them, call the column "__expected".',
        )
    elif most(items, lambda item: _is_sentence(_short_answer(item))):
        yield Notice(
            "answers-are-sentences",
            "Most answers are sentences, and a reply must match one word for word to be right. "
            "To have replies judged instead, give the check reference, or set prompt and example in the "
            "columns option.",
        )
    else:
        yield from _lopsided([item for item in items if item.answers])


def _short_answer(item: Item) -> str:
    return item.answers[0] if item.kind is Kind.SHORT else ""


def _is_sentence(answer: str) -> bool:
    return len(answer.encode()) > _SENTENCE_BYTES and answer[0] not in "{["


def _lopsided(items: list[Item]) -> Iterator[Notice]:
    if len(items) < _FEWEST_FOR_A_SHARE:
        return
    keys = Counter("".join(item.answers) if item.choices else item.answers[0] for item in items)
    [(key, count)] = keys.most_common(1)
    share, even = count / len(items), 1 / max(len(keys), 2)
    chance = sum(1 / len(item.choices) if item.choices else even for item in items) / len(items)
    distinct = len(set(map(_WORDS, items)))
    luck = sqrt(chance * (1 - chance) / distinct)
    if len(keys) == 1 and items[0].choices:
        yield Notice(
            "one-key",
            "Every right answer is {answer}, so a model that always gives it scores 100.",
            answer=key,
        )
    elif distinct >= _FEWEST_FOR_A_SHARE and share - chance > max(_LOPSIDED, _STANDARD_ERRORS * luck):
        yield Notice(
            "lopsided-key",
            "The key is lopsided: a model that always answers {answer} scores {score:.1f}.",
            answer=quoted(key),
            score=100 * share,
        )
