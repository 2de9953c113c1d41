"""promptfoo's configuration, or a bare list of its tests, as a table and a recipe."""

import json
import re
from collections.abc import Iterator
from itertools import product
from math import prod
from typing import Any, NamedTuple

from arena.core.errors import InvalidInput
from arena.core.notices import Notice
from arena.readers.cells import structure_in
from arena.readers.limits import MAX_ROWS, Budget, TooManyRows
from arena.readers.promptfoo import assertions
from arena.readers.promptfoo.templates import NotCarriedOver, converted, refuse_reference, variables_in
from arena.readers.table import NoQuestions, Place, quoted

Object = dict[str, Any]

_REFUSED_AT_THE_TOP = ("scenarios", "extensions", "nunjucksFilters", "redteam")
_REFUSED_IN_A_TEST = ("threshold", "providerOutput", "prompts", "assertScoringFunction")
_HARMLESS_OPTIONS = ("provider", "runSerially", "disableVarExpansion", "disableConversationVar", "repeat")
_PATH = re.compile(r"exec:.*|\S+\.(?:txt|md|j2|jsonl?|ya?ml|csv|py|[cm]?[jt]s)(?::\w+)?")
_KEY = re.compile(
    r'"(?:api_?key|authorization|x-api-key|\w+_API_KEY)": "(?![^"]*\{\{)[^"]{16}', re.IGNORECASE
)


class Suite(NamedTuple):
    rows: list[tuple[Place, Object]]
    recipe: Object
    # Those that the prompt uses, in its order.
    variables: list[str]
    warnings: list[str]


def find_suite(values: list[Any], budget: Budget) -> Suite | None:
    """`values` are a file's top-level values. None if they are not promptfoo's."""
    whole = values[0] if len(values) == 1 else values
    if isinstance(whole, dict) and _is_configuration(whole):
        return _read(whole, budget)
    tests = whole if isinstance(whole, list) else [whole]
    return _read({"tests": tests}, budget) if _are_tests(tests) else None


def _is_configuration(document: Object) -> bool:
    has_providers = "providers" in document or "targets" in document
    if "tests" in document:
        return has_providers or "prompts" in document or _are_tests(document["tests"])
    return "redteam" in document or (has_providers and "{{" in str(document.get("prompts")))


def _are_tests(values: Any) -> bool:
    return isinstance(values, list) and any(
        isinstance(each, dict)
        and isinstance(each.get("vars"), dict)
        and ("assert" in each or each.keys() <= {"vars", "description", "metadata", "options"})
        for each in values[:20]
    )


def _read(config: Object, budget: Budget) -> Suite:
    if refused := [key for key in _REFUSED_AT_THE_TOP if config.get(key)]:
        raise NotCarriedOver(refused[0])
    if _KEY.search(json.dumps([config.get(key) for key in ("providers", "targets", "env", "defaultTest")])):
        raise InvalidInput("The file holds an API key, and others may download a dataset. Remove the key.")
    if '"transform":' in json.dumps(config.get("providers")):
        raise NotCarriedOver("transform, on a provider,")
    default = _test(config.get("defaultTest") or {}, config)
    prompts = _listed(config.get("prompts"))
    messages = _messages(prompts[0]) if prompts else {}
    variables = [name for text in reversed(messages.values()) for name in variables_in(text)]
    recipe = {key: converted(text) for key, text in messages.items()}
    if messages and not variables:
        default["vars"] = {"prompt": messages["template"]}
        del recipe["template"]
    if checks := assertions.from_list(default["assert"]):
        recipe["checks"] = checks
    rows: list[tuple[Place, Object]] = []
    for number, test in enumerate(_listed(config.get("tests")), 1):
        for row in _rows(_test(test, config), default, MAX_ROWS - len(rows)):
            # A variable that a test lacks is empty.
            rows.append((Place(number), dict.fromkeys(variables, "") | row))
            budget.spend(size=len(str(row)))
    if not rows:
        raise NoQuestions("The configuration has no tests.")
    unused = Notice("first-prompt-only", "Only the first of the {n} prompts is used.", n=len(prompts))
    return Suite(rows, recipe, variables, [unused] if len(prompts) > 1 else [])


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value] if value else []


def _messages(prompt: Any) -> dict[str, str]:
    """The `template`, and the `system` of a prompt that is written as chat messages."""
    if isinstance(prompt, dict):
        prompt = prompt.get("raw") or prompt.get("id") or next(iter(prompt), "")
    if isinstance(prompt, str) and _PATH.fullmatch(prompt):
        raise NotCarriedOver(f"prompt file {quoted(prompt)}", "Write what it holds in its place")
    chat = structure_in(prompt)
    if not (isinstance(chat, list) and all(isinstance(each, dict) and "role" in each for each in chat)):
        return {"template": str(prompt)}
    texts = [each.get("content") for each in chat]
    roles = [each["role"] for each in chat]
    if roles not in (["user"], ["system", "user"]) or not all(isinstance(text, str) for text in texts):
        raise NotCarriedOver("prompt of several turns", "Keep a system message and one user's message")
    return dict(zip(("system", "template")[-len(texts) :], texts, strict=True))


def _test(test: Any, config: Object) -> Object:
    if isinstance(test, str):
        raise NotCarriedOver(f"reference {quoted(test)}", "Upload that file, or write its tests in its place")
    if not isinstance(test, dict) or "path" in test or not isinstance(test.get("options") or {}, dict):
        raise InvalidInput('Each of "tests" must be an object with "vars" and "assert".')
    options, variables = test.get("options") or {}, test.get("vars") or {}
    refused = [key for key in _REFUSED_IN_A_TEST if test.get(key)]
    if refused := refused + [key for key in options if options[key] and key not in _HARMLESS_OPTIONS]:
        raise NotCarriedOver(quoted(refused[0]).strip('"'))
    if not isinstance(variables, dict):
        raise NotCarriedOver(f"file of variables {quoted(variables)}", "Write what it holds in its place")
    checks = [_resolved(each, config) for each in _listed(test.get("assert"))]
    return {"vars": variables, "assert": checks, "options": options}


def _resolved(assertion: Any, config: Object) -> Any:
    if not isinstance(assertion, dict) or "$ref" not in assertion:
        return assertion
    root, *path = str(assertion["$ref"]).split("/")
    target: Any = config if root == "#" else None
    for key in path:
        target = target.get(key) if isinstance(target, dict) else None
    if target is None:
        raise NotCarriedOver(f"reference {quoted(assertion['$ref'])}", "Write what it holds in its place")
    return target


def _rows(test: Object, default: Object, allowance: int) -> Iterator[Object]:
    """A variable that lists texts gives a row for each."""
    variables = default["vars"] | test["vars"]
    expands = not (default["options"] | test["options"]).get("disableVarExpansion")
    choices = [
        value if expands and isinstance(value, list) and value and type(value[0]) is str else [value]
        for value in variables.values()
    ]
    if prod(map(len, choices)) > allowance:
        raise TooManyRows
    for values in product(*choices):
        for value in values:
            refuse_reference(value)
            if isinstance(value, str) and variables.keys() & variables_in(value):
                raise NotCarriedOver(f"variable inside a variable, {quoted(value)},", "Write it out")
        yield dict(zip(variables, values, strict=True)) | {"assert": test["assert"]}
