"""From a check as it is written to one that can be carried out."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from arena.checks.base import Check, Context, Spec, quoted
from arena.checks.settings import BadSetting
from arena.checks.table import NEGATION, check_named
from arena.core.errors import InvalidInput

MAX_NAME_LENGTH = 100


class Bound(NamedTuple):
    check: Check
    # As written, perhaps with "not-".
    type: str
    name: str

    @property
    def negated(self) -> bool:
        return self.type.startswith(NEGATION)


def kind_of(spec: Any) -> type[Check]:
    """Checks all but the settings' values, which may still hold placeholders."""
    if not isinstance(spec, dict) or not isinstance(spec.get("type"), str):
        raise InvalidInput(
            'Each check must be an object with a "type", such as {"type": "label"}.', field="recipe"
        )
    kind = check_named(spec["type"])
    taken = [setting.name for setting in kind.settings]
    with blaming(spec["type"]):
        if unknown := [key for key in spec if key not in ("type", "name", *taken)]:
            raise BadSetting(
                f"is unknown; the check takes {', '.join(['name', *taken])}", quoted(unknown[0], 40)
            )
        if not isinstance(name := spec.get("name") or "", str) or len(name) > MAX_NAME_LENGTH:
            raise BadSetting(f"must be text of at most {MAX_NAME_LENGTH} characters", "name")
        for setting in kind.settings:
            if setting.required and spec.get(setting.name) is None:
                raise BadSetting("is missing", setting.name)
    return kind


def bind(spec: Spec, context_for: Callable[[type[Check]], Context], name: str | None = None) -> Bound:
    kind = kind_of(spec)
    values = {}
    for setting in kind.settings:
        if spec.get(setting.name) is not None:
            with blaming(spec["type"], setting.name):
                values[setting.name] = setting.read(spec[setting.name])
    return Bound(kind(values, context_for(kind)), spec["type"], name or spec.get("name") or spec["type"])


@contextmanager
def blaming(type_name: str, setting: str | None = None) -> Iterator[None]:
    try:
        yield
    except BadSetting as error:
        message = f"In the check {type_name}, the setting {setting or error.setting} {error}."
        raise InvalidInput(message, field="recipe") from None
