from uuid import UUID, uuid4

from sqlalchemy import select

from arena.accounts.models import AuditEntry
from arena.core.db import db
from arena.instance import prepare


def test_a_new_instance_has_five_tasks(stranger):
    tasks = stranger.get("/tasks", status=200).json["data"]
    assert len({UUID(task["task_id"]) for task in tasks}) == 5
    for task in tasks:
        assert task.keys() == {"task_id", "title", "description", "keywords"}
        assert all(task.values())


def test_an_admin_adds_changes_and_removes_a_task_on_the_record(app, admin, stranger):
    task = admin.post("/tasks", {"title": "写一首诗", "keywords": ["诗"]}, status=201).json
    path = f"/tasks/{task['task_id']}"
    assert stranger.get("/tasks").json["data"][-1] == task

    admin.patch(path, {"description": "Four lines."}, status=200)
    whole = stranger.get(path, status=200).json
    assert whole == task | {"description": "Four lines."}
    assert admin.put(path, whole | {"keywords": []}, status=200).json["keywords"] == []

    admin.delete(path, status=200)
    assert stranger.get(path, status=404).json["detail"] == "Task not found"
    with app.app_context():
        entries = db.session.scalars(select(AuditEntry).order_by(AuditEntry.id)).all()
    assert [entry.action for entry in entries] == ["task.create", "task.update", "task.update", "task.delete"]
    assert {(entry.actor_id, entry.detail["task_id"]) for entry in entries} == {(admin.id, task["task_id"])}
    assert entries[2].detail["before"] == {"keywords": ["诗"]}


def test_members_cannot_change_tasks(member, task):
    path = f"/tasks/{task['task_id']}"
    for method, target in [("POST", "/tasks"), ("PUT", path), ("PATCH", path), ("DELETE", path)]:
        member.request(method, target, {"title": "Mine"}, status=401)
    assert member.get(path).json == task


def test_a_bad_task_is_refused(admin):
    for field, value in [("title", None), ("title", " "), ("keywords", "a"), ("keywords", ["a"] * 21)]:
        reply = admin.post("/tasks", {"title": "Good", field: value}, status=400).json
        assert list(reply["error"]) == [field]
        assert field in reply["detail"]


def test_an_unknown_task_is_not_found(admin):
    admin.patch(f"/tasks/{uuid4()}", {"title": "t"}, status=404)
    admin.delete("/tasks/7", status=404)


def test_a_removed_starter_task_stays_removed(app, admin, task):
    admin.delete(f"/tasks/{task['task_id']}", status=200)
    prepare(app)
    assert len(admin.get("/tasks").json["data"]) == 4


def test_a_conversation_keeps_the_task_that_it_began_with(admin, member, model, judge, task, path, send):
    admin.patch(f"/tasks/{task['task_id']}", {"description": "Something else"}, status=200)
    admin.delete(f"/tasks/{task['task_id']}", status=200)
    send("Write the email.")
    assert task["description"] in judge.requests[0].prompt
    assert member.get(path).json.items() >= task.items()
