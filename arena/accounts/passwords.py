"""Password hashing."""

import unicodedata
from threading import BoundedSemaphore

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from arena.core.errors import InvalidInput

MASK = "********"
MIN_LENGTH = 8
MAX_LENGTH = 1024
HASHES_AT_ONCE = 2

# Argon2id with 46 MiB and one pass. glibc hands a block this large straight back to the system; one under
# 32 MiB would stay in the heap of each thread that ever hashed.
_hasher = PasswordHasher(time_cost=1, memory_cost=46 * 1024, parallelism=1)
_turn = BoundedSemaphore(HASHES_AT_ONCE)


def check_password(password: str) -> None:
    if not MIN_LENGTH <= len(password) <= MAX_LENGTH:
        raise InvalidInput(f"A password has from {MIN_LENGTH} to {MAX_LENGTH} characters.", field="password")


def hash_password(password: str) -> str:
    with _turn:
        return _hasher.hash(_encode(password))


def password_matches(password_hash: str, password: str) -> bool:
    """Takes as long with no usable hash as with one, so the time does not tell whether an account exists."""
    with _turn:
        try:
            return _hasher.verify(password_hash, _encode(password))
        except InvalidHashError:
            _hasher.hash(_encode(password))
            return False
        except VerificationError:
            return False


def _encode(password: str) -> bytes:
    # Keyboards differ on whether é is one code point or two.
    return unicodedata.normalize("NFC", password).encode(errors="surrogatepass")
