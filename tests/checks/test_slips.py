"""Misspelt names in a check's settings or keys."""

import pytest

from tests.support.marking import prepared

INVOICES = [
    {"text": "Invoice one", "sum": 3, "expected": {"total": 3, "address": {"line2": "b"}}},
    {"text": "Invoice two", "sum": 4, "expected": {"total": 4, "notes": "n", "items": [{"sku": "a"}]}},
]
WEATHER = [{"name": "weather", "parameters": {"type": "object", "properties": {"city": {"type": "string"}}}}]


def slips(rows, check):
    ready, _ = prepared(rows, {"checks": [check]})
    return [str(each) for each in ready.warnings if each.code in ("name-unmet", "label-misspelt")]


def calling(**arguments):
    return {"type": "tool-calls", "tools": WEATHER, "value": [{"name": "weather", "arguments": arguments}]}


@pytest.mark.parametrize(
    ("check", "written", "meant"),
    [
        ({"type": "fields", "ignore": ["notse"]}, "notse", "notes"),
        ({"type": "fields", "ignore": "notes, line2"}, "line2", "address.line2"),
        ({"type": "fields", "value": {"total": "{summ}"}}, "{summ}", "{sum}"),
        ({"type": "is-json", "value": {"requierd": ["a"]}}, "requierd", "required"),
        ({"type": "not-contains-json", "value": {"properties": {"a": {"typ": "string"}}}}, "typ", "type"),
        ({"type": "is-json", "value": {"properties": {"total": {}}, "required": ["totl"]}}, "totl", "total"),
        (calling(cty="Oslo"), "cty", "city"),
    ],
)
def test_a_name_that_matches_nothing_is_warned_of(check, written, meant):
    [warning] = slips(INVOICES, check)
    assert warning.endswith(f'names "{written}", which matches nothing. Is "{meant}" meant?')


def test_an_object_given_for_its_schema_is_warned_of():
    assert slips(INVOICES, {"type": "is-json", "value": {"vendor": "string"}}) == [
        'In the check is-json, value names "vendor", which matches nothing.'
    ]


@pytest.mark.parametrize(
    "check",
    [
        {"type": "fields", "ignore": ["Notes", "address", "address.line_2", "items.sku"]},
        {"type": "fields", "value": {"total": "{sum}"}},
        {
            "type": "is-json",
            "value": {"x-own": 1, "properties": {"typ": {"enum": [{"a": 1}]}}, "required": ["b"]},
        },
        calling(city="Oslo"),
    ],
)
def test_a_name_that_any_row_has_is_no_slip(check):
    assert slips(INVOICES, check) == []


@pytest.mark.parametrize(
    ("rare", "is_slip"),
    [("biling", True), ("Billing", False), ("invalid request", False), ("support tier 2", False)],
)
def test_a_rare_label_much_like_a_common_one_is_warned_of(rare, is_slip):
    labels = [*["billing", "valid request", "support tier 1"] * 4, rare]
    rows = [{"text": f"Ticket {n}", "label": label} for n, label in enumerate(labels)]
    assert [f'"{rare}"' in warning for warning in slips(rows, {"type": "label"})] == [True] * is_slip
