"""The names, ids and texts in a record of a vote file."""

import json
import re
import sys
import unicodedata
from functools import lru_cache
from typing import Any

from arena.battles.values import Round
from arena.battles.vote_files.records import Record, plain
from arena.core.errors import InvalidInput

MAX_NAME_LENGTH = 200

# LLMFAO has the words in `text`, and a number in `prompt`.
_PROMPT = ("text", "question", "prompt")
_REPLIES = (
    ("responsea", "responseb"),
    ("answera", "answerb"),
    ("completiona", "completionb"),
    ("texta", "textb"),
    ("resultx", "resulty"),
    ("lefttext", "righttext"),
    ("leftresponse", "rightresponse"),
)
_ROLES = {"user": "user", "human": "user", "assistant": "assistant", "system": "system"}
_CONTROL = re.compile("[\0-\x1f\x7f-\x9f\ud800-\udfff]")
_INVISIBLE = str.maketrans({"\xa0": " ", "\u202f": " ", "\u200b": None, "\ufeff": None})


def key_in(record: Record, keys: tuple[str, ...]) -> str | None:
    """The first of these cells that is filled, as an id. pandas writes 12 as 12.0 in a column with gaps."""
    for key in keys:
        if (value := record.get(key)) is not None and (text := str(value).strip()):
            return text[:-2] if text.endswith(".0") and text[:-2].lstrip("-").isdigit() else text
    return None


def as_name(value: Any, what: str = "model's name") -> str:
    return _name(str(value) if isinstance(value, str | int | float) else "", what)


@lru_cache(maxsize=4096)
def _name(text: str, what: str) -> str:
    if not (name := unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip()):
        raise InvalidInput(f"a {what} is missing.")
    if len(name) > MAX_NAME_LENGTH:
        raise InvalidInput(f"a {what} may have at most {MAX_NAME_LENGTH} characters.")
    if _CONTROL.search(name):
        raise InvalidInput(f"the {what} {name!r} holds a line break or a control character.")
    return sys.intern(name)


def rounds_of(record: Record, *, lists_in_cells: bool = False) -> tuple[Round, ...]:
    """With `lists_in_cells`, the prompt and the replies may each be a JSON list of turns, written as text."""
    if record.get("conversationa") and record.get("conversationb"):
        first, second = _conversation(record["conversationa"]), _conversation(record["conversationb"])
        return tuple(map(Round, first["user"], first["assistant"], second["assistant"]))
    for first_key, second_key in _REPLIES:
        if record.get(first_key) or record.get(second_key):
            prompt = next((record[key] for key in _PROMPT if record.get(key)), "")
            cells = [prompt, record.get(first_key), record.get(second_key)]
            turns: list[Any] = [_decoded(cell) for cell in cells] if lists_in_cells else cells
            if all(isinstance(each, list) and len(each) == len(turns[0]) for each in turns):
                return tuple(Round(*map(_text, turn)) for turn in zip(*turns, strict=True))
            return (Round(*map(_text, cells)),)
    return ()


def _decoded(value: Any) -> Any:
    try:
        return json.loads(value) if isinstance(value, str) else value
    except (ValueError, RecursionError):
        return None


def _conversation(value: Any) -> dict[str, list[str]]:
    """What each role said. In a table, the conversation is JSON in a cell."""
    messages = _decoded(value)
    if not (isinstance(messages, list) and all(isinstance(message, dict) for message in messages)):
        raise InvalidInput("a conversation must be a JSON list of objects with `role` and `content`.")
    said: dict[str, list[str]] = {role: [] for role in _ROLES.values()}
    for message in messages:
        if (role := _ROLES.get(plain(given := str(message.get("role"))))) is None:
            raise InvalidInput(f"unknown role {given[:50]!r}. Use user, assistant or system.")
        content = message.get("content")
        if isinstance(content, list) and all(isinstance(part, dict) for part in content):
            content = "".join(_text(part.get("text")) for part in content)
        said[role].append(_text(content))
    return said


def _text(value: Any) -> str:
    if isinstance(value, dict | list):
        raise InvalidInput("a prompt or reply must be text.")
    return "" if value is None else str(value)
