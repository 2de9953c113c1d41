"""promptfoo's Nunjucks text as ours: `{{ name }}` becomes `{name}`, and anything more is refused."""

import re
from typing import Any

from arena.core.errors import InvalidInput
from arena.readers.table import quoted

_VARIABLE = re.compile(r"\{\{\s*([^\W\d]\w*)\s*\}\}")
_LOGIC = re.compile(r"\{[{%#].{0,60}", re.DOTALL)
_OUR_PLACEHOLDER = re.compile(r"\{[A-Za-z_]{2,}\}")


class NotCarriedOver(InvalidInput):
    def __init__(self, what: str, remedy: str = "Remove it") -> None:
        super().__init__(f"promptfoo's {what} cannot be carried over. {remedy}.")


def variables_in(text: str) -> list[str]:
    return _VARIABLE.findall(text)


def refuse_reference(value: Any) -> None:
    if isinstance(value, str) and value.startswith(("file://", "package:")):
        raise NotCarriedOver(f"reference {quoted(value)}", "Write what it holds in its place")


def converted(value: Any) -> Any:
    """A text, or each text of a list. promptfoo fills no variable inside an object."""
    if isinstance(value, list):
        return [converted(each) for each in value]
    if not isinstance(value, str):
        return value
    refuse_reference(value)
    parts = _VARIABLE.split(value)
    for text in parts[::2]:
        if logic := _LOGIC.search(text):
            raise NotCarriedOver(f"Nunjucks {quoted(logic[0], 40)}", "Use plain variables, as in {{ name }}")
    parts[::2] = [_OUR_PLACEHOLDER.sub(r"{\g<0>}", text) for text in parts[::2]]
    parts[1::2] = [f"{{{name}}}" for name in parts[1::2]]
    return "".join(parts)
