"""Tools go out, and calls come back, in each dialect's own form."""

import json
import re

import pytest

from arena.caller import CallFailed, CallImpossible
from arena.core.items import ToolCall
from tests.caller.test_dialects import delta, gemini, lines, named
from tests.support.calling import QUESTION, connect
from tests.support.provider import Response, completion, event

SCHEMA = {"type": "object", "properties": {"city": {"type": "string"}}}
ABOUT = {"name": "weather_now", "description": "The weather."}
TOOLS = [{"type": "function", "function": {**ABOUT, "name": "weather.now", "parameters": SCHEMA}}]
CITIES = [{"city": "巴黎"}, {"city": "Lima"}]
TEXTS = [json.dumps(city) for city in CITIES]
CALLS = tuple(ToolCall("weather.now", city) for city in CITIES)


def function(arguments, name="weather_now", **more):
    return {"function": {"name": name, "arguments": arguments}, **more}


def calling(*calls):
    return Response(200, completion(None, "tool_calls", tool_calls=list(calls)))


def block(kind, index, **fields):
    return {"type": f"content_block_{kind}", "index": index, **fields}


USES = [{"type": "tool_use", "name": "weather_now", "input": city} for city in CITIES]
ITEMS = [{"type": "function_call", "name": "weather_now", "arguments": text} for text in TEXTS]
RESPONSE = {"object": "response", "status": "completed", "output": ITEMS}
PARTS = [{"functionCall": {"name": "weather_now", "args": city}} for city in CITIES]
REPLIES = {
    "openai": calling(*map(function, TEXTS)).body,
    "openai, interleaved": "".join(
        delta(tool_calls=[piece])
        for piece in (
            *(function("", index=n, id=f"c{n}") for n in (0, 1)),
            *(function(TEXTS[n][:5], None, index=n) for n in (0, 1)),
            *(function(TEXTS[n][5:], None, index=n) for n in (1, 0)),
        )
    )
    + delta("tool_calls"),
    "openai, with no index": "".join(delta(tool_calls=[function(text)]) for text in TEXTS) + delta("stop"),
    "openai, one index and the name repeated": "".join(
        delta(tool_calls=[function(piece, index=0, id=f"c{n}")])
        for n, text in enumerate(TEXTS)
        for piece in (text[:5], text[5:])
    )
    + delta("tool_calls"),
    "responses": RESPONSE,
    "responses, streamed": named(
        *({"type": "response.output_item.added", "item": {**item, "arguments": ""}} for item in ITEMS),
        *({"type": "response.output_item.done", "item": item} for item in ITEMS),
        {"type": "response.completed", "response": RESPONSE},
    ),
    "anthropic": {"content": USES, "stop_reason": "tool_use"},
    "anthropic, streamed": named(
        block("start", 5, content_block={"type": "server_tool_use", "name": "web_search"}),
        block("delta", 5, delta={"type": "input_json_delta", "partial_json": "{}"}),
        *(
            each
            for n, text in enumerate(TEXTS)
            for each in (
                block("start", n, content_block={**USES[n], "input": {}}),
                *(block("delta", n, delta={"partial_json": piece}) for piece in ("", text[:5], text[5:])),
            )
        ),
        {"type": "message_delta", "delta": {"stop_reason": "tool_use"}},
    ),
    "gemini": gemini(*PARTS, finishReason="STOP"),
    "gemini, streamed": event(gemini(PARTS[0])) + event(gemini(PARTS[1], finishReason="STOP")),
    "ollama": {"message": {"tool_calls": [*map(function, CITIES)]}, "done": True},
    "ollama, streamed": lines(
        *({"message": {"tool_calls": [function(city)]}, "done": False} for city in CITIES),
        {"message": {}, "done": True},
    ),
}


@pytest.mark.parametrize(
    ("preset", "sent"),
    [
        ("openai", {"type": "function", "function": {**ABOUT, "parameters": SCHEMA}}),
        ("ollama", {"type": "function", "function": {**ABOUT, "parameters": SCHEMA}}),
        ("openai-responses", {"type": "function", **ABOUT, "parameters": SCHEMA, "strict": False}),
        ("anthropic", {**ABOUT, "input_schema": SCHEMA}),
        ("gemini", {"functionDeclarations": [{**ABOUT, "parametersJsonSchema": SCHEMA}]}),
    ],
)
def test_tools_go_out_in_the_dialects_form(provider, preset, sent):
    connection = connect(provider, path="", preset=preset)
    assert connection.why_no_tools is None
    connection.ask(QUESTION, tools=TOOLS)
    connection.ask(QUESTION, tools=[])
    assert [request.json.get("tools") for request in provider.requests] == [[sent], None]


@pytest.mark.parametrize("name", REPLIES)
def test_calls_come_back_under_the_tools_own_names(provider, name):
    provider.reply = Response(200, REPLIES[name])
    reply = connect(provider).ask(QUESTION, tools=TOOLS)
    assert (reply.tool_calls, reply.text, reply.truncated) == (CALLS, "", False)


def test_names_that_become_alike_are_kept_apart(provider):
    names = ["a.b", "a_b", "a b", "天气", "气温", "3d", "x" * 70, "x" * 71]
    provider.reply = lambda request: calling(
        *(function("", tool["function"]["name"]) for tool in request.json["tools"])
    )
    reply = connect(provider).ask(QUESTION, tools=[{"function": {"name": name}} for name in names])
    assert reply.tool_calls == tuple(ToolCall(name, {}) for name in names)
    sent = [tool["function"]["name"] for tool in provider.requests[0].json["tools"]]
    assert all(re.fullmatch(r"[A-Za-z_][A-Za-z0-9_-]{0,63}", name) for name in sent)


@pytest.mark.parametrize("text", ['{"city": "Par', "[1]", '{"n": NaN}', '{"n": 1e999}', "[" * 2000])
def test_arguments_that_are_no_json_object_stay_text(provider, text):
    provider.reply = calling(function(text, "other"))
    assert connect(provider).ask(QUESTION, tools=TOOLS).tool_calls == (ToolCall("other", text),)


def test_a_call_can_be_stored_and_holds_no_key(provider):
    key = "sk-0123456789abcdefghij"
    provider.reply = calling(function(json.dumps({key: [key, "\0\ud800"]}), key))
    (call,) = connect(provider, api_key=key).ask(QUESTION, tools=TOOLS).tool_calls
    assert call == ToolCall("********", {"********": ["********", "\ufffd\ufffd"]})


def test_a_malformed_call_is_the_models_mistake_only_where_it_had_tools(provider):
    provider.reply = Response(200, gemini(finishReason="MALFORMED_FUNCTION_CALL"))
    connection = connect(provider)
    assert connection.ask(QUESTION, tools=TOOLS).tool_calls == (ToolCall("", "MALFORMED_FUNCTION_CALL"),)
    with pytest.raises(CallFailed, match="MALFORMED_FUNCTION_CALL"):
        connection.ask(QUESTION)


def test_a_users_body_with_a_list_of_messages_carries_tools(provider):
    connect(provider, template={"messages": [{"role": "user", "content": "$PROMPT"}]}).ask(
        QUESTION, tools=TOOLS
    )
    assert provider.requests[0].json["tools"][0]["function"]["name"] == "weather_now"


@pytest.mark.parametrize(
    ("settings", "why"),
    [
        ({"preset": "tgi", "path": "/generate"}, "tgi-chat"),
        ({"template": {"prompt": "$PROMPT"}}, "api_data has no list named messages"),
        ({"response_path": "said"}, "response_path"),
        ({"params": {"tools": [{"type": "web_search"}]}}, "tools of its own"),
    ],
)
def test_an_endpoint_that_cannot_carry_tools_says_why_and_is_not_asked(provider, settings, why):
    connection = connect(provider, **settings)
    assert why in connection.why_no_tools
    with pytest.raises(CallImpossible, match=why):
        connection.ask(QUESTION, tools=TOOLS)
    assert not provider.requests
