"""The list of datasets."""

from datetime import UTC, datetime

from arena.api.common.access import admin_required, current_user, jwt, public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Ok, PageQuery, Values, listing
from arena.api.dataset.schemas import (
    DatasetChanges,
    DatasetCreated,
    DatasetReply,
    DatasetSchema,
    NewDataset,
    Tagging,
)
from arena.core.errors import NotFound
from arena.core.paging import Page
from arena.datasets import catalog
from arena.datasets.models import Dataset

blueprint = Blueprint(__name__, "/dataset")


@blueprint.post("/create")
@jwt
@blueprint.body(NewDataset)
@blueprint.response(201, DatasetCreated)
def create(body: Values) -> Dataset:
    """Create an empty dataset"""
    return catalog.create_dataset(current_user(), body)


@blueprint.get("/list")
@public
@blueprint.query(PageQuery)
@blueprint.response(200, listing(DatasetSchema))
def list_all(query: Values) -> Page[Dataset]:
    """All datasets"""
    return catalog.list_datasets(**query)


@blueprint.get("/retrieve/<id:dataset_id>")
@public
@blueprint.response(200, DatasetReply)
def retrieve(dataset_id: int) -> Dataset:
    """One dataset; 0 stands in for those that are deleted"""
    return catalog.get_dataset(dataset_id) if dataset_id else _no_dataset()


@blueprint.put("/update/<id:dataset_id>")
@admin_required
@blueprint.body(NewDataset)
@blueprint.response(200, DatasetReply)
def replace(body: Values, dataset_id: int) -> Dataset:
    """Change a dataset, giving its name"""
    return catalog.update_dataset(current_user(), dataset_id, body)


@blueprint.patch("/update/<id:dataset_id>")
@admin_required
@blueprint.body(DatasetChanges)
@blueprint.response(200, DatasetReply)
def update(body: Values, dataset_id: int) -> Dataset:
    """Change some of a dataset's fields"""
    return catalog.update_dataset(current_user(), dataset_id, body)


@blueprint.post("/update_tag")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.body(Tagging)
@blueprint.response(200, DatasetReply)
def update_tag(body: Values) -> Dataset:
    """Replace a dataset's tags, as its author or an admin; another member only adds to them"""
    return catalog.set_tags(current_user(), body["id"], body["tag"])


@blueprint.delete("/delete/<id:dataset_id>")
@admin_required
@blueprint.answer(NotFound, 400)
@blueprint.response(200, Ok)
def delete(dataset_id: int) -> Values:
    """Delete a dataset, with its runs and scores"""
    catalog.delete_dataset(current_user(), dataset_id)
    return {}


@blueprint.delete("/own/<id:dataset_id>")
@jwt
@blueprint.response(200, Ok)
def delete_own(dataset_id: int) -> Values:
    """Delete a dataset with its runs and scores, as its author or an admin"""
    catalog.delete_own(current_user(), dataset_id)
    return {}


def _no_dataset() -> Dataset:
    blank = {
        "description": "",
        "domain": "",
        "tag": [],
        "subjective": False,
        "hidden": False,
        "content_size": 0,
    }
    return Dataset(id=0, name="(deleted)", add_time=datetime.fromtimestamp(0, UTC), **blank)
