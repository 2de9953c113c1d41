"""Comments on models and datasets."""

from typing import Any

from marshmallow import ValidationError, fields, validates_schema

from arena.api.common.access import current_user, jwt
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Id, Ok, Paged, PageQuery, Schema, Text, UserId, Values
from arena.community import comments
from arena.community.topics import Kind, get_topic
from arena.core.errors import NotFound
from arena.datasets.models import Dataset
from arena.llms.models import LLM

blueprint = Blueprint(__name__, "/ranking")

_TOPIC_KEYS: dict[str, Kind] = {"llm_id": LLM, "llm": LLM, "dataset_id": Dataset, "dataset": Dataset}


def _named_topics(body: Values) -> set[tuple[Kind, int]]:
    return {(kind, body[key]) for key, kind in _TOPIC_KEYS.items() if key in body}


class NewComment(Schema):
    llm_id = Id(data_key="llmId")
    dataset_id = Id(data_key="datasetId")
    llm = Id(metadata={"description": "Another name for `llmId`."})
    dataset = Id(metadata={"description": "Another name for `datasetId`."})
    comment = Text(comments.MAX_COMMENT_LENGTH, required=True)
    respond_to = Id()

    @validates_schema
    def _names_one_topic(self, data: Values, **_: Any) -> None:
        if len(_named_topics(data)) != 1:
            raise ValidationError("Give either llmId or datasetId.")


class CommentAdded(Ok):
    id = Id(required=True)


class CommentSchema(Schema):
    id = Id(attribute="comment.id", required=True)
    user = UserId(attribute="comment.author_id", required=True)
    username = fields.String(attribute="author_name", allow_none=True)
    text = fields.String(attribute="comment.text", data_key="comment", required=True)
    respond_to = Id(attribute="comment.respond_to", allow_none=True, required=True)
    add_time = fields.DateTime(attribute="comment.add_time", required=True)
    like = fields.Integer(attribute="likes", required=True)
    dislike = fields.Integer(attribute="dislikes", required=True)
    if_like = fields.Boolean(attribute="is_liked", required=True)
    if_dislike = fields.Boolean(attribute="is_disliked", required=True)


class CommentList(Paged):
    comments = fields.List(fields.Nested(CommentSchema), required=True)
    data = fields.List(fields.Nested(CommentSchema), required=True, metadata={"description": "The same."})


class CommentReaction(Schema):
    id = Id(required=True)
    dislike = fields.Boolean(load_default=False)


class Reacted(Ok):
    if_like = fields.Boolean(required=True)
    if_dislike = fields.Boolean(required=True)


@blueprint.post("/comment")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.body(NewComment)
@blueprint.response(200, CommentAdded)
def add(body: Values) -> Values:
    """Comment on a model or a dataset"""
    topic = get_topic(*_named_topics(body).pop())
    return {"id": comments.add_comment(current_user(), topic, body["comment"], body.get("respond_to")).id}


@blueprint.route("/delete_comment/<id:comment_id>", methods=["POST", "DELETE"])
@jwt
@blueprint.response(200, Ok)
def delete(comment_id: int) -> Values:
    """Delete a comment: one's own, or any as admin"""
    comments.delete_comment(current_user(), comment_id)
    return {}


@blueprint.get("/llm_comment/<id:llm_id>")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.query(PageQuery)
@blueprint.response(200, CommentList)
def on_model(query: Values, llm_id: int) -> Values:
    """The comments on a model"""
    return _list(LLM, llm_id, query)


@blueprint.get("/dataset_comment/<id:dataset_id>")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.query(PageQuery)
@blueprint.response(200, CommentList)
def on_dataset(query: Values, dataset_id: int) -> Values:
    """The comments on a dataset"""
    return _list(Dataset, dataset_id, query)


@blueprint.post("/like_llm_comment")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.body(CommentReaction)
@blueprint.response(200, Reacted)
def like_on_model(body: Values) -> Values:
    """Like or dislike a comment on a model, or take that back"""
    return _react(LLM, body)


@blueprint.post("/like_dataset_comment")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.body(CommentReaction)
@blueprint.response(200, Reacted)
def like_on_dataset(body: Values) -> Values:
    """Like or dislike a comment on a dataset, or take that back"""
    return _react(Dataset, body)


def _list(kind: Kind, topic_id: int, query: Values) -> Values:
    page = comments.list_comments(current_user(), get_topic(kind, topic_id), **query)
    return {**vars(page), "comments": page.data}


def _react(kind: Kind, body: Values) -> Values:
    stands = comments.toggle_reaction(current_user(), kind, body["id"], dislike=body["dislike"])
    return {"if_like": stands and not body["dislike"], "if_dislike": stands and body["dislike"]}
