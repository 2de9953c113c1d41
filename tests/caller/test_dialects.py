"""Reading replies in each dialect."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arena.caller import CallFailed, CallImpossible, CallRefused, Cause
from tests.support.calling import QUESTION, connect, cut
from tests.support.provider import Provider, Response, completion, event

HEAD, TAIL = "巴黎\u2028is\u0085", " it 🙂\r\n"
TEXT = HEAD + TAIL


def lines(*documents):
    return "".join(json.dumps(document, ensure_ascii=False) + "\n" for document in documents)


def named(*documents):
    return "".join(f"event: {document['type']}\n{event(document)}" for document in documents)


def delta(finish_reason=None, **fields):
    return event({"choices": [{"index": 0, "delta": fields, "finish_reason": finish_reason}]})


def gemini(*parts, **candidate):
    usage = {"promptTokenCount": 7, "candidatesTokenCount": 4, "thoughtsTokenCount": 5}
    return {"candidates": [{"content": {"parts": list(parts)}, **candidate}], "usageMetadata": usage}


OPENAI_USAGE = {"prompt_tokens": 7, "completion_tokens": 9}
RESPONSE = {
    "object": "response",
    "status": "completed",
    "error": None,
    "output": [
        {"type": "reasoning", "summary": [{"type": "summary_text", "text": "hm"}]},
        {"type": "message", "content": [{"type": "output_text", "text": text} for text in (HEAD, TAIL)]},
    ],
    "usage": {"input_tokens": 7, "output_tokens": 9},
}
ANTHROPIC_INPUT = {"input_tokens": 2, "cache_creation_input_tokens": 1, "cache_read_input_tokens": 4}
OLLAMA_END = {"done": True, "done_reason": "stop", "prompt_eval_count": 7, "eval_count": 9}
TGI_DETAILS = {"finish_reason": "eos_token", "generated_tokens": 9, "input_length": 7}
GEMINI_EVENTS = [
    gemini({"text": "hm", "thought": True}, {"text": HEAD}),
    gemini({"text": TAIL}, finishReason="STOP"),
]

WHOLE = {
    "openai": {**completion(TEXT, reasoning_content="hm"), "usage": OPENAI_USAGE},
    "vllm": {**completion(TEXT, reasoning="hm"), "usage": OPENAI_USAGE},
    "reasoning only in the total": {
        **completion(f"<think>hm</think>\n{TEXT}"),
        "usage": {"prompt_tokens": 7, "completion_tokens": 4, "total_tokens": 16},
    },
    "legacy completion": {"choices": [{"text": f"hm</think>{TEXT}"}], "usage": OPENAI_USAGE},
    "responses": RESPONSE,
    "anthropic": {
        "type": "message",
        "content": [
            {"type": "thinking", "thinking": "hm"},
            {"type": "redacted_thinking", "data": "x"},
            *({"type": "text", "text": text} for text in (HEAD, TAIL)),
        ],
        "stop_reason": "end_turn",
        "usage": {**ANTHROPIC_INPUT, "output_tokens": 9},
    },
    "gemini": gemini({"text": "hm", "thought": True}, {"text": HEAD}, {"text": TAIL}, finishReason="STOP"),
    "gemini array": GEMINI_EVENTS,
    "ollama chat": {"message": {"content": TEXT, "thinking": "hm"}, **OLLAMA_END},
    "ollama generate": {"response": TEXT, "thinking": "hm", **OLLAMA_END},
    "tgi": {"generated_text": f"<think>hm</think>{TEXT}", "details": TGI_DETAILS},
    "tgi array": [{"generated_text": f"<think>hm</think>{TEXT}", "details": TGI_DETAILS}],
}
# Each is what comes before the provider says that it has finished, and the rest.
STREAMS = {
    "openai": (
        ": keep-alive\n\n"
        + event({"choices": [], "prompt_filter_results": []})
        + delta(role="assistant", content=None, reasoning_content="hm")
        + delta(content=HEAD)
        + delta(content=TAIL),
        delta("stop")
        + event({"choices": [{"index": 0, "finish_reason": None, "content_filter_results": {}}]})
        + event({"choices": [], "usage": OPENAI_USAGE})
        + "data: [DONE]\n\n",
    ),
    "responses": (
        named(
            {"type": "response.created", "response": {"status": "in_progress"}},
            {"type": "response.reasoning_summary_text.delta", "delta": "hm"},
            *({"type": "response.output_text.delta", "delta": text} for text in (HEAD, TAIL)),
            {"type": "response.output_text.done", "text": TEXT},
        ),
        named({"type": "response.completed", "response": RESPONSE}),
    ),
    "anthropic": (
        named(
            {
                "type": "message_start",
                "message": {"content": [], "usage": {**ANTHROPIC_INPUT, "output_tokens": 1}},
            },
            {"type": "ping"},
            {"type": "content_block_delta", "delta": {"type": "thinking_delta", "thinking": "hm"}},
            {"type": "content_block_delta", "delta": {"type": "signature_delta", "signature": "x"}},
            {"type": "content_block_start", "content_block": {"type": "text", "text": ""}},
            *(
                {"type": "content_block_delta", "delta": {"type": "text_delta", "text": t}}
                for t in (HEAD, TAIL)
            ),
        ),
        named(
            {"type": "message_delta", "delta": {"stop_reason": "end_turn"}, "usage": {"output_tokens": 9}},
            {"type": "message_stop"},
        ),
    ),
    "gemini": tuple(event(each).removesuffix("\n\n") + "\r\n\r\n" for each in GEMINI_EVENTS),
    "ollama": (
        lines(
            *(
                {"message": m, "done": False}
                for m in ({"thinking": "hm"}, {"content": HEAD}, {"content": TAIL})
            )
        ),
        lines({"message": {"content": ""}, **OLLAMA_END}),
    ),
    "tgi": (
        "".join(event({"token": {"text": text}}) for text in ("<thi", "nk>hm</th", "ink>", HEAD, TAIL)),
        event({"token": {"text": "</s>", "special": True}, "generated_text": TEXT, "details": TGI_DETAILS}),
    ),
}
BODIES = {
    f"{name}, whole": "\n\n" + json.dumps(body, indent=1, ensure_ascii=False) for name, body in WHOLE.items()
}
BODIES |= {f"{name}, streamed": "".join(parts) for name, parts in STREAMS.items()}


def essentials(reply):
    return reply.text, reply.reasoning, reply.input_tokens, reply.output_tokens, reply.truncated


@pytest.mark.parametrize("name", BODIES)
def test_every_shape_is_recognised_and_serves_both_ways_of_asking(provider, name):
    provider.reply = Response(200, BODIES[name])
    connection = connect(provider)
    assert essentials(connection.ask(QUESTION)) == (TEXT, "hm", 7, 9, False)
    stream = connection.stream(QUESTION)
    assert "".join(stream) == TEXT
    assert essentials(stream.reply) == (TEXT, "hm", 7, 9, False)


def test_any_chunk_boundary_is_survived():
    @settings(max_examples=80)
    @given(st.sampled_from(sorted(BODIES)), st.lists(st.integers(0, 2000), max_size=40))
    def check(name, positions):
        provider.reply = cut(BODIES[name].encode(), positions)
        assert essentials(connection.ask(QUESTION)) == (TEXT, "hm", 7, 9, False)

    with Provider() as provider:
        connection = connect(provider)
        check()


def test_an_event_may_span_lines_and_come_byte_by_byte(provider):
    document = json.dumps(completion(TEXT), indent=1, ensure_ascii=False)
    body = ("\ufeff" + "".join(f"data: {line}\r\n" for line in document.split("\n")) + "\r\n").encode()
    provider.reply = cut(body, range(len(body)))
    assert connect(provider).ask(QUESTION).text == TEXT


@pytest.mark.parametrize("name", STREAMS)
def test_a_stream_that_breaks_off_is_not_a_reply(provider, name):
    provider.reply = Response(200, STREAMS[name][0])
    with pytest.raises(CallFailed, match="broke off"):
        connect(provider).ask(QUESTION)
    assert len(provider.requests) == 3


@pytest.mark.parametrize(
    "ending",
    [
        event({"error": {"code": 502, "message": "upstream fell over"}}),
        named({"type": "error", "error": {"type": "overloaded_error", "message": "upstream fell over"}}),
        named({"type": "error", "code": "server_error", "message": "upstream fell over"}),
        named({"type": "response.failed", "response": {"error": {"message": "upstream fell over"}}}),
        json.dumps({"error": {"code": 503, "message": "upstream fell over"}}, indent=2),
        lines({"error": "upstream fell over"}),
        "event: error\ndata: upstream fell over\n\n",
    ],
)
def test_an_error_in_mid_stream_is_an_error_and_text_is_never_relayed_twice(provider, ending):
    start = (
        named({"type": "response.output_text.delta", "delta": "Par"})
        if "response." in ending
        else delta(content="Par")
    )
    provider.reply = Response(200, start + ending)
    stream = connect(provider).stream(QUESTION)
    assert next(stream) == "Par"
    with pytest.raises(CallFailed, match="upstream fell over"):
        next(stream)
    assert len(provider.requests) == 1


@pytest.mark.parametrize(
    "body",
    [
        completion(None, "length", reasoning_content="hm"),
        completion("<think>hm", "length"),
        {
            **RESPONSE,
            "output": [],
            "status": "incomplete",
            "incomplete_details": {"reason": "max_output_tokens"},
        },
        {"content": [{"type": "thinking", "thinking": "hm"}], "stop_reason": "max_tokens"},
        {"candidates": [{"content": {"role": "model"}, "finishReason": "MAX_TOKENS"}]},
        {"message": {"content": ""}, "done": True, "done_reason": "length"},
    ],
)
def test_thinking_that_used_up_the_cap_is_a_truncated_reply_with_no_answer(provider, body):
    provider.reply = Response(200, body)
    reply = connect(provider).ask(QUESTION)
    assert (reply.text, reply.truncated) == ("", True)


@pytest.mark.parametrize(
    "body",
    [
        completion("Par", "content_filter"),
        completion(None, refusal="I cannot help with that."),
        {"content": [], "stop_reason": "refusal"},
        {"promptFeedback": {"blockReason": "OTHER"}},
        {"candidates": [{"finishReason": "RECITATION"}]},
        {**RESPONSE, "status": "incomplete", "incomplete_details": {"reason": "content_filter"}},
    ],
)
def test_a_filtered_reply_is_a_refusal(provider, body):
    provider.reply = Response(200, body)
    with pytest.raises(CallRefused):
        connect(provider).ask(QUESTION)
    assert len(provider.requests) == 1


@pytest.mark.parametrize("path", ["data.answers.0.said", "$.data.answers[0].said", "data.answers[-1].said"])
def test_response_path_reads_any_other_shape(provider, path):
    provider.reply = Response(200, {"data": {"answers": [{"said": "<think>hm</think>Paris"}]}})
    assert connect(provider, response_path=path).ask(QUESTION).text == "Paris"


def test_response_path_reads_each_event_of_a_stream(provider):
    provider.reply = Response(200, event({"said": "Pa"}) + event({"other": 1}) + event({"said": "ris"}))
    assert list(connect(provider, response_path="said").stream(QUESTION)) == ["Pa", "ris"]


@pytest.mark.parametrize("path", [None, "data.wrong"])
def test_an_unknown_shape_is_never_guessed_at_and_the_error_suggests_a_path(provider, path):
    provider.reply = Response(200, {"data": {"answers": [{"said": "Paris"}]}})
    with pytest.raises(CallImpossible, match=r"data\.answers\.0\.said") as raised:
        connect(provider, response_path=path).ask(QUESTION)
    assert raised.value.cause is Cause.SHAPE


def test_no_json_can_crash_the_reader():
    words = "choices message delta content text usage type output candidates parts done response token error"
    keys = st.sampled_from([*words.split(), "generated_text", "details", "finish_reason", "status", "code"])
    leaves = st.none() | st.booleans() | st.integers() | keys | st.just("response.completed")
    values = st.recursive(leaves, lambda v: st.lists(v, max_size=2) | st.dictionaries(keys, v, max_size=3))

    @given(values, st.sampled_from([200, 200, 400]))
    def check(document, status):
        provider.reply = Response(status, json.dumps(document))
        try:
            assert isinstance(connection.ask(QUESTION).text, str)
        except CallFailed as failure:
            assert failure.message

    with Provider() as provider:
        connection = connect(provider, retry=False)
        check()
