"""The instance's one secret key, and what is derived from it."""

import hmac
import os
import secrets
import tempfile
from base64 import urlsafe_b64encode
from contextlib import suppress
from functools import lru_cache

from cryptography.fernet import Fernet

from arena.config import Settings
from arena.core.errors import Misconfigured
from arena.core.settings import settings

KEY_FILE = "secret_key"


def load_secret_key(configured: Settings) -> str:
    if configured.secret_key:
        return configured.secret_key
    path = configured.instance / KEY_FILE
    if not path.exists():
        if configured.redis_url:
            raise Misconfigured(
                "ARENA_SECRET_KEY is not set. With ARENA_REDIS_URL, every machine needs the same key. "
                "An existing instance has it in its file secret_key; for a new one: openssl rand -hex 32"
            )
        # Linking a finished file means that processes which start together all read the same, whole key.
        with tempfile.NamedTemporaryFile("w", dir=configured.instance) as draft:
            draft.write(secrets.token_urlsafe(48))
            draft.flush()
            os.fsync(draft.fileno())
            with suppress(FileExistsError):
                os.link(draft.name, path)
    if not (key := path.read_text().strip()):
        raise Misconfigured(f"{path} is empty. Put the key back, or set ARENA_SECRET_KEY.")
    return key


def derive(secret_key: str, purpose: str) -> bytes:
    return hmac.digest(secret_key.encode(), purpose.encode(), "sha256")


def keyed_hash(purpose: str, text: str) -> str:
    """A digest that nobody can test guesses against with the database alone."""
    key = derive(settings().secret_key, purpose)
    return hmac.digest(key, text.encode(errors="surrogatepass"), "sha256").hex()


def encrypt(text: str) -> str:
    return _cipher(settings().secret_key).encrypt(text.encode(errors="surrogatepass")).decode()


def decrypt(token: str) -> str:
    return _cipher(settings().secret_key).decrypt(token).decode(errors="surrogatepass")


@lru_cache(maxsize=4)
def _cipher(secret_key: str) -> Fernet:
    return Fernet(urlsafe_b64encode(derive(secret_key, "stored credentials")))
