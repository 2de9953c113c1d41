"""A judge's votes on stored replies."""

from marshmallow import fields

from arena.api.common.access import current_user, jwt, optional_user, public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Id, Ok, Schema, UserId, Values, Whole, interval_field, notices_field
from arena.api.common.turns import one_at_a_time

# Importing `execution` tells the worker of its job.
from arena.battles.judging import control, execution, planning, reports  # noqa: F401
from arena.core.errors import NotFound

blueprint = Blueprint(__name__, "/testing/judge_battles")


class JudgedDataset(Schema):
    dataset_id = Id(data_key="datasetId", required=True)


class JudgingOrder(JudgedDataset):
    judge_id = Id(
        data_key="judgeId", metadata={"description": "Else the recipe's, or else the marked judge."}
    )
    limit = Whole(1, planning.MAX_JUDGED_PAIRS, load_default=planning.USUAL_JUDGED_PAIRS)
    dry_run = fields.Boolean(
        load_default=False, metadata={"description": "Count the calls, and start nothing."}
    )


class JudgingPlan(Ok):
    judging_id = Id(
        data_key="judgingId", allow_none=True, metadata={"description": "Null if nothing started."}
    )
    judge_id = Id(attribute="judge.id", data_key="judgeId")
    judge_name = fields.String(attribute="judge.name")
    pairs = fields.Integer(required=True)
    calls = fields.Integer(required=True)
    seconds = fields.Float(
        allow_none=True, metadata={"description": "The time at the judge's `api_RPM`, if set."}
    )
    warnings = fields.List(fields.String())
    notices = notices_field()


class JudgingProgress(Schema):
    id = Id(required=True)
    author_id = UserId(data_key="author")
    judge_name = fields.String()
    status = fields.String(metadata={"description": "As a run's."})
    total = fields.Integer()
    completed = fields.Integer()
    cost = fields.Float(allow_none=True)
    error = fields.String(allow_none=True)
    add_time = fields.DateTime()
    finished_at = fields.DateTime(allow_none=True)


class PairRate(Schema):
    percent = fields.Float(allow_none=True)
    interval = interval_field()
    pairs = fields.Integer()


class JudgeRecord(Schema):
    judge_id = Id(data_key="judgeId", allow_none=True)
    name = fields.String()
    pairs = fields.Integer()
    unreadable = fields.Integer()
    flips = fields.Nested(PairRate)
    longer_wins = fields.Nested(PairRate)
    longer_wins_with_people = fields.Nested(PairRate)
    agreement = fields.Nested(PairRate)


class StoredContender(Schema):
    id = Id(data_key="llmId")
    name = fields.String()


class JudgingOverview(Ok):
    judges = fields.List(fields.Nested(JudgeRecord), data_key="data", required=True)
    latest = fields.Nested(JudgingProgress, allow_none=True)
    models = fields.List(fields.Nested(StoredContender), metadata={"description": "Whose replies can meet."})


def planned(plan: planning.Plan, judging_id: int | None) -> Values:
    more = {"pairs": len(plan.slots), "seconds": plan.seconds, "notices": plan.notices}
    return {**vars(plan), **more, "judging_id": judging_id}


@blueprint.post("")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.body(JudgingOrder)
@blueprint.response(200, JudgingPlan)
@one_at_a_time
def judge_battles(body: Values) -> Values:
    """Have a judge vote on pairs of a dataset's stored replies, each in both orders"""
    is_dry = body.pop("dry_run")
    plan = planning.plan(current_user(), **body)
    judging = None if is_dry else control.start(current_user(), plan)
    return planned(plan, judging.id if judging else None)


@blueprint.get("")
@public
@blueprint.query(JudgedDataset)
@blueprint.response(200, JudgingOverview)
@one_at_a_time
def overview(query: Values) -> Values:
    """How often each judge flips, prefers the longer reply and agrees with people; and the latest work"""
    return vars(reports.overview(optional_user(), query["dataset_id"]))


@blueprint.post("/<id:judging_id>/cancel")
@jwt
@blueprint.response(200, Ok)
def cancel(judging_id: int) -> Values:
    """Stop a judge's voting, and keep its votes so far"""
    control.cancel(current_user(), judging_id)
    return {}
