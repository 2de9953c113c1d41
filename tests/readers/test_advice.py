"""Whatever setting a refusal suggests reads the file."""

import json

import pytest

from tests.support.dataset_files import as_jsonl, read, refusal, rows_of

SKY = ("Sky?", "red", "blue", "B")
REFUSED = {
    "unknown names": ("Frage,Eins,Zwei,Lösung\nSky?,red,blue,B\nSea?,red,blue,A\n", SKY),
    "no header": ("Sky?,blue\nGrass?,green\n", ("Sky?", "blue")),
    "an id first": ("7,Sky?,red,blue,B\n8,Sea?,red,blue,A\n", SKY),
    "a missing letter": ("question,A,C,answer\nSky?,red,blue,blue\n", SKY),
    "twins": ("question,answer,Answer\nSky?,blue,\n", ("Sky?", "blue")),
    "nested": (as_jsonl({"task": {"ask": "Sky?"}, "truth": {"word": "blue", "n": 1}, "by": "Al"}), None),
    "two in a row": (as_jsonl({"question": "Sky?", "picks": ["red", "blue", "pink"], "answer": 1}), None),
    "an unknown answer": (as_jsonl({"question": "Sky?", "verdict": "blue", "by": "Al"}), ("Sky?", "blue")),
}


@pytest.mark.parametrize(("file", "first"), REFUSED.values(), ids=REFUSED)
def test_each_suggestion_is_in_the_message_and_works(file, first):
    error = refusal(file)

    readings = [read(file, **remedy) for remedy in error.remedies]

    assert readings[0].items[0].question == "Sky?"
    assert first in (None, rows_of(readings[0])[0])
    for remedy in error.remedies:
        assert "columns" not in remedy or json.dumps(remedy["columns"], ensure_ascii=False) in error.message


def test_a_setting_that_fails_is_not_suggested():
    error = refusal("question,answer,Answer\nSky?,blue,\n")

    assert error.remedies == [{"columns": {"answer": 2}}]


def test_a_setting_is_completed_by_the_one_that_it_leads_to():
    error = refusal(as_jsonl({"question": "Sky?", "picks": ["red", "blue", "pink"], "answer": 1}))

    assert error.remedies[0] == {"columns": {"choices": ["picks"]}, "index_base": 0}
