import json

import pytest

from arena.checks.families.common.wording import is_other_wording
from tests.support.checking import keyed, marks, task_for


def outcome(expected, given, **settings):
    reply = given if isinstance(given, str) else json.dumps(given)
    return marks({"type": "fields", **settings}, reply, json.dumps(expected)).outcome


@pytest.mark.parametrize(
    ("expected", "given"),
    [
        ("ACME  Ltd (UK)", "acme ltd(uk)"),
        ("9.00", 9),
        (1250.5, "$1,250.50"),
        (1250.5, "1.250,50 €"),
        (1071000, "1 071 000"),
        ("RM 9.00", "9"),
        (-5, "-$5"),
        (True, "true"),
        (None, ""),
        (["a", 1], ["A", "1.0"]),
        ([{"n": 1}], [{"N": "1", "extra": 2}]),
    ],
)
def test_the_same_value_in_other_writing_is_right(expected, given):
    assert outcome({"field": expected}, {"field": given}) == "correct"


@pytest.mark.parametrize(
    ("expected", "given"),
    [
        ("00456", 456),
        ("INV-100", 100),
        ("12345678901234567890", "12345678901234567891"),
        ("$9", "€9"),
        ("1 23 High St", "12 3 High St"),
        (1234, "1.234"),
        (True, 1),
        (0, None),
        (None, "none"),
        (["a", "b"], ["b", "a"]),
        (["a"], ["a", "b"]),
        ([{"n": None}], [3]),
    ],
)
def test_another_value_is_wrong(expected, given):
    assert outcome({"field": expected}, {"field": given}) == "wrong"


@pytest.mark.parametrize(
    ("expected", "same", "other"),
    [
        ("2024-03-05", "March 5th, 2024", "03/05/2024"),
        ("25/12/2018", "2018-12-25T00:00:00", "2018-12-25T09:00:00"),
        ("14:00", "2 pm", "2 am"),
        (None, "N/A", "Na"),
        (True, "Yes", "no"),
        ("O'Neil 9-17", "O’Neil 9–17", "ONeil 917"),
        ("¥100", "100 JPY", "$100"),
    ],
)
def test_a_value_may_be_worded_as_the_prompt_left_open(expected, same, other):
    assert [outcome({"field": expected}, {"field": each}) for each in (same, other)] == ["correct", "wrong"]


def test_a_recipe_that_asks_for_a_form_gets_it():
    words = "Write dates as YYYY-MM-DD, and null for what is missing."
    assert not is_other_wording("March 5, 2024", "2024-03-05", words)
    assert not is_other_wording("N/A", None, words)


def test_a_list_of_several_objects_is_no_answer():
    assert outcome({"n": 2}, '[{"n": 2}]') == "correct"
    assert outcome({"n": 2}, '```json\n[{"n": 1}, {"n": 2}]\n```') == "unparsed"


def test_order_fences_drafts_and_further_fields_do_not_count():
    reply = 'First I had {"total": 1}.\n```json\n{"Total": "2", "note": "x", "due_date": "May"}\n```'
    assert outcome({"due date": "May", "total": 2}, reply) == "correct"
    assert outcome({"total": 2}, "The total is 2.") == "unparsed"


def test_tolerance_and_ignore():
    assert [outcome({"n": 200}, {"n": n}, tolerance="2%") for n in (204, 204.1)] == ["correct", "wrong"]
    assert (
        outcome({"n": 1, "at": {"city": "X", "zip": "1"}}, {"n": 1, "at": {"city": "x"}}, ignore=["at.zip"])
        == "correct"
    )


def test_the_reason_names_each_wrong_field():
    (verdict,) = marks(
        {"type": "fields"}, '{"a": 1, "b": {"c": 5}}', '{"a": 1, "b": {"c": 2}, "d": "x"}'
    ).records
    assert verdict["reason"] == 'The field b.c is 5, not 2; d is missing, not "x".'
    assert verdict["detail"] == {"a": True, "b.c": False, "d": False}


def test_every_row_is_asked_for_the_fields_of_all_rows_and_shown_no_value():
    items = [keyed('{"total": 17}'), keyed('{"total": 18, "lines": [{"sku": "Q7"}]}')]
    first, second = (task_for(items).prompt(item) for item in items)
    assert first == second
    assert first[0].content.endswith('{"total": "...", "lines": [{"sku": "..."}]}')
