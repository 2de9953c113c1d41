"""The pages and the API reference, as files under a content security policy."""

from importlib.util import find_spec
from pathlib import Path

from flask import Response, send_from_directory

from arena.api.common.access import always_public
from arena.api.common.blueprint import Blueprint
from arena.core.errors import NotFound

WEB = Path(__file__).parents[1] / "web"
_SWAGGER_FILES = ("swagger-ui-bundle.js", "swagger-ui.css")
# The system's table of types may be missing or wrong, and a browser runs no module of the wrong type.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".json": "application/json", ".svg": "image/svg+xml"}
_ASSET = {"description": "OK", "content": {media_type: {} for media_type in _TYPES.values()}}

_OWN_FILES_ONLY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
# With Trusted Types, the browser lets no string become markup but through the one policy for Markdown.
PAGES_POLICY = (
    f"{_OWN_FILES_ONLY}; img-src 'self' blob:; require-trusted-types-for 'script'; trusted-types markdown"
)
REFERENCE_POLICY = f"{_OWN_FILES_ONLY}; img-src 'self' data: blob:"

blueprint = Blueprint(__name__)


@blueprint.get("/")
@always_public
@blueprint.response(200, {"type": "string"}, content_type="text/html")
def index() -> Response:
    """The pages"""
    return _send(WEB, "index.html", "text/html", PAGES_POLICY)


@blueprint.get("/web/<path:name>")
@always_public
@blueprint.doc(responses={200: _ASSET})
@blueprint.response(200)
def asset(name: str) -> Response:
    """A file of the pages"""
    return _send_asset(WEB, name)


@blueprint.get("/docs")
@always_public
@blueprint.response(200, {"type": "string"}, content_type="text/html")
def reference() -> Response:
    """This reference"""
    return _send(WEB, "reference/index.html", "text/html", REFERENCE_POLICY)


@blueprint.get("/docs/<name>")
@always_public
@blueprint.doc(responses={200: _ASSET})
@blueprint.response(200)
def reference_asset(name: str) -> Response:
    """A file of Swagger UI"""
    # The package is only looked up: importing it would load a YAML parser and its web handlers for nothing.
    package = find_spec("swagger_ui")
    if name not in _SWAGGER_FILES or package is None or package.origin is None:
        raise NotFound("No such file.")
    return _send_asset(Path(package.origin).with_name("static"), name)


def _send_asset(folder: Path, name: str) -> Response:
    if (media_type := _TYPES.get(Path(name).suffix)) is None:
        raise NotFound("No such file.")
    return _send(folder, name, media_type, PAGES_POLICY)


def _send(folder: Path, name: str, media_type: str, policy: str) -> Response:
    """Browsers check their copy at each load, so an upgrade never mixes old and new modules."""
    response = send_from_directory(folder, name, mimetype=media_type)
    response.headers["Content-Security-Policy"] = policy
    response.headers["Referrer-Policy"] = "no-referrer"
    return response
