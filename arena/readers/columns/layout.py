"""Decides which column plays which part in an item."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

from arena.core.errors import InvalidInput
from arena.readers.columns import names
from arena.readers.columns.spread import choice_columns
from arena.readers.options import Columns
from arena.readers.promptfoo.assertions import is_expected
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
    # The columns that hold a row's own checks, and those that an item keeps for placeholders and checks.
    checks: tuple[str, ...]
    kept: tuple[str, ...]
    # What was guessed, or could be read otherwise, for the upload's report.
    assumed: dict[str, Any] = field(default_factory=dict)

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


def find_layout(table: Table, mapping: Columns, checks: tuple[str, ...], aside: tuple[str, ...]) -> Layout:
    aside = tuple(_find_column(table, name) for name in aside)
    given = table.roles | {
        role: tuple(_find_column(table, reference) for reference in references)
        for role, references in mapping.items()
    }
    if any(map(is_expected, checks)):
        # Beside promptfoo's assertions, a column called "answer" is only a variable.
        given = {"answer": (), "choices": (), "distractors": ()} | given
    taken = {column for columns in (checks, aside, *given.values()) for column in columns}
    free = [column for column in table.columns if column not in taken]
    roles, invites_prose = _assign(_find_roles(table, free, given), given)
    keyless = table.keyless or bool(checks)
    if "question" not in roles and keyless and (first := _first_text(table, free, roles)):
        return find_layout(table, mapping | {"question": (first,)}, checks, aside)
    if "question" not in roles:
        raise NoQuestions(
            f"No column holds the question; the columns are {listed(table.columns)}. "
            'Call one "question" or "prompt", or set the columns option, as in {"question": "its name"}.',
            field="columns",
        )
    layout = _layout_of(table, roles, checks, aside)
    if not layout.subjective or invites_prose or keyless or "example" in roles:
        return layout
    # Questions whose answer column went unrecognised must not pass for open prompts.
    if len(layout.unknown) == 1 and "answer" not in given:
        guessed = _layout_of(table, roles | {"answer": (layout.unknown[0],)}, checks, aside)
        return replace(guessed, assumed={"guessed_answer": layout.unknown[0]})
    if layout.unknown and "answer" not in given:
        raise InvalidInput(
            f"No column is named as the answer; is it among {listed(layout.unknown)}? "
            'Set the columns option to {"answer": "its name"}, '
            f'or to {{"prompt": {quoted(roles["question"][0])}}} for open prompts.',
            field="columns",
        )
    if labels := roles.get("subject"):
        return replace(layout, assumed={"other_reading": {"columns": {"answer": labels[0]}}})
    return layout


def _layout_of(table: Table, roles: Roles, checks: tuple[str, ...], aside: tuple[str, ...]) -> Layout:
    subjective = not roles.keys() & {"answer", "choices", "distractors"}
    used = {column for role, each in roles.items() for column in (each if role in _SPREAD else each[:1])}
    others = [column for column in table.columns if column not in used and column not in checks]
    # A file's own template names its variables, whatever part they play.
    named = [each[0] for role, each in roles.items() if role == "subject" or table.recipe]
    ignored = [column for column in others if column in table.filled and column not in aside]
    return Layout(roles, subjective, ignored, checks, (*others, *named, *aside))


def _first_text(table: Table, free: list[str], roles: Roles) -> str | None:
    """For want of a question's name: the first column of text, and one that has no other use if any."""
    texts = [
        column
        for column in free
        if any(type(value) is str and not value.strip().isdigit() for value in table.values(column))
        and not column.startswith("__")
        and not any(column in roles.get(role, ()) for role in ("answer", *_SPREAD))
    ]
    return min(texts, key=lambda column: names.role_name(column) not in ("", "passage"), default=None)


def _find_roles(table: Table, free: list[str], given: Roles) -> Roles:
    spread = () if "choices" in given else choice_columns(free)
    found = _by_name([column for column in free if column not in spread], table.filled)
    if spread and not (found["choices"] and table.filled.isdisjoint(spread)):
        found["choices"] = spread
    else:
        found["choices"] = tuple(column for column in found["choices"] if column in table.filled)[:1]
    if not found["choices"] and (offered := _offered_answers(found["answer"])):
        found["choices"] = offered
        found["answer"] = tuple(column for column in found["answer"] if column not in offered)
    found["distractors"] = tuple(filter(names.is_distractor, free)) or found["distractors"][:1]
    return found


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


def _find_column(table: Table, reference: str | int) -> str:
    if isinstance(reference, int):
        matches = table.columns[reference - 1 : reference]
    else:
        matches = [column for column in table.columns if column == reference] or [
            column for column in table.columns if same_name(column, reference)
        ]
    if not matches:
        raise NoQuestions(
            f"No column is called {quoted(reference)}; the columns are {listed(table.columns)}.",
            field="columns",
        )
    return matches[0]


def same_name(column: str, reference: str) -> bool:
    return column.strip().casefold() == reference.strip().casefold()
