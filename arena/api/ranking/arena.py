"""Ratings from votes."""

from marshmallow import fields

from arena.api.common.access import public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Id, Ok, Schema, Values, interval_field
from arena.battles import ratings
from arena.battles.models import Source

blueprint = Blueprint(__name__, "/ranking")


class RatingOptions(Schema):
    source = fields.Enum(Source, by_value=True, metadata={"description": "Count these votes alone."})
    style_control = fields.Boolean(metadata={"description": "Discount length and markup; needs the texts."})
    raw = fields.Boolean(metadata={"description": "Count held votes too."})
    dataset_id = Id(
        data_key="datasetId", metadata={"description": "Count the votes on its stored replies alone."}
    )


class ArenaRating(Schema):
    llm_id = Id(data_key="llmId", required=True)
    name = fields.String(required=True)
    rating = fields.Float(required=True)
    interval = interval_field()
    rank = fields.Integer()
    rank_range = fields.List(fields.Integer(), metadata={"description": "Best, worst."})
    votes = fields.Integer()
    blind_votes = fields.Integer()
    provisional = fields.Boolean()


class ArenaRatings(Ok):
    data = fields.List(fields.Nested(ArenaRating), required=True)
    style_effects = fields.Dict(
        fields.String(),
        fields.Float(),
        allow_none=True,
        metadata={"description": "With style control: the log-odds that a typical lead in each is worth."},
    )
    pending = fields.Boolean(
        metadata={
            "description": "The checks for rigging, or style control, have yet to see the latest votes."
        }
    )


def _matrix(cell: str, meaning: str) -> fields.Raw:
    rows = {"type": "array", "items": {"type": cell, "nullable": cell == "number"}}
    return fields.Raw(required=True, metadata={"type": "array", "items": rows, "description": meaning})


class HeadToHead(Ok):
    models = fields.List(fields.Nested(ArenaRating), required=True)
    wins = _matrix("integer", "Wins of the row's model over the column's.")
    ties = _matrix("integer", "Ties, and votes of both bad.")
    votes = _matrix("integer", "All votes between the two.")
    win_rate = _matrix("number", "The row's share, with a tie as half; null where they never met.")
    expected = _matrix("number", "The share that the ratings predict; null where no votes link them.")


@blueprint.get("/arena")
@public
@blueprint.query(RatingOptions)
@blueprint.response(200, ArenaRatings)
def arena(options: Values) -> Values:
    """Bradley-Terry ratings with 95% intervals, best first"""
    table = ratings.rating_table(**options)
    return {"data": table.ratings, "style_effects": table.style_effects, "pending": table.pending}


@blueprint.get("/arena/head_to_head")
@public
@blueprint.query(RatingOptions)
@blueprint.response(200, HeadToHead)
def head_to_head(options: Values) -> Values:
    """Every model's record against every other"""
    return vars(ratings.head_to_head(**options))
