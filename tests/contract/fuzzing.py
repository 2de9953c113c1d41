"""A good request taken apart, so that any part of it can be swapped, and the checks on its reply."""

import json
import re
from dataclasses import dataclass
from io import BytesIO
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode

from tests.contract.world import File

_ADDRESS_KEY = re.compile(r"url|website|endpoint|host", re.IGNORECASE)


@dataclass
class Parts:
    path: dict[str, Any]
    query: dict[str, Any]
    body: Any


class Target:
    """One line of the route table, with its operation in the OpenAPI document."""

    def __init__(self, world, schema, route):
        self.world, self.route = world, route
        self.method, url = world.fill(route.request).split(" ", 1)
        path, _, query = url.partition("?")
        rule, arguments = world.app.url_map.bind("").match(path, self.method, return_rule=True)
        self.good = Parts(arguments, dict(parse_qsl(query)), world.fill(route.body))
        self.is_form = any(isinstance(value, File) for value in (self.good.body or {}).values())
        self.template = re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", rule.rule)
        self.operation = schema[self.template][self.method]
        described = schema.raw_schema["paths"][self.template][self.method.lower()]
        self.query_keys = [entry["name"] for entry in described.get("parameters", [])]
        self.body_keys = []
        for content in described.get("requestBody", {}).get("content", {}).values():
            name = content["schema"]["$ref"].rpartition("/")[2]
            self.body_keys += schema.raw_schema["components"]["schemas"][name]["properties"]

    def pinned(self, body):
        """With every address on the provider's port. One is always given, or a preset would bring its own."""
        if not isinstance(body, dict):
            return body
        pins = {key: self._address(body.get(key)) for key in filter(_ADDRESS_KEY.search, self.body_keys)}
        # Giving the provider no time to answer would earn a proper 504.
        if type(body.get("timeout")) in (int, float) and 0 < body["timeout"] < 60:
            pins["timeout"] = 60
        return body | pins

    def _address(self, tail):
        # What follows the slash cannot change the host, so it may be anything.
        base = self.world.provider.base_url
        return f"{base}/{tail}" if isinstance(tail, str) and not tail.startswith(base) else base

    def send(self, role, parts):
        """Unlike a client library, this lets NaN and halves of surrogate pairs through."""
        path = self.template.format_map({key: quote(_raw(part), "") for key, part in parts.path.items()})
        query = urlencode({key: _raw(value) for key, value in parts.query.items()})
        body, options = self.pinned(parts.body), {}
        if self.is_form:
            options["data"] = {key: _form_part(value) for key, value in body.items()}
            options["content_type"] = "multipart/form-data"
        elif body is not None:
            options = {"data": json.dumps(body), "content_type": "application/json"}
        client = getattr(self.world, role)
        return client.request(self.method, path, query_string=query, buffered=True, **options)

    def check(self, reply, case=None):
        from schemathesis.checks import not_a_server_error
        from schemathesis.specs.openapi import checks

        conformance = [
            checks.status_code_conformance,
            checks.content_type_conformance,
            checks.response_schema_conformance,
        ]
        case = case or self.operation.Case(path_parameters=self.good.path)
        case.validate_response(reply, checks=[not_a_server_error, *conformance])


def _raw(value):
    return (value if isinstance(value, str) else json.dumps(value)).encode(errors="surrogatepass")


def _form_part(value):
    if isinstance(value, File):
        return BytesIO(value.content), value.name
    return _raw(value).decode(errors="replace")
