import socket
import threading

import pytest
from werkzeug.serving import make_server

from arena.caller import CallFailed
from arena.core.db import db
from tests.support.provider import BreakOff, Response, chunks, completion, error

KEY = "sk-test-4f9a8b7c6d5e4f3a2b1c"
ROUTES = ["/testing/generate", "/testing/stream_generate"]


def test_a_reply_comes_with_its_reasoning_tokens_and_cost(admin, member, provider):
    provider.reply = Response(200, completion("Paris", reasoning_content="France…"))
    llm_id = admin.add_model("m", provider, api_key=KEY, price_input=2, price_output=10)
    reply = member.post("/testing/generate", {"llmId": str(llm_id), "prompt": "Capital?"}, status=200).json
    assert reply.pop("latency") > 0
    assert reply == {
        "message": "ok",
        "content": "Paris",
        "reasoning": "France…",
        "finish_reason": "stop",
        "truncated": False,
        "input_tokens": 10,
        "output_tokens": 5,
        "cost": pytest.approx(70e-6),
    }
    (request,) = provider.requests
    assert request.json == {"model": "m", "messages": [{"role": "user", "content": "Capital?"}]}
    assert request.headers["Authorization"] == f"Bearer {KEY}"


def test_a_stream_is_plain_text_and_arrives_before_the_model_has_finished(admin, provider):
    first_seen = threading.Event()

    def pieces(request):
        yield "你好"
        assert first_seen.wait(30)
        yield "，世界"

    provider.reply = pieces
    body = {"llmId": admin.add_model("m", provider), "prompt": "hi"}
    response = admin.post("/testing/stream_generate", body, buffered=False)
    assert response.content_type == "text/plain; charset=utf-8"
    received = response.iter_encoded()
    assert next(received).decode() == "你好"
    first_seen.set()
    assert b"".join(received).decode() == "，世界"


def test_a_stream_that_breaks_off_does_not_end_properly(admin, provider):
    provider.reply = lambda request: Response(200, iter([next(chunks(["half"]))]))
    body = {"llmId": admin.add_model("m", provider), "prompt": "hi"}
    with pytest.raises(CallFailed, match="broke off"):
        admin.post("/testing/stream_generate", body).get_data()


@pytest.mark.parametrize("route", ROUTES)
def test_a_providers_failure_names_the_cause_and_no_secret(admin, provider, route, caplog):
    caplog.set_level("DEBUG")
    provider.reply = lambda request: error(
        401, f"Bad key {request.headers['Authorization']} at {request.path}"
    )
    llm_id = admin.add_model("m", api_url=f"{provider.url}?key=query-secret", api_key=KEY)
    response = admin.post(route, {"llmId": llm_id, "prompt": "hi"}, status=502)
    assert "API key" in response.json["message"]
    for secret in (KEY, "query-secret"):
        assert secret not in response.text + caplog.text


def test_a_slow_model_is_a_504(admin, provider):
    provider.delay = 60
    llm_id = admin.add_model("m", provider, timeout=0.1)
    response = admin.post("/testing/generate", {"llmId": llm_id, "prompt": "hi"}, status=504)
    assert "timed out" in response.json["message"]


@pytest.mark.parametrize("route", ROUTES)
def test_bad_requests(admin, stranger, route):
    llm_id = admin.add_model("name only")
    stranger.post(route, {"llmId": llm_id, "prompt": "hi"}, status=401)
    assert "no api_url" in admin.post(route, {"llmId": llm_id, "prompt": "hi"}, status=400).json["message"]
    for body in ({"llmId": 999, "prompt": "hi"}, {"llmId": llm_id}, {"prompt": "hi"}):
        admin.post(route, body, status=400)


def test_a_members_model_reaches_loopback_only_once_approved(admin, member, provider):
    body = {"llmId": member.add_model("m", provider, approved=True), "prompt": "hi"}
    assert "approved" in member.post("/testing/generate", body, status=502).json["message"]
    assert provider.connections == []
    admin.patch(f"/testing/update/{body['llmId']}", {"approved": True}, status=200)
    member.post("/testing/generate", body, status=200)


def test_the_daily_quota_spares_admins_and_the_author(admin, member, other_member, provider, configure):
    configure(daily_calls=2)
    body = {"llmId": member.add_model("m", provider), "prompt": "hi"}
    admin.patch(f"/testing/update/{body['llmId']}", {"approved": True}, status=200)
    for client, last in ((admin, 200), (member, 200), (other_member, 429)):
        statuses = [client.post("/testing/generate", body).status_code for _ in range(3)]
        assert statuses == [200, 200, last]
    assert len(provider.requests) == 8


@pytest.mark.parametrize("route", [*ROUTES, "/testing/check"])
def test_no_database_connection_is_held_during_a_call(app, admin, provider, route):
    with app.app_context():
        pool = db.engine.pool
    held = []
    provider.reply = lambda request: held.append(pool.checkedout()) or "fine"
    admin.post(route, {"llmId": admin.add_model("m", provider, api_RPM=600), "prompt": "hi"}, status=200)
    assert held == [0]


@pytest.mark.parametrize("route", ROUTES)
def test_a_client_that_leaves_while_the_model_is_silent_ends_the_call(app, admin, provider, route):
    def keep_alive():
        while not provider.requests[0].hung_up.wait(0.02):
            yield ": thinking\n\n"
        raise BreakOff

    provider.reply = lambda request: Response(200, keep_alive())
    body = f'{{"llmId": {admin.add_model("m", provider)}, "prompt": "hi"}}'
    server = make_server("127.0.0.1", 0, app)
    serving = threading.Thread(target=server.handle_request)
    serving.start()
    with socket.create_connection(("127.0.0.1", server.port)) as client:
        head = f"Host: here\r\nAuthorization: {admin.token}\r\nContent-Length: {len(body)}"
        client.sendall(f"POST {route} HTTP/1.1\r\n{head}\r\n\r\n{body}".encode())
        provider.wait_for(1)
    assert provider.requests[0].hung_up.wait(30)
    serving.join()
    server.server_close()
