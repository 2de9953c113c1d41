"""Registering the models behind an OpenAI-compatible base URL."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import select

from arena.accounts.models import User
from arena.caller.discovery import beside, list_models
from arena.core.db import db, on_conflict
from arena.core.errors import AdminRequired, InvalidInput
from arena.llms.endpoints import as_endpoint, merged_settings
from arena.llms.models import LLM
from arena.llms.registry import draft_llm


@dataclass(frozen=True)
class Offer:
    model_name: str
    # The registered model that has this name, if any.
    llm_id: int | None
    added: bool = False


def discover(
    actor: User, values: Mapping[str, Any], add: Sequence[str] = (), prefix: str = ""
) -> list[Offer]:
    """List what the server offers, and register those named in `add`, as `prefix` plus their name."""
    if not actor.is_admin:
        raise AdminRequired
    endpoint = as_endpoint(merged_settings(LLM(), values), trusted=True)
    db.session.commit()
    offered = list_models(endpoint)
    if unknown := sorted(set(add) - set(offered)):
        raise InvalidInput(f"The server offers no model named {unknown[0]}.", field="add")
    registered = {row.name: row.id for row in db.session.execute(select(LLM.name, LLM.id))}
    shared = {**values, "api_url": beside(endpoint.url, "chat/completions")}
    added = {
        prefix + name: draft_llm(actor, {**shared, "name": prefix + name, "model_name": name})
        for name in dict.fromkeys(add)
        if prefix + name not in registered
    }
    with on_conflict(InvalidInput("One of these names was taken meanwhile. Try again.", field="add")):
        db.session.add_all(added.values())
        db.session.commit()
    registered |= {name: llm.id for name, llm in added.items()}
    return [Offer(name, registered.get(prefix + name), prefix + name in added) for name in offered]
