"""A member's own models."""

from arena.api.common.access import current_user, jwt
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Ok, Schema, Text, Values
from arena.api.testing.models_schemas import MAX_URL_LENGTH, Headers
from arena.llms import owners

blueprint = Blueprint(__name__, "/testing/own")


class NewKey(Schema):
    api_key = Text(MAX_URL_LENGTH, strip=True, load_default=None)
    api_headers = Headers(
        load_default=dict, metadata={"description": "New values of headers that are masked."}
    )


@blueprint.put("/<id:llm_id>/key")
@jwt
@blueprint.body(NewKey)
@blueprint.response(200, Ok)
def replace_key(body: Values, llm_id: int) -> Values:
    """Replace a model's key, as its author or an admin"""
    owners.replace_key(current_user(), llm_id, **body)
    return {}


@blueprint.delete("/<id:llm_id>")
@jwt
@blueprint.response(200, Ok)
def delete(llm_id: int) -> Values:
    """Delete a model with its runs and scores, as its author or an admin"""
    owners.delete_own(current_user(), llm_id)
    return {}
