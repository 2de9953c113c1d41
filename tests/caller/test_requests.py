"""What is sent, in each dialect and from a user's own body."""

import pytest

from arena.core.items import Message
from tests.support.calling import QUESTION, connect

CONVERSATION = [
    Message("system", "Be brief."),
    Message("user", "Hi"),
    Message("assistant", "Yes?"),
    *QUESTION,
]
TURNS = [{"role": role, "content": content} for role, content in CONVERSATION]
TRANSCRIPT = (
    "System: Be brief.\n\nUser: Hi\n\nAssistant: Yes?\n\nUser: What is the capital of France?\n\nAssistant:"
)
CONTENTS = [
    {"role": role, "parts": [{"text": message.content}]}
    for role, message in zip(("user", "model", "user"), CONVERSATION[1:], strict=True)
]
INSTRUCTION = {"systemInstruction": {"parts": [{"text": "Be brief."}]}}


@pytest.mark.parametrize(
    ("preset", "path", "sent_path", "header", "body"),
    [
        (
            None,
            "/v1/",
            "/v1/chat/completions",
            "Authorization",
            {"model": "m", "messages": TURNS, "temperature": 0},
        ),
        (
            "azure",
            "/openai/deployments/$MODEL/chat/completions?api-version=1",
            "/openai/deployments/m/chat/completions?api-version=1",
            "api-key",
            {"model": "m", "messages": TURNS, "temperature": 0},
        ),
        (
            None,
            "/v1/responses",
            None,
            "Authorization",
            {"model": "m", "input": TURNS, "temperature": 0, "store": False},
        ),
        (
            None,
            "/v1/messages",
            None,
            "x-api-key",
            {
                "model": "m",
                "max_tokens": 8192,
                "system": "Be brief.",
                "messages": TURNS[1:],
                "temperature": 0,
            },
        ),
        (
            "gemini",
            "/v1beta/models/$MODEL:streamGenerateContent?alt=sse",
            "/v1beta/models/m:generateContent",
            "x-goog-api-key",
            {"contents": CONTENTS, **INSTRUCTION, "generationConfig": {"temperature": 0}},
        ),
        (
            None,
            "/api/chat",
            None,
            "Authorization",
            {
                "model": "m",
                "messages": TURNS,
                "stream": False,
                "options": {"temperature": 0},
                "truncate": False,
            },
        ),
        (
            "ollama",
            "/api/generate",
            "/api/chat",
            "Authorization",
            {
                "model": "m",
                "messages": TURNS,
                "stream": False,
                "options": {"temperature": 0},
                "truncate": False,
            },
        ),
        (
            "tgi",
            "/generate",
            None,
            "Authorization",
            {
                "inputs": TRANSCRIPT,
                "parameters": {"details": True, "return_full_text": False, "do_sample": False},
            },
        ),
    ],
)
def test_our_own_requests_are_minimal(provider, preset, path, sent_path, header, body):
    reply = connect(provider, path=path, preset=preset, api_key="k-1").ask(CONVERSATION, deterministic=True)
    (request,) = provider.requests
    assert (request.path, request.json, reply.temperature) == (sent_path or path, body, 0)
    assert request.headers[header] == ("Bearer k-1" if header == "Authorization" else "k-1")


@pytest.mark.parametrize(
    ("preset", "path", "sent_path"),
    [
        ("gemini", "/models/m:generateContent?key=k", "/models/m:streamGenerateContent?alt=sse&key=k"),
        ("tgi", "/generate", "/generate_stream"),
        ("gemini", "/v1beta", "/v1beta/models/m:streamGenerateContent?alt=sse"),
        ("anthropic", "/v1/", "/v1/messages"),
        ("ollama", "", "/api/chat"),
    ],
)
def test_a_preset_completes_a_base_url_and_knows_where_to_stream(provider, preset, path, sent_path):
    assert "".join(connect(provider, path=path, preset=preset).stream(QUESTION)) == "A"
    assert provider.requests[0].path == sent_path


def test_a_users_body_is_sent_as_written_and_filled_once(provider):
    prompt = 'Quote " \\ \n $PROMPT \\1 "}], "model": "other'
    template = {"model": "x", "$PROMPT": None, "messages": [{"role": "user", "content": "Q: $PROMPT"}]}
    connection = connect(provider, template=template)
    assert connection.ask([Message("user", prompt)], deterministic=True).temperature is None
    assert list(connection.stream([Message("user", prompt)])) == ["A"]
    expected = {**template, "messages": [{"role": "user", "content": f"Q: {prompt}"}]}
    assert [request.json for request in provider.requests] == [expected, expected]


OWN = {"role": "system", "content": "Mine."}
SLOT = {"role": "user", "content": "$PROMPT"}


@pytest.mark.parametrize(
    ("path", "template", "body"),
    [
        (None, {"messages": [OWN, SLOT]}, {"messages": [OWN, *TURNS]}),
        (None, {"input": {"messages": [SLOT]}}, {"input": {"messages": TURNS}}),
        (
            "/v1/messages",
            {"system": "Mine.", "messages": [SLOT]},
            {"system": "Mine.\n\nBe brief.", "messages": TURNS[1:]},
        ),
        (
            None,
            {"contents": [{"role": "user", "parts": [{"text": "$PROMPT"}]}]},
            {"contents": CONTENTS, **INSTRUCTION},
        ),
        (None, {"inputs": "$PROMPT"}, {"inputs": TRANSCRIPT}),
    ],
)
def test_earlier_turns_go_into_a_users_body(provider, path, template, body):
    connection = connect(provider, path=path, template=template)
    connection.ask(CONVERSATION)
    connection.ask(CONVERSATION)
    assert [request.json for request in provider.requests] == [body, body]
