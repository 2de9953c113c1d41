"""Registering, showing, changing and deleting models."""

from marshmallow import fields

from arena.api.common.access import admin_required, current_user, jwt, public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Id, Ok, PageQuery, Schema, Upload, Values, listing
from arena.api.media import image_url
from arena.api.testing.models_schemas import LLMChanges, LLMSchema, NewLLM, OneLLM
from arena.core.errors import NotFound
from arena.core.images import MAX_IMAGE_BYTES
from arena.core.paging import Page
from arena.llms import registry
from arena.llms.models import LLM

blueprint = Blueprint(__name__, "/testing")


class LLMCreated(Ok):
    llm_id = Id(data_key="llmId", required=True)


class LogoUpload(Schema):
    llm_id = Id(data_key="llmId", required=True)
    file = Upload(required=True)


class Logo(Ok):
    logo = fields.String(required=True)


@blueprint.post("/create")
@jwt
@blueprint.body(NewLLM)
@blueprint.response(201, LLMCreated)
def create(body: Values) -> Values:
    """Register a model"""
    return {"llm_id": registry.create_llm(current_user(), body).id}


@blueprint.get("/list")
@public
@blueprint.query(PageQuery)
@blueprint.response(200, listing(LLMSchema))
def list_all(query: Values) -> Page[LLM]:
    """All models"""
    return registry.list_llms(**query)


@blueprint.get("/retrieve/<id:llm_id>")
@public
@blueprint.response(200, OneLLM)
def retrieve(llm_id: int) -> LLM:
    """One model"""
    return registry.get_llm(llm_id)


@blueprint.put("/update/<id:llm_id>")
@admin_required
@blueprint.body(NewLLM)
@blueprint.response(200, Ok)
def put(body: Values, llm_id: int) -> Values:
    """Change a model, giving its name

    A field that is absent stays, null clears it, and a masked value keeps the stored one.
    """
    registry.update_llm(current_user(), llm_id, body)
    return {}


@blueprint.patch("/update/<id:llm_id>")
@admin_required
@blueprint.body(LLMChanges)
@blueprint.response(200, Ok)
def patch(body: Values, llm_id: int) -> Values:
    """Change some fields of a model"""
    registry.update_llm(current_user(), llm_id, body)
    return {}


@blueprint.delete("/delete/<id:llm_id>")
@admin_required
@blueprint.answer(NotFound, 400)
@blueprint.response(200, Ok)
def delete(llm_id: int) -> Values:
    """Delete a model, with its runs and scores"""
    registry.delete_llm(current_user(), llm_id)
    return {}


@blueprint.post("/upload")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.upload(LogoUpload, max_bytes=MAX_IMAGE_BYTES)
@blueprint.response(200, Logo)
def upload(form: Values) -> Values:
    """Set a model's logo"""
    llm = registry.set_logo(current_user(), form["llm_id"], form["file"].read())
    return {"logo": image_url(llm.logo_key)}
