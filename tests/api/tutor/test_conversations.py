import threading
from uuid import UUID, uuid4

from sqlalchemy import func, select

from arena.core.db import db
from arena.tutor import queries
from arena.tutor.models import Conversation, Query
from tests.support.provider import error


def stored(app):
    with app.app_context():
        return [db.session.scalar(select(func.count()).select_from(table)) for table in (Conversation, Query)]


def test_a_conversation_starts_from_a_query_string_or_a_body(member, task, conversation, path):
    second = member.post("/conversations", {"task_id": task["task_id"].upper()}, status=201).json
    for started in (conversation, second):
        assert started.items() >= (task | {"messages": []}).items()
    assert UUID(conversation["conversation_id"]) != UUID(second["conversation_id"])
    assert UUID(conversation["user_id"]) == UUID(second["user_id"])
    assert member.get(path, status=200).json == conversation
    assert member.get("/conversations", status=200).json["data"] == [conversation, second]


def test_starting_needs_a_login_and_a_task(stranger, member, task):
    assert stranger.post("/conversations", task, status=401).json["detail"] == "User must be authorized."
    assert member.post("/conversations", {"task_id": uuid4()}, status=404).json["detail"] == "Task not found"
    for body in ({}, {"task_id": "seven"}, {"task_id": 7}, {"task_id": [1]}):
        assert "task_id" in member.post("/conversations", body, status=400).json["detail"]


def test_a_query_gets_a_reply_and_scores(member, model, judge, conversation, path, send):
    message = send("Example query")
    expected = {
        "user_id": conversation["user_id"],
        "conversation_id": conversation["conversation_id"],
        "query_text": "Example query",
        "response_text": "Reply to: Example query",
        "query_score": [1.3, 1.4, 1.5, 1.7],
        "comment": "Name your audience.",
    }
    assert message.items() >= expected.items()
    assert UUID(message["query_id"]) != UUID(message["response_id"])
    assert member.get(f"{path}/messages/{message['query_id']}", status=200).json == message
    assert member.get(path).json["messages"] == [message]


def test_the_model_gets_earlier_turns_and_only_the_judge_gets_the_task(model, judge, task, send):
    send("Draft it")
    send("Shorter")
    assert [(turn["role"], turn["content"]) for turn in model.requests[1].messages] == [
        ("user", "Draft it"),
        ("assistant", "Reply to: Draft it"),
        ("user", "Shorter"),
    ]
    for text in (task["description"], "Reply to: Draft it", "Shorter"):
        assert text in judge.requests[1].prompt


def test_a_turn_with_an_empty_reply_is_not_sent_again(model, judge, send):
    model.reply = " "
    send("First")
    send("Second")
    assert [turn["content"] for turn in model.requests[-1].messages] == ["Second"]


def test_reply_and_judging_overlap_and_hold_no_connection(app, model, judge, verdict, send):
    with app.app_context():
        pool = db.engine.pool
    held = []
    both_asked = threading.Barrier(2, lambda: held.append(pool.checkedout()), timeout=30)

    def when_both_are_asked(text):
        return lambda _request: (both_asked.wait(), text)[1]

    model.reply, judge.reply = when_both_are_asked("Hi"), when_both_are_asked(verdict(1, 2, 3, 4))
    assert send("Hello")["query_score"] == [1, 2, 3, 4]
    assert held == [0]


def test_an_empty_question_is_refused(member, path):
    for body in ({"query_text": ""}, {"query_text": " \n"}, {"query_text": None}, {}):
        assert member.put(f"{path}/messages", body, status=400).json["detail"] == "Question cannot be empty"


def test_queries_are_limited_in_length_and_number(monkeypatch, model, judge, send):
    assert "50000" in send("x" * 50_001, 400)["detail"]
    monkeypatch.setattr(queries, "MAX_QUERIES", 1)
    send("First")
    assert "Start a new one" in send("Second", 400)["detail"]
    assert len(model.requests) == 1


def test_with_no_model_the_error_says_so(send):
    assert "No model" in send("Hello", 400)["detail"]


def test_a_failed_reply_stores_nothing_and_does_not_wait_for_the_judge(member, model, judge, path, send):
    model.reply, judge.delay = error(401, "Incorrect API key"), 3600
    assert "API key" in send("Hello", 502)["detail"]
    assert member.get(path).json["messages"] == []


def test_what_is_someone_elses_is_not_found(
    admin, other_member, model, judge, task, conversation, path, send
):
    query_id = send("Mine")["query_id"]
    for outsider in (other_member, admin):
        replies = [
            outsider.get(path, status=404),
            outsider.get(f"{path}/messages/{query_id}", status=404),
            outsider.put(f"{path}/messages", {"query_text": "Hi"}, status=404),
            outsider.delete("/conversations", conversation, status=404),
        ]
        assert {reply.json["detail"] for reply in replies} == {"Conversation not found"}
        assert outsider.get("/conversations").json["data"] == []
        for feedback in ("criterion_1", "criterion_4", "calculate_metrics"):
            outsider.get(f"/feedback/{query_id}/{feedback}", status=404)


def test_a_query_is_found_only_in_its_own_conversation(member, model, judge, task, send):
    query_id = send("Mine")["query_id"]
    other = member.post("/conversations", task).json["conversation_id"]
    for missing in (query_id, uuid4(), "seven"):
        reply = member.get(f"/conversations/{other}/messages/{missing}", status=404)
        assert reply.json["detail"] == "Message not found"
    assert member.get("/conversations/seven", status=404).json["detail"] == "Conversation not found"


def test_deleting_returns_the_conversation_and_removes_its_queries(
    app, member, model, judge, conversation, send
):
    message = send("Hello")
    address = f"/conversations?conversation_id={conversation['conversation_id']}"
    assert member.delete(address, status=200).json == conversation | {"messages": [message]}
    assert member.delete(address, status=404).json["detail"] == "Conversation not found"
    assert stored(app) == [0, 0]


def test_a_conversation_deleted_during_the_call_stays_deleted(app, member, model, judge, conversation, send):
    model.reply = lambda _request: member.delete("/conversations", conversation).status
    assert send("Hello", 404)["detail"] == "Conversation not found"
    assert stored(app) == [0, 0]


def test_deleting_a_user_removes_their_conversations(app, member, model, judge, send):
    send("Hello")
    assert stored(app) == [1, 1]
    member.delete(f"/user/delete/{member.id}", status=200)
    assert stored(app) == [0, 0]
