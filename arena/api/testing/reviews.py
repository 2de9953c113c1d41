"""People review a run's replies, which corrects its judge."""

from marshmallow import fields, validate

from arena.api.common.access import current_user, jwt, optional_user, public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import CorrectedScore, Id, Ok, Schema, UserId, Values, Whole, interval_field
from arena.api.common.turns import one_at_a_time
from arena.api.testing.run_items import RunItemSchema, SentMessage, ToolCallSchema
from arena.core.thoughts import without_thoughts
from arena.reviews import reviewing
from arena.reviews.figures import Figures
from arena.runs.reports import Trace

blueprint = Blueprint(__name__, "/testing")

# All that a reviewer is shown of an item: no verdict, and nothing that tells of the model.
_SHOWN = (
    "position",
    "repeat",
    "prompt",
    "messages",
    "follow_ups",
    "choices",
    "expected",
    "example",
    "tool_calls",
)


def _about(description: str) -> dict[str, str]:
    return {"description": description}


class ReviewProgress(Ok):
    reviewable = fields.Integer()
    reviewed = fields.Integer(metadata=_about("The replies in the random sample."))
    needed = fields.Integer(metadata=_about("From this many on, there is a corrected score."))


class DrawnReply(ReviewProgress):
    position = fields.Integer(allow_none=True, metadata=_about("Null once you have scored every reply."))
    repeat = fields.Integer()
    prompt = fields.String(allow_none=True)
    reply = fields.String(allow_none=True)
    messages = fields.List(fields.Nested(SentMessage))
    follow_ups = fields.List(fields.String())
    later_replies = fields.List(fields.String())
    tool_calls = fields.List(fields.Nested(ToolCallSchema))
    choices = fields.List(fields.String())
    expected = fields.List(fields.String())
    example = fields.String()
    criteria = fields.List(fields.String(), metadata=_about("What the judge was asked to look for."))
    subjective = fields.Boolean(metadata=_about("Where false, score 100 for a pass and 0 for a failure."))


class ReviewRequest(Schema):
    position = Whole(required=True)
    repeat = Whole(metadata=_about("Absent: the one that was last drawn for you."))
    score = fields.Float(required=True, validate=validate.Range(0, 100))


class ReviewFigures(ReviewProgress):
    agreement = fields.Float(allow_none=True, metadata=_about("From 0 to 100."))
    agreement_interval = interval_field()
    bias = fields.Float(allow_none=True, metadata=_about("The judge's mean less people's, on the sample."))
    bias_interval = interval_field()
    corrected = fields.Nested(CorrectedScore, allow_none=True)


class ReviewTaken(ReviewFigures):
    judge_score = fields.Float(allow_none=True)
    judge_reason = fields.String(allow_none=True)


class Disagreement(Schema):
    position = fields.Integer()
    repeat = fields.Integer()
    question = fields.String()
    reply = fields.String()
    score = fields.Float(metadata=_about("People's."))
    judge_score = fields.Float()
    judge_reason = fields.String(allow_none=True)


class Reviewer(Schema):
    author = UserId()
    count = fields.Integer()


class ReviewReport(ReviewFigures):
    disagreements = fields.List(fields.Nested(Disagreement), metadata=_about("The worst, worst first."))
    reviewers = fields.List(fields.Nested(Reviewer))


class WithdrawalQuery(Schema):
    user_id = Id(data_key="userId", metadata=_about("For admins. Absent: your own."))


@blueprint.get("/run/<id:run_id>/review")
@jwt
@blueprint.response(200, DrawnReply)
@one_at_a_time
def draw(run_id: int) -> Values:
    """A random reply that you have not scored; the same one until you have"""
    return drawn_values(reviewing.draw(current_user(), run_id))


@blueprint.post("/run/<id:run_id>/review")
@jwt
@blueprint.body(ReviewRequest)
@blueprint.response(200, ReviewTaken)
@one_at_a_time
def give_score(body: Values, run_id: int) -> Values:
    """Score the reply that was drawn for you, and see the judge's verdict"""
    figures, result = reviewing.give_score(current_user(), run_id, **body)
    return _values(figures) | {"judge_score": result.judge_score, "judge_reason": result.judge_reason}


@blueprint.get("/run/<id:run_id>/reviews")
@public
@blueprint.response(200, ReviewReport)
@one_at_a_time
def report(run_id: int) -> Values:
    """How far the judge can be trusted, and where it is furthest from people"""
    return report_values(reviewing.report(optional_user(), run_id))


@blueprint.delete("/run/<id:run_id>/reviews")
@jwt
@blueprint.query(WithdrawalQuery)
@blueprint.response(200, Ok)
@one_at_a_time
def withdraw(query: Values, run_id: int) -> Values:
    """Withdraw one person's reviews of a run"""
    reviewing.withdraw(current_user(), run_id, **query)
    return {}


def drawn_values(drawn: reviewing.Drawn) -> Values:
    values = _values(drawn.figures) | {"subjective": drawn.run.subjective, "criteria": drawn.criteria}
    if drawn.trace is None:
        return values | dict.fromkeys(("position", "prompt", "reply"))
    return {**values, **RunItemSchema(only=_SHOWN).dump(drawn.trace), **_as_judged(drawn.trace)}


def report_values(report: reviewing.Report) -> Values:
    worst = [
        RunItemSchema().dump(trace) | _as_judged(trace) | {"score": score} for trace, score in report.worst
    ]
    reviewers = [
        {"author": author, "count": count} for author, count in report.figures.reviewers.most_common()
    ]
    return _values(report.figures) | {"disagreements": worst, "reviewers": reviewers}


def _values(figures: Figures) -> Values:
    return dict(vars(figures))


def _as_judged(trace: Trace) -> Values:
    result = trace.result
    first, *later = (
        without_thoughts(text, truncated=result.hit_token_limit)
        for text in (result.reply or "", *result.later_replies)
    )
    return {"reply": first, "later_replies": later}
