"""The settings that say how a model is reached: showing them masked, changing them, and using them."""

from collections.abc import Mapping
from typing import Any

from arena.caller import Endpoint
from arena.caller.building.endpoint import DEFAULT_CONCURRENCY, DEFAULT_TIMEOUT, check_request, check_url
from arena.caller.building.presets import PRESETS
from arena.caller.credentials.masking import Masked, restore, restore_url
from arena.core.errors import InvalidInput
from arena.llms.models import LLM

ENDPOINT_FIELDS = (
    *("api_url", "api_key", "api_headers", "api_data", "model_name", "preset", "response_path"),
    *("timeout", "concurrency", "price_input", "price_output"),
)


def masked(llm: LLM) -> dict[str, Any]:
    """The fields that can hold credentials, as anybody may see them."""
    shown = Masked(llm.api_url, llm.api_headers, llm.api_data, llm.api_key)
    return {"api_url": shown.url, "api_key": shown.key, "api_headers": shown.headers, "api_data": shown.body}


def stored_settings(llm: LLM) -> dict[str, Any]:
    return {name: getattr(llm, name) for name in ENDPOINT_FIELDS}


def merged_settings(llm: LLM, values: Mapping[str, Any]) -> dict[str, Any]:
    """The model's settings with `values` laid over them, checked. A mask keeps what it stands for."""
    shown = masked(llm)
    merged = stored_settings(llm) | {name: values[name] for name in ENDPOINT_FIELDS if name in values}
    if values.get("api_url"):
        check_url(values["api_url"])
        merged["api_url"] = restore_url(values["api_url"], shown["api_url"], llm.api_url)
    for name in ("api_key", "api_headers", "api_data"):
        if name in values:
            merged[name] = restore(values[name], shown[name], getattr(llm, name), name) or None
    if values.get("preset") and not merged["api_url"]:
        merged["api_url"] = _preset_url(values["preset"])
    elif merged["preset"] and merged["preset"] not in PRESETS:
        raise _unknown_preset()
    merged["timeout"] = merged["timeout"] or DEFAULT_TIMEOUT
    merged["concurrency"] = merged["concurrency"] or DEFAULT_CONCURRENCY
    if merged["api_url"]:
        as_endpoint(merged, trusted=False).check()
    else:
        check_request(
            merged["api_headers"] or {}, merged["api_key"], merged["api_data"], merged["response_path"]
        )
    return merged


def as_endpoint(settings: Mapping[str, Any], *, trusted: bool) -> Endpoint:
    if not settings["api_url"]:
        raise InvalidInput("This model has no api_url, so it cannot be called.", field="api_url")
    return Endpoint(
        url=settings["api_url"],
        model_name=settings["model_name"],
        api_key=settings["api_key"],
        headers=settings["api_headers"] or {},
        template=settings["api_data"],
        preset=settings["preset"],
        response_path=settings["response_path"],
        timeout=settings["timeout"],
        concurrency=settings["concurrency"],
        price_input=settings["price_input"],
        price_output=settings["price_output"],
        trusted=trusted,
    )


def _preset_url(name: str) -> str:
    if name not in PRESETS:
        raise _unknown_preset()
    preset = PRESETS[name]
    if preset.needs_url:
        raise InvalidInput(f"{preset.title} needs an api_url, such as {preset.api_url}", field="api_url")
    return preset.api_url


def _unknown_preset() -> InvalidInput:
    return InvalidInput(f"preset must be one of {', '.join(PRESETS)}.", field="preset")
