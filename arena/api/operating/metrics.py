"""Prometheus metrics: this server's traffic, and the state of the whole instance."""

import hmac
import os
from collections.abc import Iterator

from flask import Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector
from sqlalchemy import func, select

from arena.accounts.models import User
from arena.api.common.access import current_user, rule, sent_token
from arena.api.common.blueprint import Blueprint
from arena.api.operating import traffic
from arena.battles.models import Battle
from arena.core.db import OUTAGES, db
from arena.core.errors import AdminRequired
from arena.core.jobs import queue
from arena.core.settings import settings
from arena.datasets.models import Dataset
from arena.llms.models import LLM
from arena.runs.models import ACTIVE, Run, Status
from arena.runs.worker import live_workers

_COUNTED = {"users": User, "models": LLM, "datasets": Dataset, "votes": Battle}

blueprint = Blueprint(__name__)


def _require_scraper() -> None:
    token = settings().metrics_token
    if (
        not (token and hmac.compare_digest(sent_token().encode(), token.encode()))
        and not current_user().is_admin
    ):
        raise AdminRequired


@blueprint.get("/metrics")
@rule("admin", _require_scraper, even_if_private=True)
@blueprint.response(200, {"type": "string"}, content_type="text/plain")
def metrics() -> Response:
    """Metrics for Prometheus

    The bearer token may also be `ARENA_METRICS_TOKEN`.
    """
    return Response(generate_latest(_Everything()), content_type=CONTENT_TYPE_PLAIN_0_0_4)


class _Everything(Collector):
    def collect(self) -> Iterator[Metric]:
        if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
            yield from MultiProcessCollector(None).collect()  # type: ignore[no-untyped-call]
        else:
            yield from traffic.registry.collect()
        backlog = queue().backlog()
        yield GaugeMetricFamily("arena_queue_up", "Whether the queue answers.", backlog is not None)
        if backlog is not None:
            yield GaugeMetricFamily("arena_queue_backlog", "Wake-ups that no worker has taken.", backlog)
        try:
            stored = list(_stored())
        except OUTAGES:
            stored = []
        yield GaugeMetricFamily("arena_database_up", "Whether the database answers.", bool(stored))
        yield from stored


def _stored() -> Iterator[Metric]:
    yield GaugeMetricFamily("arena_workers", "Live workers.", live_workers())
    counts = dict(db.session.execute(select(Run.status, func.count()).group_by(Run.status)).all())
    runs = GaugeMetricFamily("arena_runs", "Runs, by status.", labels=["status"])
    for status in Status:
        runs.add_metric([status], counts.get(status, 0))
    yield runs
    active = db.session.execute(select(Run.total, Run.counts).where(Run.status.in_(ACTIVE)))
    left = sum(total - sum(outcomes.values()) for total, outcomes in active)
    yield GaugeMetricFamily("arena_questions_pending", "Questions that active runs have yet to ask.", left)
    for name, table in _COUNTED.items():
        count = db.session.scalar(select(func.count()).select_from(table))
        yield GaugeMetricFamily(f"arena_{name}", f"Stored {name}.", count)
