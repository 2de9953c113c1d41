"""The body of one attempt: ours or the user's own, with the model's `params` and any tools."""

from collections.abc import Sequence
from typing import Any

from arena.caller.building import template
from arena.caller.building.endpoint import Endpoint
from arena.caller.building.params import merged
from arena.caller.dialects import Document
from arena.caller.recovery.quirks import Style
from arena.core.items import Message


def write_body(
    endpoint: Endpoint, messages: Sequence[Message], style: Style, functions: Sequence[Document]
) -> Document:
    dialect = endpoint.dialect
    if endpoint.template:
        body = template.fill(endpoint.template, messages, dialect)
        if style.stream:
            body["stream"] = True
    else:
        body = dialect.body(messages, endpoint.model_name, stream=style.stream, temperature=style.temperature)
        if not style.stream_usage:
            body.pop("stream_options", None)
        body = {name: value for name, value in body.items() if value is not None}
    # Those that the dialect puts into its own words go last, so that they win.
    for name, value in sorted(endpoint.params.items(), key=lambda param: param[0] in dialect.places):
        body = _with_param(body, name, value, endpoint, style)
    if functions:
        body["tools"] = dialect.tools(functions)
    return body


def _with_param(body: Document, name: str, value: Any, endpoint: Endpoint, style: Style) -> Document:
    dialect = endpoint.dialect
    if name == "max_tokens" and value and style.highest_cap:
        value = min(value, style.highest_cap)
    if name == "max_tokens" and dialect.name == "openai":
        provider = endpoint.provider
        newer = "max_completion_tokens"
        if style.newer_cap or newer in body or (name not in body and provider and provider.newer_cap):
            return merged(body, {name: None, newer: value})
    change = dialect.setting(name, value)
    # There is nothing to take out of an object that is not there.
    return body if value is None and change.keys().isdisjoint(body) else merged(body, change)
