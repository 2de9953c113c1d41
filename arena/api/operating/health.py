"""Probes for a process manager and a load balancer."""

from marshmallow import fields

from arena.api.common.access import always_public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Ok, Schema, Values
from arena.core.db import OUTAGES
from arena.core.jobs import queue
from arena.runs.worker import live_workers

blueprint = Blueprint(__name__)


class Checks(Schema):
    database = fields.Boolean(required=True)
    queue = fields.Boolean(required=True)
    worker = fields.Boolean(required=True)


class Readiness(Schema):
    message = fields.String(required=True)
    checks = fields.Nested(Checks, required=True)
    error = fields.Dict()


@blueprint.get("/healthz")
@always_public
@blueprint.response(200, Ok)
def healthz() -> Values:
    """Whether this web process answers"""
    return {}


@blueprint.get("/readyz")
@always_public
@blueprint.alt_response(503, schema=Readiness, description="A check failed.")
@blueprint.response(200, Readiness)
def readyz() -> tuple[Values, int]:
    """Whether the database and the queue answer, and a worker is alive"""
    try:
        workers = live_workers()
    except OUTAGES:
        workers = None
    checks = {
        "database": workers is not None,
        "queue": queue().backlog() is not None,
        "worker": bool(workers),
    }
    if down := [name for name, is_up in checks.items() if not is_up]:
        return {"message": f"Not ready: no {', no '.join(down)}.", "checks": checks, "error": {}}, 503
    return {"message": "ok", "checks": checks}, 200
