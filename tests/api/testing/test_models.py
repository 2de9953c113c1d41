import json
from io import BytesIO

import PIL.Image
import pytest
from sqlalchemy import select, text

from arena.accounts.models import AuditEntry
from arena.core.db import db
from arena.llms import registry

SECRETS = [
    "url-secret",
    "url-password",
    "header-secret",
    "odd-header",
    "body-secret",
    "field-secret",
    "sk-inpath123456",
]


def with_secrets(provider):
    return {
        "api_url": provider.origin.replace("//", "//ann:url-password@")
        + "/sk-inpath123456/chat?key=url-secret&alt=sse",
        "api_headers": json.dumps(
            {"Authorization": "Bearer header-secret", "X-Odd": "odd-header", "Accept": "application/json"}
        ),
        "api_data": {
            "model": "x",
            "max_tokens": 4096,
            "auth": {"id": "body-secret"},
            "messages": [{"role": "user", "content": "$PROMPT"}],
        },
        "api_key": "field-secret",
    }


def shown(client, llm_id):
    return client.get(f"/testing/retrieve/{llm_id}", status=200).json


def test_a_model_is_shown_as_it_was_registered(member, stranger):
    values = {"description": "<b>big</b>", "official_website": "https://example.com", "license": "MIT"}
    forged = {"elo_credit": 3000, "author": 1, "approved": True, "is_default": True, "is_judge": True, "x": 1}
    llm_id = member.add_model(
        "模型", **values, **forged, api_RPM="60", api_url="", released_time="2024-05-13"
    )
    model = shown(stranger, llm_id)
    expected = {
        **values,
        "message": "ok",
        "id": llm_id,
        "name": "模型",
        "api_RPM": 60,
        "api_url": None,
        "concurrency": 8,
        "elo_credit": 1500,
        "author": member.id,
        "approved": False,
        "is_default": False,
        "is_judge": False,
        "released_time": "2024-05-13T00:00:00+00:00",
    }
    assert {key: model[key] for key in expected} == expected
    del model["message"]
    assert stranger.get("/testing/list", status=200).json["data"] == [model]


def test_the_list_is_in_id_order_and_can_be_paged(admin):
    ids = [admin.add_model(name) for name in "cab"]
    assert [row["id"] for row in admin.get("/testing/list").json["data"]] == ids
    assert [row["id"] for row in admin.get("/testing/list?page=2&page_size=2").json["data"]] == ids[2:]


def test_credentials_are_masked_for_everyone_and_encrypted_at_rest(app, admin, provider):
    llm_id = admin.add_model("m", **with_secrets(provider))
    admin.patch(f"/testing/update/{llm_id}", {"api_key": "field-secret-2"}, status=200)
    model = shown(admin, llm_id)
    assert model["api_url"] == f"http://********@127.0.0.1:{provider.port}/********/chat?key=********&alt=sse"
    assert model["api_headers"]["Accept"] == "application/json"
    assert model["api_data"] == {**with_secrets(provider)["api_data"], "auth": {"id": "********"}}
    with app.app_context():
        stored = repr(db.session.execute(text("SELECT * FROM llms")).all())
    for secret in SECRETS:
        assert secret not in json.dumps(model) + admin.get("/testing/list").text
        assert secret not in stored


@pytest.mark.parametrize("as_strings", [False, True])
def test_masked_values_sent_back_keep_the_stored_ones(admin, provider, as_strings):
    llm_id = admin.add_model("m", **with_secrets(provider))
    model = shown(admin, llm_id)
    model["api_url"] = model["api_url"].replace("/chat?", "/talk?more=1&")
    model["api_headers"]["X-New"] = "new"
    model["api_data"]["model"] = "y"
    if as_strings:
        model |= {name: json.dumps(model[name]) for name in ("api_headers", "api_data")}
    admin.put(f"/testing/update/{llm_id}", model, status=200)
    admin.post("/testing/generate", {"llmId": llm_id, "prompt": "hi"}, status=200)
    (request,) = provider.requests
    assert request.path == "/sk-inpath123456/talk?more=1&key=url-secret&alt=sse"
    sent = [request.headers[name] for name in ("Authorization", "X-Odd", "X-New")]
    assert sent == ["Bearer header-secret", "odd-header", "new"]
    assert (request.json["model"], request.json["auth"]) == ("y", {"id": "body-secret"})


def test_a_mask_cannot_be_moved_to_where_its_value_would_show(admin, provider):
    llm_id = admin.add_model("m", **with_secrets(provider))
    for change in ({"api_headers": {"Accept": "********"}}, {"api_url": f"{provider.url}?alt=********"}):
        assert "in full" in admin.patch(f"/testing/update/{llm_id}", change, status=400).json["message"]
    admin.post("/testing/create", {**shown(admin, llm_id), "name": "copy"}, status=400)


def test_null_clears_a_field_and_absence_keeps_it(admin, provider):
    llm_id = admin.add_model("m", provider, api_RPM=5, api_key="k", description="d", license="MIT", timeout=9)
    change = {
        "name": "n",
        "api_RPM": None,
        "api_key": None,
        "description": None,
        "license": "",
        "timeout": None,
    }
    admin.put(f"/testing/update/{llm_id}", change, status=200)
    model = shown(admin, llm_id)
    assert [model[key] for key in (*change, "api_url")] == ["n", None, None, "", "MIT", 300, provider.url]


BAD_VALUES = [
    {"name": " "},
    *(
        {"api_url": url}
        for url in ("ftp://h/x", "file:///x", "h/v1", "http://", "http://h:x", "http://[", "http://a b")
    ),
    *({"api_RPM": rate} for rate in (0, -1, 1.5, "many", True, 10**30)),
    *(
        {"api_headers": headers}
        for headers in ("{", "[]", {"A": "b\r\nC: d"}, {"A B": "c"}, {"A": {}}, {"A": "密"})
    ),
    *({"api_data": body} for body in ("{'a': 1}", '{"q": $PROMPT}', {"q": "no placeholder"}, 7)),
    {"api_key": "a\nb"},
    {"preset": "nobody"},
    {"response_path": "a..b"},
    {"concurrency": 0},
    {"timeout": 0},
    {"price_input": -1},
    {"official_website": " java\tscript:alert(1)"},
    {"released_time": "0001-01-01T00:00:00+08:00"},
]


def test_bad_values_are_refused_by_name(admin):
    for bad in BAD_VALUES:
        reply = admin.post("/testing/create", {"name": "m", **bad})
        assert (reply.status_code, list(reply.json.get("error", ()))) == (400, list(bad)), bad
    assert admin.get("/testing/list").json["data"] == []


def test_names_are_unique(admin):
    admin.add_model("one")
    admin.post("/testing/create", {"name": "one"}, status=400)
    other = admin.add_model("other")
    admin.patch(f"/testing/update/{other}", {"name": "one", "is_default": True}, status=400)
    assert shown(admin, other)["name"] == "other"


def test_who_may_do_what_and_the_statuses_of_a_bad_id(admin, member, stranger):
    stranger.post("/testing/create", {"name": "m"}, status=401)
    llm_id = member.add_model("m")
    for response in (
        member.patch(f"/testing/update/{llm_id}", {}),
        member.delete(f"/testing/delete/{llm_id}"),
    ):
        assert (response.status_code, response.json["message"]) == (401, "User must be admin.")
    admin.put(f"/testing/update/{llm_id}", {}, status=400)
    admin.delete(f"/testing/delete/{llm_id}", status=200)
    admin.delete(f"/testing/delete/{llm_id}", status=400)
    admin.patch(f"/testing/update/{llm_id}", {}, status=404)
    admin.get(f"/testing/retrieve/{llm_id}", status=404)


def test_an_admins_changes_are_on_record_without_their_values(app, admin, member):
    llm_id = member.add_model("m")
    for _ in range(2):
        admin.patch(f"/testing/update/{llm_id}", {"approved": True, "api_key": "field-secret"}, status=200)
    admin.delete(f"/testing/delete/{llm_id}", status=200)
    with app.app_context():
        entries = [
            (e.action, e.detail) for e in db.session.scalars(select(AuditEntry).order_by(AuditEntry.id))
        ]
    which = {"llm_id": llm_id, "name": "m"}
    assert entries == [
        ("llm.update", {**which, "changed": ["api_key", "approved"], "approved": True}),
        ("llm.delete", which),
    ]


def test_one_model_is_the_default_and_one_the_judge(app, admin, member, provider):
    def chosen():
        with app.app_context():
            found = registry.default_llm(), registry.default_llm(marked_only=True), registry.judge_llm()
            return [llm and llm.name for llm in found]

    member.add_model("unapproved", provider)
    admin.add_model("uncallable")
    assert chosen() == [None, None, None]
    weak, strong = admin.add_model("weak", provider), admin.add_model("strong", provider)
    admin.post("/testing/battle_result", {"llm1": strong, "llm2": weak, "winner": 1}, status=201)
    assert chosen() == ["strong", None, None]
    admin.add_model("both", provider, is_default=True, is_judge=True)
    admin.patch(f"/testing/update/{weak}", {"is_default": True}, status=200)
    assert chosen() == ["weak", "weak", "both"]
    assert [row["name"] for row in admin.get("/testing/list").json["data"] if row["is_default"]] == ["weak"]


def test_the_author_sets_a_logo_and_it_goes_with_the_model(admin, member, other_member):
    picture = BytesIO()
    PIL.Image.new("RGB", (3, 2)).save(picture, "PNG")
    llm_id = member.add_model("m")

    def upload(client, content, status):
        client.post(
            "/testing/upload", data={"llmId": llm_id, "file": (BytesIO(content), "a.png")}, status=status
        )

    upload(other_member, picture.getvalue(), 401)
    upload(member, b"<svg/>", 400)
    upload(member, picture.getvalue(), 200)
    logo = shown(member, llm_id)["logo"]
    assert logo.startswith("http://")
    assert PIL.Image.open(BytesIO(member.get(logo, status=200).data)).size == (3, 2)
    admin.delete(f"/testing/delete/{llm_id}", status=200)
    member.get(logo, status=404)
