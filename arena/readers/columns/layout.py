"""Decides which column plays which part in an item."""

from dataclasses import dataclass, field, replace
from typing import Any

from arena.core.notices import Notice
from arena.readers.columns import candidates, names
from arena.readers.columns.guessing import are_serials, doubtful_answer, doubts_about_guess
from arena.readers.columns.roles import Roles, roles_by_name
from arena.readers.options import Columns
from arena.readers.promptfoo.assertions import is_expected
from arena.readers.table import NoQuestions, Table, Unclear, listed, quoted

_SPREAD = ("choices", "distractors")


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
    warnings: list[str] = field(default_factory=list)

    def describe(self) -> dict[str, Any]:
        """For the upload's report, with the roles in the form of the `columns` option."""
        columns = {
            ("prompt" if role == "question" and self.subjective else role): (
                list(columns) if role in _SPREAD and len(columns) > 1 else columns[0]
            )
            for role, columns in self.roles.items()
        }
        return {"columns": columns, "ignored_columns": self.ignored} | self.assumed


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
    roles, invites_prose = roles_by_name(table, free, given)
    keyless = table.keyless or bool(checks)
    # For want of a question's name, one that the recipe shows will do.
    askable = [column for column in free if column in table.used and table.is_framed] or (
        free if keyless else []
    )
    if "question" not in roles and (first := _first_text(table, askable, roles)):
        return find_layout(table, mapping | {"question": (first,)}, checks, aside)
    if "question" not in roles:
        raise NoQuestions(
            f'No column holds the question by a name such as "question" or "prompt"; '
            f"the columns are {listed(table.columns)}.",
            field="columns",
            remedies=candidates.as_questions(table, besides=taken),
        )
    if "answer" not in given and (fuller := _fuller_answers(table, roles.get("answer", ()))):
        sparse = Notice(
            "sparse-answers",
            "The answers were read from {column}, since {other} is mostly empty.",
            column=quoted(fuller),
            other=quoted(roles["answer"][0]),
        )
        return replace(_layout_of(table, roles | {"answer": (fuller,)}, checks, aside), warnings=[sparse])
    layout = _layout_of(table, roles, checks, aside)
    # A tracker's export calls its ids "key".
    key = next(iter(roles.get("answer", ())), "")
    if "answer" not in given and names.plain(key) == "key" and are_serials(table.values(key)):
        return replace(layout, warnings=[doubtful_answer(key)])
    if not layout.subjective or invites_prose or keyless or "example" in roles:
        return layout
    # Questions whose answer column went unrecognised must not pass for open prompts.
    unknown = [column for column in layout.ignored if not names.role_of(column) and column not in table.used]
    if len(unknown) == 1 and "answer" not in given:
        guessed = _layout_of(table, roles | {"answer": (unknown[0],)}, checks, aside)
        known = [name for name in (*roles.get("subject", ()), *layout.ignored) if name not in table.used]
        doubts = doubts_about_guess(table, unknown[0], roles["question"][0], known)
        return replace(guessed, assumed={"guessed_answer": unknown[0]}, warnings=list(doubts))
    if unknown and "answer" not in given:
        raise Unclear(
            f"No column is named as the answer; is it among {listed(unknown)}, or are these open prompts?",
            field="columns",
            remedies=[
                *candidates.as_answers(table, unknown),
                {"columns": {"prompt": roles["question"][0]}},
            ],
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


def _fuller_answers(table: Table, columns: tuple[str, ...]) -> str | None:
    """A column with an answer in every row outranks a better name that has one in few."""
    counts = [len(table.values(column)) for column in columns]
    if len(columns) < 2 or counts[0] * 2 >= len(table.sample):
        return None
    full = (column for column, count in zip(columns, counts, strict=True) if count == len(table.sample))
    return next(full, None)


def _first_text(table: Table, free: list[str], roles: Roles) -> str | None:
    """The first column of text, and one that has no other use if any."""
    texts = [
        column
        for column in free
        if any(type(value) is str and not value.strip().isdigit() for value in table.values(column))
        and not column.startswith("__")
        and not any(column in roles.get(role, ()) for role in ("answer", *_SPREAD))
    ]
    return min(texts, key=lambda column: names.role_name(column) not in ("", "passage"), default=None)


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
