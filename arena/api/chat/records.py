"""Exports of votes and conversations, and each model's share of wins."""

from flask import Response
from marshmallow import fields, validate

from arena.api.chat.streams import streamed
from arena.api.chat.votes import Completion
from arena.api.common.access import current_user, jwt
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Name, Schema, Values
from arena.battles import ratings
from arena.battles.participants import llm_named
from arena.battles.vote_files import exports

blueprint = Blueprint(__name__, "/api")


class ModelNameQuery(Schema):
    model_name = Name(required=True)


class VoteExportQuery(Schema):
    format = fields.String(
        load_default="json",
        validate=validate.OneOf(("json", "jsonl", "preferences")),
        metadata={"description": "`preferences` is JSON Lines of `prompt`, `chosen` and `rejected`."},
    )


class ExportedRound(Schema):
    prompt = fields.String(required=True)
    completions = fields.List(fields.Nested(Completion), required=True)


class ExportedVote(ExportedRound):
    rating = fields.Integer(required=True)
    feedback = fields.String(required=True)
    history = fields.List(fields.Nested(ExportedRound))
    uid = fields.String()
    source = fields.String()
    voter = fields.String(allow_none=True, metadata={"description": "A pseudonym."})
    rated = fields.Boolean()
    add_time = fields.DateTime()


class ExportedVotes(Schema):
    ratings = fields.List(fields.Nested(ExportedVote), required=True)


class ExportedReply(Schema):
    prompt = fields.String(required=True)
    completions = fields.String(required=True)
    model_name = fields.String(required=True)


class ExportedReplies(Schema):
    conversations = fields.List(fields.Nested(ExportedReply), required=True)


class WinShare(Schema):
    average_rating = fields.Float(required=True, metadata={"description": "Wins over all of its votes."})


class NamedWinShare(WinShare):
    model_name = fields.String(required=True)


class WinShares(Schema):
    rankings = fields.List(fields.Nested(NamedWinShare), required=True)


@blueprint.get("/rating/export")
@jwt
@blueprint.query(VoteExportQuery)
@blueprint.response(200, ExportedVotes)
@blueprint.alt_response(200, schema={"type": "string"}, content_type="application/x-ndjson")
def export_votes(query: Values) -> Response:
    """Download every vote"""
    if query["format"] == "preferences":
        return streamed(exports.json_lines(exports.preferences(current_user())), "preferences.jsonl")
    if query["format"] == "jsonl":
        return streamed(exports.json_lines(exports.votes(viewer=current_user())), "ratings.jsonl")
    return streamed(exports.json_document("ratings", exports.votes(viewer=current_user())), "ratings.json")


@blueprint.get("/rating/model")
@jwt
@blueprint.query(ModelNameQuery, or_body=True)
@blueprint.response(200, ExportedVotes)
def model_votes(query: Values) -> Response:
    """A model's votes"""
    return streamed(
        exports.json_document("ratings", exports.votes(llm_named(query["model_name"]), current_user()))
    )


@blueprint.get("/rating/model/average")
@jwt
@blueprint.query(ModelNameQuery, or_body=True)
@blueprint.response(200, WinShare)
def model_average(query: Values) -> Values:
    """A model's share of wins"""
    return {"average_rating": ratings.win_shares().get(llm_named(query["model_name"]).name, 0.0)}


@blueprint.get("/rating/ranking")
@jwt
@blueprint.response(200, WinShares)
def ranking() -> Values:
    """Every model's share of wins, best first"""
    shares = ratings.win_shares()
    return {"rankings": [{"model_name": name, "average_rating": share} for name, share in shares.items()]}


@blueprint.get("/conversation/export")
@jwt
@blueprint.response(200, ExportedReplies)
def export_conversations() -> Response:
    """Download the replies of voted battles: all for an admin, their own for a member"""
    replies = exports.conversations(current_user())
    return streamed(exports.json_document("conversations", replies), "conversations.json")
