"""The OpenAPI document. It is built when first asked for, which keeps it out of every start-up."""

from typing import Any

from flask import Flask, current_app
from flask_smorest import Api

from arena.api.common.access import always_public
from arena.api.common.blueprint import Blueprint
from arena.api.common.parsing import IdConverter
from arena.api.common.schemas import Error

EXTENSION = "arena.openapi"

blueprint = Blueprint(__name__)


class _Api(Api):
    ERROR_SCHEMA = Error  # type: ignore[assignment]


@blueprint.get("/openapi.json")
@always_public
@blueprint.response(200, {"type": "object"})
def document() -> Any:
    """This API, as OpenAPI 3.1"""
    if EXTENSION not in current_app.extensions:
        current_app.extensions[EXTENSION] = _build()
    return current_app.json.response(current_app.extensions[EXTENSION])


def _build() -> dict[str, Any]:
    # The serving app may no longer be changed, so the routes are described on a twin.
    twin = Flask(__name__, static_folder=None)
    twin.url_map.converters["id"] = IdConverter
    api = _Api(twin, spec_kwargs={"title": "Arena", "version": "1", "openapi_version": "3.1.0"})
    api.register_converter(IdConverter, lambda _converter: {"type": "integer"})
    assert api.spec is not None
    api.spec.components.security_scheme("token", {"type": "http", "scheme": "bearer", "bearerFormat": "JWT"})
    for routes in current_app.blueprints.values():
        if isinstance(routes, Blueprint):
            api.register_blueprint(routes)
    return {key: value for key, value in api.spec.to_dict().items() if key != "tags"}
