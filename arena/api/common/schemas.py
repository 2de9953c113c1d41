"""The base schemas and fields."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import marshmallow
from flask_smorest.fields import Upload as UploadField
from marshmallow import EXCLUDE, fields, pre_load, validate
from werkzeug.datastructures import FileStorage

from arena.core.columns import UNSTORABLE
from arena.core.db import MAX_INTEGER

MAX_NAME_LENGTH = 200
MAX_TEXT_LENGTH = 10_000
MAX_PROMPT_LENGTH = 200_000
DEFAULT_PAGE_SIZE = 100
MAX_PAGE_SIZE = 1000

Values = dict[str, Any]


class Schema(marshmallow.Schema):
    """Unknown keys are ignored. An optional field that is `""`, or null where it may not be, is absent."""

    class Meta:
        unknown = EXCLUDE

    @pre_load
    def _drop_blanks(self, data: Any, **_: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        kept = dict(data)
        for name, field in self.load_fields.items():
            key = field.data_key or name
            is_blank = kept.get(key) == "" or (kept.get(key) is None and not field.allow_none)
            if is_blank and not field.required:
                kept.pop(key, None)
        return kept

    @pre_load
    def _count_entries(self, data: Any, **_: Any) -> Any:
        """A list field checks its length last, after it has read, and complained of, a million entries."""
        for name, field in self.load_fields.items():
            key = field.data_key or name
            if isinstance(field, fields.List) and isinstance(data, Mapping):
                _check_length(key, data.get(key), field)
        return data


def _check_length(key: str, entries: object, field: fields.Field[Any]) -> None:
    for check in field.validators:
        if isinstance(check, validate.Length) and isinstance(entries, list):
            try:
                check(entries)
            except marshmallow.ValidationError as error:
                raise marshmallow.ValidationError({key: error.messages}) from None


class Text(fields.String):
    """Bounded text that both databases can store. Where required, it may not be blank."""

    def __init__(self, max_length: int = MAX_TEXT_LENGTH, *, strip: bool = False, **options: Any) -> None:
        super().__init__(**options)
        self.validators.insert(0, validate.Length(max=max_length, error="Longer than {max} characters."))
        self.strip = strip

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> str:
        text = super()._deserialize(value, attr, data, **kwargs)
        if UNSTORABLE.search(text):
            raise marshmallow.ValidationError("Holds a NUL or half of a surrogate pair.")
        if self.required and not text.strip():
            raise marshmallow.ValidationError("May not be empty.")
        return text.strip() if self.strip else text


class Name(Text):
    """One trimmed line that is not blank."""

    def __init__(self, max_length: int = MAX_NAME_LENGTH, **options: Any) -> None:
        super().__init__(max_length, strip=True, **options)

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> str:
        name = super()._deserialize(value, attr, data, **kwargs)
        if not name or any(character < " " or "\x7f" <= character <= "\x9f" for character in name):
            raise marshmallow.ValidationError("Must be one line of text, with no control characters.")
        return name


class Whole(fields.Integer):
    """An integer in a range that the database can hold, sent as a number or a string. 1.5 is not 1."""

    def __init__(self, minimum: int = 0, maximum: int = MAX_INTEGER, **options: Any) -> None:
        super().__init__(**options)
        self.validators.insert(0, validate.Range(minimum, maximum))

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> int:
        if isinstance(value, float) and not value.is_integer():
            raise self.make_error("invalid")
        return super()._deserialize(value, attr, data, **kwargs)


class Id(Whole):
    """A row's id."""


class UserId(fields.Integer):
    """An author's id, which is 0 where the author is deleted or unknown."""

    def _serialize(self, value: int | None, attr: str | None, obj: Any, **kwargs: Any) -> int:
        return value or 0


class Upload(UploadField):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)  # type: ignore[no-untyped-call]

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> FileStorage:
        if not isinstance(value, FileStorage):
            raise marshmallow.ValidationError("Must be a file in a multipart form.")
        return value


def interval_field(**options: Any) -> fields.List[float]:
    return fields.List(fields.Float(), allow_none=True, metadata={"description": "95%: low, high"}, **options)


class CorrectedScore(Schema):
    """What people would give all of a run's replies, estimated from those that they reviewed."""

    credit = fields.Float()
    interval = interval_field()
    reviewed = fields.Integer()
    weight = fields.Float(
        metadata={"description": "How far the judge's scores count; 0 for a useless judge."}
    )


class NoticeSchema(Schema):
    code = fields.String(allow_none=True, metadata={"description": "Null for a warning that has none."})
    message = fields.String(metadata={"description": "In English."})
    values = fields.Dict(metadata={"description": "What the sentence was made from."})


def notices_field(**options: Any) -> fields.List[Any]:
    """Dumps the `records` of `core/notices.py`."""
    return fields.List(fields.Nested(NoticeSchema), **options)


class Ok(Schema):
    message = fields.String(dump_default="ok", dump_only=True)


class Error(Schema):
    message = fields.String(required=True)
    error = fields.Dict(required=True)
    detail = fields.String()


class PageQuery(Schema):
    page = Whole(1, metadata={"description": "From 1."})
    page_size = Whole(1, MAX_PAGE_SIZE, load_default=DEFAULT_PAGE_SIZE)


class Paged(Ok):
    total = fields.Integer(metadata={"description": "The rows on all pages."})
    page = fields.Integer()
    page_size = fields.Integer()


@cache
def listing(row: type[Schema], key: str = "data") -> type[Schema]:
    """The schema of `{"message": "ok", key: [row, …]}`."""
    name = f"{row.__name__.removesuffix('Schema')}{'' if key == 'data' else key.title()}List"
    return type(name, (Paged,), {key: fields.List(fields.Nested(row), required=True)})
