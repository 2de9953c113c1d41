"""A member's key: replacing it, where it may go, and what becomes of it."""

import pytest

from tests.support.battles import exported, report
from tests.support.provider import Provider

OLD, NEW = "sk-the-old-key-0123456789", "sk-the-new-key-9876543210"


def ask(client, model, status=200):
    return client.post("/testing/generate", {"llmId": model, "prompt": "Hi"}, status=status)


@pytest.fixture
def add_own(member, admin, provider):
    def add(name="own", **values):
        model = member.add_model(name, provider, **values)
        admin.patch(f"/testing/update/{model}", {"approved": True}, status=200)
        return model

    return add


def test_an_author_replaces_the_key_and_nothing_else(add_own, member, provider):
    model = add_own(api_key=OLD, api_headers={"X-Api-Key": OLD, "Accept": "application/json"})
    path = f"/testing/own/{model}/key"
    for refused in ({}, {"api_headers": {"Accept": "text/plain"}}, {"api_headers": {"Host": "example.test"}}):
        member.put(path, refused, status=400)
    member.put(path, {"api_key": NEW, "api_url": provider.url + "/other", "model_name": "other"}, status=200)
    member.put(path, {"api_headers": {"X-Api-Key": NEW}}, status=200)

    ask(member, model)
    (sent,) = provider.requests
    assert (sent.headers["Authorization"], sent.headers["X-Api-Key"]) == (f"Bearer {NEW}", NEW)
    shown = member.get(f"/testing/retrieve/{model}").json
    assert (shown["api_url"], shown["model_name"], shown["approved"]) == (provider.url, "own", True)


def test_an_author_deletes_a_model_but_no_vote_and_not_the_judge(add_own, member, other_member, admin):
    model, judge = add_own(), add_own("judge")
    admin.patch(f"/testing/update/{judge}", {"is_judge": True}, status=200)
    report(other_member, model, judge)

    assert "Ask an admin" in member.delete(f"/testing/own/{judge}", status=400).json["message"]
    member.delete(f"/testing/own/{model}", status=200)
    member.get(f"/testing/retrieve/{model}", status=404)
    assert len(exported(admin)) == 1


@pytest.mark.parametrize("place", ["api_key", "api_headers", "api_data", "api_url"])
def test_a_deleted_members_key_goes_with_them(add_own, member, admin, provider, place):
    holding = {
        "api_key": OLD,
        "api_headers": {"Authorization": f"Bearer {OLD}"},
        "api_data": {"messages": [{"role": "user", "content": "$PROMPT"}], "api_key": OLD},
        "api_url": f"{provider.url}?key={OLD}",
    }
    model, keyless = add_own(**{place: holding[place]}), add_own("keyless")
    member.delete(f"/user/delete/{member.id}", status=200)

    assert "no api_url" in ask(admin, model, 400).json["message"]
    (entry,) = admin.get("/admin/audit?action=llm.key_removed").json["data"]
    assert entry["detail"]["api_url"].startswith(provider.url)
    admin.patch(f"/testing/update/{model}", {"api_url": provider.url}, status=200)
    ask(admin, model)
    ask(admin, keyless)
    assert OLD not in repr(
        [entry, *((sent.path, dict(sent.headers), sent.body) for sent in provider.requests)]
    )


def test_sending_a_stored_key_to_another_url_is_on_record(add_own, admin):
    model = add_own(api_key=OLD)
    admin.post("/testing/check", {"llmId": model}, status=200)
    with Provider() as second:
        admin.post("/testing/check", {"llmId": model, "api_url": f"{second.url}?key={NEW}"}, status=200)
        admin.patch(f"/testing/update/{model}", {"api_url": second.url}, status=200)

    audit = admin.get("/admin/audit")
    *_, checked, moved = audit.json["data"]
    assert [entry["action"] for entry in audit.json["data"]] == ["llm.update", "llm.check", "llm.update"]
    assert (checked["actor"], checked["detail"]["changed"]) == (admin.id, ["api_url"])
    assert all(entry["detail"]["api_url"].startswith(second.url) for entry in (checked, moved))
    assert OLD not in audit.text
    assert NEW not in audit.text
