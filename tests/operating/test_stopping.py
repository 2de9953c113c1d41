"""Every orderly way of stopping, and the loss of the supervisor."""

import os
import signal
from urllib.parse import urlsplit

import psutil
import pytest
import requests

from tests.support.client import wait_for
from tests.support.faults import HeldStream, SlowRun

pytestmark = pytest.mark.extended


def have_ended(processes):
    def is_alive(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return not any(map(is_alive, processes))


@pytest.mark.parametrize(
    ("send", "number"),
    [(os.kill, signal.SIGTERM), (os.killpg, signal.SIGINT), (os.kill, signal.SIGKILL)],
    ids=["SIGTERM", "Ctrl-C in a terminal", "kill -9 of the supervisor alone"],
)
def test_streams_and_calls_drain_and_nothing_is_left_running(start_service, make_provider, send, number):
    service = start_service()
    admin = service.login()
    run = SlowRun(admin, make_provider())
    stream = HeldStream(admin, make_provider())
    family, worker = service.family(), service.child("worker")

    send(service.process.pid, number)
    wait_for(lambda: have_ended([worker]))
    stream.finish()
    wait_for(lambda: have_ended(family), seconds=25)
    assert service.process.wait() == (-number if number == signal.SIGKILL else 0)
    assert "Traceback" not in service.output

    start_service(port=urlsplit(service.url).port)
    assert run.finish(admin) == 0


def test_a_second_ctrl_c_does_not_wait(start_service, provider):
    service = start_service()
    stream = HeldStream(service.login(), provider)
    family = service.family()
    os.killpg(service.process.pid, signal.SIGINT)
    wait_for(lambda: "Ctrl-C again" in service.output)
    os.killpg(service.process.pid, signal.SIGINT)
    wait_for(lambda: have_ended(family), seconds=20)
    with pytest.raises(requests.RequestException):
        stream.finish()


def test_ctrl_c_while_the_children_start_is_quiet(start_service):
    service = start_service()
    os.killpg(service.process.pid, signal.SIGINT)
    assert service.process.wait(30) == 0
    assert "Traceback" not in service.output
