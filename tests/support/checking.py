"""Checks on one reply, without a service."""

from arena.checks import Case, Marker, Recipe, Services, prepare
from arena.core.items import Item, Kind


def keyed(answer, question="Text", **columns):
    return Item(Kind.SHORT, question, answers=(answer,), columns=columns)


def task_for(items, **recipe):
    return prepare(Recipe.parse(recipe), items, {}).task


def marks(check, reply, answer=None, **case):
    item = Item(Kind.OPEN, "Text") if answer is None else keyed(answer)
    return Marker(task_for([item], checks=[check])).mark(Case(item, [reply], **case), Services())
