"""YAML to the values that JSON would give.

They are built from the parser's events, so that `no`, `007` and `2024-01-31` stay text, no tag runs anything,
and each use of an alias is charged for what it repeats.
"""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import yaml

from arena.core.errors import InvalidInput

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,99})(?:\.[0-9]+)?(?:[eE][+-]?[0-9]{1,2})?")
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False, "True": True, "False": False}
_MAX_DEPTH = 100
_MAX_GROWTH = 1_000_000


def load_yaml(text: str) -> Any:
    """One document, such as a recipe. Raises InvalidInput."""
    grown = 0

    def spend(*, size: int = 0, cells: int = 0) -> None:
        nonlocal grown
        grown += size + cells
        if grown > len(text) + _MAX_GROWTH:
            raise InvalidInput("The YAML's aliases repeat too much.")

    documents = Loader(spend).documents(text)
    if len(documents) > 1:
        raise InvalidInput("The YAML holds several documents, where one is expected.")
    return documents[0] if documents else None


@dataclass
class Loader:
    # Told of the `cells` that are built, and of the `size` of what an alias repeats. It raises to stop.
    spend: Callable[..., None]
    number: Callable[[str], Any] = json.loads
    mapping: Callable[[list[tuple[str, Any]]], dict[str, Any]] = dict
    _anchors: dict[str, tuple[Any, int, int]] = field(default_factory=dict)
    _characters: int = 0
    _nodes: int = 0

    def documents(self, text: str) -> list[Any]:
        try:
            events = yaml.parse(text, _LOADER)
            return [self._value(event, events, 0) for event in events if isinstance(event, yaml.NodeEvent)]
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            raise InvalidInput(f"Not valid YAML at line {line}: {error.problem}.") from None
        except (yaml.YAMLError, UnicodeError):
            raise InvalidInput("Not valid YAML: it holds a control character.") from None

    def _value(self, event: Any, events: Iterator[Any], depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            return self._repeat(event)
        characters, nodes = self._characters, self._nodes
        self._nodes += 1
        if not isinstance(event, yaml.ScalarEvent):
            value = self._collection(event, events, depth)
        else:
            value = event.value
            self._characters += len(value)
            if not event.style and not event.tag:
                value = self.number(value) if _NUMBER.fullmatch(value) else _WORDS.get(value, value)
        if event.anchor:
            self._anchors[event.anchor] = (value, self._characters - characters, self._nodes - nodes)
        return value

    def _collection(self, start: Any, events: Iterator[Any], depth: int) -> Any:
        if depth > _MAX_DEPTH:
            raise InvalidInput("The YAML is nested too deeply.")
        values = []
        while not isinstance(event := next(events), yaml.CollectionEndEvent):
            values.append(self._value(event, events, depth + 1))
            self.spend(cells=1)
        if isinstance(start, yaml.SequenceStartEvent):
            return values
        record = self.mapping(list(zip(map(str, values[::2]), values[1::2], strict=True)))
        merged = record.pop("<<", [])
        for each in merged if isinstance(merged, list) else [merged]:
            record = each | record if isinstance(each, dict) else record
        return record

    def _repeat(self, alias: Any) -> Any:
        if alias.anchor not in self._anchors:
            raise InvalidInput(f"Not valid YAML at line {alias.start_mark.line + 1}: an alias has no anchor.")
        value, characters, nodes = self._anchors[alias.anchor]
        self._characters, self._nodes = self._characters + characters, self._nodes + nodes
        self.spend(size=characters, cells=nodes)
        return dict(value) if isinstance(value, dict) else value
