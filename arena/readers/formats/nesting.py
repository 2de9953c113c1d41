"""Finds the rows of a JSON document, however it wraps or groups them."""

from collections.abc import Iterator
from typing import Any

from arena.core.errors import InvalidInput
from arena.readers.cells import REPEATED_KEY
from arena.readers.columns import names
from arena.readers.columns.known import TOOL_COLUMNS
from arena.readers.limits import Budget
from arena.readers.options import Columns
from arena.readers.table import listed, quoted

Object = dict[str, Any]

SAMPLE = 20
_MAX_DEPTH = 8
_ROW_KEYS = ("examples", "data", "questions", "items", "rows", "records", "instances", "samples", "example")
# An object with one of these is a row, though a tool in it may well have a parameter called "query".
_OF_A_ROW = (*TOOL_COLUMNS, "checks", "assert", "kwargs")
_ABOUT_THE_FILE = ("canary", "license", "citation", "features", "keywords")
# What an object says to all of the questions inside it.
_SHARED = ("passage", "system", "prompt", "instruction", "text", "subject")


class Nesting:
    def __init__(self, mapping: Columns, budget: Budget) -> None:
        self._budget = budget
        # Text of the groups that went into none of their rows.
        self.left_behind: Object = {}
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
            return self.rows_of(document, {}, is_whole=True)
        if any(map(self.has_rows_inside, document[:SAMPLE])):
            return (row for value in document for row in self.rows_of(value, {}))
        return iter(document)

    def rows_of(self, value: Any, shared: Object, *, is_whole: bool = False) -> Iterator[Any]:
        if not isinstance(value, dict):
            yield value
        elif (inside := self._inside(value, is_whole=is_whole)) is None:
            # One passage is stored with each of its questions, so each copy counts.
            self._budget.spend(size=sum(len(key) + len(str(text)) for key, text in shared.items()))
            yield shared | value
        elif REPEATED_KEY in value:
            raise InvalidInput(f"The JSON has the key {quoted(value[REPEATED_KEY])} twice.")
        else:
            shared = shared | self._shared_by(value, inside)
            for each in inside:
                yield from self.rows_of(each, shared, is_whole=is_whole and len(inside) == 1)

    def _inside(self, value: Object, *, is_whole: bool = False) -> list[Any] | None:
        """The rows, or groups of rows, in an object. None if it is a row itself."""
        # A row's choices and answers may have a "text" too.
        holders = [
            key
            for key, each in value.items()
            if isinstance(each, list) and self._may_hold_rows(key) and self._leads_to_rows(each)
        ]
        asking = [key for key in value if self._role(key) in names.ASKING and key not in holders]
        asking.sort(key=lambda key: names.ASKING.index(self._role(key)))
        is_answered = any(self._role(key) in ("answer", "reference") or key in _OF_A_ROW for key in value)
        if is_whole and any(names.plain(key) in _ROW_KEYS for key in holders):
            asking = []
        if asking and (is_answered or not holders or self._role(asking[0]) not in _SHARED):
            # Within one row of many, a list under "prompt" is a conversation.
            are_several = asking[0].lower().endswith("s") or (
                is_answered and self._role(asking[0]) == "question"
            )
            return self._transposed(value, asking[0]) if is_whole or are_several else None
        if len(holders) > 1:
            raise InvalidInput(
                f"The JSON holds several lists of questions: {listed(holders)}. Upload one of them."
            )
        if holders:
            return list(value[holders[0]])
        objects = [each for key, each in value.items() if isinstance(each, dict) and self._may_hold_rows(key)]
        objects += [
            each
            for key, each in value.items()
            if self._role(key) == "passage"
            and isinstance(each, dict)
            and self._leads_to_rows(each.get("questions"))
        ]
        return objects if self._leads_to_rows(objects) else None

    def _transposed(self, value: Object, key: str) -> list[Object] | None:
        """A data frame is saved a column at a time, and an exam as parallel lists under one article."""
        questions = value[key]
        if isinstance(questions, dict) and questions and all(map(str.isdigit, questions)):
            columns = {name: each for name, each in value.items() if isinstance(each, dict)}
            self._budget.spend(cells=len(columns) * len(questions))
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

    def _leads_to_rows(self, value: Any, depth: int = 0) -> bool:
        if depth > _MAX_DEPTH or not isinstance(value, dict | list):
            return False
        if isinstance(value, dict) and any(self._role(key) in names.ASKING for key in value):
            return True
        inside = value.values() if isinstance(value, dict) else value[:SAMPLE]
        return any(self._leads_to_rows(each, depth + 1) for each in inside)

    def _may_hold_rows(self, key: str) -> bool:
        return not self._role(key) or names.plain(key) in (*_ROW_KEYS, "prompts")

    def _shared_by(self, group: Object, inside: list[Any]) -> Object:
        shared = {}
        for key, each in group.items():
            role = self._role(key)
            # The rows themselves, or one of the columns that they were made of.
            is_column = isinstance(each, list) or (isinstance(each, dict) and all(map(str.isdigit, each)))
            if (is_column and len(each) == len(inside) and role != "passage") or each is inside[0]:
                continue
            if role == "passage" or (role in _SHARED and isinstance(each, str)):
                # A group's "prompt" would pass for each row's question.
                shared["instruction" if role == "prompt" else key] = each
            elif (
                len(self.left_behind) < SAMPLE
                and key not in _ABOUT_THE_FILE
                and not self._leads_to_rows(each)
            ):
                self.left_behind.setdefault(key, each)
        return shared

    def _role(self, key: str) -> str:
        return self._given.get(key.casefold()) or names.role_name(key)
