"""A schema passes over a word that it does not know, so a misspelt one lets any reply through."""

from collections.abc import Iterator
from typing import Any

from arena.checks.slips import nearest

_BY_NAME = ("properties", "patternProperties", "definitions", "$defs", "dependentSchemas")
_NESTING = """items prefixItems additionalItems additionalProperties unevaluatedItems unevaluatedProperties
    contains propertyNames allOf anyOf oneOf not if then else"""
_OTHERS = """type enum const required format pattern minimum maximum exclusiveMinimum exclusiveMaximum
    multipleOf minLength maxLength minItems maxItems uniqueItems minContains maxContains
    minProperties maxProperties dependencies dependentRequired title description default example examples
    deprecated readOnly writeOnly nullable strict id contentEncoding contentMediaType contentSchema
    discriminator propertyOrdering"""
_KNOWN = dict.fromkeys([*_BY_NAME, *_NESTING.split(), *_OTHERS.split()])
_MAX_DEPTH = 20


def misspelt(schema: Any, depth: int = 0) -> Iterator[tuple[str, str | None]]:
    """Unknown keywords, and required fields that are nearly a property, each with what it resembles."""
    if isinstance(schema, list) and depth < _MAX_DEPTH:
        for each in schema:
            yield from misspelt(each, depth + 1)
    if not isinstance(schema, dict) or depth >= _MAX_DEPTH:
        return
    for word, value in schema.items():
        if word in _BY_NAME and isinstance(value, dict):
            yield from misspelt(list(value.values()), depth + 1)
        elif word in _NESTING.split():
            yield from misspelt(value, depth + 1)
        elif word not in _KNOWN and not word.startswith(("$", "x-")):
            yield word, nearest(word, _KNOWN, 0.7)
    yield from _nearly_properties(schema)


def _nearly_properties(schema: dict[str, Any]) -> Iterator[tuple[str, str]]:
    required, properties = schema.get("required"), schema.get("properties")
    if isinstance(required, list) and isinstance(properties, dict):
        optional = [name for name in properties if name not in required]
        for name in map(str, required):
            if name not in properties and (like := nearest(name, optional, 0.8)):
                yield name, like
