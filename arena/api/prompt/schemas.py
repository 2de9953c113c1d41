from typing import Any

from marshmallow import ValidationError, fields, post_load, validate

from arena.api.common.schemas import Id, Name, Schema, Text, Values
from arena.prompting.generation import MAX_TRANSCRIPT_LENGTH
from arena.prompting.transcript import Tags

MAX_TURNS = 1000
MAX_TAG_LENGTH = 64
MAX_MARKS = 32
MAX_MARK_LENGTH = 200

_BARE_TAG = validate.Regexp(r"[^/<>&][^<>&]*\Z", error="Give the tag's name alone: no <, >, & or leading /.")


class _ShortList(fields.List[Any]):
    """Counts its entries before it reads them, so that a huge list is refused at once."""

    def __init__(self, entry: fields.Field[Any], most: int) -> None:
        super().__init__(entry, metadata={"maxItems": most})
        self.most = most

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> list[Any]:
        if isinstance(value, list) and len(value) > self.most:
            raise ValidationError(f"Has more than {self.most} entries.")
        return super()._deserialize(value, attr, data, **kwargs)


class _Pair(fields.Tuple):
    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> tuple[Any, ...]:
        if not isinstance(value, list) or len(value) != 2:
            raise ValidationError("Must be a pair: [prompt, answer].")
        return super()._deserialize(value, attr, data, **kwargs)


class TagsSchema(Schema):
    prompt = Name(MAX_TAG_LENGTH, validate=_BARE_TAG)
    answer = Name(MAX_TAG_LENGTH, validate=_BARE_TAG)

    @post_load
    def _as_tags(self, values: Values, **_: Any) -> Tags:
        tags = Tags(**values)
        if tags.prompt == tags.answer:
            raise ValidationError("The two tags must differ.")
        return tags


class PromptRequest(Schema):
    prompt = Text(MAX_TRANSCRIPT_LENGTH, required=True)
    history = _ShortList(_Pair((Text(MAX_TRANSCRIPT_LENGTH), Text(MAX_TRANSCRIPT_LENGTH))), MAX_TURNS)
    tags = fields.Nested(TagsSchema)
    stop = _ShortList(Text(MAX_MARK_LENGTH), MAX_MARKS)
    llm_id = Id(data_key="llmId")


class PromptReply(Schema):
    text = fields.String(required=True)
