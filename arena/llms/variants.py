"""A variant: another model's endpoint, asked with its own `system`, `template` or `params`.

Its row repeats what queries and pages read of its base, and no credential. A call reads those from the base.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import select

from arena.accounts.models import User
from arena.caller.building.params import check_params, merged
from arena.caller.credentials.masking import restore
from arena.core.db import db
from arena.core.errors import InvalidInput, Unauthorized
from arena.core.settings import settings
from arena.llms.endpoints import MASKED_FIELDS, mask, masked
from arena.llms.models import LLM
from arena.llms.variant_params import check_tuning
from arena.llms.wording import check_template

WORDS = ("system", "template")
_REPEATED = (
    *("model_name", "preset", "response_path", "timeout", "concurrency", "api_rpm", "approved"),
    *("price_input", "price_output", "price_cached"),
)


def variants_of(base: LLM) -> Sequence[LLM]:
    found = select(LLM).filter_by(base_id=base.id).order_by(LLM.id)
    return db.session.scalars(found.execution_options(populate_existing=True)).all()


def check_may_vary(actor: User, base: LLM) -> None:
    if base.base_id:
        raise InvalidInput(f"{base.name} is a variant itself. Name its base, {base.base_id}.", field="baseId")
    # A variant shares its base's approval, and so gets into blind battles with whatever it was told to say.
    if not (settings().trust_members or actor.is_admin or actor.id == base.author_id):
        raise Unauthorized("Here only a model's author and admins can make a variant of it.")


def variant_columns(actor: User, variant: LLM, base: LLM, values: Mapping[str, Any]) -> dict[str, Any]:
    """The variant's settings with `values` laid over them, checked. A client may send back the base's."""
    inherited = {name: getattr(base, name) for name in _REPEATED} | masked(base)
    for name in inherited.keys() & values.keys() - {"params"} - (set() if actor.is_admin else {"approved"}):
        if values[name] not in (None, "", {}, inherited[name]):
            raise InvalidInput(f"A variant has its base's {name}. Change it on {base.name}.", field=name)
    params = variant.params
    if "params" in values:
        params = restore(values["params"], masked(variant)["params"], params, "params") or None
        if params and params != variant.params:
            check_params(params)
            check_tuning(params, merged(base.api_data or {}, base.params or {}), by_admin=actor.is_admin)
    words = {name: values[name] or None for name in WORDS if name in values}
    if template := words.get("template"):
        check_template(template)
    return {**words, "params": params, **following(base, params)}


def following(base: LLM, params: Mapping[str, Any] | None) -> dict[str, Any]:
    """The columns that a variant with these params takes from its base."""
    shown = masked(base) | {"params": mask(dict.fromkeys(MASKED_FIELDS) | {"params": params})["params"]}
    return {name: getattr(base, name) for name in _REPEATED} | {"api_url": shown["api_url"], "shown": shown}
