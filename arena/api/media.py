"""Avatars and logos."""

from flask import Response, url_for

from arena.api.common.access import public
from arena.api.common.blueprint import Blueprint
from arena.core.errors import NotFound
from arena.core.images import load_image, placeholder_image

PLACEHOLDER = "default"

blueprint = Blueprint(__name__, "/media")


def image_url(key: str | None) -> str:
    """An absolute URL; with no key, that of a placeholder."""
    return url_for("media.image", key=key or PLACEHOLDER, _external=True)


@blueprint.get("/<key>.png")
@public
@blueprint.response(200, {"type": "string", "format": "binary"}, content_type="image/png")
def image(key: str) -> Response:
    """An avatar or a logo"""
    png = placeholder_image() if key == PLACEHOLDER else load_image(key)
    if png is None:
        raise NotFound("No such image.")
    return Response(png, mimetype="image/png", headers={"Cache-Control": "public, max-age=86400"})
