"""The replies behind a run's score: reading them, and bringing in replies that were made elsewhere."""

import json
from collections.abc import Iterator
from itertools import chain
from typing import Any

from flask import Response, stream_with_context
from marshmallow import fields, validate

from arena.api.common.access import current_user, jwt, optional_user, public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Id, Ok, PageQuery, Schema, Text, Upload, Values, Whole, listing
from arena.api.common.turns import one_at_a_time
from arena.checks.summary import VERDICT_FILTERS
from arena.core.errors import NotFound
from arena.core.paging import Page
from arena.core.spreadsheet import csv_lines
from arena.readers import MAX_BYTES
from arena.runs import importing, reports
from arena.runs.models import Outcome, verdicts_of
from arena.runs.reports import Trace

blueprint = Blueprint(__name__, "/testing")

_EXPORT_TYPES = {"csv": "text/csv", "jsonl": "application/x-ndjson"}
_TEXT = {"type": "string"}


def _about(description: str) -> dict[str, str]:
    return {"description": description}


class ItemQuery(PageQuery):
    page = Whole(1, load_default=1)
    outcome = Text(validate=validate.OneOf(list(map(str, Outcome))))
    subject = Text()
    position = Whole()
    unsure = fields.Boolean()
    failed_check = Text(metadata=_about("The replies that failed the check of this name."))
    expected = Text(metadata=_about("With `read`, one cell of the confusion matrix."))
    read = Text()
    wrong_field = Text(metadata=_about("The replies that got this field wrong."))
    format = Text(validate=validate.OneOf(["csv", "jsonl"]), metadata=_about("Export every matching item."))


class SentMessage(Schema):
    role = fields.String()
    content = fields.String()


class CheckVerdict(Schema):
    type = fields.String()
    name = fields.String()
    passed = fields.Boolean(allow_none=True, metadata=_about("Null where the check was not carried out."))
    reason = fields.String()
    unsure = fields.Boolean(dump_default=False)
    detail = fields.Raw(metadata=_about("For `fields`, whether each field is right."))


class ToolCallSchema(Schema):
    name = fields.String()
    arguments = fields.Raw(allow_none=True)


class RunItemSchema(Schema):
    position = fields.Integer(metadata=_about("The item's place in the dataset, from 0."))
    subject = fields.String()
    kind = fields.String()
    question = fields.String()
    choices = fields.List(fields.String())
    expected = fields.List(fields.String(), metadata=_about("The right letters, or each accepted answer."))
    example = fields.String()
    prompt = fields.String(metadata=_about("The last of `messages`."))
    messages = fields.List(fields.Nested(SentMessage))
    reply = fields.String(allow_none=True)
    follow_ups = fields.List(fields.String())
    later_replies = fields.List(fields.String())
    reasoning = fields.String(allow_none=True)
    answer = fields.String(allow_none=True, metadata=_about("What we read from the reply."))
    outcome = fields.String()
    finish_reason = fields.String(allow_none=True)
    input_tokens = fields.Integer(allow_none=True)
    output_tokens = fields.Integer(allow_none=True)
    latency = fields.Float(allow_none=True, metadata=_about("Seconds."))
    cost = fields.Float(allow_none=True)
    error = fields.String(allow_none=True)
    judge_score = fields.Float(allow_none=True)
    judge_reason = fields.String(allow_none=True)
    repeat = fields.Integer(metadata=_about("From 0."))
    checks = fields.List(fields.Nested(CheckVerdict))
    unsure = fields.Boolean()
    reused = fields.Boolean()
    served_model = fields.String(allow_none=True)
    tool_calls = fields.List(fields.Nested(ToolCallSchema))

    def get_attribute(self, obj: Trace, attr: str, default: Any) -> Any:
        match attr:
            case "expected":
                return obj.item.answers
            case "prompt":
                return obj.result.messages[-1][1]
            case "messages":
                return [{"role": role, "content": content} for role, content in obj.result.messages]
            case "checks":
                return verdicts_of(obj.result.checks, obj.result.outcome)
            case "tool_calls":
                return [{"name": name, "arguments": given} for name, given in obj.result.tool_calls or ()]
            case "kind" | "question" | "choices" | "example" | "follow_ups":
                return getattr(obj.item, attr)
        return getattr(obj.result, attr)


class ReplyUpload(Schema):
    file = Upload(required=True)
    llm_id = Id(data_key="llmId", required=True)
    dataset_id = Id(data_key="datasetId", required=True)
    column = Text(200, metadata=_about("The column of replies, where it is not called `reply` or the like."))
    encoding = Text(40, strip=True)


class RepliesImported(Ok):
    run_id = Id(data_key="runId", required=True)
    run_ids = fields.List(
        Id(), data_key="runIds", required=True, metadata=_about("The same, as a test gives it.")
    )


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
        # A filter on verdicts reads the whole run.
        read = one_at_a_time(reports.list_traces) if query.keys() & VERDICT_FILTERS else reports.list_traces
        return read(optional_user(), run_id, page, page_size, **query)
    items = map(RunItemSchema().dump, reports.all_traces(optional_user(), run_id, **query))
    lines = _as_csv(items) if extension == "csv" else (json.dumps(item) + "\n" for item in items)
    headers = {"Content-Disposition": f'attachment; filename="run-{run_id}.{extension}"'}
    return Response(stream_with_context(lines), mimetype=_EXPORT_TYPES[extension], headers=headers)


@blueprint.post("/import")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.upload(ReplyUpload, max_bytes=MAX_BYTES)
@blueprint.response(200, RepliesImported)
@one_at_a_time
def import_replies(body: Values) -> Values:
    """Score replies that were made elsewhere, as the model's author or an admin"""
    file = body.pop("file")
    run_id = importing.import_file(current_user(), data=file.read(), filename=file.filename or "", **body)
    return {"run_id": run_id, "run_ids": [run_id]}


def _as_csv(items: Iterator[Values]) -> Iterator[str]:
    def cell(value: object) -> object:
        return json.dumps(value, ensure_ascii=False) if isinstance(value, list) else value

    rows = ([cell(value) for value in item.values()] for item in items)
    # Excel reads UTF-8 only after a byte-order mark.
    return chain("\ufeff", csv_lines(chain([list(RunItemSchema().fields)], rows)))
