import gc
import io
import json
import logging

import pytest

from arena.caller import CallFailed
from arena.config import Settings
from arena.core.logs import LogFormatter
from tests.support.client import PASSWORD
from tests.support.provider import BreakOff


@pytest.fixture
def logged(caplog):
    """Gives the lines so far."""
    caplog.set_level(logging.DEBUG, "arena")
    handler = logging.StreamHandler(io.StringIO())
    handler.setFormatter(LogFormatter(Settings(log_format="json")))
    logging.getLogger("arena").addHandler(handler)
    yield lambda: [json.loads(line) for line in handler.stream.getvalue().splitlines()]
    logging.getLogger("arena").removeHandler(handler)


def line_of(reply, logged):
    reply.close()
    (line,) = [line for line in logged() if line.get("request_id") == reply.headers["X-Request-ID"]]
    return line


def test_a_request_is_one_line_under_the_id_in_its_reply(member, logged):
    line = line_of(member.delete("/dataset/delete/7", status=401), logged)
    assert (line["method"], line["route"]) == ("DELETE", "/dataset/delete/<id:dataset_id>")
    assert (line["status"], line["dataset_id"], line["user"]) == (401, 7, member.id)


@pytest.mark.parametrize(("sent", "kept"), [("from-nginx.1", True), ('a" b', False), ("a" * 65, False)])
def test_a_proxys_id_is_kept_if_it_is_plain(stranger, sent, kept):
    assert (stranger.get("/nowhere", headers={"X-Request-ID": sent}).headers["X-Request-ID"] == sent) is kept


def test_nothing_that_a_client_sends_is_logged(admin, logged):
    admin.post("/user/login?token=in-the-query", {"username": "admin", "password": PASSWORD}).close()
    admin.get("/media/in-the-path.png").close()
    admin.get("/in-the-path").close()
    admin.post("/testing/create", {"name": "m", "api_key": "in-the-body"}).close()
    assert len(logged()) == 4
    assert not any(secret in json.dumps(logged()) for secret in ("in-the-", PASSWORD, admin.token))


def test_the_garbage_collector_ends_no_request(stranger, logged):
    """It may run while its thread holds a metric's lock, and would then wait for that for ever."""
    stranger.get("/healthz")
    gc.collect()
    assert logged() == []


def test_a_stream_that_breaks_off_is_a_warning(admin, provider, logged):
    def breaking(_request):
        yield "Half of an answer "
        raise BreakOff

    provider.reply = breaking
    reply = admin.post("/testing/stream_generate", {"llmId": admin.add_model("m", provider), "prompt": "Hi"})
    with pytest.raises(CallFailed):
        reply.get_data()
    line = line_of(reply, logged)
    assert (line["level"], line["status"]) == ("warning", 200)
    assert "broke off" in line["broken_off"]
