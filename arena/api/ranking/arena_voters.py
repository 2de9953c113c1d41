"""Admins' oversight of voters."""

from marshmallow import fields, validate

from arena.api.common.access import admin_required, current_user
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Id, Ok, PageQuery, Schema, UserId, Values, listing
from arena.battles import scrutiny
from arena.battles.models import Ruling, Source

blueprint = Blueprint(__name__, "/admin/voters")


class VoterQuery(PageQuery):
    status = fields.String(
        validate=validate.OneOf((*scrutiny.STATUSES, "all")),
        metadata={"description": "By default: held, voided and restored."},
    )
    source = fields.Enum(Source, by_value=True, metadata={"description": "Check these votes alone."})


class VoterEvidence(Schema):
    llm_id = Id(data_key="llmId", allow_none=True)
    name = fields.String()
    votes = fields.Integer()
    observed = fields.Float(metadata={"description": "The share of points that the voter gave the model."})
    expected = fields.Float(metadata={"description": "The share that everyone else's votes predict."})
    deviation = fields.Float(metadata={"description": "The difference in standard deviations."})


class HeldModel(VoterEvidence):
    kind = fields.String(metadata={"description": "`reported`, or `stored` for votes on stored replies."})


class Voter(Schema):
    id = Id(required=True)
    user_id = UserId()
    name = fields.String()
    status = fields.String(validate=validate.OneOf(scrutiny.STATUSES))
    votes = fields.Integer()
    evidence = fields.Nested(VoterEvidence, allow_none=True)


class Voters(listing(Voter)):  # type: ignore[misc]
    held_models = fields.List(
        fields.Nested(HeldModel),
        metadata={"description": "Models whose votes of one kind, taken together, contradict their others."},
    )


@blueprint.get("")
@admin_required
@blueprint.query(VoterQuery)
@blueprint.response(200, Voters)
def list_voters(query: Values) -> Values:
    """Voters who are held out of the ratings, or whom an admin has ruled on"""
    return {**vars(scrutiny.list_voters(**query)), "held_models": scrutiny.held_models(query.get("source"))}


@blueprint.post("/<id:voter_id>/void")
@admin_required
@blueprint.response(200, Ok)
def void(voter_id: int) -> Values:
    """Count none of this voter's votes, past or future"""
    scrutiny.rule_on(current_user(), voter_id, Ruling.VOIDED)
    return {}


@blueprint.post("/<id:voter_id>/restore")
@admin_required
@blueprint.response(200, Ok)
def restore(voter_id: int) -> Values:
    """Count all of this voter's votes, whatever the voter check finds"""
    scrutiny.rule_on(current_user(), voter_id, Ruling.RESTORED)
    return {}


@blueprint.post("/<id:voter_id>/recheck")
@admin_required
@blueprint.response(200, Ok)
def recheck(voter_id: int) -> Values:
    """Withdraw a ruling, and leave this voter to the voter check again"""
    scrutiny.rule_on(current_user(), voter_id, None)
    return {}
