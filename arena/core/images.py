"""Avatars and logos. Only pixels are kept, so nothing hidden in an upload reaches a browser."""

import secrets
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from io import BytesIO

import PIL.Image
import PIL.ImageDraw
import PIL.ImageOps
from sqlalchemy import delete

from arena.core.db import db
from arena.core.errors import InvalidInput, TooLarge
from arena.core.limits import MINUTE, Limit
from arena.core.models import Image

MAX_IMAGE_BYTES = 10 * 1024 * 1024
MAX_IMAGE_PIXELS = 50_000_000
# Its decoder holds four copies.
MAX_WEBP_PIXELS = MAX_IMAGE_PIXELS // 4
STORED_SIDE = 512
FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "BMP")
IMAGES_PER_USER = Limit("images", 20, MINUTE, "You may upload 20 images a minute.")
_ROUGH_SIDE = 4 * STORED_SIDE

# A small file may decode to 200 MB, and each thread keeps the memory that it has freed. So one does all.
_decoder = ThreadPoolExecutor(1, "images")


def replace_image(old_key: str | None, upload: bytes) -> str:
    """Store `upload` in place of the old image and return its key. The caller commits."""
    image = Image(key=secrets.token_hex(16), png=_decoder.submit(_encode_again, upload).result())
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
            allowed = MAX_WEBP_PIXELS if opened.format == "WEBP" else MAX_IMAGE_PIXELS
            if opened.width * opened.height > allowed:
                raise PIL.Image.DecompressionBombError
            if opened.format != "JPEG":
                # Smoothing would first copy all of an image with transparency. A JPEG shrinks as it is read.
                opened.thumbnail((_ROUGH_SIDE, _ROUGH_SIDE), PIL.Image.Resampling.NEAREST)
            opened.thumbnail((STORED_SIDE, STORED_SIDE))
            pixels = PIL.ImageOps.exif_transpose(opened).convert("RGBA")
    except PIL.Image.DecompressionBombError:
        limits = f"{MAX_IMAGE_PIXELS:,} pixels, or as WebP {MAX_WEBP_PIXELS:,}"
        raise InvalidInput(f"An image may have at most {limits}.", field="file") from None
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
