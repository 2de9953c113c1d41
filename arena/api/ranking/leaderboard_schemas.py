"""What the leaderboard takes and gives."""

from marshmallow import fields

from arena.api.common.schemas import Id, Ok, Schema, interval_field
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
