"""`is-json` and `contains-json`, with promptfoo's verdicts."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any, Self

from arena.checks.base import Check
from arena.checks.families.common.strict_json import DECODER, NotJson, parse
from arena.checks.families.json_form.keywords import misspelt
from arena.checks.families.json_form.schemas import first_complaint, read_schema
from arena.checks.settings import Setting
from arena.checks.slips import unmet
from arena.checks.verdict import Case, Services, Verdict
from arena.core.errors import InvalidInput
from arena.core.items import Item
from arena.core.notices import Notice
from arena.core.safe_yaml import load_yaml

# Each false start may read to the end of the reply, and reading loosely is slow.
_MAX_FALSE_STARTS = 50
_MAX_LOOSE_CHARACTERS = 50_000
_MOST_SLIPS = 50
_BRACE = re.compile("[{}]")
_COMMENT = re.compile(r'("(?:[^"\\\n]|\\.)*+")|(?<!:)//.*')


class IsJson(Check):
    type = "is-json"
    description = "the whole reply is JSON, which fits the schema if one is given"
    settings = (Setting("value", "json", "A JSON Schema. Empty: any JSON passes.", read_schema),)

    @classmethod
    def cautions(cls, uses: Iterable[tuple[Self, Item]]) -> Iterator[Notice]:
        schemas = dict.fromkeys(check.values.get("value", "{}") for check, _ in uses)
        slips = (slip for schema in schemas for slip in misspelt(json.loads(schema)))
        return unmet(cls.type, "value", dict(islice(slips, _MOST_SLIPS)))

    def verdict(self, case: Case, services: Services) -> Verdict:
        try:
            return self.fitting([parse(case.reply)])
        except NotJson as error:
            return Verdict(False, f"The reply is not JSON: {error}.")

    def fitting(self, candidates: list[Any]) -> Verdict:
        if "value" not in self.values:
            return Verdict(True, "The reply's JSON is well formed.")
        if complaint := first_complaint(self.values["value"], candidates):
            return Verdict(False, f"The reply's JSON does not fit the schema: {complaint}.")
        return Verdict(True, "The reply's JSON fits the schema.")


class ContainsJson(IsJson):
    type = "contains-json"
    description = "the reply holds a JSON object, which fits the schema if one is given"

    def verdict(self, case: Case, services: Services) -> Verdict:
        objects = list(_objects(case.reply))
        return self.fitting(objects) if objects else Verdict(False, "The reply holds no JSON object.")


def _objects(text: str) -> Iterator[Any]:
    """As in promptfoo, bare keys, comments, a trailing comma and missing last braces are forgiven."""
    position, false_starts, allowance = 0, 0, _MAX_LOOSE_CHARACTERS
    while false_starts < _MAX_FALSE_STARTS and (start := text.find("{", position)) >= 0:
        with suppress(ValueError, RecursionError):
            found, position = DECODER.raw_decode(text, start)
            yield found
            continue
        false_starts, position = false_starts + 1, start + 1
        end, unclosed = _closing(text, start)
        if end - start <= allowance:
            allowance -= end - start
            with suppress(InvalidInput, TypeError, ValueError):
                loose = load_yaml(_COMMENT.sub(r"\1", text[start:end]) + "}" * unclosed)
                yield json.loads(json.dumps(loose, default=str))
                position = end


def _closing(text: str, start: int) -> tuple[int, int]:
    """Where the braces that open at `start` are balanced, and how many are still open there."""
    depth = 0
    for brace in _BRACE.finditer(text, start):
        depth += 1 if brace[0] == "{" else -1
        if not depth:
            return brace.end(), 0
    return len(text), depth
