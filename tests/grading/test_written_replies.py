"""Whole replies, as chat and reasoning models give them. The files in replies/ say how to read each."""

import json
import tomllib
from pathlib import Path

import pytest

from arena.core.items import Item, Kind
from arena.grading import grade

ENTRIES = [
    entry
    for path in sorted(Path(__file__).with_name("replies").glob("*.toml"))
    for entry in tomllib.loads(path.read_text(encoding="utf-8"))["items"]
]
KINDS = Path(__file__).with_name("replies").joinpath("kinds.jsonl").read_text(encoding="utf-8").splitlines()
ITEM_KEYS = ("kind", "question", "choices", "answers")


def readings(item, reply):
    """Every heading under which the reply could rightly be listed."""
    outcome, answer = result = grade(item, reply)
    if outcome == "correct":
        return [outcome, answer]
    return [outcome, answer, "not_correct", "unsure" if result.unsure else "surely_not"]


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry["question"])
def test_replies_are_read_as_listed(entry):
    item = Item(
        Kind(entry["kind"]), entry["question"], tuple(entry.get("choices", ())), tuple(entry["answers"])
    )
    listed = [(key, reply) for key, replies in entry.items() if key not in ITEM_KEYS for reply in replies]
    assert listed
    assert [
        (key, reply, grade(item, reply)) for key, reply in listed if key not in readings(item, reply)
    ] == []


@pytest.mark.parametrize("case", [json.loads(line) for line in KINDS], ids=lambda case: case["kind"])
def test_each_kind_of_reply_gets_the_credit_that_is_due(case):
    kind, choices = (Kind.SINGLE, case["choices"]) if "choices" in case else (Kind.SHORT, ())
    item = Item(kind, case["question"], tuple(choices), (case["answer"],))
    assert (grade(item, case["reply"]).outcome == "correct") == case["credit"]
