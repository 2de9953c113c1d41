"""The tools that a model is offered, under names that every provider takes."""

import re
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

from arena.caller.dialects import Document

# In OpenAI's form: {"type": "function", "function": {"name": …, "description": …, "parameters": …}}.
Tool = Mapping[str, Any]

_LONGEST_NAME = 64
_ALLOWED_NAME = re.compile(rf"[A-Za-z_][\w-]{{0,{_LONGEST_NAME - 1}}}", re.ASCII)


class Toolbox:
    def __init__(self, tools: Sequence[Tool]) -> None:
        functions = [tool.get("function", tool) for tool in tools]
        # From the name that is sent to the tool's own.
        self.names = {each["name"]: each["name"] for each in functions if _is_allowed(each["name"])}
        self.functions: list[Document] = [
            {
                "name": self._name_for(each["name"]),
                **{key: each[key] for key in ("description", "strict") if each.get(key) is not None},
                "parameters": {"type": "object", **(each.get("parameters") or {"properties": {}})},
            }
            for each in functions
        ]

    def _name_for(self, name: str) -> str:
        if _is_allowed(name):
            return name
        plain = re.sub(r"[^\w-]|^(?![A-Za-z_])(?=[\w-]|$)", "_", name, flags=re.ASCII)
        endings = (f"_{number}" if number > 1 else "" for number in count(1))
        candidates = (plain[: _LONGEST_NAME - len(ending)] + ending for ending in endings)
        return next(each for each in candidates if self.names.setdefault(each, name) == name)


def _is_allowed(name: str) -> bool:
    return _ALLOWED_NAME.fullmatch(name) is not None
