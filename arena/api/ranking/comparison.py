"""Two runs side by side."""

from marshmallow import fields, validate

from arena.api.common.access import optional_user, public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Id, Ok, PageQuery, Schema, Values, interval_field, notices_field
from arena.api.common.turns import one_at_a_time
from arena.core.errors import NotFound
from arena.leaderboard import comparison

blueprint = Blueprint(__name__, "/ranking")


def margin_field(default: float) -> fields.Float:
    about = {"description": "The loss, in points, that does not matter."}
    return fields.Float(load_default=default, validate=validate.Range(0, 100), metadata=about)


class CompareQuery(PageQuery):
    dataset_id = Id(data_key="datasetId")
    llm1 = Id()
    llm2 = Id()
    run1 = Id(
        metadata={
            "description": "By default, the run behind the first model's cell. Two runs need no other field."
        }
    )
    run2 = Id()
    margin = margin_field(0)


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
    worse = fields.Boolean(metadata={"description": "The first is shown to lose more than `margin`."})
    warning = fields.String(allow_none=True)
    notices = notices_field()
    subjects = fields.List(fields.Nested(SubjectComparison))
    differences = fields.List(
        fields.Nested(Difference), metadata={"description": "One page of wins1 + wins2."}
    )
    items_hidden = fields.Boolean(metadata={"description": "The dataset is hidden, so none are listed."})
    page = fields.Integer()
    page_size = fields.Integer()


@blueprint.get("/compare")
@public
@blueprint.answer(NotFound, 400)
@blueprint.query(CompareQuery)
@blueprint.response(200, Comparison)
@one_at_a_time
def compare(query: Values) -> Values:
    """Test the difference between two models or runs, question by question"""
    return comparison.compare(optional_user(), **query)
