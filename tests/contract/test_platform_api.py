"""Every route of the platform API's document, with every status that it lists."""

import re
from dataclasses import dataclass, field
from typing import Any

import pytest

from tests.contract.routes import BATTLE, CELL, PROFILE, PROMPT, SMS_CODE
from tests.contract.world import PICTURE, QUIZ, File

MASK = "********"
SESSION = {"jwt": str, "userId": "{member}", "username": "{username}"}
INVALID_CODE = {"message": "Invalid code"}
INVALID_CREDENTIALS = {"message": "Invalid credentials"}
COMMENTS = {"comments": [{"comment": "Good.", "add_time": str}]}
ADA = {"username": "Ada", "password": MASK, "mobile": "13600136000"}
CODE_LOGIN = "POST /user/login_with_verify_code"
SCORE = {"llmId": "{llm}", "datasetId": "{essays}", "credit": "80"}
WHOLE_MODEL = {
    "name": "new model",
    "api_url": "{api_url}",
    "api_headers": {"X-Team": "a"},
    "api_data": {"messages": [{"role": "user", "content": "$PROMPT"}]},
    "api_RPM": 60,
    "description": "Small.",
    "official_website": "{base_url}",
    "document_name": "Card",
    "document_website": "{base_url}",
    "license": "MIT",
}


@dataclass(frozen=True)
class Row:
    """`role` is the least that the route needs, and those below it are checked to get their 401."""

    role: str
    request: str
    body: Any
    status: int
    # Values or types by key. A list gives the shape of its first entry.
    reply: dict = field(default_factory=dict)

    def __str__(self):
        return f"{self.request} {self.status}"


def rows(role, *table):
    return [Row(role, *row) for row in table]


TABLE = [
    *rows(
        "stranger",
        ("GET /user/list_subscription/{member}", None, 200, {"llms": [{"id": "{rival}", "name": str}]}),
        ("GET /user/list_subscription/999", None, 400),
        ("POST /user/login", {"username": "{username}", "password": "{password}"}, 200, SESSION),
        ("POST /user/login", {"username": "{username}", "password": "wrong"}, 401, INVALID_CREDENTIALS),
        ("POST /user/login", {}, 401, INVALID_CREDENTIALS),
        (CODE_LOGIN, SMS_CODE, 200, SESSION),
        (CODE_LOGIN, SMS_CODE | {"verify_code": "{wrong_sms_code}"}, 401, INVALID_CODE),
        (CODE_LOGIN, {"verify_code": "{sms_code}"}, 401, INVALID_CREDENTIALS),
        (
            CODE_LOGIN,
            {"mobile": "{unknown_mobile}", "verify_code": "{unknown_mobiles_code}"},
            401,
            INVALID_CREDENTIALS,
        ),
        ("POST /user/register", PROFILE | {"email": "ada@example.com"}, 201),
        ("POST /user/register", {"username": "Ada"}, 400),
        ("POST /user/register", PROFILE | {"username": "{username}"}, 400),
        ("POST /user/register", PROFILE | {"secret": "a guess"}, 400),
        (
            "GET /user/retrieve/{member}",
            None,
            200,
            {"username": "{username}", "password": MASK, "mobile": str},
        ),
        ("GET /user/retrieve/999", None, 404),
        ("POST /user/send_email", {"email": "ada@example.com"}, 201),
        ("POST /user/send_email", {"email": "ada"}, 401),
        ("POST /user/send_message", {"mobile": "13600136000"}, 201),
        ("POST /user/send_message", {"mobile": "136"}, 401),
        ("POST /user/verify_code", SMS_CODE, 200),
        ("POST /user/verify_code", SMS_CODE | {"verify_code": "{wrong_sms_code}"}, 401, INVALID_CODE),
        ("POST /user/verify_email", {"email": "{email}", "verify_code": "{email_code}"}, 200),
        (
            "POST /user/verify_email",
            {"email": "{email}", "verify_code": "{wrong_email_code}"},
            401,
            INVALID_CODE,
        ),
        ("GET /dataset/list", None, 200, {"data": [{"id": 1, "name": str, "description": str}]}),
        ("GET /dataset/retrieve/{dataset}", None, 200, {"name": str, "description": str}),
        ("GET /dataset/retrieve/999", None, 404),
        ("GET /ranking/average/{dataset}", None, 200, {"average": 75}),
        ("GET /ranking/average/999", None, 400),
        ("GET /ranking/average_list", None, 200, {"data": [100]}),
        (
            "GET /ranking/list",
            None,
            200,
            {"data": [{"LLM": 1, "dataset": 1, "add_time": str, "credit": 100}]},
        ),
        ("POST /ranking/retrieve", CELL, 200, {"credit": 50}),
        ("POST /ranking/retrieve", CELL | {"datasetId": "{hidden}"}, 200, {"credit": None}),
        ("GET /testing/list", None, 200, {"data": [{"id": 1, "name": "house", "api_url": "{api_url}"}]}),
        ("GET /testing/retrieve/{llm}", None, 200, {"name": "{llm_name}", "api_url": "{api_url}"}),
        ("GET /testing/retrieve/999", None, 404),
    ),
    *rows(
        "member",
        ("POST /user/delete/{member}", None, 200),
        ("POST /user/logout", None, 200),
        ("GET /user/retrieve_password", None, 200, {"password": MASK}),
        ("POST /user/subscribe", {"llmId": 1}, 200),
        ("POST /user/subscribe", {"llmId": 999}, 400),
        ("POST /user/subscribe", {}, 400),
        ("PUT /user/update/{member}", PROFILE, 200, ADA),
        ("PUT /user/update/999", PROFILE, 404),
        ("PATCH /user/update/{member}", {"username": "Ada"}, 200, ADA | {"mobile": "{mobile}"}),
        ("PATCH /user/update/999", {"username": "Ada"}, 404),
        ("POST /user/update_avatar/{member}", {"avatar": PICTURE}, 200),
        ("POST /user/update_avatar/999", {"avatar": PICTURE}, 404),
        (
            "POST /dataset/create",
            {"name": "new", "description": "", "subjective": True},
            201,
            {"datasetId": int},
        ),
        ("POST /dataset/create", {}, 400),
        ("POST /dataset/upload", {"datasetId": "{dataset}", "file": QUIZ}, 200, {"datasetId": "{dataset}"}),
        ("POST /dataset/upload", {"datasetId": 999, "file": QUIZ}, 400),
        ("POST /dataset/upload", {"datasetId": "{dataset}", "file": File("empty.csv", b"")}, 400),
        ("POST /dataset/upload", {"datasetId": "{dataset}"}, 400),
        ("POST /ranking/comment", {"datasetId": "{dataset}", "comment": "Hard."}, 200, {"id": int}),
        ("POST /ranking/comment", {"llmId": "{llm}", "comment": "Yes.", "respond_to": "{llm_comment}"}, 200),
        ("POST /ranking/comment", {"llmId": 999, "comment": "Who?"}, 400),
        ("POST /ranking/comment", {"llmId": "{llm}"}, 400),
        ("GET /ranking/dataset_comment/{dataset}", None, 200, COMMENTS),
        ("GET /ranking/dataset_comment/999", None, 400),
        ("GET /ranking/llm_comment/{llm}", None, 200, COMMENTS),
        ("GET /ranking/llm_comment/999", None, 400),
        ("POST /ranking/like_dataset_comment", {"id": "{dataset_comment}"}, 200),
        ("POST /ranking/like_dataset_comment", {"id": 999}, 400),
        ("POST /ranking/like_llm_comment", {"id": "{llm_comment}"}, 200),
        ("POST /ranking/like_llm_comment", {"id": 999}, 400),
        ("POST /ranking/update", SCORE, 200),
        ("POST /ranking/update", SCORE | {"llmId": 999}, 400),
        ("POST /ranking/update", SCORE | {"credit": 101}, 400),
        ("POST /testing/battle_match", {"llmId": "{llm}"}, 200, {"llmId": int}),
        ("POST /testing/battle_match", {"llmId": 999}, 400),
        ("POST /testing/battle_result", BATTLE, 201),
        ("POST /testing/battle_result", BATTLE | {"winner": 2}, 400),
        ("POST /testing/battle_result", BATTLE | {"llm2": 999}, 400),
        ("POST /testing/create", WHOLE_MODEL, 201, {"llmId": int}),
        ("POST /testing/create", {"name": "a name alone"}, 201, {"llmId": int}),
        ("POST /testing/create", {}, 400),
        ("POST /testing/generate", PROMPT, 200, {"content": "A"}),
        ("POST /testing/generate", PROMPT | {"llmId": 999}, 400),
        ("POST /testing/generate", {"llmId": "{llm}"}, 400),
        ("POST /testing/testing", None, 200, {"runIds": [int]}),
        ("POST /testing/testing", CELL | {"style": "fill"}, 200, {"runIds": []}),
    ),
    *rows(
        "admin",
        ("DELETE /dataset/delete/{dataset}", None, 200),
        ("DELETE /dataset/delete/999", None, 400),
        ("PUT /dataset/update/{dataset}", {"name": "renamed"}, 200),
        ("PUT /dataset/update/999", {"name": "renamed"}, 404),
        ("PATCH /dataset/update/{dataset}", {"description": "Sums."}, 200),
        ("PATCH /dataset/update/999", {}, 404),
        ("POST /ranking/clear", CELL, 200),
        ("POST /ranking/clear", CELL | {"datasetId": 999}, 400),
        ("POST /ranking/clear", {}, 400),
        ("DELETE /testing/delete/{llm}", None, 200),
        ("DELETE /testing/delete/999", None, 400),
        ("PUT /testing/update/{llm}", WHOLE_MODEL, 200),
        ("PUT /testing/update/999", WHOLE_MODEL, 404),
        ("PATCH /testing/update/{llm}", {"license": "MIT"}, 200),
        ("PATCH /testing/update/999", {}, 404),
    ),
]
# A token dies with its user, so "no such user" is the 401 of every bad token.
UNREACHABLE = {("GET", "/user/retrieve_password", 400)}
REFUSED = {
    "stranger": {},
    "member": {"stranger": "User must be authorized."},
    "admin": {"stranger": "User must be authorized.", "member": "User must be admin."},
}


def assert_fits(found, wanted):
    if isinstance(wanted, dict):
        for key, inner in wanted.items():
            assert_fits(found[key], inner)
    elif isinstance(wanted, list) and wanted:
        assert_fits(found[0], wanted[0])
    elif isinstance(wanted, type):
        assert type(found) is wanted
    else:
        assert found == wanted


@pytest.mark.parametrize("row", TABLE, ids=str)
def test_the_reply_is_the_documents(world, row):
    for role, message in REFUSED[row.role].items():
        assert world.send(role, row.request, row.body, status=401).json["message"] == message
    reply = world.send(row.role, row.request, row.body, status=row.status)
    usual = {"message": "ok"} if row.status < 400 else {"message": str, "error": dict}
    assert_fits(reply.json, usual | world.fill(row.reply))


def test_only_an_admin_scores_an_objective_dataset(world):
    world.send("member", "POST /ranking/update", CELL | {"credit": 1})
    assert world.send("stranger", "POST /ranking/retrieve", CELL).json["credit"] == 50
    world.send("admin", "POST /ranking/update", CELL | {"credit": 1}, status=200)
    assert world.send("stranger", "POST /ranking/retrieve", CELL).json["credit"] == 1


def test_a_lone_model_has_no_opponent(member):
    reply = member.post("/testing/battle_match", {"llmId": member.add_model("alone")}, status=200)
    assert reply.json == {"message": "ok"}


def test_the_table_leaves_nothing_of_the_document_out(shared_data):
    listed = set()
    for section in (shared_data.parent / "spec" / "platform-api.md").read_text().split("\n#### "):
        if path := re.search(r"URL\*\*：`(\S+)`", section):
            for method in re.search(r"请求方式\*\*：(\S+)", section)[1].split("/"):
                listed |= {(method, path[1], int(status)) for status in re.findall(r"status=(\d+)", section)}
    covered = {(*re.sub(r"\{\w+\}|999", "<id>", row.request).split(), row.status) for row in TABLE}
    assert covered | UNREACHABLE == listed
