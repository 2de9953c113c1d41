"""The questions on which a model's repeats disagree."""

from marshmallow import fields

from arena.api.common.access import optional_user, public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import PageQuery, Schema, Values, listing
from arena.api.common.turns import one_at_a_time
from arena.core.paging import Page
from arena.runs.reports import readable_run
from arena.runs.scoring.repeats import wavering_questions

blueprint = Blueprint(__name__, "/testing")


class GivenAnswer(Schema):
    outcome = fields.String()
    answer = fields.String(allow_none=True)
    count = fields.Integer()


class WaveringQuestion(Schema):
    position = fields.Integer()
    subject = fields.String(attribute="item.subject")
    question = fields.String(attribute="item.question")
    credit = fields.Float(metadata={"description": "The mean of its replies' scores."})
    lowest = fields.Float()
    highest = fields.Float()
    answers = fields.List(fields.Nested(GivenAnswer), metadata={"description": "The most common first."})


@blueprint.get("/run/<id:run_id>/wavering")
@public
@blueprint.query(PageQuery)
@blueprint.response(200, listing(WaveringQuestion))
@one_at_a_time
def wavering(query: Values, run_id: int) -> Page[Values]:
    """List the questions on which a run's repeats disagree, the most divided first"""
    return wavering_questions(readable_run(optional_user(), run_id), query.get("page", 1), query["page_size"])
