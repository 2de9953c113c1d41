"""Gives out the parts by the columns' names."""

import re
from collections import defaultdict

from arena.readers.columns import names
from arena.readers.columns.spread import choice_columns
from arena.readers.table import Table

Roles = dict[str, tuple[str, ...]]

_PICKS_ONE = re.compile("correct|right|label|key|index|idx")


def roles_by_name(table: Table, free: list[str], given: Roles) -> tuple[Roles, bool]:
    """Also says whether the question's column is named like an open prompt."""
    return _assign(_find_roles(table, free, given), given)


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
