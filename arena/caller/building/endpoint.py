"""Everything that says how to reach one model, and the checks that it can be sent at all."""

import base64
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any
from urllib.parse import quote, unquote, urlsplit

import urllib3

from arena.caller.building.presets import MODEL_PLACEHOLDER, PRESETS
from arena.caller.building.template import check_template
from arena.caller.credentials.masking import Masked
from arena.caller.dialects import DIALECTS, Dialect
from arena.caller.paths import parse_path
from arena.core.errors import InvalidInput

DEFAULT_CONCURRENCY = 8
DEFAULT_TIMEOUT = 300.0

_DIALECT_BY_PATH = {
    "/v1/messages": "anthropic",
    "/responses": "openai-responses",
    "/api/chat": "ollama",
    ":generateContent": "gemini",
    ":streamGenerateContent": "gemini",
}
_HEADER_NAME = re.compile(r"[\w!#$%&'*+.^`|~-]+", re.ASCII)
_HEADER_VALUE = re.compile(r"[\t\x20-\x7e]*")
# Pasted along from a browser or curl, these would describe some other request than ours.
_FRAMING_HEADERS = frozenset({"accept-encoding", "connection", "content-length", "transfer-encoding"})


@dataclass(frozen=True, repr=False)
class Endpoint:
    url: str
    model_name: str | None = None
    api_key: str | None = None
    headers: Mapping[str, str] = field(default_factory=dict)
    # The user's own body, with $PROMPT in it. Without one, the dialect writes the body.
    template: Mapping[str, Any] | None = None
    preset: str | None = None
    response_path: str | None = None
    timeout: float = DEFAULT_TIMEOUT
    concurrency: int = DEFAULT_CONCURRENCY
    price_input: float | None = None
    price_output: float | None = None
    # May sit on a private address, and is reached with the operator's proxy and CA settings.
    trusted: bool = False

    def check(self) -> None:
        """Raise `InvalidInput` for settings that no call could succeed with."""
        check_url(self.url)
        check_request(self.headers, self.api_key, self.template, self.response_path)
        preset = PRESETS.get(self.preset or "")
        needs_name = MODEL_PLACEHOLDER in self._path or (
            preset and preset.needs_model_name and not self.template and preset.dialect != "gemini"
        )
        if needs_name and not self.model_name:
            raise InvalidInput("This provider needs a model_name.", field="model_name")

    @cached_property
    def dialect(self) -> Dialect:
        """How requests are written. Replies are recognised by their own shape."""
        if self.preset in PRESETS:
            return DIALECTS[PRESETS[self.preset].dialect]
        path = urlsplit(self.url).path
        return DIALECTS[
            next((name for end, name in _DIALECT_BY_PATH.items() if path.endswith(end)), "openai")
        ]

    @cached_property
    def secrets(self) -> frozenset[str]:
        found = Masked(self.url, self.headers, self.template, self.api_key).secrets
        return frozenset(found | {self._login} - {""})

    @cached_property
    def request_headers(self) -> dict[str, str]:
        headers = {"Content-Type": "application/json", "User-Agent": "arena", **dict(self.dialect.headers)}
        if self._login:
            headers["Authorization"] = f"Basic {self._login}"
        if self.api_key:
            name = self._key_header
            bare = self.api_key.removeprefix("Bearer ")
            headers[name] = f"Bearer {bare}" if name == "Authorization" else bare
        # The user's header wins over ours of the same name, in whatever letter case.
        merged = {name.lower(): (name, value) for name, value in (*headers.items(), *self.headers.items())}
        return dict(header for name, header in merged.items() if name not in _FRAMING_HEADERS)

    @cached_property
    def address(self) -> tuple[str, str]:
        """The URL up to its query, less any login and with the model's name filled in; and the query."""
        parts = urlsplit(self.url)
        name = quote((self.model_name or "").removeprefix("models/"), safe="")
        path = self._path.replace(MODEL_PLACEHOLDER, name)
        return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{path}", parts.query

    def request_url(self, *, stream: bool) -> str:
        url, query = self.address
        if not self.template:
            url = self.dialect.url(url, stream=stream)
            if self.dialect.name == "gemini":
                query = "&".join(pair for pair in query.split("&") if pair != "alt=sse")
        return f"{url}{'&' if '?' in url else '?'}{query}" if query else url

    @property
    def _path(self) -> str:
        """A base URL is completed from the preset's own."""
        path = urlsplit(self.url).path
        if self.preset in PRESETS and not self.template:
            usual = urlsplit(PRESETS[self.preset].api_url)
            if usual.path.startswith(path.rstrip("/") + "/") and not usual.query:
                return usual.path
        return path

    @property
    def _key_header(self) -> str:
        azure = (urlsplit(self.url).hostname or "").endswith(".openai.azure.com")
        preset = PRESETS.get("azure" if azure else self.preset or "")
        return (preset and preset.key_header) or self.dialect.key_header

    @property
    def _login(self) -> str:
        parts = urlsplit(self.url)
        if parts.username is None:
            return ""
        return base64.b64encode(unquote(f"{parts.username}:{parts.password or ''}").encode()).decode()


def check_url(url: str) -> None:
    try:
        ours, theirs = urlsplit(url), urllib3.util.parse_url(url)
        (ours.hostname or "").encode("idna")
        sound = ours.scheme in ("http", "https") and ours.hostname and theirs.host and ours.port != 0
    except ValueError:
        sound = False
    if not sound or re.search(r"[\s\\]", url) or not url.isprintable():
        raise InvalidInput("api_url must be a whole http:// or https:// address.", field="api_url")


def check_request(
    headers: Mapping[str, str], key: str | None, template: Mapping[str, Any] | None, response_path: str | None
) -> None:
    for name, value in headers.items():
        if not _HEADER_NAME.fullmatch(name):
            raise InvalidInput("api_headers has a name that no HTTP header can have.", field="api_headers")
        if not _HEADER_VALUE.fullmatch(value):
            raise InvalidInput(f"The header {name} must be one line of ASCII text.", field="api_headers")
    if key and not _HEADER_VALUE.fullmatch(key):
        raise InvalidInput("api_key must be one line of ASCII text.", field="api_key")
    if template:
        check_template(template)
    if response_path:
        parse_path(response_path)
