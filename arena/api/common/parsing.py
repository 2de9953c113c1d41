"""Reading a request's path, query and body."""

import json
import math
from collections.abc import Iterator, Mapping
from typing import Any, NoReturn

from flask import Request
from marshmallow import EXCLUDE, Schema, ValidationError
from webargs.flaskparser import FlaskParser
from werkzeug.routing import BaseConverter

from arena.core.errors import InvalidInput

MAX_BODY_BYTES = 4 * 1024 * 1024
MAX_JSON_DEPTH = 32
_FORMS = ("multipart/form-data", "application/x-www-form-urlencoded")


class IdConverter(BaseConverter):
    """`<id:name>`. What is no number becomes an id that nothing has, so each route gives its own status."""

    def to_python(self, value: str) -> int:
        return int(value) if value.isascii() and value.isdigit() and len(value) < 19 else -1


def parse_json(text: str | bytes) -> Any:
    """Strict JSON within the depth limit."""
    too_deep = InvalidInput(f"JSON may be nested at most {MAX_JSON_DEPTH} levels deep.")
    try:
        value = json.loads(text, parse_constant=_finite, parse_float=_finite)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise InvalidInput(f"Not valid JSON: {error}") from None
    level = [value]
    for _ in range(MAX_JSON_DEPTH + 1):
        containers = [node for node in level if isinstance(node, dict | list)]
        if not containers:
            return value
        level = [
            child for node in containers for child in (node.values() if isinstance(node, dict) else node)
        ]
    raise too_deep


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(f"{text[:20]} is not a finite number")
    return number


class Parser(FlaskParser):
    """A body may be JSON, whatever its content type, or a form; files come as fields beside the others."""

    DEFAULT_VALIDATION_STATUS = 400
    DEFAULT_UNKNOWN_BY_LOCATION = dict.fromkeys(("json", "query", "query_or_json"), EXCLUDE)
    __location_map__ = FlaskParser.__location_map__ | {"query_or_json": "load_query_or_json"}

    def load_json(self, req: Request, schema: Schema) -> Any:
        # `curl -d '{…}'` labels JSON as a form.
        is_form = req.mimetype == _FORMS[0] or (
            req.mimetype == _FORMS[1] and not req.get_data().lstrip().startswith(b"{")
        )
        if is_form:
            return {**self._makeproxy(req.form, schema), **req.files.to_dict()}
        if not req.get_data().strip():
            return {}
        if not isinstance(body := parse_json(req.get_data()), dict):
            raise InvalidInput("The body must be a JSON object.")
        return body

    def load_query_or_json(self, req: Request, schema: Schema) -> Any:
        return {**self.load_querystring(req, schema), **self.load_json(req, schema)}

    def handle_error(self, error: ValidationError, *_args: Any, **_kwargs: Any) -> NoReturn:
        assert isinstance(error.messages, dict)
        (by_field,) = error.messages.values()
        causes = {str(field): list(_causes(problem)) for field, problem in by_field.items()}
        summary = " ".join(
            cause if field == "_schema" else f"{field}: {cause}" for field, (cause, *_) in causes.items()
        )
        invalid = InvalidInput(summary)
        invalid.fields = causes
        raise invalid


def _causes(problem: Any, path: str = "") -> Iterator[str]:
    if isinstance(problem, Mapping):
        for key, inner in problem.items():
            yield from _causes(inner, path if key == "_schema" else f"{path}[{key}]")
    elif isinstance(problem, list):
        for inner in problem:
            yield from _causes(inner, path)
    else:
        yield f"{path} {problem}".lstrip()
