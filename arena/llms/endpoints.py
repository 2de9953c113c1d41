"""The settings that say how a model is reached: showing them masked, changing them, and using them."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import select, update

from arena.caller import Endpoint
from arena.caller.building.endpoint import check_request
from arena.caller.building.params import check_params, merged
from arena.caller.building.presets import DEFAULT_CONCURRENCY, DEFAULT_TIMEOUT, PRESETS
from arena.caller.building.urls import check_url
from arena.caller.credentials.masking import Masked, restore, restore_url
from arena.core.db import db, find
from arena.core.errors import InvalidInput, NotFound
from arena.llms.models import LLM

MASKED_FIELDS = ("api_url", "api_key", "api_headers", "api_data", "params")
ENDPOINT_FIELDS = (
    *(*MASKED_FIELDS, "model_name", "preset", "response_path"),
    *("timeout", "concurrency", "price_input", "price_output", "price_cached"),
)


def masked(llm: LLM) -> dict[str, Any]:
    """The fields that can hold credentials, as anybody may see them."""
    return dict(llm.shown or mask({name: getattr(llm, name) for name in MASKED_FIELDS}))


def mask(settings: Mapping[str, Any]) -> dict[str, Any]:
    bodies = [settings["api_data"], settings["params"]]
    shown = Masked(settings["api_url"], settings["api_headers"], bodies, settings["api_key"])
    return dict(zip(MASKED_FIELDS, (shown.url, shown.key, shown.headers, *shown.body), strict=True))


def mask_older_models() -> None:
    """Those that an older release stored; every other model was masked when it was saved."""
    for llm in db.session.scalars(select(LLM).filter_by(shown=None)).all():
        db.session.execute(update(LLM).filter_by(id=llm.id, shown=None).values(shown=masked(llm)))
    db.session.commit()


def base_of(llm: LLM) -> LLM:
    """The model whose endpoint this one uses: itself, unless it is a variant."""
    if llm.base_id is None:
        return llm
    if (base := find(LLM, llm.base_id)) is None:
        raise NotFound("No such model.")
    return base


def stored_settings(llm: LLM) -> dict[str, Any]:
    base = base_of(llm)
    settings = {name: getattr(base, name) for name in ENDPOINT_FIELDS}
    if llm.base_id and llm.params:
        settings["params"] = merged(base.params or {}, llm.params, keep_nulls=True)
    return settings


def identity(llm: LLM) -> list[Any]:
    """The settings that decide which model answers, and how. A new key is no change."""
    shown = masked(llm)
    settings = [shown["api_url"], shown["api_data"], llm.model_name, llm.preset, llm.response_path]
    # Runs hold a digest of this list, so what came later is added only where it is set.
    later = [shown["params"], llm.base_id and masked(base_of(llm))["params"], llm.system, llm.template]
    return settings + later if any(later) else settings


def merged_settings(llm: LLM, values: Mapping[str, Any]) -> dict[str, Any]:
    """The model's settings with `values` laid over them, checked. A mask keeps what it stands for."""
    shown = masked(llm)
    settings = stored_settings(llm) | {name: values[name] for name in ENDPOINT_FIELDS if name in values}
    if values.get("api_url"):
        check_url(values["api_url"])
        settings["api_url"] = restore_url(values["api_url"], shown["api_url"], llm.api_url)
    for name in ("api_key", "api_headers", "api_data", "params"):
        if name in values:
            settings[name] = restore(values[name], shown[name], getattr(llm, name), name) or None
    if values.get("preset") and not settings["api_url"]:
        settings["api_url"] = _preset_url(values["preset"])
    elif settings["preset"] and settings["preset"] not in PRESETS:
        raise _unknown_preset()
    settings |= _usual(settings, is_new=llm.id is None)
    if settings["api_url"]:
        as_endpoint(settings, trusted=False).check()
    else:
        check_request(
            settings["api_headers"] or {},
            settings["api_key"],
            settings["api_data"],
            settings["response_path"],
        )
        check_params(settings["params"] or {})
    return settings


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
        params=settings["params"] or {},
        price_cached=settings["price_cached"],
    )


def _usual(settings: Mapping[str, Any], *, is_new: bool) -> dict[str, Any]:
    """What was left out, as suits the provider."""
    provider = as_endpoint(settings, trusted=False).provider if settings["api_url"] else None
    usual = {
        "timeout": settings["timeout"] or (provider.timeout if provider else DEFAULT_TIMEOUT),
        "concurrency": settings["concurrency"] or (provider.concurrency if provider else DEFAULT_CONCURRENCY),
    }
    if is_new and provider and not settings["api_data"]:
        usual["params"] = {
            **provider.params_for(settings["model_name"]),
            **(settings["params"] or {}),
        } or None
    return usual


def _preset_url(name: str) -> str:
    if name not in PRESETS:
        raise _unknown_preset()
    preset = PRESETS[name]
    if preset.needs_url:
        raise InvalidInput(f"{preset.title} needs an api_url, such as {preset.api_url}", field="api_url")
    return preset.api_url


def _unknown_preset() -> InvalidInput:
    return InvalidInput(f"preset must be one of {', '.join(PRESETS)}.", field="preset")
