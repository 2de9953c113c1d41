"""The exercises that learners pick from."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from sqlalchemy import select

from arena.accounts import audit
from arena.accounts.models import User
from arena.core.db import db
from arena.core.errors import NotFound
from arena.core.paging import Page, paginate
from arena.tutor.models import Task, parse_uuid


def list_tasks(page: int | None = None, page_size: int = 100) -> Page[Task]:
    return paginate(select(Task).order_by(Task.id), page, page_size)


def get_task(task_id: str | UUID) -> Task:
    task = db.session.scalar(select(Task).filter_by(uuid=parse_uuid(task_id)))
    if task is None:
        raise NotFound("Task not found")
    return task


def create_task(admin: User, values: Mapping[str, Any]) -> Task:
    task = Task(**values)
    db.session.add(task)
    db.session.flush()
    audit.record(admin, "task.create", task_id=str(task.uuid), title=task.title)
    db.session.commit()
    return task


def update_task(admin: User, task_id: str, values: Mapping[str, Any]) -> Task:
    task = get_task(task_id)
    before = {name: getattr(task, name) for name, value in values.items() if getattr(task, name) != value}
    if before:
        for name in before:
            setattr(task, name, values[name])
        audit.record(admin, "task.update", task_id=str(task.uuid), title=task.title, before=before)
        db.session.commit()
    return task


def delete_task(admin: User, task_id: str) -> Task:
    task = get_task(task_id)
    db.session.delete(task)
    before = {"description": task.description, "keywords": task.keywords}
    audit.record(admin, "task.delete", task_id=str(task.uuid), title=task.title, before=before)
    db.session.commit()
    return task
