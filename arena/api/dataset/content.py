"""A dataset's file: upload, preview and download."""

import json
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import PurePosixPath
from urllib.parse import quote

from flask import Response, request, stream_with_context

from arena.api.common.access import current_user, jwt, optional_user, public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Values
from arena.api.common.turns import one_at_a_time
from arena.api.dataset.schemas import DatasetPreview, DatasetUpload, DatasetUploaded
from arena.core.errors import NotFound
from arena.core.notices import records
from arena.datasets import catalog, content, download
from arena.datasets.models import DatasetVersion
from arena.readers import MAX_BYTES

blueprint = Blueprint(__name__, "/dataset")

_READ_OPTIONS = ("columns", "encoding", "index_base", "answer_format", "recipe")
_MEDIA_TYPES = {".csv": "text/csv", ".tsv": "text/tab-separated-values", ".zip": "application/zip"}
_BYTES = "application/octet-stream"
_DOWNLOADS = {
    "application/json": {"schema": {"type": "array", "items": {"type": "string"}}},
    **{name: {"schema": {"type": "string", "format": "binary"}} for name in (*_MEDIA_TYPES.values(), _BYTES)},
}


@blueprint.post("/upload")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.upload(DatasetUpload, max_bytes=MAX_BYTES)
@blueprint.response(200, DatasetUploaded)
@one_at_a_time
def upload(body: Values) -> Values:
    """Upload a dataset's file, as its author or an admin"""
    dataset_id = body.get("dataset_id", body.get("id"))
    dataset = (
        catalog.get_dataset_named(body["name"]) if dataset_id is None else catalog.get_dataset(dataset_id)
    )
    options = {name: body[name] for name in _READ_OPTIONS if name in body}
    file = body["file"]
    reading = content.upload(current_user(), dataset, file.read(), file.filename or "", **options)
    size, notices = len(reading.items), records(reading.warnings)
    return vars(reading) | {"dataset_id": dataset.id, "content_size": size, "notices": notices}


@blueprint.get("/preview/<id:dataset_id>")
@public
@blueprint.response(200, DatasetPreview)
def preview(dataset_id: int) -> content.Preview:
    """The first ten items, as they were read"""
    return content.preview(optional_user(), dataset_id)


@blueprint.get("/download/<id:dataset_id>")
@public
@blueprint.doc(responses={200: {"description": "OK", "content": _DOWNLOADS}})
@blueprint.response(200)
def download_file(dataset_id: int) -> Response:
    """The file as uploaded; where Accept lists JSON first, an array of CSV lines"""
    version = download.downloadable_version(optional_user(), dataset_id)
    if request.headers.get("Accept", "").lstrip().lower().startswith("application/json"):
        lines = stream_with_context(_json_array(download.csv_lines(version)))
        response = Response(lines, mimetype="application/json")
    else:
        response = _attachment(version)
    response.vary.add("Accept")
    return response


def _attachment(version: DatasetVersion) -> Response:
    name = version.filename
    # No charset is declared, because the file keeps its own.
    media_type = _MEDIA_TYPES.get(PurePosixPath(name).suffix.lower(), _BYTES)
    response = Response(stream_with_context(download.file_chunks(version)), content_type=media_type)
    response.content_length = version.file_size
    names = {
        "filename": re.sub(r"[^A-Za-z0-9._ -]", "_", name),
        "filename*": f"UTF-8''{quote(name, safe='')}",
    }
    response.headers.set("Content-Disposition", "attachment", **names)
    return response


def _json_array(lines: Iterator[str]) -> Iterator[str]:
    separator = ""
    yield "["
    while batch := list(islice(lines, 500)):
        yield separator + json.dumps(batch, ensure_ascii=False)[1:-1]
        separator = ","
    yield "]"
