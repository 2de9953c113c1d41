"""flask-smorest's blueprint, with types and with this service's way of reading input."""

from collections.abc import Callable
from functools import wraps
from http import HTTPStatus
from typing import TYPE_CHECKING, Any, Protocol, TypeVar, cast

import flask_smorest
from flask import request
from marshmallow import Schema

from arena.api.common.parsing import Parser
from arena.core.errors import ArenaError, InvalidInput

View = TypeVar("View", bound=Callable[..., Any])
ErrorShape = Callable[[int, dict[str, Any]], dict[str, Any]]
SchemaLike = Schema | type[Schema]
_MULTIPART_OVERHEAD = 64 * 1024


class Decorator(Protocol):
    def __call__(self, view: View, /) -> View: ...


class Blueprint(flask_smorest.Blueprint):
    ARGUMENTS_PARSER = Parser()

    def __init__(self, import_name: str, prefix: str = "", *, shape_error: ErrorShape | None = None) -> None:
        """`shape_error` turns a status and the usual error body into the body that these routes promise."""
        path = import_name.removeprefix("arena.").removeprefix("api.").split(".")
        super().__init__("_".join(path), import_name, url_prefix=prefix or None)
        self.tag = path[0]
        self.shape_error = shape_error

    def route(self, rule: str, **options: Any) -> Decorator:
        return cast(Decorator, super().route(rule, tags=[self.tag], **options))

    if TYPE_CHECKING:
        # Flask's own types allow only views that return a response; ours return what `response` dumps.
        def get(self, rule: str, **options: Any) -> Decorator: ...

        post = put = patch = delete = get

    @staticmethod
    def doc(**operation: Any) -> Decorator:
        return cast(Decorator, flask_smorest.Blueprint.doc(**operation))

    def body(self, schema: SchemaLike, **options: Any) -> Decorator:
        """Pass the validated body to the view, as its first free argument."""
        return cast(Decorator, self.arguments(schema, **options))

    def query(self, schema: SchemaLike, *, or_body: bool = False) -> Decorator:
        """Pass the validated query string to the view; with `or_body`, its keys may be in the body too."""

        def declare(view: View) -> View:
            parsing: Any = self.arguments(schema, location="query_or_json" if or_body else "query")(view)
            parsing._apidoc["arguments"]["parameters"][-1]["in"] = "query"
            return cast(View, parsing)

        return declare

    def upload(self, schema: SchemaLike, *, max_bytes: int) -> Decorator:
        """Like `body`, for a multipart form whose `Upload` fields may take `max_bytes`."""

        def declare(view: View) -> View:
            parsing = self.body(schema, content_type="multipart/form-data")(view)

            @wraps(parsing)
            def widened(*args: Any, **kwargs: Any) -> Any:
                if request.mimetype == "multipart/form-data":
                    request.max_content_length = max_bytes + _MULTIPART_OVERHEAD
                return parsing(*args, **kwargs)

            return cast(View, widened)

        return declare

    def response(self, status_code: int, schema: Any = None, **options: Any) -> Decorator:
        return cast(Decorator, super().response(status_code, schema, **options))

    def alt_response(self, status_code: int, response: Any = None, **options: Any) -> Decorator:
        return cast(Decorator, super().alt_response(status_code, response, **options))

    @staticmethod
    def answer(error: type[ArenaError], status: int, message: str | None = None) -> Decorator:
        """Give `error` another status on this route, and perhaps a fixed message, as the contract asks."""

        def declare(view: View) -> View:
            described: Any = Blueprint.doc(responses={status: HTTPStatus(status).name})(view)
            described.answers = [*getattr(view, "answers", []), (error, status, message)]
            if error is InvalidInput:
                described._apidoc["arguments"]["responses"].pop(400)
            return cast(View, described)

        return declare
