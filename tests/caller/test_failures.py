import base64
import threading
import time
import traceback
from concurrent.futures import ThreadPoolExecutor
from email.utils import formatdate
from urllib.parse import quote

import pytest
from arena.caller.waits import requested_wait
from urllib3 import HTTPHeaderDict

from arena.caller import CallCancelled, CallFailed, CallImpossible, CallRefused, CallTimedOut, Cause
from arena.core.items import Message
from tests.support.calling import QUESTION, connect, in_turn
from tests.support.provider import BreakOff, Response, completion, error

QUOTA_WORDS = "You exceeded your current quota, please check your plan and billing details."


def outcome(connection, prompt="q"):
    try:
        return connection.ask([Message("user", prompt)]).text
    except CallFailed as failure:
        return type(failure)


@pytest.mark.parametrize(
    "trouble",
    [
        *(error(status, "try later") for status in (408, 409, 429, 500, 502, 503, 529)),
        error(429, QUOTA_WORDS, details=[{"@type": "google.rpc.RetryInfo", "retryDelay": "0.01s"}]),
        error(429, QUOTA_WORDS, details=[{"@type": "google.rpc.RetryInfo", "retryDelay": "0s"}]),
        error(429, QUOTA_WORDS, details=[{"violations": [{"quotaId": "RequestsPerMinute"}]}]),
        error(429, f"{QUOTA_WORDS} See /model-studio/error-code#token-limit", code="insufficient_quota"),
        error(400, "The upstream was restarting.", {"x-should-retry": "true"}),
        error(200, "upstream fell over", code=502),
        Response(502, "<html>Bad gateway</html>"),
        Response(200, '{"choices": [{"message": {"content": "Par'),
        Response(200, ""),
        Response(200, {"choices": []}),
        Response(200, completion("Par", "insufficient_system_resource")),
        BreakOff,
    ],
)
@pytest.mark.parametrize("background", [False, True])
def test_passing_trouble_is_retried(provider, trouble, background):
    provider.reply = in_turn(trouble, trouble, "Paris")
    assert outcome(connect(provider, background=background)) == "Paris"
    assert len(provider.requests) == 3


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (error(401, "Incorrect API key provided"), Cause.KEY),
        (error(403, "Forbidden"), Cause.KEY),
        (error(400, "API key not valid. Please pass a valid API key."), Cause.KEY),
        (Response(429, 'data: {"error": {"code": "insufficient_quota"}}\n\ndata: [DONE]\n\n'), Cause.QUOTA),
        (Response(200, {"code": 401, "msg": "token expired"}), Cause.KEY),
        (error(429, "No more.", type="insufficient_quota"), Cause.QUOTA),
        (error(429, "No more.", {"Retry-After": "1"}, code="credit_balance_exhausted"), Cause.QUOTA),
        (error(429, "Slow down.", details=[{"violations": [{"quotaId": "RequestsPerDay"}]}]), Cause.QUOTA),
        (error(429, "Slow down.", {"Retry-After": "86400"}), Cause.QUOTA),
        (error(400, "Your credit balance is too low to access the API."), Cause.QUOTA),
        (error(429, "Paused.", details={"error_code": "enforced_spend_limit_reached"}), Cause.QUOTA),
        (error(429, "No more.", code="organization_usage_limit_exceeded"), Cause.QUOTA),
        (error(429, "Rate limit exceeded: free-models-per-day"), Cause.QUOTA),
        (error(403, "Budget limit exceeded"), Cause.QUOTA),
        (error(402, "Empty."), Cause.QUOTA),
        (error(200, "Insufficient credits", code=402), Cause.QUOTA),
        (error(404, "The model `m` does not exist"), Cause.MODEL),
        (error(404, "model: m", type="not_found_error"), Cause.MODEL),
        (Response(404, {"error": "model 'm' not found"}), Cause.MODEL),
        (Response(404, {"detail": "Not Found"}), Cause.URL),
        (Response(200, "<!doctype html><title>Home</title>"), Cause.SHAPE),
    ],
)
def test_what_cannot_succeed_is_named_and_not_asked_again(provider, reply, cause):
    provider.reply = reply
    connection = connect(provider, background=True)
    for _ in range(3):
        with pytest.raises(CallImpossible) as raised:
            connection.ask(QUESTION)
        assert raised.value.cause is cause
    assert len(provider.requests) == 1


def test_a_gateways_error_shows_what_the_provider_behind_it_said(provider):
    provider.reply = error(400, "Provider returned error", code=400, metadata={"raw": "prompt is too long"})
    with pytest.raises(CallRefused, match="prompt is too long") as raised:
        connect(provider).ask(QUESTION)
    assert raised.value.cause is Cause.REFUSED


@pytest.mark.parametrize(
    ("entry", "shown"),
    [({"loc": ["top_k"], "msg": "Too low", "input": "echo"}, "['top_k']: Too low"), ({"why": "Odd"}, "Odd")],
)
def test_a_list_of_complaints_is_shown_without_the_echoed_request(provider, entry, shown):
    provider.reply = Response(422, {"detail": [entry]})
    with pytest.raises(CallRefused) as raised:
        connect(provider).ask(QUESTION)
    assert raised.value.message.endswith(f"(HTTP 422): {shown}")


def test_an_unreachable_host_stops_a_run(provider):
    provider.close()
    with pytest.raises(
        CallImpossible, match=f"no connection to 127.0.0.1:{provider.port} .connection refused"
    ):
        connect(provider, background=True).ask(QUESTION)


@pytest.mark.parametrize(
    ("reply", "kind"),
    [
        (error(400, "Filtered.", code="content_filter"), CallRefused),
        (error(400, "This model's maximum context length is 8192 tokens."), CallRefused),
        (error(403, "Your input was flagged by moderation."), CallRefused),
        (error(429, "Request too large for m on tokens per min."), CallRefused),
        (error(400, "Cannot take 'Is my API key invalid? Insufficient funds?'"), CallRefused),
        (Response(413, "<html>Too large</html>"), CallRefused),
        (Response(422, {"error": "`inputs` tokens + `max_new_tokens` must be <= 1024"}), CallRefused),
        (Response(403, "<html><title>Blocked by the firewall</title></html>"), CallFailed),
        (Response(404, "no route"), CallFailed),
        (error(500, "crashed"), CallFailed),
    ],
)
def test_one_question_never_sinks_a_run(provider, reply, kind):
    provider.reply = lambda request: "fine" if request.prompt == "q" else reply
    connection = connect(provider, background=True)
    prompts = ["q", "Is my API key invalid? Insufficient funds?", "q"]
    assert [outcome(connection, prompt) for prompt in prompts] == ["fine", kind, "fine"]


def test_a_body_that_is_always_rejected_stops_a_run(provider):
    provider.reply = error(400, "Unrecognized argument: colour")
    connection = connect(provider, background=True)
    assert [outcome(connection) for _ in range(8)] == [CallRefused] * 4 + [CallImpossible] * 4
    assert len(provider.requests) == 5


def test_endless_429s_stop_a_run(provider, monkeypatch):
    monkeypatch.setattr("arena.caller.retries.FIRST_BACKOFF", 0.0005)
    provider.reply = error(429, "busy")
    connection = connect(provider, background=True)
    assert [outcome(connection) for _ in range(6)][-1] is CallImpossible


def test_a_temperature_that_is_refused_is_dropped_and_recorded(provider):
    refusal = error(400, "Unsupported parameter.", code="unsupported_parameter", param="temperature")
    provider.reply = lambda request: refusal if "temperature" in request.json else "fine"
    for _ in range(2):
        assert connect(provider).ask(QUESTION, deterministic=True).temperature is None
    assert ["temperature" in request.json for request in provider.requests] == [True, False, False]


def test_an_error_that_only_mentions_temperature_changes_nothing(provider):
    provider.reply = lambda request: error(400, "Bad temperature talk") if request.prompt == "bad" else "fine"
    connection = connect(provider)
    with pytest.raises(CallRefused):
        connection.ask([Message("user", "bad")], deterministic=True)
    assert connection.ask(QUESTION, deterministic=True).temperature == 0


@pytest.mark.parametrize("template", [None, {"messages": [{"role": "user", "content": "$PROMPT"}]}])
def test_a_model_that_only_streams_serves_runs(provider, template):
    provider.reply = lambda request: (
        "It is Paris" if request.wants_stream else error(400, "Only stream mode.")
    )
    assert connect(provider, background=True, template=template).ask(QUESTION).text == "It is Paris"


@pytest.mark.parametrize(
    ("refused", "pieces"), [("stream", ["It is Paris"]), ("stream_options", ["It", " is", " Paris"])]
)
def test_a_model_that_rejects_part_of_a_streamed_request_serves_streams(provider, refused, pieces):
    provider.reply = lambda request: (
        error(400, f"Unknown: {refused}") if refused in request.json else "It is Paris"
    )
    assert list(connect(provider).stream(QUESTION)) == pieces


def drip(request, text):
    def forever():
        while not request.hung_up.wait(0.01):
            yield text

    return Response(200, forever())


@pytest.mark.parametrize("text", ["\n", ": keep-alive\n\n"])
def test_the_deadline_holds_against_a_drip(provider, text):
    provider.reply = lambda request: drip(request, text)
    with pytest.raises(CallTimedOut):
        connect(provider, timeout=0.2).ask(QUESTION)
    provider.wait_for(1)
    assert provider.requests[0].hung_up.wait(30)


def test_the_deadline_holds_against_headers_that_drip(provider):
    def reply(request):
        provider.connections[0].sendall(b"HTTP/1.1 200 OK\r\nX-Slow: ")
        while True:
            provider.connections[0].sendall(b"x")
            time.sleep(0.01)

    provider.reply = reply
    with pytest.raises(CallTimedOut):
        connect(provider, timeout=0.2).ask(QUESTION)


@pytest.mark.parametrize(
    "piece",
    ["x" * 2**20, f'data: {{"choices": [{{"delta": {{"content": "{"x" * 2**19}"}}}}]}}\n\n'],
    ids=["line", "events"],
)
def test_an_endless_reply_is_cut_off(provider, piece):
    provider.reply = lambda request: Response(200, iter(lambda: piece, None))
    with pytest.raises(CallFailed, match="too large"):
        connect(provider, background=True).ask(QUESTION)
    assert len(provider.requests) == 1


def test_closing_a_stream_hangs_up(provider):
    provider.reply = lambda request: drip(request, 'data: {"choices": [{"delta": {"content": "x"}}]}\n\n')
    connect(provider).stream(QUESTION).close()
    assert provider.requests[0].hung_up.wait(30)


def test_a_provider_that_keeps_the_connection_after_the_end_mark_keeps_nobody_waiting(provider):
    def linger():
        yield 'data: {"choices": [{"delta": {"content": "x"}}]}\n\ndata: [DONE]\n\n'
        assert finished.wait(60)

    finished = threading.Event()
    provider.reply = lambda request: Response(200, linger())
    assert list(connect(provider).stream(QUESTION)) == ["x"]
    finished.set()


def test_cancelling_ends_a_wait_and_closing_ends_a_call(provider):
    provider.reply = error(429, "busy", {"Retry-After": "500"})
    cancel = threading.Event()
    waiting, calling = connect(provider, background=True, cancel=cancel), connect(provider)
    with ThreadPoolExecutor() as pool:
        calls = [pool.submit(waiting.ask, QUESTION)]
        provider.wait_for(1)
        provider.delay = 500
        calls.append(pool.submit(calling.ask, QUESTION))
        provider.wait_for(2)
        cancel.set()
        calling.close()
        assert all(isinstance(call.exception(30), CallCancelled) for call in calls)


@pytest.mark.parametrize(
    ("headers", "body", "seconds"),
    [
        ({"Retry-After": "1.5"}, "", 1.5),
        ({"Retry-After": "9", "retry-after-ms": "250"}, "", 0.25),
        ({"Retry-After": "Wed, 21 Oct 2015 07:28:00 GMT"}, "", 0),
        ({"x-ratelimit-reset-requests": "1m30s", "x-ratelimit-remaining-requests": "0"}, "", 90),
        ({"x-ratelimit-reset-requests": "6h", "x-ratelimit-remaining-requests": "7"}, "", None),
        ({}, '{"details": [{"retryDelay": "12.5s"}]}', 12.5),
        ({}, "Please try again in 1m2.5s. Upgrade for more.", 62.5),
        ({}, "Please try again in 20ms.", 0.02),
        ({}, "Please retry after 6 seconds.", 6),
        *(({"Retry-After": text}, "", None) for text in ("soon", "-1", "nan", "inf", "")),
    ],
)
def test_the_ways_to_ask_for_a_wait(headers, body, seconds):
    assert requested_wait(HTTPHeaderDict(headers), body, throttled=True) == seconds


def test_a_wait_may_be_given_as_a_moment():
    later = time.time() + 300
    for headers in (
        {"Retry-After": formatdate(later, usegmt=True)},
        {"X-RateLimit-Reset": f"{later * 1000:.0f}"},
    ):
        assert requested_wait(HTTPHeaderDict(headers), "", throttled=True) == pytest.approx(300, abs=30)


KEY = "Zq7/Xk29+fLp0Vw83mTr5Ybn="


@pytest.mark.parametrize(
    "echo", [KEY, quote(KEY, safe=""), KEY[:12], KEY[-10:], f"{KEY[:4]}*****{KEY[-5:]}", "x " * 145 + KEY]
)
@pytest.mark.parametrize(
    "settings",
    [{"api_key": KEY}, {"headers": {"X-Odd": f"Token {KEY}"}}, {"template": {"q": "$PROMPT", "secret": KEY}}],
)
def test_no_part_of_an_echoed_key_is_in_the_error_or_its_traceback(provider, settings, echo):
    provider.reply = error(401, f"Rejected {echo} today")
    with pytest.raises(CallFailed, match="Rejected") as raised:
        connect(provider, **settings).ask(QUESTION)
    shown = "".join(traceback.format_exception(raised.value))
    assert not any(KEY[start : start + 4] in shown for start in range(len(KEY) - 3))


def test_a_login_in_the_url_is_sent_as_basic_auth_and_never_shown(provider):
    provider.reply = lambda request: error(401, f"{request.headers['Authorization']} is ann:p@ss")
    with pytest.raises(CallFailed) as raised:
        connect(provider, url=provider.url.replace("//", "//ann:p%40ss@")).ask(QUESTION)
    token = base64.b64encode(b"ann:p@ss").decode()
    assert provider.requests[0].headers["Authorization"] == f"Basic {token}"
    assert token not in raised.value.message
    assert "p@ss" not in raised.value.message
