"""What the routes of runs take and give."""

from typing import Any

from flask import has_request_context
from marshmallow import fields, post_dump, validate

from arena.api.common.access import optional_user
from arena.api.common.schemas import (
    CorrectedScore,
    Id,
    Ok,
    PageQuery,
    Schema,
    Text,
    UserId,
    Values,
    Whole,
    interval_field,
    notices_field,
)
from arena.core.notices import records
from arena.runs.eligibility import may_read_as_loaded
from arena.runs.models import Outcome, Run, Status
from arena.runs.reports import seconds_left

MAX_SHOTS = 50
MAX_REPEATS = 100
# The figures that tell nothing of a hidden dataset's questions, keys or recipe. Any other is withheld.
_PUBLIC_FIGURES = {"macro_f1", "latency_p50", "latency_p95", "served_models", "empty", "cost_whole"}
_PUBLIC_FIGURES |= {"pass_any", "pass_all", "pass_at_k", "wavering"}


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
    repeats = Whole(1, MAX_REPEATS, metadata=_about("Ask each question this often."))
    reuse = fields.Boolean(
        metadata=_about("Take stored replies to the same messages, and ask only the rest.")
    )
    recipe = fields.Dict(metadata=_about("For a trial: a recipe to try, which is not saved."))
    dry_run = fields.Boolean(metadata=_about("Count the calls and the time, and start nothing."))


class SkippedCell(Schema):
    llm_id = Id(data_key="llmId")
    dataset_id = Id(data_key="datasetId")
    reason = fields.String()


class PlannedRun(Schema):
    llm_id = Id(attribute="run.llm_id", data_key="llmId")
    dataset_id = Id(attribute="run.dataset_id", data_key="datasetId")
    calls = fields.Integer()
    judge_calls = fields.Integer(metadata=_about("At most."))
    reused = fields.Integer()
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


class Share(Schema):
    total = fields.Integer()
    correct = fields.Integer()
    credit = fields.Float(allow_none=True)
    interval = interval_field()


class CheckShare(Share):
    name = fields.String()
    type = fields.String()


class FieldShare(Share):
    field = fields.String()


class LabelScore(Schema):
    label = fields.String()
    total = fields.Integer()
    precision = fields.Float()
    recall = fields.Float()
    f1 = fields.Float()


class PassAtK(Schema):
    k = fields.Integer()
    credit = fields.Float()


class RunFigures(Schema):
    """What a scored run's `figures` hold. One that no field here names is served all the same."""

    checks = fields.List(fields.Nested(CheckShare), dump_default=list)
    latency_p50 = fields.Float(allow_none=True, dump_default=None, metadata=_about("Seconds."))
    latency_p95 = fields.Float(allow_none=True, dump_default=None)
    served_models = fields.List(fields.String(), dump_default=list)
    empty = fields.Integer(dump_default=0, metadata=_about("Replies with neither text nor a call of a tool."))
    cost_whole = fields.Boolean(
        allow_none=True, dump_default=None, metadata=_about("False where `cost` leaves replies out.")
    )
    pass_any = fields.Float(metadata=_about("With repeats: the questions that passed once or more, of 100."))
    pass_all = fields.Float(metadata=_about("With repeats: the questions that always passed, of 100."))
    pass_at_k = fields.List(
        fields.Nested(PassAtK), metadata=_about("The chance that one of k replies passes.")
    )
    wavering = fields.Integer(metadata=_about("On how many questions the repeats disagree."))
    macro_f1 = fields.Float()
    labels = fields.List(fields.Nested(LabelScore))
    confusion = fields.Dict(
        metadata=_about("By expected label, then by the label that was read, or `(none)`.")
    )
    by_field = fields.List(fields.Nested(FieldShare), data_key="fields")
    instructions = fields.Dict(
        metadata=_about("Strict and loose shares, by prompt and instruction; `kinds`.")
    )
    tool_calls = fields.Dict(metadata=_about("`faults`, and the share of each of the `tools`."))
    tests = fields.Dict(metadata=_about("How many `passed`, `failed`, met a `limit` or had `no_code`."))


class RunSettings(Schema):
    model_name = fields.String(allow_none=True)
    temperature = fields.Float(
        allow_none=True, metadata=_about("Null where none was sent, or the provider ignores it.")
    )
    custom_template = fields.Boolean()
    examples_dataset_id = Id(data_key="examplesDatasetId", allow_none=True)
    shots = fields.Integer()
    limit = fields.Integer(allow_none=True)
    seed = fields.Integer()
    repeats = fields.Integer()
    reuse = fields.Boolean()

    def get_attribute(self, obj: Run, attr: str, default: Any) -> Any:
        return obj.custom_template is not None if attr == "custom_template" else getattr(obj, attr)


def _count(outcome: Outcome) -> fields.Integer:
    return fields.Integer(attribute=f"counts.{outcome}", dump_default=0)


class RunSchema(RunFigures):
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
    imported = fields.Boolean(metadata=_about("The replies were made elsewhere."))
    total = fields.Integer(metadata=_about("Replies: `questions` times the repeats."))
    questions = fields.Integer()
    reused = fields.Integer()
    completed = fields.Integer()
    correct = _count(Outcome.CORRECT)
    wrong = _count(Outcome.WRONG)
    unparsed = _count(Outcome.UNPARSED)
    truncated = _count(Outcome.TRUNCATED)
    refused = _count(Outcome.REFUSED)
    failed = _count(Outcome.FAILED)
    answered = _count(Outcome.ANSWERED)
    unchecked = _count(Outcome.UNCHECKED)
    unsure = fields.Integer(metadata=_about("Those of `wrong` that may be right in other words."))
    credit = fields.Float(allow_none=True)
    interval = interval_field()
    subjects = fields.List(fields.Nested(SubjectScore))
    judge_id = Id(data_key="judgeId", allow_none=True)
    judge_name = fields.String(allow_none=True)
    judged = fields.Integer()
    self_judged = fields.Boolean()
    reviewed = fields.Integer(metadata=_about("The replies in people's random sample."))
    agreement = fields.Float(allow_none=True, metadata=_about("Of the judge with people, from 0 to 100."))
    corrected = fields.Nested(CorrectedScore, allow_none=True)
    input_tokens = fields.Integer()
    output_tokens = fields.Integer()
    cost = fields.Float(allow_none=True)
    seconds_left = fields.Function(seconds_left, allow_none=True, metadata={"type": "number"})
    warning = fields.String(allow_none=True)
    notices = notices_field()
    error = fields.String(allow_none=True)
    template = fields.String(metadata=_about("Empty for those who may not read the run's items."))
    settings = fields.Nested(RunSettings)
    add_time = fields.DateTime()
    started_at = fields.DateTime(allow_none=True)
    finished_at = fields.DateTime(allow_none=True)

    def get_attribute(self, obj: Run, attr: str, default: Any) -> Any:
        match attr:
            case "settings":
                return obj
            case "notices":
                return obj.notices or records(filter(None, [obj.warning]))
        return super().get_attribute(obj, attr, default)

    @post_dump(pass_original=True)
    def _with_figures(self, shown: Values, run: Run, **_: Any) -> Values:
        figures = run.figures or {}
        if has_request_context() and not may_read_as_loaded(optional_user(), run):
            return (
                shown | {name: figures[name] for name in _PUBLIC_FIGURES & figures.keys()} | {"template": ""}
            )
        return shown | figures


class RunReply(Ok, RunSchema):
    pass


class RunQuery(PageQuery):
    page = Whole(1, load_default=1)
    llm_id = Id(data_key="llmId")
    dataset_id = Id(data_key="datasetId")
    status = Text(validate=validate.OneOf(list(map(str, Status))))
    newest_first = fields.Boolean()
