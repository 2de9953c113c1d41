"""Voting, on a blind battle or on two replies that the client supplies."""

from typing import Any

from marshmallow import ValidationError, fields, validate, validates_schema

from arena.api.common.access import current_user, jwt
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import MAX_PROMPT_LENGTH, Name, Schema, Text, Values, Whole
from arena.battles import blind, reported
from arena.battles.participants import llm_named
from arena.battles.values import Round, Verdict, as_result

blueprint = Blueprint(__name__, "/api/rating")
TWO = validate.Length(equal=2, error="Must have exactly two entries.")


class SideRating(Schema):
    token = Name(data_key="conversationRecordId", required=True)
    rating = Whole(-1, 1, required=True)


class Completion(Schema):
    content = fields.String(required=True)
    model_name = Name(required=True)


class Ballot(Schema):
    """Either `ratings`, for a blind battle, or `prompt`, `completions` and `rating`."""

    ratings = fields.List(fields.Nested(SideRating), validate=TWO)
    prompt = Text(MAX_PROMPT_LENGTH)
    completions = fields.List(fields.Nested(Completion), validate=TWO)
    rating = Whole(
        -1, 2, metadata={"description": "1: the first is better; 2: the second; 0: tie; -1: both bad."}
    )
    feedback = Text(load_default="")

    @validates_schema
    def _one_kind(self, data: Values, **_: Any) -> None:
        if ("ratings" in data) == ("completions" in data):
            raise ValidationError("Send either ratings, for a blind battle, or completions.")
        if "completions" in data and (missing := [key for key in ("prompt", "rating") if key not in data]):
            raise ValidationError({key: ["Missing data for required field."] for key in missing})


class BallotReceipt(Schema):
    success = fields.Boolean(dump_default=True)
    models = fields.List(fields.String(), metadata={"description": "Blind: the names, in the sides' order."})
    llm_ids = fields.List(fields.Integer(allow_none=True), data_key="llmIds")
    rated = fields.Boolean(metadata={"description": "Blind: false where a model named itself."})


@blueprint.post("")
@jwt
@blueprint.body(Ballot)
@blueprint.response(200, BallotReceipt)
def vote(body: Values) -> Values:
    """Vote on two replies"""
    if "ratings" in body:
        ratings = [(side["token"], side["rating"]) for side in body["ratings"]]
        reveal = blind.vote(current_user(), ratings, body["feedback"])
        return {
            "models": [model.name for model in reveal.models],
            "llm_ids": [model.llm_id for model in reveal.models],
            "rated": reveal.rated,
        }
    first, second = body["completions"]
    reported.report(
        current_user(),
        llm_named(first["model_name"]),
        llm_named(second["model_name"]),
        Verdict(body["rating"]),
        rounds=1,
        result=as_result([Round(body["prompt"], first["content"], second["content"])]),
        feedback=body["feedback"],
    )
    return {}
