"""What Model Valhalla's Vue client sends and reads beyond the platform API's document."""

import csv
import json
from dataclasses import replace
from urllib.parse import urlsplit

import pytest

from arena.core import settings
from tests.contract.world import PICTURE, QUIZ, File

AXIOS = {"Accept": "application/json, text/plain, */*", "Content-Type": "application/json"}


@pytest.fixture
def call(world):
    """As the client calls: a bare token, or `null` while logged out. Only 200 and 201 count as success."""

    def send(request, body=None, *, role="member"):
        is_form = any(isinstance(value, File) for value in (body or {}).values())
        headers = {"Accept": AXIOS["Accept"]} if is_form else AXIOS
        token = {"Authorization": getattr(world, role).token or "null"}
        reply = world.send("stranger", request, body, headers=headers | token)
        assert reply.status_code in (200, 201), reply.text
        return reply.json if reply.is_json else reply.text

    return send


@pytest.fixture
def download(world):
    def fetch(url):
        assert urlsplit(url)[:2] == ("http", "localhost")
        return world.stranger.get(urlsplit(url).path, status=200).data

    return fetch


def test_codes(call):
    call("POST /user/verify_email", {"email": "{email}", "code": "{email_code}"}, role="stranger")
    call("POST /user/verify_code", {"mobile": "{mobile}", "code": "{sms_code}"}, role="stranger")
    call("POST /user/login_with_verify_code", {"mobile": "{mobile}", "code": "{sms_code}"}, role="stranger")


def test_users(world, call, download):
    form = {"username": "Ada", "password": "a password", "mobile": "13600136000", "email": "", "is_admin": 1}
    call("POST /user/register", form, role="stranger")
    ada = call("POST /user/find_user_by_name", {"username": "Ada"})
    assert ada == call(f"GET /user/retrieve/{ada['id']}")
    assert (ada["is_admin"], ada["email"]) == (False, "")
    assert ada["add_time"].endswith("+00:00")

    call("POST /user/update_avatar", {"file": PICTURE})
    own = call("GET /user/retrieve/{member}")
    assert own["email"] == world.names["email"]
    assert download(own["avatar"]) != download(ada["avatar"])
    call(f"DELETE /user/delete/{ada['id']}", role="admin")


@pytest.mark.parametrize("kind", ["llm", "dataset"])
def test_subscriptions(world, call, kind):
    def is_subscribed():
        rows = call(f"GET /user/list_{kind}_subscription/{{member}}")[f"{kind}s"]
        return world.names[kind] in [row["id"] for row in rows]

    for expected in (False, True):
        call(f"POST /user/subscribe_{kind}", {f"{kind}Id": str(world.names[kind])})
        assert is_subscribed() is expected


def test_the_inbox(world, call):
    content = {"datasetID": "1", "feedbackContent": "第三题有错"}
    # `fill` would take JSON's braces for a placeholder.
    world.names["content"] = json.dumps(content)
    form = {"msg": "错误", "msg_type": "Feedback", "msg_content": "{content}", "file": QUIZ}
    call("POST /user/create_message_to_admin", form)
    call("POST /user/create_message", {"msg": "22", "msg_type": "Like", "target": [world.admin.id]})
    feedback, like = call("GET /user/list_message", role="admin")["msgs"]
    assert (feedback["msg"], feedback["msg_type"], feedback["msg_content"]) == ("错误", "Feedback", content)
    assert world.admin.get(urlsplit(feedback["msg_file"]).path).data == QUIZ.content
    assert (like["author"], like["msg_content"], like["msg_file"]) == (world.member.id, {}, None)

    call("POST /user/check_message", {"id": like["id"]}, role="admin")
    assert [row["read"] for row in call("GET /user/list_message", role="admin")["msgs"]] == [False, True]
    messages = call("GET /user/list_message")["msgs"]
    assert "Score" in [message["msg_type"] for message in messages]
    for message in messages:
        assert call(f"GET /user/retrieve/{message['author']}")["avatar"]


def test_datasets(world, call, download):
    made = call("POST /dataset/create", {"name": "算术", "domain": "maths", "tag": []})["datasetId"]
    assert call(f"GET /dataset/retrieve/{made}")["tag"] == []
    for naming in ({"name": "算术"}, {"id": made}):
        call("POST /dataset/upload", naming | {"file": QUIZ})
    call("POST /dataset/update_tag", {"id": str(made), "tag": ["easy"]})
    row = call("GET /dataset/list", role="stranger")["data"][-1]
    assert (row["domain"], row["tag"], row["content_size"]) == ("maths", ["easy"], 3)
    assert (row["author"], row["author_name"]) == (world.member.id, world.member.username)
    assert download(row["data_file"]) == QUIZ.content
    preview = call(f"GET /dataset/preview/{made}")
    assert (preview["subjective"], preview["data"][0]) == (False, ["Question 0?", "yes", "no", "A"])
    assert "".join(call(f"GET /dataset/download/{made}")).splitlines() == QUIZ.content.decode().splitlines()


def test_a_subjective_dataset(call):
    preview = call("GET /dataset/preview/{essays}")
    assert (preview["subjective"], preview["data"]) == (True, [["Question 0?"], ["Question 1?"]])
    rows = list(csv.DictReader("".join(call("GET /dataset/download/{essays}")).splitlines()))
    assert [row["Prompt"] for row in rows] == ["Question 0?", "Question 1?"]
    assert all(row["subject"] for row in rows)


def test_models_and_battles(world, call, download):
    placeholder = call("GET /testing/retrieve/{llm}")["logo"]
    call("POST /testing/upload", {"llmId": "{llm}", "file": PICTURE})
    model = call("GET /testing/retrieve/{llm}")
    assert download(model["logo"]) != download(placeholder)
    assert model["released_time"]
    assert model["elo_credit"] > 1500

    rival = call("POST /testing/battle_match", {"llmId": str(model["id"])})["llmId"]
    answer = call("POST /testing/stream_generate", {"llmId": rival, "prompt": "Why?"})
    rounds = [{"question": "Why?", "answerA": answer, "answerB": "B"}]
    battle = {"llm1": model["id"], "llm2": rival, "winner": -1, "round": 1, "result": rounds}
    call("POST /testing/battle_result", battle)
    history = call("POST /testing/battle_history", {"llm": "{llm}"})["data"]
    assert history[-1].items() >= (battle | {"user_id": world.member.id}).items()
    assert {"id", "add_time"} < history[-1].keys()
    unsigned = call("POST /testing/battle_history", {"llm": "{llm}"}, role="stranger")["data"]
    assert [row["result"] for row in unsigned] == [[]] * len(history)


@pytest.mark.parametrize("kind", ["llm", "dataset"])
def test_comments(world, call, kind):
    parent = world.names[f"{kind}_comment"]
    said = {kind: str(world.names[kind]), "comment": "回复", "respond_to": parent}
    reply_id = call("POST /ranking/comment", said)["id"]
    call(f"POST /ranking/like_{kind}_comment", {"id": parent})
    call(f"POST /ranking/like_{kind}_comment", {"id": reply_id, "dislike": True})
    keys = ("id", "user", "respond_to", "like", "if_like", "if_dislike")
    rows = call(f"GET /ranking/{kind}_comment/{{{kind}}}")["data"][-2:]
    assert [tuple(map(row.get, keys)) for row in rows] == [
        (parent, world.member.id, None, 1, True, False),
        (reply_id, world.member.id, parent, 0, False, True),
    ]


def test_scores(world, call, monkeypatch):
    extensions = world.app.extensions
    monkeypatch.setitem(
        extensions, settings.EXTENSION, replace(extensions[settings.EXTENSION], average_by="llm")
    )
    call("POST /ranking/update", {"llmId": "{llm}", "datasetId": "{essays}", "credit": "90"})
    (cell,) = call("POST /ranking/list_selected_credit", {"llmId": "{llm}", "datasetId": "{essays}"})["data"]
    assert (cell["min_credit"], cell["credit"], cell["max_credit"]) == (70, 80, 90)
    assert cell["LLM_name"] == world.names["llm_name"]
    assert cell["dataset_name"].startswith("essays")

    call("DELETE /testing/delete/1", role="admin")
    # The weak model has 50 on its quiz and on the raced one, and 80 on the essays.
    averages = call("GET /ranking/average_list", role="stranger")["data"]
    assert [averages[model["id"] - 1] for model in call("GET /testing/list")["data"]] == [100, 60]


def test_a_release_date_without_leading_zeros(call):
    call("PATCH /testing/update/{llm}", {"released_time": "2023-9-24"}, role="admin")
    assert call("GET /testing/retrieve/{llm}")["released_time"].startswith("2023-09-24T00:00")


def test_every_report_in_the_inbox_names_a_dataset_that_can_be_looked_up(world, call):
    for content in ({"datasetID": "{dataset}"}, {"datasetID": "{essays}"}, {"datasetID": ["odd"]}, {}):
        call(
            "POST /user/create_message_to_admin",
            {"msg": "举报", "msg_type": "Report", "msg_content": content},
        )
    call("DELETE /dataset/delete/{dataset}", role="admin")

    contents = [message["msg_content"] for message in call("GET /user/list_message", role="admin")["msgs"]]
    names = [call(f"GET /dataset/retrieve/{content['datasetID']}")["name"] for content in contents]
    assert [name == "(deleted)" for name in names] == [True, False, True, True]
    assert contents[0]["sent_datasetID"] == world.names["dataset"]
