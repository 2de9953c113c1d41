from dataclasses import replace
from datetime import timedelta

from arena.app import create_app
from arena.core.columns import now
from arena.core.db import db
from arena.runs.models import WorkerPulse
from tests.support.client import Client, wait_for


def test_alive_but_not_ready_when_the_only_worker_was_last_seen_long_ago(app, stranger):
    with app.app_context():
        db.session.add(WorkerPulse(name="killed", seen_at=now() - timedelta(seconds=21)))
        db.session.commit()
    assert stranger.get("/healthz", status=200).json == {"message": "ok"}
    reply = stranger.get("/readyz", status=503).json
    assert reply["checks"] == {"database": True, "queue": True, "worker": False}
    assert reply["message"] == "Not ready: no worker."


def test_ready_while_a_worker_lives(stranger, worker):
    wait_for(lambda: stranger.get("/readyz").status_code == 200)
    worker.stop()
    wait_for(lambda: stranger.get("/readyz").status_code == 503, seconds=15)


def test_a_database_and_a_queue_that_cannot_be_opened_are_named(app_settings, tmp_path):
    (app_settings.instance / "queue.db").mkdir()
    broken = replace(app_settings, database_url=f"sqlite:///{tmp_path}/gone/arena.db", redis_url="")
    client = Client(create_app(replace(broken, metrics_token="scrape")), token="scrape")
    assert not any(client.get("/readyz", status=503).json["checks"].values())
    client.get("/healthz", status=200)
    metrics = client.get("/metrics", status=200).text
    assert "arena_database_up 0.0" in metrics
    assert "arena_queue_up 0.0" in metrics
