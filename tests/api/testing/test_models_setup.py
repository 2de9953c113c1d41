import pytest

from tests.support.provider import Response, completion, error

KEY = "sk-test-4f9a8b7c6d5e4f3a2b1c"


def check(client, status=200, **body):
    return client.post("/testing/check", body, status=status).json


def test_a_preset_gives_the_url_unless_every_installation_has_its_own(admin, stranger):
    presets = stranger.get("/testing/presets", status=200).json["data"]
    assert {row["dialect"] for row in presets} == {
        "openai",
        "openai-responses",
        "anthropic",
        "gemini",
        "ollama",
        "tgi",
    }
    for preset in presets:
        body = {"name": preset["name"], "preset": preset["name"], "model_name": "m"}
        reply = admin.post("/testing/create", body, status=400 if preset["needs_url"] else 201).json
        if not preset["needs_url"]:
            assert admin.get(f"/testing/retrieve/{reply['llmId']}").json["api_url"] == preset["api_url"]
    assert (
        "model_name"
        in admin.post("/testing/create", {"name": "x", "preset": "openai"}, status=400).json["error"]
    )


def test_unsaved_settings_and_a_stored_model_can_be_checked(admin, member, provider):
    provider.reply = "OK"
    unsaved = check(admin, api_url=provider.base_url, api_key=KEY, model_name="m")
    stored = check(member, llmId=admin.add_model("m", provider, api_key=KEY))
    for result in (unsaved, stored):
        assert (result["ok"], result["problem"], result["content"]) == (True, None, "OK")
    assert [request.headers["Authorization"] for request in provider.requests] == [f"Bearer {KEY}"] * 2


@pytest.mark.parametrize(
    ("reply", "problem", "words"),
    [
        (error(401, f"Incorrect API key provided: {KEY}"), "key", "API key"),
        (error(404, "The model `m` does not exist"), "model", "model name"),
        (Response(404, "<html><title>Not Found</title></html>"), "url", "/v1/chat/completions"),
        (Response(200, {"result": {"said": "OK"}}), "shape", "result.said"),
        (error(429, "none left", type="insufficient_quota"), "quota", "quota"),
        (error(503, "down"), "outage", "503"),
        (Response(200, completion(None, "length")), "empty", "token limit"),
    ],
)
def test_a_check_makes_one_call_and_says_what_is_wrong(admin, provider, reply, problem, words):
    provider.reply = reply
    result = check(admin, api_url=provider.url, api_key=KEY, model_name="m")
    assert (result["ok"], result["problem"], len(provider.requests)) == (False, problem, 1)
    assert words in result["message"]
    assert KEY not in result["message"]


def test_a_members_unsaved_settings_are_guarded(member, stranger, provider):
    check(stranger, 401, api_url=provider.url)
    assert check(member, api_url=provider.url, approved=True)["problem"] == "blocked"
    assert provider.connections == []
    check(member, 400)
    check(member, 400, llmId=999)


def test_only_an_admin_can_have_a_stored_key_sent_elsewhere(admin, member, make_provider):
    provider, elsewhere = make_provider(), make_provider()
    llm_id = member.add_model("m", provider, api_key=KEY)
    admin.patch(f"/testing/update/{llm_id}", {"approved": True}, status=200)
    model = member.get(f"/testing/retrieve/{llm_id}").json
    assert check(member, llmId=llm_id, **model)["ok"]
    for change in (
        {"api_url": elsewhere.url},
        {"api_headers": {"Host": "other"}},
        {"response_path": "headers"},
    ):
        check(member, 401, llmId=llm_id, **change)
    check(member, 400, **{**model, "api_url": elsewhere.url})
    assert elsewhere.connections == []
    assert check(admin, llmId=llm_id, **{**model, "api_url": elsewhere.url})["ok"]
    assert elsewhere.requests[0].headers["Authorization"] == f"Bearer {KEY}"
    assert admin.get(f"/testing/retrieve/{llm_id}").json["api_url"] == provider.url


@pytest.mark.parametrize("path", ["", "/v1/", "/v1/models", "/v1/chat/completions"])
def test_an_admin_lists_and_adds_a_servers_models(admin, member, provider, path):
    listing = Response(200, {"data": [{"id": "b"}, {"id": "a"}, {"id": 3}, {"id": "c"}]})
    provider.reply = lambda request: listing if request.path == "/v1/models" else request.json["model"]
    server = {"api_url": provider.origin + path, "api_key": KEY, "api_RPM": 600, "prefix": "local/"}
    member.post("/testing/discover", server, status=401)
    admin.post("/testing/discover", {**server, "add": ["a", "z"]}, status=400)
    known = admin.add_model("local/a")

    offers = admin.post("/testing/discover", {**server, "add": ["a", "b"]}, status=200).json["data"]
    added = offers[1]["llmId"]
    assert [tuple(offer.values()) for offer in offers] == [
        ("a", known, False),
        ("b", added, True),
        ("c", None, False),
    ]
    assert admin.get(f"/testing/retrieve/{added}").json["api_RPM"] == 600
    assert (
        member.post("/testing/generate", {"llmId": added, "prompt": "hi"}, status=200).json["content"] == "b"
    )
    assert provider.requests[-1].path == "/v1/chat/completions"
    assert {request.headers["Authorization"] for request in provider.requests} == {f"Bearer {KEY}"}


@pytest.mark.parametrize(
    "reply", [error(401, f"bad {KEY}"), Response(200, {"models": 1}), Response(200, "<html>")]
)
def test_a_server_with_no_list_is_a_502(admin, provider, reply):
    provider.reply = reply
    assert (
        KEY
        not in admin.post(
            "/testing/discover", {"api_url": provider.base_url, "api_key": KEY}, status=502
        ).text
    )
