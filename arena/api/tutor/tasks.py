"""The tutor's tasks."""

from arena.api.common.access import admin_required, current_user, public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import PageQuery, Values, listing
from arena.api.tutor.schemas import TaskChange, TaskSchema, with_detail
from arena.core.paging import Page
from arena.tutor import tasks
from arena.tutor.models import Task

blueprint = Blueprint(__name__, "/tasks", shape_error=with_detail)


@blueprint.get("")
@public
@blueprint.query(PageQuery)
@blueprint.response(200, listing(TaskSchema))
def list_tasks(query: Values) -> Page[Task]:
    """List the tasks"""
    return tasks.list_tasks(**query)


@blueprint.post("")
@admin_required
@blueprint.body(TaskSchema)
@blueprint.response(201, TaskSchema)
def create(body: Values) -> Task:
    """Add a task"""
    return tasks.create_task(current_user(), body)


@blueprint.get("/<task_id>")
@public
@blueprint.response(200, TaskSchema)
def retrieve(task_id: str) -> Task:
    """Show a task"""
    return tasks.get_task(task_id)


@blueprint.route("/<task_id>", methods=["PUT", "PATCH"])
@admin_required
@blueprint.body(TaskChange)
@blueprint.response(200, TaskSchema)
def update(body: Values, task_id: str) -> Task:
    """Change the fields that are sent"""
    return tasks.update_task(current_user(), task_id, body)


@blueprint.delete("/<task_id>")
@admin_required
@blueprint.response(200, TaskSchema)
def delete(task_id: str) -> Task:
    """Remove a task; its conversations stay"""
    return tasks.delete_task(current_user(), task_id)
