"""The checks that a recipe can name. The API, the command line and the pages learn of them here."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from arena.checks.base import Check, quoted
from arena.checks.families import answer, fields, judged, number, pattern, text, usage, webhook
from arena.checks.families.code.check import Tests
from arena.checks.families.instructions.check import Instructions
from arena.checks.families.json_form.check import ContainsJson, IsJson
from arena.checks.families.label.check import Label
from arena.checks.families.tool_calls.check import ToolCalls
from arena.config import Settings
from arena.core.errors import InvalidInput

NEGATION = "not-"
# A file with no recipe gets the first that `fits` it, or else `answer`.
CHECKS: Mapping[str, type[Check]] = {
    check.type: check
    for check in (
        answer.Answer,
        fields.Fields,
        Label,
        number.Number,
        text.Equals,
        text.Contains,
        text.IContains,
        text.ContainsAny,
        text.ContainsAll,
        text.IContainsAny,
        text.IContainsAll,
        text.StartsWith,
        pattern.Regex,
        text.WordCount,
        IsJson,
        ContainsJson,
        usage.Latency,
        usage.Cost,
        judged.Reference,
        judged.LlmRubric,
        webhook.Webhook,
        Instructions,
        ToolCalls,
        Tests,
    )
}
_RUNS_CODE = re.compile(r"javascript|python|ruby|fn|eval|file|package")


def check_named(type_name: str) -> type[Check]:
    name = type_name.removeprefix(NEGATION)
    if name in CHECKS:
        return CHECKS[name]
    if _RUNS_CODE.fullmatch(name):
        remedy = (
            "would run your code inside the service, which Arena never does. A webhook can take its place."
        )
    elif alike := get_close_matches(name, CHECKS, n=1):
        remedy = f"is not one that Arena has. Is {alike[0]} meant?"
    else:
        remedy = f"is not one that Arena has. It has {', '.join(CHECKS)}."
    raise InvalidInput(f"The check {quoted(type_name, 60)} {remedy}", field="recipe")


def describe_checks(settings: Settings) -> list[dict[str, Any]]:
    return [
        {
            "type": check.type,
            "description": check.description,
            "judged": check.judged,
            "admins_only": check.admins_only,
            "obstacle": check.obstacle(settings),
            "settings": [
                {
                    "name": each.name,
                    "form": each.form,
                    "description": each.description,
                    "required": each.required,
                }
                for each in check.settings
            ],
        }
        for check in CHECKS.values()
    ]
