"""Finds the rows of a JSON document, however it wraps or groups them."""

from collections.abc import Iterator
from typing import Any

from arena.core.errors import InvalidInput
from arena.readers import names
from arena.readers.cells import REPEATED_KEY
from arena.readers.limits import Budget
from arena.readers.options import Columns
from arena.readers.table import listed, quoted

Object = dict[str, Any]

SAMPLE = 20
_ROW_KEYS = ("examples", "data", "questions", "items", "rows", "records", "instances", "samples", "example")
# What an object says to all of the questions inside it.
_SHARED = ("passage", "system", "instruction", "text", "subject")


class Nesting:
    def __init__(self, mapping: Columns, budget: Budget) -> None:
        self._budget = budget
        self._given = {
            key: role
            for role, references in mapping.items()
            for name in map(str.casefold, map(str, references))
            for key in (name, name.partition(".")[0])
        }

    def has_rows_inside(self, value: Any) -> bool:
        return isinstance(value, dict) and self._inside(value) is not None

    def rows_of_document(self, document: Any) -> Iterator[Any]:
        if isinstance(document, dict) and not self._leads_to_rows(document):
            # No key is known as the question's, and the error should list the keys of the rows.
            key = next((key for key in _ROW_KEYS if isinstance(document.get(key), list)), None)
            if key == "data" and isinstance(document.get("columns"), list):
                return iter([document["columns"], *document["data"]])
            document = document[key] if key else document
        if not isinstance(document, list):
            return self.rows_of(document, {})
        if any(map(self.has_rows_inside, document[:SAMPLE])):
            return (row for value in document for row in self.rows_of(value, {}))
        return iter(document)

    def rows_of(self, value: Any, shared: Object) -> Iterator[Any]:
        if not isinstance(value, dict):
            yield value
        elif (inside := self._inside(value)) is None:
            # One passage is stored with each of its questions, so each copy counts.
            self._budget.spend(size=sum(len(str(text)) for text in shared.values()))
            yield shared | value
        elif REPEATED_KEY in value:
            raise InvalidInput(f"The JSON has the key {quoted(value[REPEATED_KEY])} twice.")
        else:
            shared = shared | {key: each for key, each in value.items() if self._is_shared(key, each)}
            for each in inside:
                yield from self.rows_of(each, shared)

    def _inside(self, value: Object) -> list[Any] | None:
        """The rows, or groups of rows, in an object. None if it is a row itself."""
        # A row's choices and answers may have a "text" too.
        holders = [
            key
            for key, each in value.items()
            if isinstance(each, list) and self._may_hold_rows(key) and self._leads_to_rows(each)
        ]
        asking = [key for key in value if self._role(key) in names.ASKING and key not in holders]
        asking.sort(key=lambda key: names.ASKING.index(self._role(key)))
        if asking and not (holders and self._role(asking[0]) in _SHARED):
            return self._transposed(value, asking[0])
        if len(holders) > 1:
            raise InvalidInput(
                f"The JSON holds several lists of questions: {listed(holders)}. Upload one of them."
            )
        if holders:
            return list(value[holders[0]])
        objects = [each for key, each in value.items() if isinstance(each, dict) and self._may_hold_rows(key)]
        return objects if self._leads_to_rows(objects) else None

    def _transposed(self, value: Object, key: str) -> list[Object] | None:
        """A data frame is saved a column at a time, and an exam as parallel lists under one article."""
        questions = value[key]
        if isinstance(questions, dict) and questions and all(map(str.isdigit, questions)):
            columns = {name: each for name, each in value.items() if isinstance(each, dict)}
            return [{name: column.get(row) for name, column in columns.items()} for row in questions]
        if not isinstance(questions, list) or names.plain(key) in names.CONVERSATIONS:
            return None
        if not questions or not all(isinstance(question, str) for question in questions):
            return None
        lists = {name: each for name, each in value.items() if isinstance(each, list)}
        for name in [name for name, each in lists.items() if len(each) != len(questions)]:
            if self._role(name) not in ("", "bookkeeping"):
                raise InvalidInput(f"The lists {quoted(key)} and {quoted(name)} differ in length.")
            del lists[name]
        return [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]

    def _leads_to_rows(self, value: Any) -> bool:
        if isinstance(value, dict):
            asks = any(self._role(key) in names.ASKING for key in value)
            return asks or self._leads_to_rows(list(value.values()))
        return isinstance(value, list) and any(map(self._leads_to_rows, value[:SAMPLE]))

    def _may_hold_rows(self, key: str) -> bool:
        return not self._role(key) or names.plain(key) in (*_ROW_KEYS, "prompts")

    def _is_shared(self, key: str, value: Any) -> bool:
        return self._role(key) in _SHARED and not self._leads_to_rows(value)

    def _role(self, key: str) -> str:
        return self._given.get(key.casefold()) or names.role_name(key)
