"""What a table's columns might be for, going by what they hold: the settings that a refusal may suggest."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from arena.core.items import LETTERS
from arena.readers.cells import REPEATED_KEY, structure_in, text_size
from arena.readers.columns import names
from arena.readers.limits import MAX_COLUMNS
from arena.readers.table import Record, Remedy, Table

_MAX_DEPTH = 3
_LIKE_A_QUESTION = re.compile("question|prompt|query|frage|pregunta|问|題|题")
LIKE_AN_ANSWER = re.compile(
    "answer$|label$|decision|solution|gold|class|verdict|result|intent|true|答"
    "|expected|correct|sentiment|translation|标签|意图"
)
_KEY = re.compile(r"\(?[A-Ha-h]\)?")


def fields_of(records: Iterable[Record]) -> dict[str, list[Any]]:
    """What each column holds, and each field of an object, by its dotted path."""
    fields: dict[str, list[Any]] = defaultdict(list)

    def add(record: Record, prefix: str, depth: int) -> None:
        for key, value in record.items():
            path = f"{prefix}{key}"
            if value in (None, "", [], {}) or key == REPEATED_KEY or len(fields) > MAX_COLUMNS:
                continue
            fields[path].append(value)
            if isinstance(value, dict) and depth < _MAX_DEPTH:
                add(value, f"{path}.", depth + 1)

    for record in records:
        add(record, "", 1)
    return fields


def likely_questions(fields: dict[str, list[Any]]) -> list[str]:
    def merit(path: str) -> tuple[bool, bool, int]:
        texts = [value for value in fields[path] if type(value) is str]
        asks = sum(text.rstrip().endswith(("?", "？")) for text in texts) * 2 > len(texts)
        return bool(_LIKE_A_QUESTION.search(path.lower())), asks, sum(map(len, texts))

    ranked = sorted((path for path in fields if type(fields[path][0]) is str), key=merit, reverse=True)
    return ranked[:1] + [path for path in ranked[1:2] if text_size(fields[path])]


def as_questions(table: Table, *, besides: Iterable[str] = ()) -> list[Remedy]:
    fields = {path: values for path, values in fields_of(table.sample).items() if path not in besides}
    return [{"columns": {"question": path}} for path in likely_questions(fields)]


def as_answers(table: Table, unused: list[str]) -> list[Remedy]:
    """Likeliest first: by the name, then the last column before the first."""
    fields = {
        path: values
        for path, values in fields_of(table.sample).items()
        if (path in unused or path.partition(".")[0] in unused)
        and not isinstance(values[0], dict)
        and names.role_name(path.rpartition(".")[2]) in ("", "answer", "reference")
    }
    places = {path: at for at, path in enumerate(fields)}
    ranked = sorted(fields, key=lambda path: (not LIKE_AN_ANSWER.search(path.lower()), -places[path]))
    remedies: list[Remedy] = []
    for path in ranked[:2]:
        others = [other for other in fields if other != path]
        if 2 <= len(others) <= len(LETTERS) and all(_KEY.fullmatch(str(key).strip()) for key in fields[path]):
            return [{"columns": {"choices": others, "answer": path}}, {"columns": {"answer": path}}]
        remedies.append({"columns": {"answer": path}})
    return remedies


def possible_choices(table: Table, unused: list[str]) -> dict[tuple[str, ...], int]:
    """A column of lists, or columns named alike but for a last character, and how many choices that is."""
    found: dict[tuple[str, ...], int] = {}
    alike: dict[str, list[str]] = defaultdict(list)
    for column in unused:
        role, values = names.role_name(column), [structure_in(each) for each in table.values(column)]
        if role in ("", "answer") and values and all(map(_lists_texts, values)):
            found[column,] = max(map(len, values))
        elif not role and names.plain(column)[-1:] in tuple("0123456789abcdefgh"):
            alike[names.plain(column)[:-1]].append(column)
    return found | {tuple(group): len(group) for group in alike.values() if len(group) > 1}


def _lists_texts(value: Any) -> bool:
    return (
        isinstance(value, list)
        and 2 <= len(value) <= len(LETTERS)
        and all(isinstance(each, str) or "text" in str(each)[:200] for each in value)
    )
