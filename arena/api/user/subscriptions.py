"""Subscriptions to models and datasets."""

from marshmallow import fields

from arena.accounts import users
from arena.api.common.access import current_user, jwt, public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Id, Ok, PageQuery, Schema, Values, listing
from arena.api.dataset.schemas import DatasetSchema
from arena.api.testing.models_schemas import LLMSchema
from arena.community import subscriptions
from arena.community.topics import get_topic
from arena.core.errors import NotFound
from arena.datasets.models import Dataset
from arena.llms.models import LLM

blueprint = Blueprint(__name__, "/user")


class ModelSubscription(Schema):
    id = Id(data_key="llmId", required=True)


class DatasetSubscription(Schema):
    id = Id(data_key="datasetId", required=True)


class Subscribed(Ok):
    subscribed = fields.Boolean(required=True)


@blueprint.post("/subscribe")
@blueprint.post("/subscribe_llm")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.body(ModelSubscription)
@blueprint.response(200, Subscribed)
def toggle_model(body: Values) -> Values:
    """Subscribe to a model, or unsubscribe"""
    return {"subscribed": subscriptions.toggle(current_user(), get_topic(LLM, body["id"]))}


@blueprint.post("/subscribe_dataset")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.body(DatasetSubscription)
@blueprint.response(200, Subscribed)
def toggle_dataset(body: Values) -> Values:
    """Subscribe to a dataset, or unsubscribe"""
    return {"subscribed": subscriptions.toggle(current_user(), get_topic(Dataset, body["id"]))}


@blueprint.get("/list_subscription/<id:user_id>")
@blueprint.get("/list_llm_subscription/<id:user_id>")
@public
@blueprint.answer(NotFound, 400)
@blueprint.query(PageQuery)
@blueprint.response(200, listing(LLMSchema, "llms"))
def models(query: Values, user_id: int) -> Values:
    """The models that a user subscribes to"""
    page = subscriptions.subscribed_to(users.get_user(user_id), LLM, **query)
    return {**vars(page), "llms": page.data}


@blueprint.get("/list_dataset_subscription/<id:user_id>")
@public
@blueprint.answer(NotFound, 400)
@blueprint.query(PageQuery)
@blueprint.response(200, listing(DatasetSchema, "datasets"))
def datasets(query: Values, user_id: int) -> Values:
    """The datasets that a user subscribes to"""
    page = subscriptions.subscribed_to(users.get_user(user_id), Dataset, **query)
    return {**vars(page), "datasets": page.data}
