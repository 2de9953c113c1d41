"""What the dataset routes take and give."""

from typing import Any

from flask import url_for
from marshmallow import ValidationError, fields, post_dump, validate, validates_schema

from arena.api.common.parsing import parse_json
from arena.api.common.schemas import Id, Name, Ok, Schema, Text, Upload, UserId, Values, Whole, notices_field
from arena.core.errors import InvalidInput
from arena.core.items import Item, Kind
from arena.core.settings import settings
from arena.datasets.averaging import is_averaged
from arena.datasets.catalog import MAX_TAGS
from arena.datasets.content import Preview, shown_answer
from arena.datasets.models import Dataset
from arena.readers import ANSWER_FORMATS

MAX_TAG_LENGTH = 100
_PADDED_CHOICES = 4


def _tags(**options: Any) -> fields.List[str]:
    return fields.List(Text(MAX_TAG_LENGTH, strip=True), validate=validate.Length(max=MAX_TAGS), **options)


class DatasetChanges(Schema):
    name = Name()
    description = Text(allow_none=True, metadata={"description": "null empties it."})
    domain = Text(200, strip=True, allow_none=True)
    tag = _tags()
    subjective = fields.Boolean(metadata={"description": "An upload sets this from its file."})
    hidden = fields.Boolean(metadata={"description": "Only the author and admins see its items."})
    in_average = fields.Boolean(
        metadata={"description": "On a change: count it in models' averages, or not."}
    )


class NewDataset(DatasetChanges):
    name = Name(required=True)


class Tagging(Schema):
    id = Id(required=True)
    tag = _tags(required=True)


class DatasetSchema(Schema):
    id = fields.Integer(required=True)
    name = fields.String(required=True)
    description = fields.String(required=True)
    domain = fields.String(required=True)
    tag = fields.List(fields.String(), required=True)
    subjective = fields.Boolean(required=True)
    hidden = fields.Boolean(required=True)
    in_average = fields.Boolean(
        metadata={"description": "Absent while there is no file and no admin's word."}
    )
    left_out = fields.Boolean(metadata={"description": "An admin has taken it out of the averages."})
    author = UserId(attribute="author_id", required=True)
    author_name = fields.Method("_author_name", metadata={"type": "string"})
    content_size = fields.Integer(required=True, metadata={"description": "The number of items."})
    version_id = fields.Integer(allow_none=True, metadata={"description": "Changes with the content."})
    data_file = fields.Method("_data_file", metadata={"type": "string"})
    add_time = fields.DateTime(required=True)

    @post_dump(pass_original=True)
    def _with_standing(self, shown: Values, dataset: Dataset, **_: Any) -> Values:
        if dataset.version_id is None and dataset.accepted is None:
            return shown
        return shown | {"in_average": is_averaged(dataset), "left_out": dataset.accepted is False}

    def _author_name(self, dataset: Dataset) -> str:
        return dataset.author_name or ""

    def _data_file(self, dataset: Dataset) -> str:
        return url_for("dataset_content.download_file", dataset_id=dataset.id, _external=True)


class DatasetReply(DatasetSchema, Ok):
    pass


class DatasetCreated(Ok):
    id = fields.Integer(data_key="datasetId", required=True)


class ObjectField(fields.Field[Any]):
    """A JSON object, which a form can only send as text."""

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        try:
            mapping = parse_json(value) if isinstance(value, str) else value
        except InvalidInput as error:
            raise ValidationError(error.message) from None
        if not isinstance(mapping, dict):
            raise ValidationError("Must be a JSON object.")
        return mapping


class FileToRead(Schema):
    file = Upload(required=True)
    columns = ObjectField(
        metadata={"type": "string", "description": 'JSON, from role to column: {"question": "Frage"}.'}
    )
    encoding = Text(40, strip=True)
    index_base = Whole(0, 1, metadata={"description": "What an answer given as an index counts from."})
    answer_format = fields.String(validate=validate.OneOf(ANSWER_FORMATS))


class DatasetUpload(FileToRead):
    dataset_id = Id(data_key="datasetId")
    id = Id(metadata={"description": "In place of datasetId."})
    name = Name(metadata={"description": "The dataset's name, in place of datasetId."})
    recipe = ObjectField(metadata={"type": "string", "description": "JSON: how rows are asked and checked."})

    @validates_schema
    def _names_a_dataset(self, values: Values, **_: Any) -> None:
        if not values.keys() & {"dataset_id", "id", "name"}:
            raise ValidationError("Name the dataset by datasetId, id or name.", "datasetId")


class ContentReport(Ok):
    subjective = fields.Boolean(required=True)
    content_size = fields.Integer(required=True)
    warnings = fields.List(
        fields.String(), required=True, metadata={"description": "Names each skipped row."}
    )
    notices = notices_field()
    assumed = fields.Dict(
        required=True, metadata={"description": "The format and columns read, and the recipe."}
    )
    suggested_recipe = fields.Dict(
        allow_none=True, metadata={"description": "Another way to read open prompts."}
    )


class DatasetUploaded(ContentReport):
    dataset_id = fields.Integer(data_key="datasetId", required=True)


class DatasetMessage(Schema):
    role = fields.String(required=True)
    content = fields.String(required=True)


class DatasetItem(Schema):
    kind = fields.Enum(Kind, by_value=True, required=True)
    question = fields.String(required=True)
    choices = fields.List(fields.String(), required=True)
    answers = fields.List(fields.String(), required=True)
    subject = fields.String(required=True)
    passage = fields.String(required=True)
    preamble = fields.List(fields.Nested(DatasetMessage), required=True)
    example = fields.String(required=True)
    follow_ups = fields.List(fields.String(), required=True)


class DatasetPreview(ContentReport):
    data = fields.Method(
        "_rows",
        metadata={
            "type": "array",
            "items": {"type": "array", "items": {"type": "string"}},
            "description": "Ten rows, each [question, *choices, answer] or [prompt].",
        },
    )
    items = fields.List(fields.Nested(DatasetItem), metadata={"description": "The same ten, in full."})

    def _rows(self, preview: Preview) -> list[list[str]]:
        return [_row(item) for item in preview.items]


def _row(item: Item) -> list[str]:
    if item.kind is Kind.OPEN:
        return [item.question]
    choices = list(item.choices)
    if settings().pad_preview_rows:
        last = _PADDED_CHOICES - 1
        choices = [*(choices + [""] * last)[:last], " | ".join(choices[last:])]
    return [item.question, *choices, shown_answer(item)]
