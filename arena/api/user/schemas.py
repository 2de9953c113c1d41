"""Fields that several `/user` routes share."""

from typing import Any

from marshmallow import fields, pre_load, validate

from arena.accounts import passwords
from arena.api.common.schemas import Schema, Text

MAX_CONTACT_LENGTH = 254


class Password(fields.String):
    """Any characters, kept as they are."""

    def __init__(self, **options: Any) -> None:
        super().__init__(validate=validate.Length(max=passwords.MAX_LENGTH), **options)


class Email(Text):
    def __init__(self, **options: Any) -> None:
        super().__init__(MAX_CONTACT_LENGTH, strip=True, **options)


class Invitation(Text):
    def __init__(self) -> None:
        super().__init__(1024, strip=True, metadata={"description": "An invitation code."})


class Digits(Text):
    """A mobile number or a code, which a client may send as a JSON number and so without leading zeros."""

    def __init__(self, width: int = 0, **options: Any) -> None:
        super().__init__(MAX_CONTACT_LENGTH, strip=True, **options)
        self.width = width

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> str:
        text = str(value).zfill(self.width) if type(value) is int else value
        return super()._deserialize(text, attr, data, **kwargs)


class WithCode(Schema):
    verify_code = Digits(6, required=True, metadata={"description": "May also be sent as `code`."})

    @pre_load
    def _accept_short_name(self, data: Any, **_: Any) -> Any:
        is_short = "code" in data and data.get("verify_code") in (None, "")
        return {**data, "verify_code": data["code"]} if is_short else data
