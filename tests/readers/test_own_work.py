"""A team's own files: labels, objects, checks and tools."""

import json

import pytest

from arena.core.items import Kind
from arena.readers import read_rows
from tests.support.dataset_files import as_csv, as_jsonl, codes, read, refusal, rows_of

LIMA = {"type": "contains", "value": "Lima"}


def test_other_columns_are_kept_with_their_types():
    record = {"question": "Q", "answer": "A1", "topic": "t", "n": 3, "code": "3", "more": {"x": [1.5, None]}}

    [item] = read(as_jsonl(record)).items

    assert json.dumps(item.columns, sort_keys=True) == json.dumps(
        {"topic": "t", "n": 3, "code": "3", "more": {"x": [1.5, None]}}, sort_keys=True
    )


def test_the_one_other_column_is_the_answer():
    reading = read("id,text,intent\n1,Play a song,music\n")

    assert (rows_of(reading), reading.assumed["guessed_answer"]) == ([("Play a song", "music")], "intent")


def test_a_category_is_only_offered_as_the_answer():
    file = "text,category\nPlay a song,music\n"

    reading = read(file)

    assert reading.subjective
    assert rows_of(read(file, **reading.assumed["other_reading"])) == [("Play a song", "music")]


CELLS = {
    "label": lambda n: ("billing", "login", "bug")[n % 3],
    "person": lambda n: f"Ann {'ABCDEFGHIJKL'[n]}ay",
    "few": lambda n: ("Acme", "Globex")[n % 2],
    "serial": lambda n: f"T-{100 + n}",
}


def tickets(asking, **columns):
    rows = ([f"What about ticket {n}?", *(CELLS[kind](n) for kind in columns.values())] for n in range(12))
    return as_csv([[asking, *columns], *rows])


@pytest.mark.parametrize(
    ("asking", "labels", "other", "kind"),
    [
        ("text", "category", "customer", "person"),
        ("text", "category", "customer", "few"),
        ("text", "type", "Kunde", "person"),
        ("question", "topic", "askedBy", "person"),
        ("question", "topic", "ticket", "serial"),
    ],
)
def test_a_column_unlike_an_answer_is_not_taken_beside_one_of_labels(asking, labels, other, kind):
    file = tickets(asking, **{labels: "label", other: kind})

    offered = refusal(file).remedies

    assert [remedy["columns"] for remedy in offered] == [
        {"answer": labels},
        {"answer": other},
        {"prompt": asking},
    ]
    assert rows_of(read(file, **offered[0]))[0] == ("What about ticket 0?", "billing")


@pytest.mark.parametrize(
    ("asking", "columns", "warned"),
    [
        ("text", {"customer": "few"}, True),
        ("text", {"Kunde": "person"}, True),
        ("text", {"category": "label", "team": "few"}, True),
        ("text", {"category": "label", "key": "serial"}, True),
        ("question", {"topic": "label", "Lösung": "person"}, True),
        ("question", {"Lösung": "person"}, False),
        ("text", {"team": "label"}, False),
        ("text", {"category": "few", "intent": "label"}, False),
    ],
)
def test_a_doubtful_column_is_taken_with_a_warning(asking, columns, warned):
    reading = read(tickets(asking, **columns))

    assert reading.assumed["columns"]["answer"] == list(columns)[-1]
    assert ("doubtful-answer" in codes(reading)) is warned


@pytest.mark.parametrize("answer", [{"total": 9.5, "shop": "Öl #### 2"}, {"value": 3, "currency": "EUR"}])
def test_an_object_is_one_answer(answer):
    files = (
        as_jsonl({"text": "T", "expected": answer}),
        as_csv([["text", "expected"], ["T", json.dumps(answer)]]),
        as_csv([["text", "expected"], ["T", repr(answer)]]),
    )

    for file in files:
        [item] = read(file).items
        assert (item.kind, [json.loads(each) for each in item.answers]) == (Kind.SHORT, [answer])


@pytest.mark.parametrize("checks", [[LIMA], LIMA, ["contains: Lima"], json.dumps([LIMA]), "contains: Lima"])
def test_a_row_has_its_own_checks(checks):
    rows = [{"question": "Peru?", "checks": checks}, {"question": "2+2?", "answer": 4, "checks": checks}]

    reading = read(as_jsonl(*rows))

    assert [(item.kind, item.checks) for item in reading.items] == [("open", (LIMA,)), ("short", (LIMA,))]
    assert not reading.subjective


def test_a_broken_check_is_never_dropped():
    file = as_jsonl({"question": "Q", "checks": [LIMA]}, {"question": "Q", "checks": [{"value": "x"}]})

    assert "row 2" in refusal(file).message


@pytest.mark.parametrize(
    "file", ["n,mail,tier\n1,Hello,gold\n", as_jsonl({"n": 1, "mail": "Hello", "tier": "gold"})]
)
def test_a_file_with_a_recipe_needs_no_known_column(file):
    [item] = read(file, keyless=True).items

    assert (item.kind, item.question, item.columns["tier"]) == (Kind.OPEN, "Hello", "gold")


def test_a_column_set_aside_plays_no_part():
    reading = read('question,answer,output\nQ,4," It is 4. "\n', aside=["output"])

    assert (reading.items[0].columns, reading.assumed["ignored_columns"]) == ({"output": " It is 4. "}, [])


def test_rows_are_read_under_any_header():
    assert read_rows(b'reply\n" a "\ntext\n', "replies.csv") == [{"reply": " a "}, {"reply": "text"}]


TOOL = {"name": "find", "parameters": {"properties": {"query": {"type": "string"}}}}
CHECKED_BY_COLUMNS = {
    "HumanEval": ("prompt", "\ndef f():\n", {"entry_point": "f", "test": "def check(f): ...\n"}),
    "MBPP": ("text", "Write f.", {"code": "def f(): ...", "test_list": ["assert f()"]}),
    "IFEval": ("prompt", "Do ", {"key": 1, "instruction_id_list": ["a"], "kwargs": [{"n": 3}]}),
    "BFCL": (
        "question",
        [[{"role": "user", "content": "Find"}]],
        {"function": [TOOL], "ground_truth": [{"find": {"query": ["x", 1]}}]},
    ),
    "own tools": ("prompt", "Find", {"tools": [{"type": "function", "function": TOOL}], "calls": [TOOL]}),
}


@pytest.mark.parametrize(("name", "asked", "columns"), CHECKED_BY_COLUMNS.values(), ids=CHECKED_BY_COLUMNS)
def test_what_a_check_needs_stays_in_the_columns(name, asked, columns):
    [item] = read(as_jsonl({name: asked} | columns)).items

    assert (item.kind, item.columns) == (Kind.OPEN, columns)
    assert item.question == (asked if isinstance(asked, str) else "Find")
