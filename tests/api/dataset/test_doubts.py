"""What an upload warns of, and a look at a file beforehand."""

import io
import json

import pytest

from tests.support.dataset_files import as_jsonl


def notices(member, file, **options):
    reply = member.upload(member.add_dataset("set"), file, status=200, **options).json
    return {notice["code"]: notice["values"] for notice in reply["notices"]}


def inspect(client, file, name="file.csv", **options):
    form = {"file": (io.BytesIO(file.encode()), name)} | options
    return client.post("/dataset/inspect", data=form, status=200).json


def test_copies_are_counted_and_their_answers_compared(member):
    found = notices(member, "question,answer\nOne?,1\nTwo and two?,4\nTwo  and two?,5\nOne?,1\nOne?,1\n")

    assert (found["copied-questions"]["n"], found["copies-disagree"]["question"]) == (3, '"Two and two?"')


def test_rows_that_the_prompt_tells_apart_are_no_copies(member):
    file = "text,tier,team\nHelp me,gold,vip\nHelp me,free,desk\n"

    assert notices(member, file, recipe=json.dumps({"template": "{tier}: {text}"})) == {}


@pytest.mark.parametrize(
    ("key", "recipe"),
    [("one\ntwo", {}), ("maybe", {"checks": [{"type": "equals"}, {"type": "answer"}]})],
)
def test_a_key_that_fails_its_own_check_is_named(member, key, recipe):
    found = notices(member, f'question,answer\nWhich?,"{key}"\n', recipe=json.dumps(recipe))

    assert found["keys-fail"]["answer"] == f'"{key}"'


def test_a_look_lists_nested_fields_and_what_would_read_the_file(member):
    file = as_jsonl({"task": {"ask": "Sky?"}, "gold": "blue"}, {"task": {"ask": "Sea?"}, "gold": "green"})

    look = inspect(member, file)

    assert {"name": "task.ask", "reference": "task.ask", "samples": ["Sky?", "Sea?"]} in look["columns"]
    assert "No column holds the question" in look["refusal"]
    settled = inspect(member, file, columns=json.dumps(look["remedies"][0]["columns"]))
    assert (settled["roles"], settled["refusal"]) == ({"question": "task.ask", "answer": "gold"}, None)


def test_columns_with_no_header_go_by_number(member):
    look = inspect(member, "Sky?,red,blue,B\n")

    assert [column["reference"] for column in look["columns"]] == [1, 2, 3, 4]
