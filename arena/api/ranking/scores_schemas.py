"""What the score routes take and give."""

from marshmallow import fields, validate

from arena.api.common.schemas import (
    CorrectedScore,
    Id,
    Ok,
    PageQuery,
    Schema,
    UserId,
    interval_field,
    notices_field,
)


class CellKey(Schema):
    llm_id = Id(data_key="llmId", required=True)
    dataset_id = Id(data_key="datasetId", required=True)


class NewScore(CellKey):
    credit = fields.Float(required=True, validate=validate.Range(0, 100))


class HistoryQuery(CellKey, PageQuery):
    pass


class Selection(Schema):
    llm_id = Id(data_key="llmId")
    dataset_id = Id(data_key="datasetId")


class AverageQuery(Schema):
    by = fields.String(
        validate=validate.OneOf(["dataset", "llm"]), metadata={"description": "By default, ARENA_AVERAGE_BY."}
    )


class CellSchema(Schema):
    LLM = fields.Integer(required=True)
    dataset = fields.Integer(required=True)
    credit = fields.Float(required=True, allow_none=True)
    add_time = fields.String(required=True, metadata={"format": "date-time"})
    interval = interval_field()
    source = fields.String(allow_none=True, metadata={"description": "run, admin, people or judge"})
    sample_size = fields.Integer(allow_none=True, metadata={"description": "Questions, verdicts or people."})
    run_id = fields.Integer(attribute="runId", data_key="runId", allow_none=True)
    judge_id = fields.Integer(attribute="judgeId", data_key="judgeId", allow_none=True)
    self_judged = fields.Boolean()
    corrected = fields.Nested(CorrectedScore, allow_none=True)
    stale = fields.Boolean(metadata={"description": "Scored on older content."})
    imported = fields.Boolean(metadata={"description": "Its run's replies were made elsewhere."})
    own_template = fields.Boolean(metadata={"description": "Its run had a template of its own."})
    warning = fields.String(allow_none=True)
    notices = notices_field()
    cost = fields.Float(allow_none=True)


class OneCell(Ok, CellSchema):
    pass


class SelectedCell(CellSchema):
    LLM_name = fields.String()
    dataset_name = fields.String()
    max_credit = fields.Float(
        allow_none=True, metadata={"description": "Of people's scores; else the credit."}
    )
    min_credit = fields.Float(allow_none=True)


class HistoryEntry(Schema):
    id = fields.Integer()
    source = fields.String(metadata={"description": "run, admin, people, judge or clear"})
    credit = fields.Float(allow_none=True)
    interval = interval_field()
    author_id = UserId(data_key="author")
    run_id = fields.Integer(data_key="runId", allow_none=True)
    judge_id = fields.Integer(data_key="judgeId", allow_none=True)
    standing = fields.Boolean(metadata={"description": "False once cleared, scored again or regraded."})
    add_time = fields.DateTime()


class Average(Ok):
    average = fields.Float(required=True)


class Averages(Ok):
    data = fields.List(fields.Float(), required=True)
    ids = fields.List(fields.Integer(), metadata={"description": "Whose average stands at each position."})
