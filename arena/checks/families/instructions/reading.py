"""A row's instructions, from `instruction_id_list` and `kwargs`, each bound to its rule."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from inspect import signature
from typing import Any, NamedTuple, get_args

from arena.checks.families.instructions.counting import languages
from arena.checks.families.instructions.kinds import KINDS, Language, Relation
from arena.checks.settings import BadSetting, decoded

MAX_INSTRUCTIONS = 50


class Instruction(NamedTuple):
    kind: str
    kwargs: dict[str, Any]
    holds: Callable[[str], bool]


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and bool(value.strip())


# By a parameter's annotation: its test, and what that asks for.
_FORMS: dict[Any, tuple[Callable[[Any], bool], str]] = {
    int: (lambda value: type(value) is int and value >= 0, "a whole number"),
    str: (_is_text, "a text"),
    list[str]: (lambda value: isinstance(value, list) and all(map(_is_text, value)), "a list of texts"),
    Relation: (lambda value: value in get_args(Relation), '"less than" or "at least"'),
    Language: (
        lambda value: _is_text(value) and value.lower().partition("-")[0] in languages(),
        "the code of a language that langdetect knows, such as de",
    ),
}


def of_row(columns: Mapping[str, Any]) -> list[Instruction]:
    kinds = decoded(columns.get("instruction_id_list")) or []
    kinds = kinds.replace(",", " ").split() if isinstance(kinds, str) else kinds
    if not isinstance(kinds, list):
        raise BadSetting("must be a list of kinds", "instruction_id_list")
    kwargs = decoded(columns.get("kwargs")) or [{}] * len(kinds)
    kwargs = [kwargs] if isinstance(kwargs, dict) else kwargs
    if not isinstance(kwargs, list) or len(kwargs) != len(kinds):
        raise BadSetting("must be a list with one object for each instruction", "kwargs")
    return _bound(list(zip(kinds, kwargs, strict=True)), "instruction_id_list", "kwargs")


def of_recipe(value: Any) -> list[Instruction]:
    written = decoded(value)
    written = {written: {}} if isinstance(written, str) else written
    if not isinstance(written, dict):
        raise BadSetting('must give each kind its kwargs, as in {"punctuation:no_comma": {}}')
    return _bound(list(written.items()), "value", "value")


def _bound(written: list[tuple[Any, Any]], kinds_in: str, kwargs_in: str) -> list[Instruction]:
    if len(written) > MAX_INSTRUCTIONS:
        raise BadSetting(f"may name at most {MAX_INSTRUCTIONS} instructions", kinds_in)
    if lacking := [str(kind)[:100] for kind, _ in written if str(kind) not in KINDS]:
        raise BadSetting(f"names {', '.join(lacking)}, which is not among IFEval's 25 kinds", kinds_in)
    arguments = [(kind, _arguments(kind, kwargs or {}, kwargs_in)) for kind, kwargs in written]
    return [Instruction(kind, kwargs, partial(KINDS[kind], **kwargs)) for kind, kwargs in arguments]


@cache
def _parameters(kind: str) -> dict[str, Any]:
    return {name: each.annotation for name, each in list(signature(KINDS[kind]).parameters.items())[1:]}


def _arguments(kind: str, kwargs: Any, setting: str) -> dict[str, Any]:
    if not isinstance(kwargs, dict):
        raise BadSetting(f"must give {kind} an object", setting)
    # A table that was saved by columns gives each row every name, with nulls, and whole numbers as floats.
    given = {
        name: int(value) if isinstance(value, float) and value.is_integer() else value
        for name, value in kwargs.items()
        if value is not None
    }
    for name, annotation in _parameters(kind).items():
        fits, form = _FORMS[annotation]
        if not fits(given.get(name)):
            raise BadSetting(f"must give {kind} {form} as {name}", setting)
    if unknown := given.keys() - _parameters(kind).keys():
        raise BadSetting(f"gives {kind} {min(map(str, unknown))[:100]}, which it does not take", setting)
    return given
