"""One row and one reply, put through a recipe with no service around it."""

import json

from arena.checks import Case, Marker, Recipe, Services, prepare
from arena.checks.preparing import aliases_of
from arena.readers import read_dataset


class Patient(Services):
    patient = may_run_code = True


def jsonl(*rows):
    return "\n".join(map(json.dumps, rows))


def prepared(rows, recipe=None):
    reading = read_dataset(jsonl(*rows).encode(), "rows.jsonl", keyless=bool(recipe))
    items = list(reading.items)
    return prepare(Recipe.parse(recipe or {}), items, aliases_of(reading.assumed["columns"])), items


def verdict(row, recipe, reply="", **case):
    ready, [item] = prepared([row], recipe)
    [record] = Marker(ready.task).mark(Case(item, [reply], **case), Patient()).records
    return record
