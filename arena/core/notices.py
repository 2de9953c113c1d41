"""Warnings that carry a code, so that a page can say them in another language."""

from collections.abc import Iterable, Mapping
from string import Formatter
from typing import Any, Self

from arena.core.figures import rounded


class _Sentences(Formatter):
    def format_field(self, value: Any, format_spec: str) -> Any:
        is_figure = isinstance(value, float) and format_spec
        return rounded(value, format_spec) if is_figure else super().format_field(value, format_spec)


class Notice(str):
    """The English sentence itself, with the code and the values that it was made from."""

    code: str
    values: dict[str, Any]

    def __new__(cls, code: str, sentence: str, /, **values: Any) -> Self:
        message = _Sentences().format(sentence, **values)
        # A value may be a notice itself, which is then translated too.
        kept = {
            name: records([each])[0] if isinstance(each, Notice) else each for name, each in values.items()
        }
        return cls.restore({"code": code, "message": message, "values": kept})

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
