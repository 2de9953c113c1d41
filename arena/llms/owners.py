"""What a member may do to a model of their own, and what becomes of it when they leave."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import select

from arena.accounts import audit
from arena.accounts.models import User
from arena.accounts.signals import user_leaving
from arena.core.db import db
from arena.core.errors import InvalidInput
from arena.llms import registry
from arena.llms.endpoints import masked
from arena.llms.models import LLM
from arena.llms.variants import variants_of


def replace_key(actor: User, llm_id: int, api_key: str | None, api_headers: Mapping[str, str]) -> None:
    """Only credentials change, so that an approved model stays what an admin approved."""
    llm = _lock_own(actor, llm_id)
    stored, shown = llm.api_headers or {}, masked(llm)["api_headers"] or {}
    if plain := [name for name in api_headers if shown.get(name) == stored.get(name)]:
        raise InvalidInput(f"{plain[0]} is no header of this model that holds a key.", field="api_headers")
    values: dict[str, Any] = {"api_key": api_key} if api_key else {}
    if api_headers:
        values["api_headers"] = {**shown, **api_headers}
    if not values:
        raise InvalidInput("Give the new api_key, or api_headers that hold it.", field="api_key")
    registry.change_locked(actor, llm, values)
    db.session.commit()


def delete_own(actor: User, llm_id: int) -> None:
    llm = _lock_own(actor, llm_id)
    if any(each.is_default or each.is_judge for each in (llm, *variants_of(llm))) and not actor.is_admin:
        raise InvalidInput(
            "Everyone relies on this model, as the default or the judge. Ask an admin to delete it."
        )
    registry.delete_locked(actor, llm)


def _lock_own(actor: User, llm_id: int) -> LLM:
    registry.require_owner(actor, registry.get_llm(llm_id))
    return registry.lock_llm(llm_id)


@user_leaving.connect
def _take_keys_along(user: User) -> None:
    """A model without its URL is left out of whatever calls models, and keeps its scores and votes."""
    for llm_id in db.session.scalars(
        select(LLM.id).filter_by(author_id=user.id, base_id=None).order_by(LLM.id)
    ).all():
        llm = registry.lock_llm(llm_id)
        shown = masked(llm)
        if secret := [
            name for name, value in shown.items() if getattr(llm, name) and value != getattr(llm, name)
        ]:
            audit.record(user, "llm.key_removed", llm_id=llm.id, name=llm.name, api_url=shown["api_url"])
            registry.change_locked(user, llm, dict.fromkeys(["api_url", *secret]))
