"""Files of replies, in the shapes that people have."""

import json

import pytest

from arena.core.errors import InvalidInput
from arena.core.spreadsheet import csv_lines
from arena.readers import read_dataset, read_rows
from arena.readers.replies import match_replies

ITEMS = read_dataset(
    ("id,text,label\n" + "\n".join(f"t{n},Ticket {n},label {n}" for n in range(3))).encode(), "d.csv"
).items


def matched(rows, column=None):
    return match_replies(read_rows(json.dumps(rows).encode(), "r.json"), ITEMS, {"text": "question"}, column)


def said(n):
    return {"role": "assistant", "content": f"reply {n}"}


@pytest.mark.parametrize(
    "row",
    [
        lambda n: {"ID": f"t{n}", "Output": f"reply {n}"},
        lambda n: {"ticket_id": f"t{n}", "predicted": f"reply {n}"},
        lambda n: {"ticket": f"Ticket {n}", "output": f"reply {n}"},
        lambda n: {"id": f"t{n}", "text": f"reply {n}"},
        lambda n: {"id": f"t{n}", "prompt": f"Sort this: Ticket {n}", "response": f"reply {n}"},
        lambda n: {"id": f"t{n}", "response": json.dumps({"message": said(n)})},
        lambda n: {"id": f"t{n}", "response": {"role": "assistant", "content": [{"text": f"reply {n}"}]}},
        lambda n: {
            "id": f"b{n}",
            "custom_id": f"t{n}",
            "response": {"body": {"choices": [{"message": said(n)}]}},
        },
        lambda n: {"messages": [{"role": "user", "content": f"Ticket {n}"}, said(n)]},
    ],
)
def test_rows_in_another_order_meet_their_questions(row):
    assert matched([row(n) for n in (2, 0, 1)]) == {n: [f"reply {n}"] for n in range(3)}


def test_a_bare_list_is_in_order_and_an_extracted_object_stays_whole():
    assert matched(["a", "b", "c"]) == {0: ["a"], 1: ["b"], 2: ["c"]}
    extracted = {"message": "hello", "role": "assistant"}
    assert json.loads(matched([{"id": "t1", "reply": extracted}])[1][0]) == extracted


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([{"index": n, "reply": "a"} for n in (2, 0, 1)], '"index" shows that the rows are out of order'),
        ([{"position": n, "reply": "a"} for n in (1, 2, 3)], "Positions count from 0"),
        ([{"id": "t0", "question": "Another", "reply": "a"}], "not in the dataset"),
        ([f"Ticket {n}" for n in range(3)], "No column holds the replies"),
    ],
)
def test_rows_that_would_meet_the_wrong_question_are_refused(rows, cause):
    with pytest.raises(InvalidInput, match=cause):
        matched(rows)


def test_a_named_column_that_is_missing_is_named():
    with pytest.raises(InvalidInput, match='no column "outptu"'):
        matched([{"output": "a"}], "outptu")


def test_an_id_may_gain_a_fraction_and_a_question_another_normal_form():
    items = read_dataset("id,question,answer\n7,Café?,a\n8,Tea?,b".encode(), "d.csv").items
    assert match_replies([{"id": 7.0, "question": "Cafe\u0301?", "reply": "a"}], items, {}) == {0: ["a"]}


def test_a_runs_csv_export_loses_its_guard_against_formulas():
    replies = ["-5", "- a point", "'quoted'"]
    rows = [
        ["position", "messages", "reply", "outcome"],
        *([n, "[]", each, "wrong"] for n, each in enumerate(replies)),
    ]
    exported = read_rows("".join(csv_lines(rows)).encode(), "run.csv")
    assert match_replies(exported, ITEMS, {}) == {n: [each] for n, each in enumerate(replies)}


def numbered(ids):
    lines = (f"{own},k{n},What is ticket {n} about?,label {n}" for n, own in enumerate(ids))
    return read_dataset("\n".join(["id,code,question,answer", *lines]).encode(), "d.csv").items


def places(rows, ids=range(5)):
    """Each row's place in the dataset, in the order of the file."""
    return list(match_replies([{"reply": "a"} | row for row in rows], numbered(ids), {}))


def asking(n):
    return {"role": "user", "content": f"Sort this.\nWhat is ticket {n} about?"}


@pytest.mark.parametrize(
    ("column", "numbers", "ids"),
    [
        ("position", range(1, 20), range(20)),
        ("Position", range(18, 0, -1), range(20)),
        ("id", (1, 2, 3), range(5)),
        ("row_id", (2, 4), range(5)),
        ("request_id", (1, 2, 3, 4, 5), (3, 1, 5, 2, 4)),
    ],
)
def test_numbers_that_may_count_from_1_are_refused(column, numbers, ids):
    with pytest.raises(InvalidInput, match=f'"{column}" may number the rows from 1'):
        places([{column: n} for n in numbers], ids)


@pytest.mark.parametrize(
    ("column", "numbers", "ids", "expected"),
    [
        ("position_from_1", (1, 2, 5), range(5), [0, 1, 4]),
        ("Position from 0", (1, 2), range(5), [1, 2]),
        ("position", (2, 0), range(5), [2, 0]),
        ("position", (1, 2), range(5), [1, 2]),
        ("id", (2, 4), range(5), [2, 4]),
        ("id", (1, 2), range(1, 6), [0, 1]),
        ("id", (1, 2), (3, 1, 5, 2, 4), [1, 3]),
    ],
)
def test_numbers_that_can_mean_one_thing_are_taken(column, numbers, ids, expected):
    assert places([{column: n} for n in numbers], ids) == expected


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize(
    "evidence",
    [
        lambda n: {"question": f"What is ticket {n} about?"},
        lambda n: {"code": f"k{n}"},
        lambda n: {"id": n},
        lambda n: {"request": json.dumps({"messages": [asking(n)]})},
        lambda n: {"reply": [asking(n), said(n)]},
    ],
)
def test_the_other_cells_settle_where_the_numbers_start(evidence, first):
    assert places([{"position": n + first} | evidence(n) for n in (1, 3)]) == [1, 3]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([{"request": [asking(n)]} for n in (0, 1, 2, 4, 3)], "in order, row 4 .* another item's question"),
        ([{"position": n, "code": f"k{n + 1}"} for n in (0, 1)], "row 1 .* another item's code"),
    ],
)
def test_rows_that_show_themselves_to_be_another_items_are_refused(rows, cause):
    with pytest.raises(InvalidInput, match=cause):
        places(rows)


def test_an_example_in_every_prompt_contradicts_nothing():
    assert places([{"system": "For example: What is ticket 3 about?"}] * 5) == [0, 1, 2, 3, 4]


def test_a_question_that_several_passages_share_tells_no_row_its_place():
    file = "passage,question,answer\nTea 3,Total?,3\nJam 4,Total?,4\nOil 5,Total?,5"
    items, row = read_dataset(file.encode(), "d.csv").items, {"question": "Total?", "reply": "4"}
    assert list(match_replies([row] * 3, items, {})) == [0, 1, 2]
    with pytest.raises(InvalidInput, match="different passages"):
        match_replies([row], items, {})
    assert list(match_replies([row | {"position": 1}], items, {})) == [1]
