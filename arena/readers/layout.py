"""Decides which column plays which part in an item."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from arena.core.errors import InvalidInput
from arena.core.items import LETTERS
from arena.readers import names
from arena.readers.options import Columns
from arena.readers.table import NoQuestions, Table, listed, quoted

Roles = dict[str, tuple[str, ...]]
_SPREAD = ("choices", "distractors")
_PICKS_ONE = re.compile("correct|right|label|key|index|idx")


@dataclass(frozen=True)
class Layout:
    # Choices and distractors use all of their columns. Other roles take the first that a row has.
    roles: Roles
    subjective: bool
    ignored: list[str]

    @property
    def unknown(self) -> list[str]:
        return [column for column in self.ignored if not names.role_of(column)]

    def describe(self) -> dict[str, Any]:
        """The layout in the form of the `columns` option."""
        return {
            ("prompt" if role == "question" and self.subjective else role): (
                list(columns) if role in _SPREAD and len(columns) > 1 else columns[0]
            )
            for role, columns in self.roles.items()
        }


def find_layout(table: Table, mapping: Columns) -> Layout:
    given = table.roles | {
        role: tuple(_find_column(table, reference) for reference in references)
        for role, references in mapping.items()
    }
    taken = {column for columns in given.values() for column in columns}
    free = [column for column in table.columns if column not in taken]
    spread = () if "choices" in given else _choice_columns(free)
    found = _by_name([column for column in free if column not in spread], table.filled)
    if spread and not (found["choices"] and table.filled.isdisjoint(spread)):
        found["choices"] = spread
    else:
        found["choices"] = tuple(column for column in found["choices"] if column in table.filled)[:1]
    if not found["choices"] and (offered := _offered_answers(found["answer"])):
        found["choices"] = offered
        found["answer"] = tuple(column for column in found["answer"] if column not in offered)
    found["distractors"] = tuple(filter(names.is_distractor, free)) or found["distractors"][:1]

    roles, invites_prose = _assign(found, given)
    if "question" not in roles:
        raise NoQuestions(
            f"No column holds the question; the columns are {listed(table.columns)}. "
            'Call one "question" or "prompt", or set the columns option, as in {"question": "its name"}.',
            field="columns",
        )
    subjective = not roles.keys() & {"answer", "choices", "distractors"}
    used = {column for role, each in roles.items() for column in (each if role in _SPREAD else each[:1])}
    ignored = [column for column in table.columns if column not in used and column in table.filled]
    layout = Layout(roles, subjective, ignored)
    # Questions whose answer column went unrecognised must not pass for open prompts.
    if subjective and not invites_prose and "example" not in roles and layout.unknown:
        raise InvalidInput(
            f"No column is named as the answer; is it among {listed(layout.unknown)}? "
            'Set the columns option to {"answer": "its name"}, '
            f'or to {{"prompt": {quoted(roles["question"][0])}}} for open prompts.',
            field="columns",
        )
    return layout


def _assign(found: Roles, given: Roles) -> tuple[Roles, bool]:
    """The final roles, and whether the question's column is named like an open prompt."""
    asking = next((role for role in names.ASKING if found[role]), "question")
    if "question" in given or "prompt" in given:
        asking = "given"
    invites_prose = asking in ("prompt", "instruction") or "prompt" in given
    roles = {role: found[role] for role in ("choices", "distractors", "answer", "subject", "example")}
    roles["question"] = given.get("prompt") or found[asking]
    roles["passage"] = found["passage"] or _beside(found, asking)
    roles["system"] = found["system"] or (found["instruction"] if asking != "instruction" else ())
    if "prompt" in given or ("example" in given and "question" not in given):
        roles["example"] += roles["answer"]
        roles |= {"answer": (), "choices": (), "distractors": ()}
    has_choices = bool(roles["choices"] or given.get("choices"))
    if (invites_prose or "example" in given) and not has_choices:
        # Beside a prompt, "key" is the row's id.
        roles["answer"] = tuple(name for name in roles["answer"] if names.plain(name) != "key")
        roles["example"] += found["reference"]
    elif not roles["answer"]:
        roles["answer"] = found["reference"]
    roles |= {role: columns for role, columns in given.items() if role != "prompt"}
    if roles["answer"] or roles["choices"]:
        roles["example"] = ()
    order = ("question", "choices", "distractors", "answer", "subject", "passage", "system", "example")
    return {role: roles[role] for role in order if roles[role]}, invites_prose


def _offered_answers(columns: tuple[str, ...]) -> tuple[str, ...]:
    """Beside a column that says which is correct, "answers" holds the choices."""
    has_key = any(_PICKS_ONE.search(names.plain(column)) for column in columns)
    return tuple(column for column in columns if has_key and names.plain(column) == "answers")[:1]


def _beside(found: Roles, asking: str) -> tuple[str, ...]:
    """A column that could have been the question is its passage where there is a better one."""
    return found["input"] or found["text"] if asking in ("question", "instruction") else ()


def _by_name(columns: list[str], filled: set[str]) -> Roles:
    ranked: dict[str, list[tuple[bool, int, str]]] = defaultdict(list)
    for column in columns:
        # With no column B, "A" is the partner of "Q".
        role = ("answer", 999) if names.plain(column) == "a" else names.role_of(column)
        if role:
            ranked[role[0]].append((column not in filled, role[1], column))
    return defaultdict(tuple, {role: tuple(each[2] for each in sorted(ranked[role])) for role in ranked})


def _choice_columns(columns: list[str]) -> tuple[str, ...]:
    marked: dict[str, list[str]] = defaultdict(list)
    for column in columns:
        if mark := names.choice_mark(column):
            marked[str(int(mark)) if mark.isdecimal() else mark].append(column)
    numbers = [str(number) for number in range(0 if "0" in marked else 1, 100)]
    for marks in (list(LETTERS.lower()), numbers):
        count = next((at for at, mark in enumerate(marks) if mark not in marked), len(marks))
        # A lone far letter, such as "Q" or "N", is not a choice that follows a gap.
        later = [marked[mark][0] for mark in marks[count : count + 3] if mark in marked]
        if later and count + len(later) >= 2:
            raise InvalidInput(
                f"The choice column {quoted(later[0])} has no choice {marks[count].upper()} before it. "
                'Add that column, or set the columns option, as in {"choices": ["first", "second"]}.',
                field="columns",
            )
        if count < 2:
            continue
        if twins := next((marked[mark] for mark in marks[:count] if len(marked[mark]) > 1), None):
            raise InvalidInput(
                f"The columns {listed(twins)} name the same choice. Set choices in the columns option.",
                field="columns",
            )
        return tuple(marked[mark][0] for mark in marks[:count])
    return ()


def _find_column(table: Table, reference: str | int) -> str:
    if isinstance(reference, int):
        matches = table.columns[reference - 1 : reference]
    else:
        matches = [column for column in table.columns if column == reference] or [
            column for column in table.columns if same_name(column, reference)
        ]
    if not matches:
        raise NoQuestions(
            f"The columns option names {quoted(reference)}, but the columns are {listed(table.columns)}.",
            field="columns",
        )
    return matches[0]


def same_name(column: str, reference: str) -> bool:
    return column.strip().casefold() == reference.strip().casefold()
