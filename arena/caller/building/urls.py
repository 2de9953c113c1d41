"""What a model's URL says: whether it is one, which API and whose it is, and whether it is only a base."""

import re
from urllib.parse import urlsplit

import urllib3

from arena.caller.building.presets import PRESETS, Preset
from arena.core.errors import InvalidInput

_DIALECT_BY_PATH = {
    "/v1/messages": "anthropic",
    "/responses": "openai-responses",
    "/api/chat": "ollama",
    ":generateContent": "gemini",
    ":streamGenerateContent": "gemini",
}
# By dialect: how the URL of a base ends, behind whatever a gateway puts first, and what it lacks.
_BASES = {
    "anthropic": {r"/anthropic": "/v1/messages", r"/v\d+": "/messages"},
    "openai-responses": {r"/v\d+": "/responses"},
    "gemini": {r"/v\d+(beta|alpha)?": "/models/$MODEL:generateContent"},
}
_PRESET_BY_HOST = {
    urlsplit(preset.api_url).netloc: preset for preset in reversed(PRESETS.values()) if not preset.needs_url
}


def check_url(url: str) -> None:
    try:
        ours, theirs = urlsplit(url), urllib3.util.parse_url(url)
        (ours.hostname or "").encode("idna")
        sound = ours.scheme in ("http", "https") and ours.hostname and theirs.host and ours.port != 0
    except ValueError:
        sound = False
    if not sound or re.search(r"[\s\\]", url) or not url.isprintable():
        raise InvalidInput("api_url must be a whole http:// or https:// address.", field="api_url")


def dialect_at(url: str, preset: Preset | None) -> str:
    path = urlsplit(url).path
    if preset is None:
        return next((name for end, name in _DIALECT_BY_PATH.items() if path.endswith(end)), "openai")
    if preset.dialect == "tgi" and path.rstrip("/").endswith(("/chat/completions", "/v1")):
        return "openai"
    return preset.dialect


def provider_at(url: str) -> Preset | None:
    """The preset whose server this is, for a model that was registered without one."""
    parts = urlsplit(url)
    if parts.port == urlsplit(PRESETS["ollama"].api_url).port or dialect_at(url, None) == "ollama":
        return PRESETS["ollama"]
    return _PRESET_BY_HOST.get(parts.netloc)


def completed_path(url: str, preset: Preset) -> str:
    path, usual = urlsplit(url).path, urlsplit(preset.api_url)
    base = path.rstrip("/")
    if usual.path.startswith(base + "/") and not usual.query:
        return usual.path
    endings = _BASES.get(preset.dialect, {}).items()
    return next((base + rest for ending, rest in endings if re.search(f"{ending}$", base)), path)
