"""Params, what a preset fills in, and masking."""

import pytest

from arena.caller.credentials.masking import Masked

KEY = "sk-params-4f9a8b7c6d5e4f3a2b1c"


def shown(client, llm_id):
    return client.get(f"/testing/retrieve/{llm_id}", status=200).json


@pytest.mark.parametrize(
    ("given", "usual"),
    [
        ({"preset": "ollama"}, {"concurrency": 1}),
        ({"api_url": "http://gpu-box:11434/v1"}, {"concurrency": 1}),
        ({"preset": "ollama", "concurrency": 4}, {"concurrency": 4}),
        ({"preset": "anthropic", "params": {"top_k": 5}}, {"params": {"max_tokens": 64000, "top_k": 5}}),
        ({"preset": "anthropic", "params": {"max_tokens": 9}}, {"params": {"max_tokens": 9}}),
        ({"preset": "anthropic", "api_data": {"q": "$PROMPT"}}, {"params": None}),
        ({"preset": "gemini", "model_name": "gemini-3-pro"}, {"params": {"temperature": None}}),
        ({"preset": "gemini", "model_name": "gemini-2.5-pro"}, {"params": None, "concurrency": 8}),
        ({"preset": "qianfan"}, {"params": {"temperature": 0.01}}),
    ],
)
def test_a_new_model_gets_what_suits_its_provider(admin, given, usual):
    model = admin.add_model("m", **{"model_name": "m", **given})
    assert usual.items() <= shown(admin, model).items()


def test_a_stored_model_does_not(admin, provider):
    model = admin.add_model("m", api_url=provider.origin, model_name="m")
    admin.patch(f"/testing/update/{model}", {"preset": "anthropic"}, status=200)
    admin.post("/testing/generate", {"llmId": model, "prompt": "Hi"}, status=200)
    assert provider.requests[0].json["max_tokens"] == 8192


def test_a_credential_in_params_is_masked_and_kept(admin, provider):
    model = admin.add_model("m", provider, params={"api_key": KEY, "max_tokens": 5000})
    params = shown(admin, model)["params"]
    assert params == {"api_key": "********", "max_tokens": 5000}
    admin.patch(f"/testing/update/{model}", {"params": params | {"seed": 1}}, status=200)
    provider.reply = lambda request: f"It is {request.json['api_key']}"
    assert (
        admin.post("/testing/generate", {"llmId": model, "prompt": "Hi"}).json["content"] == "It is ********"
    )
    assert provider.requests[0].json["api_key"] == KEY


def test_bad_params_are_refused_also_without_a_url(admin):
    reply = admin.post("/testing/create", {"name": "m", "params": {"max_tokens": "many"}}, status=400)
    assert "max_tokens" in reply.json["error"]["params"][0]


def test_a_model_is_masked_when_it_is_saved_and_not_when_it_is_shown(member, stranger, monkeypatch):
    words = [f"word{n:04}" for n in range(5000)]
    body = {"prompt": "$PROMPT", "list": [f"text{n}" for n in range(4000)], "echo": f"a {words[7]} b"}
    model = member.add_model("large", api_headers={"X-Words": " ".join(words)}, api_data=body)
    monkeypatch.delattr(Masked, "_hide")
    (listed,) = stranger.get("/testing/list", status=200).json["data"]
    assert listed["api_headers"] == {"X-Words": "********"}
    assert shown(stranger, model)["api_data"] == body | {"echo": "a ******** b"}
