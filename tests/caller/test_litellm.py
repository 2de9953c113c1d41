"""The caller against a server that others wrote: LiteLLM's proxy, in a venv of its own.

Most of its models give its own mock responses. `relay` passes to our test provider, and LiteLLM puts the
replies into the other dialects.
"""

import json
import subprocess
from contextlib import suppress

import pytest
import requests

from arena.caller import CallFailed, Connection, Endpoint
from benchmarks.support.service import free_port
from benchmarks.support.venvs import offline_environment, peer_venv
from tests.caller.test_dialects import delta
from tests.caller.test_tools import CALLS, SCHEMA, TEXTS, TOOLS, function
from tests.support.calling import QUESTION
from tests.support.client import wait_for
from tests.support.provider import BreakOff, Provider, Response, chunks, completion, event
from tests.support.quiz import quiz

pytestmark = pytest.mark.extended

KEY = "sk-proxy-5d1c9b7a3e8f4c20"
TEXT = "巴黎\u2028is the capital"
MOCKS = {
    "paris": TEXT,
    "quiz": "<think>B, perhaps.</think>Answer: A",
    "limited": "litellm.RateLimitError",
    "narrow": "litellm.ContextWindowExceededError",
    "broken": "litellm.InternalServerError",
    "prudish": "Exception: content_filter_policy",
}
PATHS = {
    "openai": "/v1/chat/completions",
    "azure": "/openai/deployments/$MODEL/chat/completions?api-version=2024-10-21",
    "openai-responses": "/v1/responses",
    "anthropic": "/v1/messages",
    "gemini": "/v1beta/models/$MODEL:generateContent",
}


@pytest.fixture(scope="module")
def upstream():
    with Provider() as provider:
        yield provider


@pytest.fixture(scope="module")
def proxy(tmp_path_factory, upstream):
    """Its origin."""
    folder, port = tmp_path_factory.mktemp("litellm"), free_port()
    common = {"model": "deepseek/m", "api_base": upstream.base_url, "api_key": "unused"}
    models = {name: {**common, "mock_response": reply} for name, reply in MOCKS.items()} | {"relay": common}
    models["translated"] = {**common, "model": "hosted_vllm/m"}
    config = {
        "model_list": [{"model_name": name, "litellm_params": params} for name, params in models.items()],
        "general_settings": {"master_key": KEY},
        "router_settings": {"num_retries": 0, "disable_cooldowns": True},
    }
    (folder / "config.yaml").write_text(json.dumps(config))
    program = peer_venv("litellm", "litellm[proxy]==1.108.22", "hypercorn") / "litellm"
    # Hypercorn runs on Python's own event loop, which the offline environment can keep on loopback.
    options = ["--config", "config.yaml", "--host", "127.0.0.1", "--port", str(port), "--run_hypercorn"]
    environment = offline_environment(folder) | {"LITELLM_LOCAL_MODEL_COST_MAP": "True"}
    origin, log = f"http://127.0.0.1:{port}", folder / "log.txt"

    def is_up():
        assert process.poll() is None, log.read_text()
        with suppress(requests.ConnectionError):
            return requests.get(f"{origin}/health/liveliness", timeout=60).ok

    with log.open("w") as output:
        process = subprocess.Popen(
            [program, *options], cwd=folder, env=environment, stdout=output, stderr=output
        )
    try:
        wait_for(is_up, 300)
        yield origin
    finally:
        process.kill()
        process.wait()


@pytest.fixture
def register(admin, proxy, monkeypatch):
    monkeypatch.setattr("arena.caller.retries.FIRST_BACKOFF", 0.005)

    def add(model, preset="openai"):
        settings = {"preset": preset, "api_url": proxy + PATHS[preset], "api_key": KEY, "model_name": model}
        return admin.add_model(f"{model} by {preset}", **settings)

    return add


def relay_for(preset):
    """DeepSeek speaks Anthropic's dialect too, so `relay` would pass such a request on as it is."""
    return "translated" if preset == "anthropic" else "relay"


def generate(admin, llm_id):
    return admin.post("/testing/generate", {"llmId": llm_id, "prompt": "Capital?"}, status=200).json


def stream(admin, llm_id):
    return admin.post("/testing/stream_generate", {"llmId": llm_id, "prompt": "Capital?"}, status=200).text


@pytest.mark.parametrize("preset", PATHS)
def test_its_mock_response_is_read_in_each_dialect(admin, register, preset):
    reply = generate(admin, register("paris", preset))
    assert (reply["content"], reply["truncated"]) == (TEXT, False)
    assert reply["output_tokens"] > 0


@pytest.mark.parametrize("preset", PATHS)
def test_its_streams_are_read_without_their_reasoning(admin, register, upstream, preset):
    thought = event({"choices": [{"index": 0, "delta": {"role": "assistant", "reasoning_content": "Hm."}}]})
    upstream.reply = lambda request: Response(200, iter([thought, *chunks(["巴黎", " it is"])]))
    assert stream(admin, register("relay", preset)) == "巴黎 it is"
    assert upstream.requests[-1].wants_stream


def test_its_mock_response_streams(admin, register):
    assert stream(admin, register("paris")) == TEXT


@pytest.mark.parametrize("preset", PATHS)
def test_the_token_limit_and_the_counts_come_through(admin, register, upstream, preset):
    upstream.reply = Response(200, completion("Par", "length"))
    reply = generate(admin, register("relay", preset))
    assert [reply[key] for key in ("content", "truncated", "input_tokens", "output_tokens")] == [
        "Par",
        True,
        10,
        5,
    ]


@pytest.mark.parametrize("preset", PATHS)
def test_a_stream_that_breaks_off_behind_it_is_no_reply(admin, register, upstream, preset):
    def half():
        yield next(chunks(["Par"]))
        raise BreakOff

    upstream.reply = lambda request: Response(200, half())
    body = {"llmId": register("relay", preset), "prompt": "Capital?"}
    # The failure has a status only if LiteLLM had not yet passed the text on.
    with suppress(CallFailed):
        assert admin.post("/testing/stream_generate", body, buffered=True).status_code == 502


@pytest.mark.parametrize("streamed", [False, True])
@pytest.mark.parametrize("preset", PATHS)
def test_tools_go_out_and_calls_come_back_in_each_dialect(proxy, upstream, preset, streamed):
    calls = [function(text, index=n, id=f"c{n}", type="function") for n, text in enumerate(TEXTS)]
    pieces = (
        delta(role="assistant", tool_calls=[piece])
        for call, text in zip(calls, TEXTS, strict=True)
        for piece in (
            call | function(""),
            *({"index": call["index"], "function": {"arguments": part}} for part in (text[:5], text[5:])),
        )
    )
    whole = completion(None, "tool_calls", tool_calls=calls)
    upstream.reply = Response(200, "".join([*pieces, *chunks([], "tool_calls")]) if streamed else whole)
    connection = Connection(
        Endpoint(proxy + PATHS[preset], relay_for(preset), KEY, preset=preset, trusted=True)
    )
    if streamed:
        relayed = connection.stream(QUESTION, tools=TOOLS)
        assert list(relayed) == []
    reply = relayed.reply if streamed else connection.ask(QUESTION, tools=TOOLS)
    assert (reply.tool_calls, reply.truncated) == (CALLS, False)
    (tool,) = upstream.requests[-1].json["tools"]
    assert (tool["function"]["name"], tool["function"]["parameters"]) == ("weather_now", SCHEMA)


@pytest.mark.parametrize("preset", PATHS)
def test_params_reach_the_model_from_each_dialect(proxy, upstream, preset):
    upstream.reply, params = "A", {"temperature": 0.5, "max_tokens": 77}
    endpoint = Endpoint(
        proxy + PATHS[preset], relay_for(preset), KEY, preset=preset, trusted=True, params=params
    )
    assert Connection(endpoint).ask(QUESTION, deterministic=True).temperature == 0.5
    body = upstream.requests[-1].json
    assert (body["temperature"], body.get("max_tokens") or body["max_completion_tokens"]) == (0.5, 77)


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        ({}, None),
        ({"api_key": "sk-wrong-0a1b2c3d4e5f"}, "key"),
        ({"model_name": "nobody"}, "model"),
        ({"api_url": "/v1/chat/nothing"}, "url"),
        ({"model_name": "limited"}, "throttled"),
        ({"model_name": "narrow"}, "refused"),
        ({"model_name": "prudish"}, "refused"),
        ({"model_name": "broken"}, "outage"),
    ],
)
def test_a_check_names_each_of_its_errors(admin, proxy, change, problem):
    settings = {"api_url": "/v1", "api_key": KEY, "model_name": "paris", **change}
    settings["api_url"] = proxy + settings["api_url"]
    result = admin.post("/testing/check", settings, status=200).json
    assert result["problem"] == problem, result["message"]
    assert "sk-" not in result["message"]


def test_its_models_are_listed_added_and_scored(admin, proxy, worker):
    offers = admin.post("/testing/discover", {"api_url": proxy, "api_key": KEY, "add": ["quiz"]}, status=200)
    found = {offer["model_name"]: offer["llmId"] for offer in offers.json["data"]}
    assert found.keys() == {*MOCKS, "relay", "translated"}
    run = admin.run(found["quiz"], admin.add_dataset("d", quiz(40)))
    assert (run["status"], run["credit"]) == ("done", 100)
    assert admin.get(f"/testing/run/{run['id']}/items").json["data"][0]["reasoning"] == "B, perhaps."
