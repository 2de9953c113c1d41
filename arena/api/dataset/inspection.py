"""A look at a file before it is uploaded."""

from marshmallow import fields

from arena.api.common.access import current_user, jwt
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Ok, Schema, Values
from arena.api.common.turns import one_at_a_time
from arena.api.dataset.schemas import FileToRead
from arena.datasets import inspecting
from arena.readers import MAX_BYTES

blueprint = Blueprint(__name__, "/dataset")


class FileColumn(Schema):
    name = fields.String(required=True, metadata={"description": "For a nested field, its dotted path."})
    reference = fields.Raw(required=True, metadata={"description": "As the columns option takes it."})
    samples = fields.List(fields.String(), required=True)


class FileInspected(Ok):
    columns = fields.List(fields.Nested(FileColumn), required=True)
    roles = fields.Dict(
        required=True, metadata={"description": "From role to column, as an upload reads it."}
    )
    refusal = fields.String(
        required=True, allow_none=True, metadata={"description": "Why an upload would fail."}
    )
    remedies = fields.List(
        fields.Dict(),
        required=True,
        metadata={"description": "Further options that were tried, and read the file."},
    )


@blueprint.post("/inspect")
@jwt
@blueprint.upload(FileToRead, max_bytes=MAX_BYTES)
@blueprint.response(200, FileInspected)
@one_at_a_time
def inspect(body: Values) -> inspecting.Inspection:
    """A file's columns with sample values, and how it would be read; nothing is stored"""
    file = body.pop("file")
    return inspecting.inspect(current_user(), file.read(), file.filename or "", **body)
