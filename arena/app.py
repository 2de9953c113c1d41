"""The application factory."""

import importlib
import pkgutil
from collections.abc import Iterator
from dataclasses import replace

from flask import Flask, Response
from flask_cors import CORS
from flask_jwt_extended import JWTManager
from flask_migrate import Migrate
from werkzeug.middleware.proxy_fix import ProxyFix

import arena.api
from arena.api.common.access import guard_private_instance
from arena.api.common.blueprint import Blueprint
from arena.api.common.errors import register_error_handlers
from arena.api.common.flood import limit_floods
from arena.api.common.parsing import MAX_BODY_BYTES, IdConverter
from arena.api.operating import traffic, turnstile
from arena.config import Settings, load_settings
from arena.core import settings
from arena.core.db import db, init_database
from arena.core.errors import Misconfigured
from arena.core.jobs import init_queue
from arena.core.secrets import derive, load_secret_key
from arena.instance import MIGRATIONS


def create_app(configured: Settings | None = None) -> Flask:
    """The app, for serving, working or a command. `arena.instance.prepare` makes its database ready."""
    configured = configured or load_settings()
    try:
        configured.instance.mkdir(mode=0o700, parents=True, exist_ok=True)
        configured = replace(configured, secret_key=load_secret_key(configured))
    except OSError as error:
        raise Misconfigured(
            f"The instance folder {configured.instance} is unusable: {error.strerror}."
        ) from None

    app = Flask("arena", instance_path=str(configured.instance), static_folder=None)
    app.extensions[settings.EXTENSION] = configured
    app.config["JWT_SECRET_KEY"] = derive(configured.secret_key, "tokens").hex()
    JWTManager(app)
    init_database(app, configured)
    Migrate(app, db, directory=str(MIGRATIONS))
    init_queue(app, configured)
    _init_http(app, configured)
    return app


def _init_http(app: Flask, configured: Settings) -> None:
    app.config["MAX_CONTENT_LENGTH"] = app.config["MAX_FORM_MEMORY_SIZE"] = MAX_BODY_BYTES
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.url_map.converters["id"] = IdConverter
    app.url_map.strict_slashes = False
    if hops := configured.proxy_count:
        app.wsgi_app = ProxyFix(app.wsgi_app, x_for=hops, x_proto=1, x_host=1)  # type: ignore[method-assign]
    traffic.observe_traffic(app)
    origins = [origin.strip().rstrip("/") for origin in configured.cors_origins.split(",")]
    CORS(
        app,
        origins=origins,
        send_wildcard="*" in origins,
        expose_headers=["Content-Disposition", "ETag", "Retry-After", traffic.HEADER],
        max_age=3600,
    )
    app.after_request(_forbid_sniffing)
    register_error_handlers(app)
    limit_floods(app, configured)
    guard_private_instance(app)
    turnstile.pace_model_calls(app)
    for blueprint in _blueprints():
        app.register_blueprint(blueprint)


def _forbid_sniffing(response: Response) -> Response:
    response.headers["X-Content-Type-Options"] = "nosniff"
    return response


def _blueprints() -> Iterator[Blueprint]:
    """Importing the routes also loads every feature's tables and signal listeners."""
    for module in pkgutil.walk_packages(arena.api.__path__, "arena.api."):
        if isinstance(found := getattr(importlib.import_module(module.name), "blueprint", None), Blueprint):
            yield found
