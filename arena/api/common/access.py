"""Who may call a route. Every route declares one of these rules, directly below its path."""

from collections.abc import Callable
from functools import wraps
from ipaddress import IPv6Address, IPv6Network
from typing import Any, TypeVar, cast

from flask import Flask, Response, current_app, g, request

from arena.accounts.models import User
from arena.accounts.tokens import token_owner
from arena.api.common.blueprint import Blueprint
from arena.core.errors import AdminRequired, Unauthorized
from arena.core.settings import settings

View = TypeVar("View", bound=Callable[..., Any])


def sent_token() -> str:
    """The token in `Authorization`, bare or after `Bearer`."""
    scheme, _, rest = request.headers.get("Authorization", "").strip().partition(" ")
    return rest.strip() if scheme.lower() == "bearer" else scheme


def optional_user() -> User | None:
    if "user" not in g:
        g.user = token_owner(token) if (token := sent_token()) else None
    return cast(User | None, g.user)


def current_user() -> User:
    if (user := optional_user()) is None:
        raise Unauthorized
    return user


def client_address() -> str:
    """What limits are counted by. An IPv6 customer holds a whole /64, so that is one address."""
    try:
        address = IPv6Address(request.remote_addr)
    except ValueError:
        return request.remote_addr or "unknown"
    return str(address.ipv4_mapped or IPv6Network((int(address), 64), strict=False))


def rule(
    name: str, check: Callable[[], object], *, needs_token: bool = True, even_if_private: bool = False
) -> Callable[[View], View]:
    """A decorator that runs `check` before the request's input is read, and names it in `view.access`."""

    def declare(view: View) -> View:
        @wraps(view)
        def guarded(*args: Any, **kwargs: Any) -> Any:
            check()
            return view(*args, **kwargs)

        guarded.access = name  # type: ignore[attr-defined]
        guarded.even_if_private = even_if_private  # type: ignore[attr-defined]
        security: list[dict[str, list[str]]] = [{"token": []}] if needs_token else [{}, {"token": []}]
        refusal = {401: "UNAUTHORIZED"} if needs_token else {}
        return cast(View, Blueprint.doc(security=security, responses=refusal, **{"x-access": name})(guarded))

    return declare


def guard_private_instance(app: Flask) -> None:
    """With ARENA_PRIVATE every route needs a member's token, unless its rule says `even_if_private`."""
    app.before_request(_turn_strangers_away)
    app.after_request(_keep_from_shared_caches)


def _turn_strangers_away() -> None:
    if settings().private and request.method != "OPTIONS":
        view = current_app.view_functions.get(request.endpoint or "")
        if view and not getattr(view, "even_if_private", False):
            current_user()


def _keep_from_shared_caches(response: Response) -> Response:
    if settings().private:
        response.cache_control.public, response.cache_control.private = False, True
    return response


def _require_admin() -> None:
    if not current_user().is_admin:
        raise AdminRequired


public = rule("public", lambda: None, needs_token=False)
# For signing in, and for what holds nothing of the team's.
always_public = rule("public", lambda: None, needs_token=False, even_if_private=True)
jwt = rule("jwt", current_user)
admin_required = rule("admin", _require_admin)
