"""`params`, in each dialect's own words."""

import pytest

from arena.caller import CallRefused, Endpoint
from arena.core.errors import InvalidInput
from tests.support.calling import QUESTION, connect
from tests.support.provider import error

PARAMS = {"temperature": 0.7, "max_tokens": 500, "reasoning_effort": "low"}
SLOT = [{"role": "user", "content": "$PROMPT"}]


def sent(provider, **settings):
    reply = connect(provider, **settings).ask(QUESTION, deterministic=True)
    ours = ("model", "messages", "input", "inputs", "contents", "stream", "store", "truncate")
    return {
        name: value for name, value in provider.requests[-1].json.items() if name not in ours
    }, reply.temperature


@pytest.mark.parametrize(
    ("preset", "body"),
    [
        ("vllm", PARAMS),
        ("openai", {"temperature": 0.7, "max_completion_tokens": 500, "reasoning_effort": "low"}),
        ("openai-responses", {"temperature": 0.7, "max_output_tokens": 500, "reasoning": {"effort": "low"}}),
        ("anthropic", {"temperature": 0.7, "max_tokens": 500, "output_config": {"effort": "low"}}),
        ("ollama", {"options": {"temperature": 0.7, "num_predict": 500}, "think": "low"}),
        (
            "gemini",
            {
                "generationConfig": {
                    "temperature": 0.7,
                    "maxOutputTokens": 500,
                    "thinkingConfig": {"thinkingLevel": "low"},
                }
            },
        ),
        (
            "tgi",
            {
                "parameters": {
                    "details": True,
                    "return_full_text": False,
                    "do_sample": True,
                    "temperature": 0.7,
                    "max_new_tokens": 500,
                },
                "reasoning_effort": "low",
            },
        ),
    ],
)
def test_three_are_translated_and_the_rest_go_as_written(provider, preset, body):
    params = {**PARAMS, "other": {"a": [None]}}
    assert sent(provider, preset=preset, path="", params=params) == ({**body, "other": {"a": [None]}}, 0.7)


def test_objects_are_merged_with_ours(provider):
    options = {"temperature": 0, "num_ctx": 8192}
    assert sent(provider, path="/api/chat", params={"options": {"num_ctx": 8192}}) == (
        {"options": options},
        0,
    )


@pytest.mark.parametrize("preset", ["openai", "gemini", "ollama"])
def test_a_null_temperature_sends_none(provider, preset):
    assert sent(provider, preset=preset, path="", params={"temperature": None}) == ({}, None)


@pytest.mark.parametrize(
    ("path", "template"),
    [
        (None, {"messages": SLOT, "temperature": 0.3}),
        (None, {"inputs": "$PROMPT", "parameters": {"temperature": 0.3}}),
        ("/api/chat", {"messages": SLOT, "temperature": 1, "options": {"temperature": 0.3}}),
        ("/m:generateContent", {"contents": "$PROMPT", "generation_config": {"temperature": 0.3}}),
    ],
)
def test_the_temperature_in_a_users_body_is_recorded_and_params_win_over_it(provider, path, template):
    assert sent(provider, path=path, template=template)[1] == 0.3
    assert sent(provider, path=path, template=template, params={"temperature": 0.9})[1] == 0.9


@pytest.mark.parametrize(
    ("path", "words", "taken"),
    [
        ("/v1/messages", "max_tokens: 64000 > 8192, which is the maximum allowed", {"max_tokens": 8192}),
        ("/v1/messages", "Invalid max_tokens value, the valid range is [1, 4096]", {"max_tokens": 4096}),
        (
            None,
            "'max_tokens' is not supported. Use 'max_completion_tokens'.",
            {"max_completion_tokens": 64000},
        ),
    ],
)
def test_a_cap_that_is_rejected_is_put_as_the_provider_says(provider, path, words, taken):
    provider.reply = lambda request: "A" if taken.items() <= request.json.items() else error(400, words)
    for _ in range(2):
        assert sent(provider, path=path, params={"max_tokens": 64000})[0] == {**taken, "temperature": 0}
    assert len(provider.requests) == 3


def test_a_temperature_that_was_asked_for_is_never_dropped(provider):
    provider.reply = lambda request: error(400, "No temperature.") if "temperature" in request.json else "A"
    with pytest.raises(CallRefused, match="No temperature"):
        sent(provider, params={"temperature": 0.7})


@pytest.mark.parametrize(
    "params",
    [
        {"messages": []},
        {"Model": "other"},
        {"stream": True},
        {"temperature": "hot"},
        {"temperature": True},
        {"max_tokens": 0},
        {"max_tokens": 1.5},
        {"reasoning_effort": 3},
    ],
)
def test_bad_params_are_refused_by_name(params):
    with pytest.raises(InvalidInput, match=next(iter(params))):
        Endpoint("http://127.0.0.1/v1", params=params).check()
