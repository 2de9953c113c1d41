"""Where credentials sit in a model's URL, headers and body: hiding them, and putting them back.

Headers and query values are hidden unless known to be harmless. A body is mostly prompt and parameters,
so there a value is hidden by its name or its look.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any
from urllib.parse import unquote, urlsplit, urlunsplit

from arena.core.errors import InvalidInput

MASK = "********"

_HARMLESS_HEADERS = frozenset(
    {"accept", "accept-language", "anthropic-beta", "anthropic-version", "content-type", "user-agent"}
)
_HARMLESS_QUERY = frozenset({"alt", "api-version", "model", "stream"})
_SECRET_NAME = re.compile(
    r"key|secret|passw|passphrase|pwd|credential|auth(?!or$)|bearer|signature|cookie|session|jwt|app_?id"
    r"|token(?!s|iz|_?(count|limit|budget))|^(sk|ak|sig|sign|pass)$",
    re.IGNORECASE,
)
_KEY_LIKE = re.compile(
    r"\b(?:sk-|sk_|gsk_|hf_|xai-|AIza|eyJ)[\w.-]{8,}|(?<=Bearer )[\w.~+/=-]{8,}"
    r"|(?<![A-Za-z0-9])(?=[A-Za-z]*\d)[A-Za-z0-9]{24,}|\b[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}\b"
)
# Shorter values turn up in ordinary text by chance.
_SHORTEST_SOUGHT = 8


class Masked:
    """The settings as anybody may see them, and in `secrets` all that was taken out."""

    def __init__(
        self, url: str | None, headers: Mapping[str, str] | None, body: Any, key: str | None
    ) -> None:
        self.secrets: set[str] = set()
        # Those that are sought in other text, by their first characters: there may be thousands of both.
        self._sought: dict[str, list[str]] = {}
        self.key = self._hide(key) if key else None
        self.headers = headers and {
            name: value if name.lower() in _HARMLESS_HEADERS else self._hide(value)
            for name, value in headers.items()
        }
        self.url = url and _map_url(url, self._mask_url_part)
        self.body = self._mask_json(body, secret=False)

    def _hide(self, value: str) -> str:
        if not value:
            return value
        # In `Bearer abc` and `name=abc; other=def`, the parts can be echoed without the whole.
        parts = re.split(r"[\s;,=]+", value)
        found = {value, parts[-1], *(part for part in parts if len(part) >= _SHORTEST_SOUGHT)}
        for secret in found - self.secrets - {""}:
            self.secrets.add(secret)
            if len(secret) >= _SHORTEST_SOUGHT and "$PROMPT" not in secret:
                self._sought.setdefault(secret[:_SHORTEST_SOUGHT], []).append(secret)
        return MASK

    def _mask_text(self, text: str) -> str:
        starts = {text[at : at + _SHORTEST_SOUGHT] for at in range(len(text))} if self._sought else ()
        present = (secret for start in starts for secret in self._sought.get(start, ()) if secret in text)
        for secret in longest_first(present):
            text = text.replace(secret, MASK)
        return _KEY_LIKE.sub(lambda match: self._hide(match[0]), text)

    def _mask_url_part(self, place: str, value: str) -> str:
        if place.startswith("/"):
            return self._mask_text(value)
        if place.removeprefix("?").lower() in _HARMLESS_QUERY:
            return value
        for form in (value, unquote(value)):
            for part in form.split(":") if place == "@" else [form]:
                self._hide(part)
        return value and MASK

    def _mask_json(self, value: Any, *, secret: bool) -> Any:
        if isinstance(value, dict):
            return {
                name: self._mask_json(inner, secret=secret or bool(_SECRET_NAME.search(name)))
                for name, inner in value.items()
            }
        if isinstance(value, list):
            return [self._mask_json(inner, secret=secret) for inner in value]
        if isinstance(value, str):
            return self._hide(value) if secret and "$PROMPT" not in value else self._mask_text(value)
        if secret and type(value) is int and value >= 1000:
            return self._hide(str(value))
        return value


def longest_first(texts: Iterable[str]) -> list[str]:
    return sorted(texts, key=lambda text: (-len(text), text))


def _map_url(url: str, change: Callable[[str, str], str]) -> str:
    """Rebuild the URL, passing each part that may hold a credential, and its place, through `change`."""
    parts = urlsplit(url)
    login, at, host = parts.netloc.rpartition("@")
    netloc = change("@", login) + at + host
    path = "/".join(change(f"/{number}", part) for number, part in enumerate(parts.path.split("/")))
    pairs = (pair.partition("=") for pair in parts.query.split("&"))
    query = "&".join(
        f"{name}={change(f'?{name}', value)}" if equals else change("?", name)
        for name, equals, value in pairs
    )
    return urlunsplit((parts.scheme, netloc, path, query, change("#", parts.fragment)))


def _url_parts(url: str) -> dict[str, str]:
    found: dict[str, str] = {}
    _map_url(url, found.setdefault)
    return found


def restore_url(sent: str, shown: str | None, stored: str | None) -> str:
    if stored and sent == shown:
        return stored
    shown_parts, stored_parts = _url_parts(shown or ""), _url_parts(stored or "")
    return _map_url(
        sent, lambda place, value: restore(value, shown_parts.get(place), stored_parts.get(place), "api_url")
    )


def restore(sent: Any, shown: Any, stored: Any, field: str) -> Any:
    """`sent`, with the stored value wherever it repeats the mask that was shown in that place."""
    if isinstance(sent, dict):
        return {
            name: restore(value, _child(shown, name), _child(stored, name), field)
            for name, value in sent.items()
        }
    if isinstance(sent, list):
        return [restore(value, _child(shown, n), _child(stored, n), field) for n, value in enumerate(sent)]
    if not isinstance(sent, str) or MASK not in sent:
        return sent
    if sent == shown or (shown == MASK and sent == f"Bearer {MASK}" and str(stored).startswith("Bearer ")):
        return stored
    raise InvalidInput(
        f"{field} has {MASK} in a place where no such value is stored. Type the value in full.", field=field
    )


def _child(value: Any, place: str | int) -> Any:
    if isinstance(value, dict):
        return value.get(place)
    return value[place] if isinstance(value, list) and isinstance(place, int) and place < len(value) else None
