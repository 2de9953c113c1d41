"""What the routes of runs take and give."""

from typing import Any

from marshmallow import fields, validate

from arena.api.common.schemas import Id, Ok, PageQuery, Schema, Text, UserId, Whole, interval_field
from arena.runs.models import Outcome, Run, Status
from arena.runs.reports import Trace, seconds_left

MAX_SHOTS = 50


def _about(description: str) -> dict[str, str]:
    return {"description": description}


class TestRequest(Schema):
    llm_id = Id(data_key="llmId", metadata=_about("Absent: every model."))
    dataset_id = Id(data_key="datasetId", metadata=_about("Absent: every dataset."))
    style = Text(
        validate=validate.OneOf(["fill", "all"]), metadata=_about("`fill`: only cells with no score.")
    )
    template = Text(metadata=_about("A prompt with `{question}`, and perhaps `{choices}` and others."))
    examples_dataset_id = Id(
        data_key="examplesDatasetId", metadata=_about("The source of few-shot examples.")
    )
    shots = Whole(0, MAX_SHOTS, metadata=_about("How many examples; 5 if absent."))
    limit = Whole(1, metadata=_about("A trial on this many questions, which leaves the cell alone."))
    seed = Whole(metadata=_about("Picks the trial's questions."))
    dry_run = fields.Boolean(metadata=_about("Count the calls and the time, and start nothing."))


class SkippedCell(Schema):
    llm_id = Id(data_key="llmId")
    dataset_id = Id(data_key="datasetId")
    reason = fields.String()


class PlannedRun(Schema):
    llm_id = Id(attribute="run.llm_id", data_key="llmId")
    dataset_id = Id(attribute="run.dataset_id", data_key="datasetId")
    calls = fields.Integer()
    judge_calls = fields.Integer()
    seconds = fields.Float(allow_none=True)


class TestReply(Ok):
    run_ids = fields.List(Id(), data_key="runIds", dump_default=list, required=True)
    skipped = fields.List(fields.Nested(SkippedCell), required=True)
    runs = fields.List(fields.Nested(PlannedRun), data_key="plan", metadata=_about("Of a dry run."))
    calls = fields.Integer(metadata=_about("Of a dry run."))
    seconds = fields.Float(allow_none=True, metadata=_about("Of a dry run: the time at `api_RPM`, if set."))


class SubjectScore(Schema):
    subject = fields.String()
    total = fields.Integer()
    correct = fields.Integer()
    judged = fields.Integer()
    credit = fields.Float(allow_none=True)
    interval = interval_field()


class RunSettings(Schema):
    model_name = fields.String(allow_none=True)
    temperature = fields.Float(allow_none=True, metadata=_about("Null where we sent none of our own."))
    custom_template = fields.Boolean()
    examples_dataset_id = Id(data_key="examplesDatasetId", allow_none=True)
    shots = fields.Integer()
    limit = fields.Integer(allow_none=True)
    seed = fields.Integer()

    def get_attribute(self, obj: Run, attr: str, default: Any) -> Any:
        return obj.custom_template is not None if attr == "custom_template" else getattr(obj, attr)


def _count(outcome: Outcome) -> fields.Integer:
    return fields.Integer(attribute=f"counts.{outcome}", dump_default=0)


class RunSchema(Schema):
    id = Id()
    llm_id = Id(data_key="llmId")
    llm_name = fields.String(attribute="llm.name")
    dataset_id = Id(data_key="datasetId")
    dataset_name = fields.String(attribute="dataset.name")
    author = UserId(attribute="author_id")
    status = fields.String(validate=validate.OneOf(list(map(str, Status))))
    subjective = fields.Boolean()
    counts_for_cell = fields.Boolean()
    stale = fields.Boolean(metadata=_about("The dataset has newer content than this run was asked."))
    total = fields.Integer()
    completed = fields.Integer()
    correct = _count(Outcome.CORRECT)
    wrong = _count(Outcome.WRONG)
    unparsed = _count(Outcome.UNPARSED)
    truncated = _count(Outcome.TRUNCATED)
    refused = _count(Outcome.REFUSED)
    failed = _count(Outcome.FAILED)
    answered = _count(Outcome.ANSWERED)
    credit = fields.Float(allow_none=True)
    interval = interval_field()
    subjects = fields.List(fields.Nested(SubjectScore))
    judge_id = Id(data_key="judgeId", allow_none=True)
    judge_name = fields.String(allow_none=True)
    judged = fields.Integer()
    self_judged = fields.Boolean()
    input_tokens = fields.Integer()
    output_tokens = fields.Integer()
    cost = fields.Float(allow_none=True)
    seconds_left = fields.Function(seconds_left, allow_none=True, metadata={"type": "number"})
    warning = fields.String(allow_none=True)
    error = fields.String(allow_none=True)
    template = fields.String()
    settings = fields.Nested(RunSettings)
    add_time = fields.DateTime()
    started_at = fields.DateTime(allow_none=True)
    finished_at = fields.DateTime(allow_none=True)

    def get_attribute(self, obj: Run, attr: str, default: Any) -> Any:
        return obj if attr == "settings" else super().get_attribute(obj, attr, default)


class RunReply(Ok, RunSchema):
    pass


class RunQuery(PageQuery):
    page = Whole(1, load_default=1)
    llm_id = Id(data_key="llmId")
    dataset_id = Id(data_key="datasetId")
    status = Text(validate=validate.OneOf(list(map(str, Status))))
    newest_first = fields.Boolean()


class ItemQuery(PageQuery):
    page = Whole(1, load_default=1)
    outcome = Text(validate=validate.OneOf(list(map(str, Outcome))))
    subject = Text()
    format = Text(validate=validate.OneOf(["csv", "jsonl"]), metadata=_about("Export every matching item."))


class SentMessage(Schema):
    role = fields.String()
    content = fields.String()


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

    def get_attribute(self, obj: Trace, attr: str, default: Any) -> Any:
        match attr:
            case "expected":
                return obj.item.answers
            case "prompt":
                return obj.result.messages[-1][1]
            case "messages":
                return [{"role": role, "content": content} for role, content in obj.result.messages]
            case "kind" | "question" | "choices" | "example" | "follow_ups":
                return getattr(obj.item, attr)
        return getattr(obj.result, attr)
