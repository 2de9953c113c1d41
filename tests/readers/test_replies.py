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
