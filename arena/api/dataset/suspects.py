"""Keys that the models agree against, and mending them."""

from typing import Any

from marshmallow import fields, pre_load, validate

from arena.api.common.access import current_user, jwt, optional_user, public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import MAX_TEXT_LENGTH, Ok, Paged, PageQuery, Schema, Values
from arena.api.common.turns import one_at_a_time
from arena.suspects import finding, mending

blueprint = Blueprint(__name__, "/dataset")


class Witness(Schema):
    llm_id = fields.Integer(data_key="llmId")
    llm_name = fields.String(attribute="llm.name")
    id = fields.Integer(data_key="runId")


class SuspectSchema(Schema):
    position = fields.Integer()
    question = fields.String(attribute="item.question")
    passage = fields.String(attribute="item.passage")
    choices = fields.List(fields.String(), attribute="item.choices")
    expected = fields.List(fields.String(), attribute="item.answers")
    proposed = fields.String(metadata={"description": "What most of the models answered."})
    agreeing = fields.List(fields.Nested(Witness))
    answered = fields.Integer(metadata={"description": "How many models gave an answer that could be read."})


class SuspectList(Paged):
    data = fields.List(fields.Nested(SuspectSchema))
    models = fields.Integer(metadata={"description": "How many have a whole run on this file."})


class KeyRequest(Schema):
    answer = fields.List(
        fields.String(validate=validate.Length(max=MAX_TEXT_LENGTH)),
        required=True,
        validate=validate.Length(1, 100),
        metadata={"description": "The right letters, or each accepted answer. One needs no list."},
    )

    @pre_load
    def _one_is_a_list(self, values: Any, **_: Any) -> Any:
        answer = values.get("answer") if isinstance(values, dict) else None
        is_one = isinstance(answer, str | int | float) and not isinstance(answer, bool)
        return {**values, "answer": [str(answer)]} if is_one else values


class KeyReply(Ok):
    version_id = fields.Integer()


@blueprint.get("/suspects/<id:dataset_id>")
@public
@blueprint.query(PageQuery)
@blueprint.response(200, SuspectList)
@one_at_a_time
def list_suspects(query: Values, dataset_id: int) -> Values:
    """Questions on which most models agree against the key, likeliest first"""
    return vars(finding.list_suspects(optional_user(), dataset_id, **query))


@blueprint.delete("/suspects/<id:dataset_id>/<int:position>")
@jwt
@blueprint.response(200, Ok)
def dismiss(dataset_id: int, position: int) -> Values:
    """Let a key stand, and list it no more"""
    mending.dismiss(current_user(), dataset_id, position)
    return {}


@blueprint.post("/suspects/<id:dataset_id>/restore")
@jwt
@blueprint.response(200, Ok)
def restore(dataset_id: int) -> Values:
    """List the dismissed suspects again"""
    mending.restore_dismissed(current_user(), dataset_id)
    return {}


@blueprint.patch("/item/<id:dataset_id>/<int:position>")
@jwt
@blueprint.body(KeyRequest)
@blueprint.response(200, KeyReply)
@one_at_a_time
def change_key(body: Values, dataset_id: int, position: int) -> Values:
    """Change one key, as the author or an admin; this makes a new version"""
    return {"version_id": mending.change_key(current_user(), dataset_id, position, body["answer"]).id}
