"""`kill -9` in mid-run."""

import pytest

from tests.support.client import wait_for
from tests.support.faults import CONCURRENCY, SlowRun, Writers

pytestmark = pytest.mark.extended


def test_a_killed_worker_and_a_killed_web_server_come_back_by_themselves(start_service, provider):
    service = start_service()
    admin = service.login()
    run = SlowRun(admin, provider)
    service.child("worker").kill()
    service.child("gunicorn").kill()
    run.goes_on(within=30)
    assert run.finish(admin) <= 2 * CONCURRENCY
    assert service.output.count("ended with status -9") == 2


def test_after_everything_is_killed_nothing_acknowledged_is_lost(start_service, provider, either_settings):
    service = start_service(**either_settings)
    admin = service.login()
    run = SlowRun(admin, provider)
    with Writers(admin) as writers:
        writers.get_further(votes=30, uploads=5)
        assert not writers.refusals
        service.kill()

    service = start_service(**either_settings)
    admin.app = service.url
    # On a loaded machine, Python's own start may take most of the time allowed.
    wait_for(lambda: "is ready" in service.output)
    run.goes_on(within=30)
    assert run.finish(admin) <= 2 * CONCURRENCY
    writers.check_nothing_is_lost(admin)
