"""How a model is sent to us, and the one way in which it is shown."""

import json
import re
from datetime import UTC, datetime
from typing import Any

from marshmallow import ValidationError, fields, post_dump, validate, validates

from arena.api.common.parsing import parse_json
from arena.api.common.schemas import Id, Name, Ok, Schema, Text, UserId, Values, Whole
from arena.api.media import image_url
from arena.caller.building.presets import PRESETS
from arena.core.errors import InvalidInput
from arena.grading.prompts import MAX_TEMPLATE_LENGTH
from arena.llms.endpoints import masked
from arena.llms.models import LLM

MAX_URL_LENGTH = 4000
MAX_JSON_LENGTH = 50_000
MAX_CONCURRENCY = 512
MAX_TIMEOUT = 3600


class JsonObject(fields.Dict):
    """An object, or a string that holds one."""

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if isinstance(value, str):
            try:
                value = parse_json(value) if value.strip() else {}
            except InvalidInput as error:
                raise ValidationError(error.message) from None
        if not isinstance(value, dict):
            raise ValidationError("Must be a JSON object, or a string that holds one.")
        if len(json.dumps(value, ensure_ascii=False)) > MAX_JSON_LENGTH:
            raise ValidationError(f"Longer than {MAX_JSON_LENGTH} characters.")
        return value


class Headers(JsonObject):
    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> dict[str, str]:
        headers = super()._deserialize(value, attr, data, **kwargs)
        if any(type(content) not in (str, int, float) for content in headers.values()):
            raise ValidationError("The value of each header must be a string.")
        return {name: str(content).strip() for name, content in headers.items()}


class LooseDate(fields.AwareDateTime):
    """ISO 8601, where the month and the day may lack their leading zero."""

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> datetime:
        if isinstance(value, str) and (date := re.match(r"(\d{4})-(\d\d?)-(\d\d?)(?!\d)", value)):
            value = "{}-{:0>2}-{:0>2}".format(*date.groups()) + value[date.end() :]
        return super()._deserialize(value, attr, data, **kwargs)


def _harmless_link(link: str) -> None:
    # Browsers skip blanks and control characters in a scheme.
    if re.match(r"(javascript|data|vbscript):", re.sub(r"[\x00-\x20]", "", link), re.IGNORECASE):
        raise ValidationError("Must be a web address.")


def _price() -> fields.Float:
    return fields.Float(
        allow_none=True, validate=validate.Range(0, 1e9), metadata={"description": "Per million tokens."}
    )


class ServerSettings(Schema):
    """What the models of one server can share."""

    api_url = Text(MAX_URL_LENGTH, strip=True, allow_none=True)
    api_key = Text(MAX_URL_LENGTH, strip=True, allow_none=True)
    api_headers = Headers(allow_none=True)
    api_rpm = Whole(1, data_key="api_RPM", allow_none=True, metadata={"description": "Null: no limit."})
    concurrency = Whole(1, MAX_CONCURRENCY, allow_none=True)
    timeout = fields.Float(
        allow_none=True,
        validate=validate.Range(0, MAX_TIMEOUT, min_inclusive=False),
        metadata={"description": "Seconds for one whole reply."},
    )


class ModelSettings(ServerSettings):
    preset = fields.String(allow_none=True, validate=validate.OneOf(list(PRESETS)))
    model_name = Name(allow_none=True)
    api_data = JsonObject(allow_none=True, metadata={"description": "The body, with $PROMPT in a string."})
    response_path = Text(500, strip=True, allow_none=True)
    params = JsonObject(
        allow_none=True,
        metadata={
            "description": "Merged into the body: temperature, max_tokens, reasoning_effort and others."
        },
    )


class LLMChanges(ModelSettings):
    name = Name()
    price_input = _price()
    price_output = _price()
    price_cached = _price()
    base_id = Id(
        data_key="baseId", allow_none=True, metadata={"description": "Makes it a variant of that model."}
    )
    system = Text(MAX_JSON_LENGTH, allow_none=True, metadata={"description": "A variant's system prompt."})
    template = Text(MAX_TEMPLATE_LENGTH, allow_none=True, metadata={"description": "A variant's template."})
    description = Text(allow_none=True)
    official_website = Text(MAX_URL_LENGTH, strip=True, allow_none=True, validate=_harmless_link)
    document_name = Text(500, allow_none=True)
    document_website = Text(MAX_URL_LENGTH, strip=True, allow_none=True, validate=_harmless_link)
    license = Text(allow_none=True)
    released_time = LooseDate(default_timezone=UTC)
    approved = fields.Boolean()
    is_default = fields.Boolean()
    is_judge = fields.Boolean()
    judge_only = fields.Boolean(
        metadata={"description": "Kept out of battles, the table and whole-table tests."}
    )

    @validates("released_time")
    def _storable_year(self, value: datetime, **_: Any) -> None:
        if not 1900 < value.year < 9000:
            raise ValidationError("Must be a date after 1900.")


class NewLLM(LLMChanges):
    name = Name(required=True)


class LLMSchema(NewLLM):
    """Dumps an `LLM`. Credentials are masked here, for everyone."""

    id = Id(required=True)
    author_id = UserId(data_key="author")
    elo_credit = fields.Float()
    add_time = fields.DateTime()
    logo = fields.Function(lambda llm: image_url(llm.logo_key), metadata={"type": "string"})

    @post_dump(pass_original=True)
    def _mask(self, shown: Values, llm: LLM, **_: Any) -> Values:
        return shown | {name: value for name, value in masked(llm).items() if name in shown}


class OneLLM(LLMSchema, Ok):
    pass
