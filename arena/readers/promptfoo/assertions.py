"""promptfoo's assertions as checks. Every type is passed on: whoever validates a recipe refuses it or not."""

import csv
import re
from typing import Any

from arena.core.errors import InvalidInput
from arena.readers.cells import as_json, structure_in, text_of
from arena.readers.promptfoo.templates import NotCarriedOver, converted
from arena.readers.table import Record, quoted

Check = dict[str, Any]

# Those of version 0.126. A cell that begins with none of them is a text to equal.
_TYPES = """agent-rubric answer-relevance bleu classifier contains contains-all contains-any contains-html
    contains-json contains-sql contains-xml context-faithfulness context-recall context-relevance
    conversation-relevance cost equals factuality finish-reason g-eval gleu guardrails icontains icontains-all
    icontains-any is-html is-json is-refusal is-sql is-valid-function-call is-valid-openai-function-call
    is-valid-openai-tools-call is-xml javascript latency levenshtein llm-rubric pi meteor
    model-graded-closedqa model-graded-factuality moderation perplexity perplexity-score python regex rouge-l
    rouge-n rouge-s ruby similar skill-used starts-with tool-call-f1 trace-error-spans trace-span-count
    trace-span-duration search-rubric webhook word-count trajectory:[a-z-]+"""
_OLD_NAMES = {"fn": "javascript", "eval": "javascript", "grade": "llm-rubric"}
_SHORT = r"((?:not-)?(?:{}))(?:\((\d{{1,15}}(?:\.\d{{1,15}})?)\))?(?::(.*))?"
_KNOWN_SHORT = re.compile(_SHORT.format("|".join([*_TYPES.split(), "(?:fn|eval|grade)(?=:)"])), re.DOTALL)
_ANY_SHORT = re.compile(_SHORT.format("[a-z][a-z0-9-]*"), re.DOTALL)
_DEFAULT_THRESHOLD = 0.75
_THRESHOLD_COLUMN = re.compile(r"__config:__expected(\d{0,3}):threshold")
_REFUSED_COLUMNS = ("__prefix", "__suffix", "__threshold", "__providerOutput")
_SETTINGS = ("type", "value", "threshold", "config", "normalizeUnicode")
_HAS_NO_THRESHOLD = re.compile(
    r"(not-)?(i?contains(-any|-all|-json)?|equals|regex|starts-with|is-json|word-count)"
)
_REFUSED_SETTINGS = ("transform", "contextTransform", "rubricPrompt")


def is_expected(column: str) -> bool:
    return column.strip().lower().startswith("__expected")


def is_short(text: str) -> bool:
    return bool(_KNOWN_SHORT.fullmatch(text.strip()))


def from_short(text: str) -> Check:
    """`type(threshold): value`, of which only the type is needed."""
    if not (match := _KNOWN_SHORT.fullmatch(text) or _ANY_SHORT.fullmatch(text)):
        raise InvalidInput(f'The check {quoted(text)} is not written like "contains: Lima".')
    kind, threshold, value = _OLD_NAMES.get(match[1], match[1]), match[2], (match[3] or "").strip()
    check: Check = {"type": kind}
    if value and kind.endswith(("contains-all", "contains-any")):
        cells = next(csv.reader([value.replace("\n", " ")], skipinitialspace=True))
        check["value"] = [cell.strip() for cell in cells if cell.strip()]
    elif value:
        check["value"] = as_json(structure_in(value)) if kind.endswith("-json") else value
    if threshold:
        check["threshold"] = float(threshold)
    elif kind.endswith(("cost", "latency")):
        check["threshold"] = _DEFAULT_THRESHOLD
    return check


def from_columns(record: Record) -> list[Check]:
    """The checks of a row of promptfoo's CSV."""
    cells = {name: text_of(value, name) for name, value in record.items() if name.startswith("__")}
    if refused := [name for name in _REFUSED_COLUMNS if cells.get(name)]:
        raise NotCarriedOver(f"column {refused[0]}")
    checks: list[Check] = [
        from_short(cell) if is_short(cell) else {"type": "equals", "value": cell}
        for name, cell in cells.items()
        if cell and is_expected(name)
    ]
    for name, cell in cells.items():
        if cell and (match := _THRESHOLD_COLUMN.fullmatch(name)):
            at = int(match[1] or 1) - 1
            for check in checks[at : at + 1]:
                check["threshold"] = float(cell) if re.fullmatch(r"\d{1,15}(\.\d+)?", cell) else cell
    return from_list([check | {"metric": cells.get("__metric")} for check in checks])


def from_list(assertions: Any) -> list[Check]:
    """The checks of a test's `assert`."""
    if not isinstance(assertions, list) or not all(
        isinstance(each, dict) and isinstance(each.get("type"), str) for each in assertions
    ):
        raise InvalidInput('"assert" must be a list of objects that each have a "type".')
    return [check for each in assertions for check in _from_object(as_json(each))]


def _from_object(assertion: Check) -> list[Check]:
    if refused := [name for name in _REFUSED_SETTINGS if assertion.get(name)]:
        raise NotCarriedOver(f"{refused[0]}, on the check {quoted(assertion['type'])},")
    # With no threshold on the test, a weight matters only where it turns the check off.
    if assertion.get("weight") == 0:
        raise NotCarriedOver(f"weight of 0, on the check {quoted(assertion['type'])},", "Remove the check")
    if assertion["type"] == "assert-set" and "threshold" not in assertion:
        return from_list(assertion.get("assert"))
    name, is_ours = assertion.get("metric"), not is_short(assertion["type"])
    # The judge is the recipe's, and promptfoo itself passes over what it does not know or need.
    assertion = {
        key: value for key, value in assertion.items() if key in _SETTINGS or (is_ours and key != "metric")
    }
    if _HAS_NO_THRESHOLD.fullmatch(assertion["type"]):
        assertion.pop("threshold", None)
    if name:
        assertion["name"] = name
    if "value" in assertion and not assertion["type"].endswith(("javascript", "python", "ruby")):
        assertion["value"] = converted(assertion["value"])
    return [assertion]
