"""Fitting a recipe to a file."""

import json

import pytest

from arena.checks import Recipe
from arena.checks.preparing import aliases_of, prepare
from arena.cli.options.recipe import take_recipe
from arena.core.errors import InvalidInput
from arena.readers import read_dataset


def prepared(content, filename="d.csv", **recipe):
    reading = read_dataset(content.encode(), filename)
    return prepare(Recipe.parse(recipe), reading.items, aliases_of(reading.assumed["columns"])), reading.items


@pytest.mark.parametrize(
    ("header", "check"),
    [
        ("text,label", "label"),
        ("text,intent", "label"),
        ("question,label", "answer"),
        ("text,answer", "answer"),
    ],
)
def test_a_few_texts_with_labels_are_a_classification_though_no_label_repeats(header, check):
    (task, *_), _ = prepared(f"{header}\nI lost it,card\nCharged twice,billing\nIt crashes,technical")
    assert task.recipe.checks == ({"type": check},)


@pytest.mark.parametrize("words", ["template", "system"])
@pytest.mark.parametrize("name", ["category", "subject"])
def test_the_key_is_no_placeholder_of_a_prompt_under_any_name(words, name):
    with pytest.raises(InvalidInput, match=f"placeholder {{{name}}}"):
        prepared(
            "text,category\nLost,card\nTwice,billing", checks=["label"], **{words: f"{{text}} {{{name}}}"}
        )


@pytest.mark.parametrize("cell", [["a, b", "c"], '["a, b", "c"]'])
def test_a_column_of_lists_can_be_a_checks_list(cell):
    row = json.dumps({"prompt": "Say it", "words": cell})
    (task, *_), items = prepared(row, "d.jsonl", checks=[{"type": "contains-all", "value": "{words}"}])
    assert task.checks(items[0])[0].check.wanted(items[0]) == ["a, b", "c"]


def test_braces_that_look_like_a_placeholder_are_warned_of():
    (*_, warnings), _ = prepared(
        "prompt,Customer Name,city\nSay it,Ann,Lima",
        template='{customer name} in {city}: {question} {"city": 1}',
        checks=[{"type": "contains", "value": "{{city}}"}],
    )
    assert [each.values for each in warnings] == [
        {"written": "{customer name}", "meant": "{Customer Name}"},
        {"written": "{{city}}", "meant": "{city}"},
    ]


def test_an_options_letter_is_not_sought_in_the_reply():
    with pytest.raises(InvalidInput, match="option's letter"):
        prepared("question,A,B,answer\nWhich?,cat,dog,A", checks=["icontains"])


def test_a_range_can_be_given_on_the_command_line():
    recipe = take_recipe({"recipe": None, "system": None, "check": ["word-count:{max: 60}"]})
    assert recipe == {"checks": [{"type": "word-count", "value": {"max": 60}}]}


def test_an_objects_fields_can_come_from_columns():
    row = json.dumps({"prompt": "Read it", "firm": "Acme", "total": 12})
    value = {"firm": {"name": "{firm} Ltd"}, "total": "{total}", "form": "{{x}}"}
    (task, *_), items = prepared(row, "d.jsonl", checks=[{"type": "equals", "value": value}])
    assert task.checks(items[0])[0].check.wanted(items[0]) == [
        {"firm": {"name": "Acme Ltd"}, "total": 12, "form": "{{x}}"}
    ]


@pytest.mark.parametrize(("value", "codes"), [("sorry", ["answers-unused"]), ("{answer}", [])])
def test_answers_that_no_check_reads_are_warned_of(value, codes):
    (*_, warnings), _ = prepared(
        "question,answer\nWhere?,Lima", checks=[{"type": "contains", "value": value}]
    )
    assert [each.code for each in warnings] == codes


def test_the_row_that_keeps_a_file_from_being_scored_by_field_is_named():
    rows = [{"text": f"Invoice {n}", "expected": key} for n, key in enumerate([{"a": 1}, "none", {"a": 2}])]
    (*_, warnings), _ = prepared(json.dumps(rows), "d.json")
    assert [(each.code, each.values["item"]) for each in warnings] == [("not-all-objects", 2)]
