"""Trying a model's settings with one call."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from arena.accounts import audit
from arena.accounts.models import User
from arena.caller import CallFailed, Connection, Reply
from arena.caller.sending.budget import Budget
from arena.core.db import db
from arena.core.errors import AdminRequired
from arena.core.items import Message
from arena.core.limits import MINUTE, Limit
from arena.llms import quota
from arena.llms.budget import SharedBudget
from arena.llms.endpoints import as_endpoint, mask, merged_settings, stored_settings
from arena.llms.models import LLM
from arena.llms.registry import get_llm

_QUESTION = Message("user", "Reply with the single word OK.")
_LONGEST_CHECK = 60.0
_CHECKS = Limit("model-checks", 30, MINUTE, "A member may check 30 connections a minute.")


@dataclass(frozen=True)
class Check:
    ok: bool
    # One of `arena.caller.Cause`, or `empty`; None where all is well.
    problem: str | None
    explanation: str
    reply: Reply | None = None


def check_llm(actor: User, llm_id: int | None, values: Mapping[str, Any] | None = None) -> Check:
    """Check a stored model, unsaved settings, or (for an admin) a stored model with changes laid over it."""
    llm = LLM() if llm_id is None else get_llm(llm_id)
    settings = merged_settings(llm, values or {})
    if llm_id is None:
        endpoint, budget = as_endpoint(settings, trusted=actor.is_admin), Budget()
    elif settings != stored_settings(llm) and not actor.is_admin:
        # Changes could send the stored key anywhere, so they are for those who could also save them.
        raise AdminRequired
    else:
        endpoint = as_endpoint(settings, trusted=llm.approved)
        budget = SharedBudget(db.engine, llm.endpoint_id, background=False)
        quota.charge(actor, llm)
        _record_changes(actor, llm, settings)
    if not actor.is_admin:
        _CHECKS.take(actor.id)
    db.session.commit()
    endpoint = replace(endpoint, timeout=min(endpoint.timeout, _LONGEST_CHECK))
    try:
        return _judge(Connection(endpoint, budget, retry=False).ask([_QUESTION]))
    except CallFailed as failure:
        return Check(False, failure.cause.value, failure.message)


def _record_changes(actor: User, llm: LLM, settings: Mapping[str, Any]) -> None:
    """Nothing is saved, yet the stored credentials go wherever the changes say."""
    if changed := sorted(name for name, stored in stored_settings(llm).items() if settings[name] != stored):
        api_url = mask(settings)["api_url"]
        audit.record(actor, "llm.check", llm_id=llm.id, name=llm.name, changed=changed, api_url=api_url)


def _judge(reply: Reply) -> Check:
    if reply.text.strip():
        return Check(True, None, f"The model answered in {reply.latency:.2f} s.", reply)
    if reply.truncated:
        advice = "It reached its token limit first; raise max_tokens in params."
    elif reply.reasoning:
        advice = "All of it came as reasoning; check the server's reasoning parser."
    else:
        advice = "Check api_data."
    return Check(False, "empty", f"The model replied, but with no answer text. {advice}", reply)
