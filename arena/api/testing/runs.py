"""Testing models on datasets, and reading what came of it."""

from arena.api.common.access import current_user, jwt, public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Values, listing
from arena.api.common.turns import one_at_a_time
from arena.api.testing.runs_schemas import (
    RunQuery,
    RunReply,
    RunSchema,
    TestReply,
    TestRequest,
)
from arena.core.errors import NotFound
from arena.core.paging import Page
from arena.leaderboard.cells import unscored
from arena.runs import control, planning, reports
from arena.runs.models import Run

blueprint = Blueprint(__name__, "/testing")


@blueprint.post("/testing")
@blueprint.post("/test")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.body(TestRequest, required=False)
@blueprint.response(200, TestReply)
@one_at_a_time
def start(body: Values) -> control.Started | planning.Plan:
    """Test a cell, a row, a column or the whole table"""
    pairs = planning.select_pairs(body.pop("llm_id", None), body.pop("dataset_id", None))
    if body.pop("style", None) == "fill":
        pairs = unscored(pairs)
    act = planning.plan_runs if body.pop("dry_run", False) else control.start_runs
    return act(current_user(), pairs, planning.Options(**body))


@blueprint.get("/runs")
@public
@blueprint.query(RunQuery)
@blueprint.response(200, listing(RunSchema))
def list_runs(query: Values) -> Page[Run]:
    """List runs"""
    return reports.list_runs(**query)


@blueprint.get("/run/<id:run_id>")
@public
@blueprint.response(200, RunReply)
def retrieve(run_id: int) -> Run:
    """A run's progress or score"""
    return reports.get_run(run_id)


@blueprint.post("/run/<id:run_id>/cancel")
@jwt
@blueprint.response(200, RunReply)
def cancel(run_id: int) -> Run:
    """Stop a run and keep its replies"""
    return control.cancel(current_user(), run_id)


@blueprint.post("/run/<id:run_id>/retry")
@jwt
@blueprint.response(200, RunReply)
@one_at_a_time
def retry(run_id: int) -> Run:
    """Ask again only what has no reply"""
    return control.retry(current_user(), run_id)


@blueprint.post("/run/<id:run_id>/regrade")
@jwt
@blueprint.response(200, RunReply)
@one_at_a_time
def regrade(run_id: int) -> Run:
    """Grade the stored replies again, asking the model nothing"""
    return control.regrade(current_user(), run_id)
