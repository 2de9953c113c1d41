import json
import threading
import time

import pytest
from sseclient import SSEClient

from tests.support.provider import BreakOff, error

HELLO = {"prompt": "Hello"}


def events(reply):
    return ((event.event, json.loads(event.data)) for event in SSEClient(reply.response).events())


def endless(*first):
    yield from first
    while True:
        time.sleep(0.01)
        yield "more "


def test_history_is_mapped_through_the_tags(guest, model):
    body = {
        "prompt": "Fine",
        "history": [["Hello", "Hello, how are you?"]],
        "tags": {"prompt": "user", "answer": "ai"},
        "stop": ["</ai>"],
    }
    assert guest.post("/prompt/generate", body, status=200).json == {"text": "Blah-blah"}
    sent = "<user>Hello</user>\n<ai>Hello, how are you?</ai>\n<user>Fine</user>\n<ai>"
    assert model.requests[0].messages == [{"role": "user", "content": sent}]


@pytest.mark.parametrize(
    ("options", "sent", "text"),
    [
        ({}, "<user>Hello</user>\n<ai>", "<bot>a</bot>b"),
        ({"tags": {}, "stop": [], "history": None}, "<user>Hello</user>\n<ai>", "<bot>a</bot>b"),
        ({"tags": {"answer": "bot"}, "stop": [""]}, "<user>Hello</user>\n<bot>", "a"),
        (
            {"tags": {"prompt": "q", "answer": "bot"}, "stop": ["d", "c"]},
            "<q>Hello</q>\n<bot>",
            "a</bot>b</ai>",
        ),
    ],
)
def test_tags_and_stop_have_defaults(guest, model, options, sent, text):
    model.reply = lambda _request: list("<bot>a</bot>b</ai>cd")
    assert guest.post("/prompt/generate", HELLO | options, status=200).json == {"text": text}
    streamed = events(guest.post("/prompt/generate/stream", HELLO | options, status=200))
    assert "".join(data["text"] for _, data in streamed) == text
    assert {request.prompt for request in model.requests} == {sent}


def test_a_provider_that_cannot_stream_is_cut_too(admin, provider):
    provider.reply = "<ai>Hi</ai>\n<user>And then"
    template = {"messages": [{"role": "user", "content": "$PROMPT"}]}
    admin.add_model("whole", provider, api_data=template)
    assert admin.post("/prompt/generate", HELLO, status=200).json == {"text": "Hi"}
    assert list(events(admin.post("/prompt/generate/stream", HELLO))) == [("message", {"text": "Hi"})]


def test_pieces_are_sent_as_they_come(guest, model):
    first_is_read = threading.Event()

    def reply(_request):
        yield "one\n\ndata: two"
        assert first_is_read.wait(30)
        yield from ("好\u2028</", "ai>")

    model.reply = reply
    response = guest.post("/prompt/generate/stream", HELLO, headers={"Origin": "http://localhost:5173"})
    assert response.headers["Content-Type"] == "text/event-stream"
    assert response.headers["Access-Control-Allow-Origin"] == "*"
    stream = events(response)
    assert next(stream) == ("message", {"text": "one\n\ndata: two"})
    first_is_read.set()
    assert list(stream) == [("message", {"text": "好\u2028"})]


def test_an_empty_reply_is_one_empty_piece(guest, model):
    model.reply = "</ai>"
    assert guest.post("/prompt/generate/stream", HELLO).text == 'data: {"text": ""}\n\n'


def test_a_mark_ends_the_providers_call(guest, model, route):
    model.reply = lambda _request: endless("Hi</", "ai>")
    assert '"Hi"' in guest.post(route, HELLO).text
    assert model.requests[0].hung_up.wait(30)


def test_a_client_that_leaves_ends_the_providers_call(guest, model):
    model.reply = lambda _request: endless()
    response = guest.post("/prompt/generate/stream", HELLO)
    response.close()
    assert model.requests[0].hung_up.wait(30)


def breaking_off(*pieces):
    yield from pieces
    raise BreakOff


def test_a_failure_after_the_first_piece_is_an_error_event(guest, model):
    model.reply = lambda _request: breaking_off("Hi</a")
    failure = {
        "message": "Internal Server Error",
        "error": {"cause": ["The model's provider failed. Try again later."]},
    }
    streamed = events(guest.post("/prompt/generate/stream", HELLO))
    assert list(streamed) == [("message", {"text": "Hi"}), ("error", failure)]
    assert guest.post("/prompt/generate", HELLO, status=500).json == failure


def test_a_failure_before_any_text_is_shown_has_its_status(guest, model):
    model.reply = lambda _request: breaking_off("<ai>")
    guest.post("/prompt/generate/stream", HELLO, status=500)


def test_a_member_is_told_what_the_provider_said_and_a_guest_is_not(member, guest, model, route):
    model.reply = error(401, f"Incorrect API key sk-0123456789abcdef for {model.url}")
    told = member.post(route, HELLO, status=500)
    assert told.json["message"] == "Internal Server Error"
    assert "Incorrect API key" in told.json["error"]["cause"][0]
    assert "0123456789" not in told.text
    assert guest.post(route, HELLO, status=500).json["error"] == {
        "cause": ["The model cannot be called until an admin checks its settings."]
    }


def test_a_prompt_that_the_provider_refuses_is_a_bad_request(guest, model, route):
    model.reply = error(400, "This model's maximum context length is 8 tokens.")
    reply = guest.post(route, HELLO, status=400).json
    assert reply["message"] == "Bad request"
    assert "too long" in reply["error"]["cause"][0]


def test_bad_input_is_refused_by_field(guest, model):
    route = "/prompt/generate"
    bad = {
        "prompt": [None, " ", 7, "x" * 200_000],
        "history": ["ab", ["ab"], [["a"]], [["a", "b", "c"]], [["a", 1]], [None], [["", ""]] * 1001],
        "tags": ["ai", {"answer": "<ai>"}, {"answer": "/user"}, {"answer": "user"}, {"prompt": "a\nb"}],
        "stop": ["</ai>", [1], ["x"] * 33, ["x" * 201]],
        "llmId": ["first"],
    }
    for field, values in bad.items():
        for value in values:
            reply = guest.post(route, HELLO | {field: value}, status=400).json
            assert (reply["message"], list(reply["error"])) == ("Bad request", [field])
    assert "JSON" in guest.post(route, data="{", status=400).json["error"]["cause"][0]
    assert not model.requests


def test_a_member_may_name_a_model_within_their_quota(configure, admin, member, model, make_provider):
    configure(daily_calls=2, guest_daily_calls=0)
    other = admin.add_model("other", make_provider("Other"))
    assert member.post("/prompt/generate", HELLO | {"llmId": other}).json == {"text": "Other"}
    assert "No such model" in member.post("/prompt/generate", HELLO | {"llmId": 99}, status=400).text
    assert member.post("/prompt/generate", HELLO).json == {"text": "Blah-blah"}
    member.post("/prompt/generate", HELLO, status=429)
