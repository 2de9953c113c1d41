"""Testing models on datasets, and reading what came of it."""

import json
from collections.abc import Iterator
from itertools import chain

from flask import Response, stream_with_context

from arena.api.common.access import current_user, jwt, optional_user, public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Values, listing
from arena.api.testing.runs_schemas import (
    ItemQuery,
    RunItemSchema,
    RunQuery,
    RunReply,
    RunSchema,
    TestReply,
    TestRequest,
)
from arena.core.errors import NotFound
from arena.core.paging import Page
from arena.core.spreadsheet import csv_lines
from arena.leaderboard.cells import unscored
from arena.runs import control, planning, reports
from arena.runs.models import Run

blueprint = Blueprint(__name__, "/testing")

_EXPORT_TYPES = {"csv": "text/csv", "jsonl": "application/x-ndjson"}
_TEXT = {"type": "string"}


@blueprint.post("/testing")
@blueprint.post("/test")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.body(TestRequest, required=False)
@blueprint.response(200, TestReply)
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


@blueprint.get("/run/<id:run_id>/items")
@public
@blueprint.query(ItemQuery)
@blueprint.response(200, listing(RunItemSchema))
@blueprint.alt_response(200, schema=_TEXT, content_type=_EXPORT_TYPES["csv"])
@blueprint.alt_response(200, schema=_TEXT, content_type=_EXPORT_TYPES["jsonl"])
def list_items(query: Values, run_id: int) -> Page[reports.Trace] | Response:
    """Each question with its prompt, its reply and the answer that we read"""
    page, page_size, extension = query.pop("page"), query.pop("page_size"), query.pop("format", None)
    if extension is None:
        return reports.list_traces(optional_user(), run_id, page, page_size, **query)
    items = map(RunItemSchema().dump, reports.all_traces(optional_user(), run_id, **query))
    lines = _as_csv(items) if extension == "csv" else (json.dumps(item) + "\n" for item in items)
    headers = {"Content-Disposition": f'attachment; filename="run-{run_id}.{extension}"'}
    return Response(stream_with_context(lines), mimetype=_EXPORT_TYPES[extension], headers=headers)


@blueprint.post("/run/<id:run_id>/cancel")
@jwt
@blueprint.response(200, RunReply)
def cancel(run_id: int) -> Run:
    """Stop a run and keep its replies"""
    return control.cancel(current_user(), run_id)


@blueprint.post("/run/<id:run_id>/retry")
@jwt
@blueprint.response(200, RunReply)
def retry(run_id: int) -> Run:
    """Ask again only what has no reply"""
    return control.retry(current_user(), run_id)


@blueprint.post("/run/<id:run_id>/regrade")
@jwt
@blueprint.response(200, RunReply)
def regrade(run_id: int) -> Run:
    """Grade the stored replies again, asking the model nothing"""
    return control.regrade(current_user(), run_id)


def _as_csv(items: Iterator[Values]) -> Iterator[str]:
    def cell(value: object) -> object:
        return json.dumps(value, ensure_ascii=False) if isinstance(value, list) else value

    rows = ([cell(value) for value in item.values()] for item in items)
    # Excel reads UTF-8 only after a byte-order mark.
    return chain("\ufeff", csv_lines(chain([list(RunItemSchema().fields)], rows)))
