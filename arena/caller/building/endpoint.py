"""Everything that says how to reach one model, and the checks that it can be sent at all."""

import base64
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any
from urllib.parse import quote, unquote, urlsplit

from arena.caller.building.params import check_params
from arena.caller.building.presets import (
    DEFAULT_CONCURRENCY,
    DEFAULT_TIMEOUT,
    MODEL_PLACEHOLDER,
    PRESETS,
    Preset,
)
from arena.caller.building.template import check_template
from arena.caller.building.urls import check_url, completed_path, dialect_at, provider_at
from arena.caller.credentials.masking import Masked
from arena.caller.dialects import DIALECTS, Dialect
from arena.caller.paths import parse_path
from arena.core.errors import InvalidInput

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
    # Merged into the body, be it ours or the user's.
    params: Mapping[str, Any] = field(default_factory=dict)
    price_cached: float | None = None

    def check(self) -> None:
        """Raise `InvalidInput` for settings that no call could succeed with."""
        check_url(self.url)
        check_request(self.headers, self.api_key, self.template, self.response_path)
        check_params(self.params)
        preset = PRESETS.get(self.preset or "")
        needs_name = MODEL_PLACEHOLDER in self._path or (
            preset and preset.needs_model_name and not self.template and preset.dialect != "gemini"
        )
        if needs_name and not self.model_name:
            raise InvalidInput("This provider needs a model_name.", field="model_name")

    @cached_property
    def dialect(self) -> Dialect:
        """How requests are written. Replies are recognised by their own shape."""
        return DIALECTS[dialect_at(self.url, PRESETS.get(self.preset or ""))]

    @cached_property
    def provider(self) -> Preset | None:
        return PRESETS.get(self.preset or "") or provider_at(self.url)

    @property
    def why_no_tools(self) -> str | None:
        """Why this model cannot be offered tools, as a sentence; None where it can."""
        turns = self.dialect.turns_key
        if turns is None:
            return "TGI's /generate route takes no tools. Use the preset tgi-chat."
        if self.response_path:
            return "Calls of tools cannot be read from a reply that needs response_path."
        if self.template and not isinstance(self.template.get(turns), list):
            return f"Its api_data has no list named {turns}, so we cannot tell how it takes tools."
        if "tools" in (self.template or {}) or "tools" in self.params:
            return "Its api_data or params has tools of its own."
        return None

    @cached_property
    def secrets(self) -> frozenset[str]:
        found = Masked(self.url, self.headers, [self.template, dict(self.params)], self.api_key).secrets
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
        if self.preset in PRESETS and not self.template:
            return completed_path(self.url, PRESETS[self.preset])
        return urlsplit(self.url).path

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
