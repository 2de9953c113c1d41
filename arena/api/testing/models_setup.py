"""Help with registering a model: presets, a trial call, and a server's list of models."""

from marshmallow import fields, validate

from arena.api.common.access import admin_required, current_user, jwt, public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Id, Name, Schema, Text, Values, listing
from arena.api.testing.models_schemas import MAX_URL_LENGTH, ModelSettings, ServerSettings
from arena.caller import Cause
from arena.caller.building.presets import PRESETS
from arena.core.errors import NotFound
from arena.llms import checking, discovery

blueprint = Blueprint(__name__, "/testing")


class PresetSchema(Schema):
    name = fields.String(metadata={"description": "The value for a model's `preset`."})
    title = fields.String()
    dialect = fields.String()
    api_url = fields.String(metadata={"description": "$MODEL stands for model_name."})
    needs_url = fields.Boolean(metadata={"description": "api_url is only an example."})
    needs_key = fields.Boolean()
    needs_model_name = fields.Boolean()
    concurrency = fields.Integer()
    timeout = fields.Float()
    params = fields.Dict(metadata={"description": "A new model gets those that it does not set itself."})
    params_models = fields.String(
        metadata={"description": "A pattern that its model_name must match for that."}
    )


class CheckRequest(ModelSettings):
    llm_id = Id(data_key="llmId")


class CheckResult(Schema):
    ok = fields.Boolean(required=True)
    explanation = fields.String(data_key="message", required=True)
    problem = fields.String(allow_none=True, metadata={"enum": [*map(str, Cause), "empty", None]})
    content = fields.String(attribute="reply.text")
    latency = fields.Float(attribute="reply.latency")


class DiscoveryRequest(ServerSettings):
    api_url = Text(MAX_URL_LENGTH, strip=True, required=True)
    add = fields.List(Name(), load_default=list, validate=validate.Length(max=1000))
    prefix = Name(50, load_default="")


class OfferSchema(Schema):
    model_name = fields.String(required=True)
    llm_id = Id(data_key="llmId", allow_none=True)
    added = fields.Boolean()


@blueprint.get("/presets")
@public
@blueprint.response(200, listing(PresetSchema))
def presets() -> Values:
    """The providers that can be registered by name"""
    return {"data": list(PRESETS.values())}


@blueprint.post("/check")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.body(CheckRequest)
@blueprint.response(200, CheckResult)
def check(body: Values) -> checking.Check:
    """Make one call, and say what is wrong

    Give `llmId`, or settings that are not saved yet. An admin may give both, to try changes.
    """
    return checking.check_llm(current_user(), body.pop("llm_id", None), body)


@blueprint.post("/discover")
@admin_required
@blueprint.body(DiscoveryRequest)
@blueprint.response(200, listing(OfferSchema))
def discover(body: Values) -> Values:
    """List the models behind an OpenAI-compatible base URL, and register those named in `add`"""
    add, prefix = body.pop("add"), body.pop("prefix")
    return {"data": discovery.discover(current_user(), body, add, prefix)}
