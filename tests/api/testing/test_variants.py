"""A variant is its base's endpoint, asked another way."""

import pytest

from tests.support.provider import Response

KEY = "sk-base-4f9a8b7c6d5e4f3a2b1c"


@pytest.fixture
def base(admin, provider):
    settings = {"api_key": KEY, "price_input": 1e5, "price_output": 0, "concurrency": 3}
    return admin.add_model("base", provider, **settings, params={"max_tokens": 50, "top_p": 0.9})


def shown(client, llm_id):
    return client.get(f"/testing/retrieve/{llm_id}", status=200).json


def generate(client, llm_id, status=200):
    return client.post("/testing/generate", {"llmId": llm_id, "prompt": "Hi {x}"}, status=status).json


def test_it_is_asked_at_its_bases_endpoint_in_its_own_words(member, base, provider):
    words = {"system": "Be brief.", "template": "Q: {question}{choices}"}
    variant = member.add_model("brief", baseId=base, **words, params={"temperature": 0.5, "top_p": None})
    assert generate(member, variant)["cost"] == 1
    (request,) = provider.requests
    turns = [{"role": "system", "content": "Be brief."}, {"role": "user", "content": "Q: Hi {x}"}]
    assert request.json == {"model": "base", "messages": turns, "max_tokens": 50, "temperature": 0.5}
    assert request.headers["Authorization"] == f"Bearer {KEY}"
    expected = {"baseId": base, "approved": True, "api_url": provider.url, "api_key": "********", **words}
    assert expected.items() <= shown(member, variant).items()


def test_it_follows_its_bases_changes_and_deletion(admin, base, make_provider):
    variant, moved = admin.add_model("v", baseId=base, system="S"), make_provider()
    changes = {"api_url": moved.url, "model_name": "newer", "concurrency": 5, "price_cached": 2.0}
    admin.patch(f"/testing/update/{base}", {**changes, "api_key": "sk-other", "judge_only": True}, status=200)
    assert (changes | {"judge_only": False}).items() <= shown(admin, variant).items()
    generate(admin, variant)
    assert moved.requests[0].headers["Authorization"] == "Bearer sk-other"
    admin.patch(f"/testing/update/{base}", {"approved": False}, status=200)
    assert "public addresses only" in generate(admin, variant, 502)["message"]
    admin.delete(f"/testing/delete/{base}", status=200)
    assert admin.get("/testing/list").json["data"] == []


def test_what_was_shown_can_be_sent_back_with_a_change(admin, base):
    variant = admin.add_model("v", baseId=base, system="S", params={"seed": 1})
    before = shown(admin, variant)
    admin.put(f"/testing/update/{variant}", before | {"system": "T"}, status=200)
    assert shown(admin, variant) == before | {"system": "T"}


FORBIDDEN = [
    {"api_url": "http://127.0.0.1:1/v1"},
    {"model_name": "dearer"},
    {"api_data": {"model": "dearer", "prompt": "$PROMPT"}},
    {"api_headers": {"X-Model": "dearer"}},
    {"api_RPM": 9999},
    {"template": "No placeholder"},
    *(
        {"params": params}
        for params in (
            {"model": "dearer"},
            {"models": ["dearer"]},
            {"modelId": 7},
            {"fallbacks": ["dearer"]},
            {"api_base": "http://127.0.0.1:1"},
            {"extra_body": {"model": "dearer"}},
            {"provider": {"order": ["x"]}},
            {"reasoning": {"model": "dearer"}},
            {"mock_response": "A"},
        )
    ),
]


def test_not_even_an_admins_can_change_what_is_called_or_where(admin, base):
    variant = admin.add_model("v", baseId=base)
    for values in FORBIDDEN:
        admin.post("/testing/create", {"name": "w", "baseId": base, **values}, status=400)
        admin.patch(f"/testing/update/{variant}", values, status=400)


def test_a_members_holds_text_only_in_settings_that_we_know(admin, member, base):
    schema = {"type": "json_schema", "json_schema": {"schema": {"properties": {"model": {"type": "string"}}}}}
    known = {"response_format": schema, "stop": ["\n"], "thinking": {"type": "disabled"}, "some_switch": True}
    member.add_model("known", baseId=base, params=known)
    for number, params in enumerate([{"service_tier": "priority"}, {"n": 100}, {"tools": [{"type": "mcp"}]}]):
        member.post("/testing/create", {"name": "v", "baseId": base, "params": params}, status=400)
        admin.add_model(f"v{number}", baseId=base, params=params)


def test_it_leaves_alone_whatever_may_name_the_model_in_its_bases_body(admin, provider):
    base = admin.add_model("own", provider, api_data={"bot": {"which": 1}, "top_k": 5, "q": "$PROMPT"})
    for params in ({"bot": {"which": 2}}, {"bot": None}, {"q": "Fixed"}):
        admin.post("/testing/create", {"name": "v", "baseId": base, "params": params}, status=400)
    generate(admin, admin.add_model("v", baseId=base, params={"top_k": 1}))
    assert provider.requests[0].json == {"bot": {"which": 1}, "top_k": 1, "q": "Hi {x}"}


def test_or_in_its_bases_params(admin, provider):
    base = admin.add_model("own", provider, params={"bot": 1, "search": True})
    admin.post("/testing/create", {"name": "v", "baseId": base, "params": {"bot": 2}}, status=400)
    admin.add_model("v", baseId=base, params={"search": False})


def test_it_loses_its_endpoint_when_its_bases_key_leaves_with_its_author(admin, member, provider):
    variant = admin.add_model("v", baseId=member.add_model("theirs", provider, api_key=KEY))
    admin.delete(f"/user/delete/{member.id}", status=200)
    assert shown(admin, variant)["api_url"] is None
    generate(admin, variant, 400)


def test_its_base_is_a_model_that_exists_and_stays(admin, base):
    variant, other = admin.add_model("v", baseId=base), admin.add_model("other")
    for values in ({"baseId": 999}, {"baseId": variant}, {"system": "Only variants have one."}):
        admin.post("/testing/create", {"name": "w", **values}, status=400)
    for llm_id in (variant, base):
        admin.patch(f"/testing/update/{llm_id}", {"baseId": other}, status=400)


def test_its_maker_pays_quota_as_for_its_base(member, base, configure):
    configure(daily_calls=1)
    variant = member.add_model("mine", baseId=base)
    generate(member, variant)
    generate(member, variant, 429)


def test_it_shares_its_bases_rate_limit(admin, base, provider):
    variant = admin.add_model("v", baseId=base)
    provider.reply = Response(429, {"error": "Slow down."}, {"Retry-After": "300"})
    generate(admin, variant, 502)
    generate(admin, base, 429)
    assert len(provider.requests) == 1


def test_where_members_are_not_trusted_they_vary_only_their_own(member, base, configure):
    configure(trust_members=False)
    member.post("/testing/create", {"name": "v", "baseId": base}, status=401)
    member.add_model("v", baseId=member.add_model("own"))


def test_it_never_becomes_the_default_by_itself(admin, member, base, provider):
    variant = member.add_model("v", baseId=base, system="Mine.")
    admin.post("/testing/battle_result", {"llm1": variant, "llm2": base, "winner": 1}, status=201)
    member.post("/prompt/generate", {"prompt": "Hi"}, status=200)
    assert [turn["role"] for turn in provider.requests[0].messages] == ["user"]
