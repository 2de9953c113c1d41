"""A good request to every route of the API, about things that `member` owns, and who may make it.

A new route needs a line here. The walk, the query count and the fuzzer then cover it.
"""

from dataclasses import dataclass
from typing import Any

from tests.contract.world import PICTURE, QUIZ, File

ANYONE = ("stranger", "member", "other", "admin")
MEMBERS = ("member", "other", "admin")
OWNER_OR_ADMIN = ("member", "admin")
OWNER = ("member",)
ADMIN = ("admin",)


@dataclass(frozen=True)
class Route:
    request: str
    allowed: tuple[str, ...]
    body: Any = None
    # Its reply grows with the rows in the database.
    is_list: bool = False
    # What a member who is not allowed gets.
    refusal: int = 401

    def __str__(self):
        return self.request


def listing(request, allowed, body=None, **options):
    return Route(request, allowed, body, is_list=True, **options)


CELL = {"llmId": "{llm}", "datasetId": "{dataset}"}
RECIPE = {"system": "Be brief.", "checks": [{"type": "answer"}, {"type": "not-icontains", "value": "sorry"}]}
REPLIES = File("replies.csv", b"position,reply\n0,A\n")
PROFILE = {"username": "Ada", "password": "a new password", "mobile": "13600136000"}
SMS_CODE = {"mobile": "{mobile}", "verify_code": "{sms_code}"}
MODEL = {"name": "new model", "api_url": "{api_url}", "model_name": "new"}
PROMPT = {"llmId": "{llm}", "prompt": "Hello"}
BATTLE = {"llm1": "{llm}", "llm2": "{rival}", "winner": 1, "round": 1, "result": [{"question": "Why?"}]}
TRANSCRIPT = {"prompt": "Hi", "history": [["So?", "Yes."]], "tags": {"prompt": "q"}, "stop": ["END"]}
TURN = {"conversationRecordId": "{unasked_side}", "message": [{"role": "user", "content": "Hi"}]}
BLIND_VOTE = {
    "ratings": [
        {"conversationRecordId": "{side_a}", "rating": 1},
        {"conversationRecordId": "{side_b}", "rating": -1},
    ]
}
REPORTED_VOTE = {
    "prompt": "Why?",
    "completions": [
        {"content": "So.", "model_name": "{llm_name}"},
        {"content": "Thus.", "model_name": "{rival_name}"},
    ],
    "rating": 1,
}

USER = [
    Route("POST /user/register", ANYONE, PROFILE),
    Route(
        "POST /user/sign_up",
        ANYONE,
        {"username": "Ada", "password": "a password", "email": "ada@example.com"},
    ),
    Route("GET /user/rules", ANYONE),
    Route("POST /user/tokens", MEMBERS, {"name": "nightly"}),
    listing("GET /user/tokens", MEMBERS),
    Route("DELETE /user/tokens/{named_token}", OWNER, refusal=404),
    Route("POST /user/login", ANYONE, {"username": "{username}", "password": "{password}"}),
    Route("POST /user/login_with_verify_code", ANYONE, SMS_CODE),
    Route("POST /user/logout", MEMBERS),
    Route("POST /user/send_message", ANYONE, {"mobile": "{mobile}"}),
    Route("POST /user/send_email", ANYONE, {"email": "{email}"}),
    Route("POST /user/verify_code", ANYONE, SMS_CODE),
    Route("POST /user/verify_email", ANYONE, {"email": "{email}", "verify_code": "{email_code}"}),
    Route("POST /user/reset_password", ANYONE, SMS_CODE | {"password": "a new password"}),
    Route("GET /user/retrieve/{member}", ANYONE),
    Route("POST /user/find_user_by_name", ANYONE, {"username": "{username}"}),
    Route("GET /user/retrieve_password", MEMBERS),
    Route("PUT /user/update/{member}", OWNER_OR_ADMIN, PROFILE | {"password": "********"}),
    Route("PATCH /user/update/{member}", OWNER_OR_ADMIN, {"username": "Ada"}),
    Route("POST /user/update_avatar/{member}", OWNER_OR_ADMIN, {"avatar": PICTURE}),
    Route("POST /user/update_avatar", MEMBERS, {"file": PICTURE}),
    Route("POST /user/delete/{member}", OWNER_OR_ADMIN),
    Route("DELETE /user/delete/{member}", OWNER_OR_ADMIN),
    Route("POST /user/subscribe", MEMBERS, {"llmId": "{llm}"}),
    Route("POST /user/subscribe_llm", MEMBERS, {"llmId": "{llm}"}),
    Route("POST /user/subscribe_dataset", MEMBERS, {"datasetId": "{dataset}"}),
    listing("GET /user/list_subscription/{member}", ANYONE),
    listing("GET /user/list_llm_subscription/{member}", ANYONE),
    listing("GET /user/list_dataset_subscription/{member}", ANYONE),
    listing("GET /user/list_message", MEMBERS),
    Route("POST /user/create_message", MEMBERS, {"target": ["{member}"], "msg_content": {"about": "you"}}),
    Route("POST /user/create_message_to_admin", MEMBERS, {"msg": "See this.", "file": QUIZ}),
    Route("POST /user/check_message", OWNER, {"id": "{message}"}),
    Route("GET /user/message_file/{message}", OWNER),
    Route("DELETE /user/delete_message/{message}", OWNER),
]
DATASET = [
    Route("POST /dataset/create", MEMBERS, {"name": "new dataset", "tag": ["maths"]}),
    listing("GET /dataset/list", ANYONE),
    Route("GET /dataset/retrieve/{hidden}", ANYONE),
    Route("PUT /dataset/update/{dataset}", ADMIN, {"name": "renamed"}),
    Route("PATCH /dataset/update/{dataset}", ADMIN, {"description": "Sums."}),
    Route("POST /dataset/update_tag", MEMBERS, {"id": "{dataset}", "tag": ["maths"]}),
    Route("DELETE /dataset/delete/{dataset}", ADMIN),
    Route("DELETE /dataset/own/{dataset}", OWNER_OR_ADMIN),
    Route("POST /dataset/upload", OWNER_OR_ADMIN, {"datasetId": "{dataset}", "file": QUIZ}),
    Route("POST /dataset/inspect", MEMBERS, {"file": QUIZ}),
    Route("GET /dataset/checks", ANYONE),
    Route("GET /dataset/recipe/{dataset}", ANYONE),
    Route("GET /dataset/recipe/{hidden}", OWNER_OR_ADMIN),
    Route("PUT /dataset/recipe/{dataset}", OWNER_OR_ADMIN, RECIPE),
    Route("POST /dataset/recipe/{dataset}/preview", OWNER_OR_ADMIN, RECIPE),
    Route("GET /dataset/suspects/{dataset}", ANYONE),
    Route("GET /dataset/suspects/{hidden}", OWNER_OR_ADMIN),
    Route("DELETE /dataset/suspects/{dataset}/1", OWNER_OR_ADMIN),
    Route("POST /dataset/suspects/{dataset}/restore", OWNER_OR_ADMIN),
    Route("PATCH /dataset/item/{dataset}/1", OWNER_OR_ADMIN, {"answer": "B"}),
    listing("GET /dataset/preview/{dataset}", ANYONE),
    listing("GET /dataset/download/{dataset}", ANYONE),
    Route("GET /dataset/preview/{hidden}", OWNER_OR_ADMIN),
    Route("GET /dataset/download/{hidden}", OWNER_OR_ADMIN),
]
RANKING = [
    listing("GET /ranking/list", ANYONE),
    listing("GET /ranking/leaderboard", ANYONE),
    listing("GET /ranking/average_list", ANYONE),
    listing("GET /ranking/average_list?by=llm", ANYONE),
    Route("GET /ranking/average/{dataset}", ANYONE),
    Route("POST /ranking/retrieve", ANYONE, CELL),
    listing("POST /ranking/list_selected_credit", ANYONE, {"datasetId": "{dataset}"}),
    listing("GET /ranking/history?llmId={llm}&datasetId={essays}", ANYONE),
    listing("GET /ranking/compare?datasetId={dataset}&llm1={llm}&llm2={rival}", ANYONE),
    Route("GET /ranking/decision?datasetId={dataset}&llmId={llm}&llmId={rival}", ANYONE),
    Route("GET /ranking/report?datasetId={dataset}&llmId={llm}&llmId={rival}", ANYONE),
    Route("POST /ranking/update", MEMBERS, {"llmId": "{llm}", "datasetId": "{essays}", "credit": 80}),
    Route("POST /ranking/clear", ADMIN, CELL),
    listing("GET /ranking/arena", ANYONE),
    listing("GET /ranking/arena?style_control=true", ANYONE),
    listing("GET /ranking/arena/head_to_head", ANYONE),
    Route("POST /ranking/comment", MEMBERS, {"llmId": "{llm}", "comment": "Fast."}),
    listing("GET /ranking/llm_comment/{llm}", MEMBERS),
    listing("GET /ranking/dataset_comment/{dataset}", MEMBERS),
    Route("POST /ranking/like_llm_comment", MEMBERS, {"id": "{llm_comment}"}),
    Route("POST /ranking/like_dataset_comment", MEMBERS, {"id": "{dataset_comment}"}),
    Route("POST /ranking/delete_comment/{llm_comment}", OWNER_OR_ADMIN),
    Route("DELETE /ranking/delete_comment/{dataset_comment}", OWNER_OR_ADMIN),
]
TESTING = [
    Route("POST /testing/create", MEMBERS, MODEL),
    listing("GET /testing/list", ANYONE),
    Route("GET /testing/retrieve/{llm}", ANYONE),
    Route("PUT /testing/update/{llm}", ADMIN, MODEL),
    Route("PATCH /testing/update/{llm}", ADMIN, {"api_headers": {"X-Team": "a"}}),
    Route("DELETE /testing/delete/{llm}", ADMIN),
    Route("PUT /testing/own/{llm}/key", OWNER_OR_ADMIN, {"api_key": "sk-another-key"}),
    Route("DELETE /testing/own/{llm}", OWNER_OR_ADMIN),
    Route("POST /testing/upload", OWNER_OR_ADMIN, {"llmId": "{llm}", "file": PICTURE}),
    Route("GET /testing/presets", ANYONE),
    Route("POST /testing/check", MEMBERS, {"llmId": "{llm}"}),
    Route("POST /testing/discover", ADMIN, {"api_url": "{base_url}", "add": ["offered"]}),
    Route("POST /testing/generate", MEMBERS, PROMPT),
    Route("POST /testing/stream_generate", MEMBERS, PROMPT),
    Route("POST /testing/testing", MEMBERS, CELL),
    Route("POST /testing/test", MEMBERS, {"dry_run": True}),
    listing("GET /testing/runs", ANYONE),
    Route("POST /testing/import", OWNER_OR_ADMIN, CELL | {"file": REPLIES}),
    Route("GET /testing/run/{run}", ANYONE),
    listing("GET /testing/run/{run}/items", ANYONE),
    listing("GET /testing/run/{run}/items?format=csv", ANYONE),
    Route("GET /testing/run/{active_run}/items", OWNER_OR_ADMIN),
    Route("GET /testing/run/{run}/wavering", ANYONE),
    Route("GET /testing/run/{active_run}/wavering", OWNER_OR_ADMIN),
    Route("POST /testing/run/{active_run}/cancel", OWNER_OR_ADMIN),
    Route("POST /testing/race", MEMBERS, {"datasetId": "{dataset}", "llmIds": ["{llm}", "{rival}"]}),
    Route("GET /testing/races?datasetId={raced}", ANYONE),
    Route("GET /testing/race/{race}", ANYONE),
    Route("POST /testing/race/{race}/cancel", OWNER_OR_ADMIN),
    Route("GET /testing/run/{essay_run}/review", MEMBERS),
    Route("POST /testing/run/{essay_run}/review", MEMBERS, {"position": 0, "score": 80}),
    Route("GET /testing/run/{essay_run}/reviews", ANYONE),
    Route("GET /testing/run/{active_run}/reviews", OWNER_OR_ADMIN),
    Route("DELETE /testing/run/{essay_run}/reviews?userId={member}", OWNER_OR_ADMIN),
    Route("POST /testing/run/{run}/retry", OWNER_OR_ADMIN),
    Route("POST /testing/run/{run}/regrade", OWNER_OR_ADMIN),
    Route("POST /testing/battle_match", MEMBERS, {"llmId": "{llm}"}),
    Route("POST /testing/battle_result", MEMBERS, BATTLE),
    listing("POST /testing/battle_history", ANYONE, {"llm": "{llm}"}),
]
CHAT = [
    Route("POST /api/chat/initiate", MEMBERS),
    Route("POST /api/chat/initiate", MEMBERS, {"datasetId": "{dataset}"}),
    Route(
        "POST /testing/judge_battles",
        OWNER_OR_ADMIN,
        {"datasetId": "{dataset}", "judgeId": 1, "dry_run": True},
    ),
    Route("GET /testing/judge_battles?datasetId={dataset}", ANYONE),
    Route("GET /testing/judge_battles?datasetId={hidden}", OWNER_OR_ADMIN),
    Route("POST /testing/judge_battles/{judging}/cancel", OWNER_OR_ADMIN),
    Route("GET /ranking/arena?datasetId={dataset}", ANYONE),
    Route("POST /api/chat/", OWNER, TURN),
    Route("POST /api/rating", OWNER, BLIND_VOTE),
    Route("POST /api/rating", MEMBERS, REPORTED_VOTE),
    listing("GET /api/rating/export", MEMBERS),
    listing("GET /api/rating/export?format=preferences", MEMBERS),
    listing("GET /api/rating/model?model_name={llm_name}", MEMBERS),
    Route("GET /api/rating/model/average?model_name={llm_name}", MEMBERS),
    listing("GET /api/rating/ranking", MEMBERS),
    listing("GET /api/conversation/export", MEMBERS),
]
PROMPTING = [
    Route("POST /auth/connect", ANYONE, {"metadata": {"app": "demo"}}),
    Route("POST /prompt/generate", MEMBERS, TRANSCRIPT),
    Route("POST /prompt/generate/stream", MEMBERS, TRANSCRIPT),
]
TUTOR = [
    listing("GET /tasks", ANYONE),
    Route("GET /tasks/{task}", ANYONE),
    Route("POST /tasks", ADMIN, {"title": "new task", "keywords": ["tone"]}),
    Route("PUT /tasks/{task}", ADMIN, {"title": "renamed"}),
    Route("PATCH /tasks/{task}", ADMIN, {"description": "Be brief."}),
    Route("DELETE /tasks/{task}", ADMIN),
    Route("POST /conversations?task_id={task}", MEMBERS),
    listing("GET /conversations", MEMBERS),
    listing("GET /conversations/{conversation}", OWNER, refusal=404),
    Route("DELETE /conversations?conversation_id={conversation}", OWNER, refusal=404),
    Route("PUT /conversations/{conversation}/messages", OWNER, {"query_text": "Help."}, refusal=404),
    Route("GET /conversations/{conversation}/messages/{query}", OWNER, refusal=404),
    *(Route(f"GET /feedback/{{query}}/criterion_{n}", OWNER, refusal=404) for n in range(1, 5)),
    Route("GET /feedback/{query}/calculate_metrics", OWNER, refusal=404),
]
SERVICE = [
    Route("GET /admin/rules", ADMIN),
    listing("GET /admin/audit", ADMIN),
    listing("GET /admin/voters", ADMIN),
    *(Route(f"POST /admin/voters/{{voter}}/{ruling}", ADMIN) for ruling in ("void", "restore", "recheck")),
    Route("GET /media/default.png", ANYONE),
    Route("GET /openapi.json", ANYONE),
    *(Route(f"GET {path}", ANYONE) for path in ("/", "/web/main.js", "/docs", "/docs/swagger-ui.css")),
    Route("POST /markdown", MEMBERS, {"text": "**Bold**"}),
    Route("GET /healthz", ANYONE),
    Route("GET /readyz", ANYONE),
    Route("GET /metrics", ADMIN),
]
ROUTES = [*USER, *DATASET, *RANKING, *TESTING, *CHAT, *PROMPTING, *TUTOR, *SERVICE]
READS = [route for route in ROUTES if route.is_list or route.request.startswith("GET")]
