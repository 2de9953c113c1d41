"""Adding, finding, changing and deleting models. `values` are keyed by the columns of `LLM`."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import ColumnElement, select, update

from arena.accounts import audit
from arena.accounts.models import User
from arena.core.db import db, find, lock, on_conflict
from arena.core.errors import AdminRequired, InvalidInput, NotFound, Unauthorized
from arena.core.images import IMAGES_PER_USER, delete_image, replace_image
from arena.core.limits import DAY, Limit
from arena.core.paging import Page, paginate
from arena.llms import variants
from arena.llms.endpoints import ENDPOINT_FIELDS, base_of, mask, masked, merged_settings
from arena.llms.models import LLM
from arena.llms.signals import llm_changed, ratings_wanted

_TEXTS = ("description", "official_website", "document_name", "document_website", "license")
_OTHER_FIELDS = ("name", "api_rpm", "released_time")
# At most one model has each of these.
_ROLES = ("is_default", "is_judge")
_ADMIN_FIELDS = ("approved", "judge_only", *_ROLES)
_REGISTRATIONS = Limit("models-registered", 100, DAY, "A member may register 100 models a day.")


class NoSuchModel(NotFound):
    default_message = "No such model."


def get_llm(llm_id: int) -> LLM:
    if (llm := find(LLM, llm_id)) is None:
        raise NoSuchModel
    return llm


def list_llms(page: int | None = None, page_size: int = 100) -> Page[LLM]:
    return paginate(select(LLM).order_by(LLM.id), page, page_size)


def default_llm(*, marked_only: bool = False) -> LLM | None:
    """The model marked as default; failing that, the best-rated approved one that is no variant."""
    if (marked := _callable(LLM.is_default.is_(True))) or marked_only:
        return next(iter(marked), None)
    candidates = _callable(LLM.approved & LLM.base_id.is_(None) & ~LLM.judge_only)
    answers = ratings_wanted.send() if len(candidates) > 1 else []
    ratings = {llm_id: rating for _, answer in answers for llm_id, rating in answer.items()}
    return max(candidates, key=lambda llm: ratings.get(llm.id, 0), default=None)


def judge_llm() -> LLM | None:
    return next(iter(_callable(LLM.is_judge.is_(True))), None)


def _callable(condition: ColumnElement[bool]) -> list[LLM]:
    return list(db.session.scalars(select(LLM).where(condition, LLM.api_url.is_not(None)).order_by(LLM.id)))


def create_llm(actor: User, values: Mapping[str, Any]) -> LLM:
    llm = draft_llm(actor, values)
    if not actor.is_admin:
        _REGISTRATIONS.take(actor.id)
    with on_conflict(_name_taken()):
        if llm.base_id:
            # The base may have changed since the draft.
            _set(llm, variants.following(lock_llm(llm.base_id), llm.params))
        db.session.add(llm)
        db.session.flush()
        _take_roles(llm, values)
        if actor.is_admin and (llm.is_default or llm.is_judge):
            audit.record(actor, "llm.create", llm_id=llm.id, name=llm.name, **_flags(llm))
        db.session.commit()
    return llm


def draft_llm(actor: User, values: Mapping[str, Any]) -> LLM:
    """A checked model that is not yet in the session."""
    if base_id := values.get("base_id"):
        if (base := find(LLM, base_id)) is None:
            raise InvalidInput("No model has this baseId.", field="baseId")
        variants.check_may_vary(actor, base)
    columns = _columns(actor, LLM(base_id=base_id), values)
    return LLM(author_id=actor.id, base_id=base_id, **{"approved": actor.is_admin, **columns})


def update_llm(actor: User, llm_id: int, values: Mapping[str, Any]) -> LLM:
    """Fields that are absent stay as they are."""
    llm = _lock_as_admin(actor, llm_id)
    change_locked(actor, llm, values)
    db.session.commit()
    return llm


def change_locked(actor: User, llm: LLM, values: Mapping[str, Any]) -> None:
    """The caller has checked the actor's right, and commits."""
    changes = {name: new for name, new in _columns(actor, llm, values).items() if new != getattr(llm, name)}
    if "api_url" in changes or "api_key" in changes or "api_headers" in changes:
        # The pause was asked of other credentials.
        llm.paused_until = 0.0
    if "api_rpm" in changes and (changes["api_rpm"] or 0) > (llm.api_rpm or 0):
        llm.next_slot = 0.0
    with on_conflict(_name_taken()):
        _set(llm, changes)
        changes.pop("shown", None)
        _take_roles(llm, changes)
        followers = variants.variants_of(llm) if changes else []
        for variant in followers:
            _set(variant, variants.following(llm, variant.params))
        if changes.keys() & {*ENDPOINT_FIELDS, *variants.WORDS}:
            for changed in (llm, *followers):
                llm_changed.send(changed)
        if changes:
            flags = {name: changes[name] for name in _ADMIN_FIELDS if name in changes}
            moved = {"api_url": masked(llm)["api_url"]} if "api_url" in changes else {}
            audit.record(
                actor, "llm.update", llm_id=llm.id, name=llm.name, changed=sorted(changes), **flags, **moved
            )
        db.session.flush()


def delete_llm(actor: User, llm_id: int) -> None:
    delete_locked(actor, _lock_as_admin(actor, llm_id))


def delete_locked(actor: User, llm: LLM) -> None:
    for doomed in (*variants.variants_of(llm), llm):
        audit.record(actor, "llm.delete", llm_id=doomed.id, name=doomed.name)
        logo_key = doomed.logo_key
        db.session.delete(doomed)
        db.session.flush()
        delete_image(logo_key)
    db.session.commit()


def set_logo(actor: User, llm_id: int, upload: bytes) -> LLM:
    llm = get_llm(llm_id)
    require_owner(actor, llm)
    if not actor.is_admin:
        IMAGES_PER_USER.take(actor.id)
    llm.logo_key = replace_image(llm.logo_key, upload)
    if actor.id != llm.author_id:
        audit.record(actor, "llm.update", llm_id=llm.id, name=llm.name, changed=["logo"])
    db.session.commit()
    return llm


def require_owner(actor: User, llm: LLM) -> None:
    if not (actor.is_admin or actor.id == llm.author_id):
        raise Unauthorized


def lock_llm(llm_id: int) -> LLM:
    """A variant's base is locked before it, as it is when the base changes."""
    if base_id := get_llm(llm_id).base_id:
        lock(LLM, base_id)
    if (llm := lock(LLM, llm_id)) is None:
        raise NoSuchModel
    return llm


def _lock_as_admin(actor: User, llm_id: int) -> LLM:
    if not actor.is_admin:
        raise AdminRequired
    return lock_llm(llm_id)


def _columns(actor: User, llm: LLM, values: Mapping[str, Any]) -> dict[str, Any]:
    allowed = _OTHER_FIELDS + (_ADMIN_FIELDS if actor.is_admin else ())
    return {
        **{name: values[name] for name in allowed if name in values},
        **{name: values[name] or "" for name in _TEXTS if name in values},
        **_settings(actor, llm, values),
    }


def _settings(actor: User, llm: LLM, values: Mapping[str, Any]) -> dict[str, Any]:
    if values.get("base_id") not in (None, llm.base_id):
        raise InvalidInput("A model's baseId cannot be changed. Make a new variant.", field="baseId")
    if llm.base_id:
        return variants.variant_columns(actor, llm, base_of(llm), values)
    if word := next(filter(values.get, variants.WORDS), None):
        raise InvalidInput(f"Only a variant has its own {word}. Give baseId as well.", field=word)
    settings = merged_settings(llm, values)
    return settings | {"shown": mask(settings)}


def _set(llm: LLM, columns: Mapping[str, Any]) -> None:
    for name, value in columns.items():
        setattr(llm, name, value)


def _flags(llm: LLM) -> dict[str, bool]:
    return {name: getattr(llm, name) for name in _ADMIN_FIELDS}


def _take_roles(llm: LLM, changes: Mapping[str, Any]) -> None:
    for role in _ROLES:
        if changes.get(role) and getattr(llm, role):
            db.session.execute(update(LLM).where(getattr(LLM, role), LLM.id != llm.id).values({role: False}))


def _name_taken() -> InvalidInput:
    return InvalidInput("A model with this name exists already.", field="name")
