"""Avatars and logos. Only pixels are kept, so nothing hidden in an upload reaches a browser."""

import secrets
from functools import cache
from io import BytesIO

import PIL.Image
import PIL.ImageDraw
import PIL.ImageOps
from sqlalchemy import delete

from arena.core.db import db
from arena.core.errors import InvalidInput, TooLarge
from arena.core.models import Image

MAX_IMAGE_BYTES = 10 * 1024 * 1024
MAX_IMAGE_PIXELS = 50_000_000
STORED_SIDE = 512
FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "BMP")


def replace_image(old_key: str | None, upload: bytes) -> str:
    """Store `upload` in place of the old image and return its key. The caller commits."""
    image = Image(key=secrets.token_hex(16), png=_encode_again(upload))
    delete_image(old_key)
    db.session.add(image)
    return image.key


def delete_image(key: str | None) -> None:
    if key:
        db.session.execute(delete(Image).filter_by(key=key))


def load_image(key: str) -> bytes | None:
    image = db.session.get(Image, key)
    return image.png if image else None


@cache
def placeholder_image() -> bytes:
    pixels = PIL.Image.new("RGB", (256, 256), "#d9dee7")
    PIL.ImageDraw.Draw(pixels).ellipse((72, 72, 184, 184), outline="#8994a6", width=20)
    return _png(pixels)


def _encode_again(upload: bytes) -> bytes:
    if len(upload) > MAX_IMAGE_BYTES:
        raise TooLarge(f"An image may take at most {MAX_IMAGE_BYTES // 2**20} MB.")
    try:
        with PIL.Image.open(BytesIO(upload), formats=FORMATS) as opened:
            if opened.width * opened.height > MAX_IMAGE_PIXELS:
                raise PIL.Image.DecompressionBombError
            opened.thumbnail((STORED_SIDE, STORED_SIDE))
            pixels = PIL.ImageOps.exif_transpose(opened).convert("RGBA")
    except PIL.Image.DecompressionBombError:
        raise InvalidInput(f"An image may have at most {MAX_IMAGE_PIXELS:,} pixels.", field="file") from None
    except (OSError, SyntaxError, ValueError, EOFError):
        raise InvalidInput(
            "The file is not a whole PNG, JPEG, GIF, WebP or BMP image.", field="file"
        ) from None
    pixels.info.clear()
    return _png(pixels)


def _png(pixels: PIL.Image.Image) -> bytes:
    encoded = BytesIO()
    pixels.save(encoded, "PNG")
    return encoded.getvalue()
