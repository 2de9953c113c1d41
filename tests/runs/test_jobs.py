import threading
from datetime import timedelta

import pytest
from sqlalchemy import update

from arena.core.columns import now
from arena.core.db import db
from arena.core.models import Job
from arena.runs.working import jobs
from arena.runs.working.pools import Pools
from tests.support.client import wait_for


@pytest.fixture
def scheduled(app, monkeypatch):
    """Takes the handler of a job that is waiting."""
    monkeypatch.setattr(jobs, "_handlers", {})
    with app.app_context():
        jobs.schedule("chore", "7")
        db.session.commit()
        yield jobs.kind("chore")


def test_a_worker_does_a_job_once_and_again_if_asked_meanwhile(scheduled, request):
    done = []

    @scheduled
    def chore(subject, shift):
        done.append(subject)
        if len(done) == 1:
            jobs.schedule("chore", subject)
            db.session.commit()

    request.getfixturevalue("worker")
    jobs.see_through("chore", "7")
    assert done == ["7", "7"]


def test_a_job_has_one_worker_until_its_lease_lapses_and_is_handed_back_at_a_stop(
    app, scheduled, monkeypatch
):
    shifts = []
    scheduled(lambda subject, shift: shifts.append(shift) or shift.stopping.wait())
    monkeypatch.setattr(jobs, "RENEW_SECONDS", 0)
    first, second = (jobs.Crew(app, name, Pools()) for name in "ab")
    assert (first.take_next(), second.take_next()) == (True, False)

    db.session.execute(update(Job).values(due_at=now()))
    assert second.take_next()
    wait_for(lambda: len(shifts) == 2)
    first.renew()
    assert sorted(shift.stopping.is_set() for shift in shifts) == [False, True]
    first.stop()
    second.stop()
    assert first.take_next()
    first.stop()


def test_a_job_that_fails_is_tried_again(scheduled, monkeypatch):
    monkeypatch.setattr(jobs, "AFTER_A_FAULT", timedelta())
    failed, done = threading.Event(), threading.Event()

    @scheduled
    def chore(subject, shift):
        if not failed.is_set():
            failed.set()
            raise RuntimeError
        done.set()

    jobs.see_through("chore", "7")
    assert done.is_set()
