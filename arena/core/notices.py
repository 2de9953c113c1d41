"""Warnings that carry a code, so that a page can say them in another language."""

from collections.abc import Iterable, Mapping
from typing import Any, Self


class Notice(str):
    """The English sentence itself, with the code and the values that it was made from."""

    code: str
    values: dict[str, Any]

    def __new__(cls, code: str, sentence: str, /, **values: Any) -> Self:
        return cls.restore({"code": code, "message": sentence.format(**values), "values": values})

    @classmethod
    def restore(cls, record: Mapping[str, Any]) -> Self:
        notice = super().__new__(cls, record["message"])
        notice.code, notice.values = record["code"], dict(record["values"])
        return notice

    def __reduce__(self) -> tuple[Any, ...]:
        return self.restore, tuple(records([self]))


def records(warnings: Iterable[str]) -> list[dict[str, Any]]:
    """As they are stored and served. A plain sentence has no code."""
    return [
        {"code": getattr(each, "code", None), "message": str(each), "values": getattr(each, "values", {})}
        for each in warnings
    ]
