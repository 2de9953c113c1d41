"""What providers' own sources say of their APIs, each against a server that answers so."""

import time
from typing import get_args

import pytest

from arena.caller import CallFailed, CallImpossible, CallRefused, Cause, Connection, Endpoint
from arena.caller.reading.endings import ENDINGS
from arena.core.items import Message
from tests.caller.test_dialects import RESPONSE, delta, gemini, lines, named
from tests.support.calling import QUESTION, connect, in_turn
from tests.support.provider import Response, completion, error


def ask(provider, body, **settings):
    provider.reply = body if isinstance(body, Response) else Response(200, body)
    return connect(provider, **settings).ask(QUESTION, deterministic=True)


@pytest.mark.extended
def test_every_finish_reason_of_the_vendors_sdks_is_known():
    from anthropic.types import StopReason
    from google.genai.types import FinishReason
    from openai.types.chat.chat_completion import Choice
    from openai.types.responses import ResponseStatus
    from openai.types.responses.response import IncompleteDetails

    enums = [
        get_args(StopReason),
        [reason.value.lower() for reason in FinishReason],
        get_args(Choice.model_fields["finish_reason"].annotation),
        get_args(ResponseStatus),
        get_args(get_args(IncompleteDetails.model_fields["reason"].annotation)[0]),
    ]
    assert all(len(reasons) >= 5 for reasons in enums)
    assert [reason for reasons in enums for reason in reasons if reason not in ENDINGS] == []


def test_ollama_refuses_a_long_prompt_where_it_would_have_cut_it(provider):
    too_long = Response(400, {"error": "request (5000 tokens) exceeds the available context size"})
    provider.reply = lambda request: (
        too_long if request.json.get("truncate") is False and "options" not in request.json else "A"
    )
    with pytest.raises(CallRefused, match="Raise num_ctx in the model's params"):
        connect(provider, path="/api/chat").ask(QUESTION)
    connect(provider, path="/api/chat", params={"num_ctx": 16384}).ask(QUESTION)
    assert provider.requests[-1].json["options"] == {"num_ctx": 16384}


@pytest.mark.parametrize("pieces", [["ha " * 31], ["ha "] * 31])
def test_a_reply_that_ollama_stopped_for_repeating_itself_is_cut_off_and_asked_once(provider, pieces):
    body = lines(*({"message": {"content": piece}, "done": False} for piece in pieces))
    reply = ask(provider, body, path="/api/chat")
    assert (reply.text, reply.truncated, reply.finish_reason) == ("ha " * 31, True, "repetition")
    assert len(provider.requests) == 1


def test_an_ollama_stream_that_ends_after_one_line_is_still_no_reply(provider):
    provider.reply = Response(200, lines({"message": {"content": "Par"}, "done": False}))
    with pytest.raises(CallFailed, match="broke off"):
        list(connect(provider, path="/api/chat").stream(QUESTION))


def incomplete(reason, **more):
    return {**RESPONSE, "status": "incomplete", "incomplete_details": {"reason": reason}, **more}


@pytest.mark.parametrize(
    "body",
    [
        gemini({"text": "Par"}, finishReason="CONTINUATION"),
        incomplete("reasoning_deadline_exceeded"),
        completion("Par", "some_new_reason"),
        {"content": [{"type": "text", "text": "Par"}], "stop_reason": "pause_turn"},
    ],
)
def test_a_reply_that_is_not_known_to_be_whole_is_not_whole(provider, body):
    assert ask(provider, body).truncated


@pytest.mark.parametrize(
    ("body", "reason", "kind"),
    [
        (gemini({"text": "Par"}, finishReason="MALFORMED_RESPONSE"), "MALFORMED_RESPONSE", CallFailed),
        (gemini(finishReason="MODEL_ARMOR"), "MODEL_ARMOR", CallRefused),
        (gemini(finishReason="ESCALATION"), "ESCALATION", CallRefused),
        (gemini(finishReason="PUP_LIMITED_DISABLED"), "PUP_LIMITED_DISABLED", CallImpossible),
        (completion(None, "content_filter: PROHIBITED_CONTENT"), "PROHIBITED_CONTENT", CallRefused),
        (completion("<think>Hm.</think> ", "some_new_reason"), "some_new_reason", CallFailed),
        (incomplete("reasoning_deadline_exceeded", output=[]), "reasoning_deadline_exceeded", CallFailed),
    ],
)
def test_a_reason_that_left_no_answer_is_named(provider, body, reason, kind):
    with pytest.raises(CallFailed, match=reason) as raised:
        ask(provider, body)
    assert type(raised.value) is kind


def test_commentary_is_not_the_answer_and_the_vendor_keeps_nothing(provider):
    said = {"commentary": "Let me see: B?", "final_answer": "A"}
    items = [{"type": "message", "phase": phase, "content": [{"text": text}]} for phase, text in said.items()]
    whole = {**RESPONSE, "output": items}
    events = [
        each
        for item in items
        for each in (
            {"type": "response.output_item.added", "item": {**item, "content": []}},
            {"type": "response.output_text.delta", "delta": said[item["phase"]]},
        )
    ]
    for body in (whole, named(*events, {"type": "response.completed", "response": whole})):
        reply = ask(provider, body, path="/v1/responses")
        assert (reply.text, reply.reasoning) == ("A", "Let me see: B?")
    assert provider.requests[0].json["store"] is False


def reserved(seconds):
    message = "Insufficient credits, given your requests in flight."
    metadata = {"limit_source": "openrouter_in_flight_budget"}
    return error(402, message, {"Retry-After": str(seconds)}, code=402, metadata=metadata)


def test_openrouters_passing_402_is_waited_out_though_the_wait_exceeds_our_patience(provider):
    # The patience is 70 s where the wait is 120 s; here, under 0.9 s and 1 s.
    provider.reply = in_turn(reserved(1), reserved(0), reserved(0), "Paris")
    started = time.monotonic()
    assert connect(provider, background=True).ask(QUESTION).text == "Paris"
    assert time.monotonic() - started >= 1


def test_moonshots_long_prompt_is_one_question_and_its_spent_quota_is_no_bad_key(provider):
    connection = connect(provider, background=True)
    provider.reply = error(400, "Your request exceeded model token limit: 8192", type="invalid_request_error")
    for _ in range(8):
        with pytest.raises(CallRefused):
            connection.ask(QUESTION)
    provider.reply = error(403, "Your account is suspended.", type="exceeded_current_quota_error")
    with pytest.raises(CallImpossible) as raised:
        connection.ask(QUESTION)
    assert raised.value.cause is Cause.QUOTA


@pytest.mark.parametrize(
    "text",
    [
        "<reasoning>B?</reasoning>A",
        "[THINK]B?[/THINK]A",
        "<seed:think>B?</seed:think>A",
        "<mm:think>B?</mm:think>A",
        "<|channel|>analysis<|message|>B?<|end|><|start|>assistant<|channel|>final<|message|>A",
    ],
)
def test_reasoning_in_other_marks_is_kept_from_the_answer(provider, text):
    for body in (completion(text), "".join(delta(content=letter) for letter in text) + delta("stop")):
        reply = ask(provider, body)
        assert (reply.text, reply.reasoning[-2:]) == ("A", "B?")


@pytest.mark.parametrize(("preset", "path"), [("tgi", "/v1/chat/completions"), ("tgi-chat", "")])
def test_tgis_chat_route_is_sent_messages(provider, preset, path):
    ask(provider, completion("A"), preset=preset, path=path)
    (request,) = provider.requests
    assert (request.path, request.prompt) == ("/v1/chat/completions", QUESTION[0].content)


def test_tgi_counts_the_prompt_in_a_header(provider):
    body = {"generated_text": "A", "details": {"finish_reason": "eos_token", "generated_tokens": 2}}
    reply = ask(provider, Response(200, body, {"x-prompt-tokens": "17"}), preset="tgi", path="/generate")
    assert (reply.input_tokens, reply.output_tokens) == (17, 2)


@pytest.mark.parametrize(
    ("preset", "path", "sent"),
    [
        ("anthropic", "/anthropic", "/anthropic/v1/messages"),
        ("anthropic", "/api/anthropic/v1/", "/api/anthropic/v1/messages"),
        ("anthropic", "/gateway/claude", "/gateway/claude"),
        ("openai-responses", "/openai/v1", "/openai/v1/responses"),
        ("gemini", "/gemini/v1beta", "/gemini/v1beta/models/m:generateContent"),
        ("zhipu", "/api/paas/v4", "/api/paas/v4/chat/completions"),
        ("moonshot", "/v1", "/v1/chat/completions"),
        ("doubao", "", "/api/v3/chat/completions"),
        ("qianfan", "/v2", "/v2/chat/completions"),
        ("llamacpp", "", "/v1/chat/completions"),
    ],
)
def test_a_base_url_is_completed(provider, preset, path, sent):
    ask(provider, completion("A"), preset=preset, path=path)
    assert provider.requests[0].path == sent


USAGE = {"prompt_tokens": 1000, "completion_tokens": 10}
COUNTS = {"promptTokenCount": 1000, "cachedContentTokenCount": 800, "candidatesTokenCount": 10}
OTHER_USAGE = {"input_tokens": 1000, "output_tokens": 10, "input_tokens_details": {"cached_tokens": 800}}


@pytest.mark.parametrize(
    "body",
    [
        {
            **completion("A"),
            "model": "x",
            "usage": {**USAGE, "prompt_tokens_details": {"cached_tokens": 800}},
        },
        {**completion("A"), "model": "x", "usage": {**USAGE, "prompt_cache_hit_tokens": 800}},
        {**RESPONSE, "model": "x", "usage": OTHER_USAGE},
        {**gemini({"text": "A"}), "modelVersion": "x", "usageMetadata": COUNTS},
        {
            "content": [{"type": "text", "text": "A"}],
            "model": "x",
            "usage": {"input_tokens": 200, "cache_read_input_tokens": 800, "output_tokens": 10},
        },
    ],
)
def test_the_model_that_answered_is_kept_and_cached_input_has_its_own_price(provider, body):
    reply = ask(provider, body)
    prices = {"url": provider.url, "price_input": 1000, "price_output": 2000}
    assert reply.served_model == "x"
    assert Connection(Endpoint(**prices, price_cached=100)).cost(reply) == pytest.approx(0.2 + 0.08 + 0.02)
    assert Connection(Endpoint(**prices)).cost(reply) == pytest.approx(1.02)


@pytest.mark.parametrize("usage", [None, {"prompt_tokens": 0, "completion_tokens": 0}])
def test_a_reply_with_no_usage_is_not_free(provider, usage):
    provider.reply = Response(200, {**completion("A"), "usage": usage})
    connection = connect(provider, price_output=1)
    assert connection.cost(connection.ask([Message("user", "q")])) is None


@pytest.mark.parametrize(("thought", "temperature"), [("Hm.", None), (None, 0)])
def test_deepseek_has_no_temperature_of_ours_while_it_thinks(provider, thought, temperature):
    assert (
        ask(provider, completion("A", reasoning_content=thought), preset="deepseek").temperature
        == temperature
    )
