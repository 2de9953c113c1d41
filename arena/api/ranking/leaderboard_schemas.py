"""What the leaderboard and the comparison take and give."""

from marshmallow import fields

from arena.api.common.schemas import Id, Ok, PageQuery, Schema, interval_field
from arena.api.ranking.arena import ArenaRating
from arena.api.ranking.scores_schemas import CellSchema


class LeaderboardQuery(Schema):
    dataset_ids = fields.List(
        Id(),
        data_key="datasetId",
        load_default=list,
        metadata={"description": "These datasets alone, for the averages and the order too. It repeats."},
    )


class _Line(Schema):
    name = fields.String()
    average = fields.Float(allow_none=True, metadata={"description": "Of the scored cells; null with none."})
    scored = fields.Integer(metadata={"description": "How many cells have a score."})
    stale = fields.Integer(metadata={"description": "How many of those were scored on older content."})


class LeaderboardDataset(_Line):
    dataset_id = fields.Integer(data_key="datasetId")
    subjective = fields.Boolean()
    hidden = fields.Boolean()
    content_size = fields.Integer()
    in_average = fields.Boolean(metadata={"description": "It counts in each model's average."})
    shared = fields.Boolean(metadata={"description": "One of those that the models are ranked on."})


class LeaderboardModel(_Line):
    llm_id = fields.Integer(data_key="llmId")
    base_id = fields.Integer(data_key="baseId", allow_none=True, metadata={"description": "Of a variant."})
    average_interval = interval_field()
    shared_average = fields.Float(
        allow_none=True, metadata={"description": "Of the shared datasets; null where it lacks one."}
    )
    shared_interval = interval_field()
    place = fields.Integer(allow_none=True, metadata={"description": "From 1; null with no score."})
    arena = fields.Nested(ArenaRating, allow_none=True)
    cells = fields.List(fields.Nested(CellSchema), metadata={"description": "In the order of `datasets`."})


class Leaderboard(Ok):
    datasets = fields.List(fields.Nested(LeaderboardDataset), required=True)
    data = fields.List(fields.Nested(LeaderboardModel), required=True)


class CompareQuery(PageQuery):
    dataset_id = Id(data_key="datasetId", required=True)
    llm1 = Id(required=True)
    llm2 = Id(required=True)
    run1 = Id(metadata={"description": "By default, the run behind the first model's cell."})
    run2 = Id()


class _PairedTest(Schema):
    total = fields.Integer(metadata={"description": "The questions that were paired."})
    credit1 = fields.Float()
    credit2 = fields.Float()
    difference = fields.Float(metadata={"description": "credit1 less credit2."})
    interval = interval_field()
    p_value = fields.Float(allow_none=True)
    wins1 = fields.Integer(metadata={"description": "The questions on which the first model did better."})
    wins2 = fields.Integer()


class SubjectComparison(_PairedTest):
    subject = fields.String()


class Difference(Schema):
    position = fields.Integer()
    subject = fields.String()
    question = fields.String(attribute="item.question")
    choices = fields.List(fields.String(), attribute="item.choices")
    expected = fields.List(fields.String(), attribute="item.answers")
    answer1 = fields.String(allow_none=True)
    answer2 = fields.String(allow_none=True)
    outcome1 = fields.String()
    outcome2 = fields.String()
    score1 = fields.Float()
    score2 = fields.Float()


class Comparison(Ok, _PairedTest):
    run1 = fields.Integer()
    run2 = fields.Integer()
    warning = fields.String(allow_none=True)
    subjects = fields.List(fields.Nested(SubjectComparison))
    differences = fields.List(
        fields.Nested(Difference), metadata={"description": "One page of wins1 + wins2."}
    )
    items_hidden = fields.Boolean(metadata={"description": "The dataset is hidden, so none are listed."})
    page = fields.Integer()
    page_size = fields.Integer()
