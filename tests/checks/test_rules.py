import pytest

from arena.checks import Case, Marker, Services
from arena.checks.families import pattern
from arena.core.errors import InvalidInput
from arena.core.items import Item, Kind, Message
from arena.grading import build_prompt, default_template
from tests.support.checking import keyed, marks, task_for

NAMED = {"type": "object", "required": ["name"]}
ENDLESS = "a" * 60 + "!"


@pytest.mark.parametrize(
    ("check", "passes", "fails"),
    [
        ({"type": "equals", "value": "Yes"}, "Yes", "Yes "),
        ({"type": "equals", "value": {"a": 1}}, '{"a": 1.0}', '{"a": true}'),
        ({"type": "contains", "value": 42}, "It is 42.", "It is 4 2."),
        ({"type": "not-icontains", "value": "sorry"}, "Done.", "SORRY."),
        ({"type": "contains-any", "value": '"a, b", c'}, "a, b", "a b"),
        ({"type": "icontains-all", "value": ["x", "y"]}, "Y X", "X"),
        ({"type": "starts-with", "value": "Dear"}, "Dear all", " Dear all"),
        ({"type": "regex", "value": r"^\d{3}$"}, "123", "123\n"),
        ({"type": "regex", "value": r"(?i)\bok\b"}, "好OK好", "okay"),
        ({"type": "word-count", "value": {"min": 2, "max": 3}}, "a\nb", "a"),
        ({"type": "is-json"}, "[1]", "NaN"),
        ({"type": "is-json", "value": NAMED}, '{"name": 1}', "{}"),
        ({"type": "contains-json", "value": NAMED}, 'So {"a": 1} {name: 2}', 'So {"a": 1}'),
        ({"type": "number", "value": 100, "tolerance": "2%"}, "It comes to $101.50.", "Answer: 103"),
        ({"type": "number", "value": "$100", "tolerance": 1}, "101 dollars", "€100"),
        ({"type": "number", "value": "1%", "tolerance": 0.5}, "0.012", "90%"),
        ({"type": "answer", "value": "Lima"}, "Answer: Lima", "Answer: 7"),
    ],
)
def test_a_check_passes_one_reply_and_fails_another(check, passes, fails):
    assert [marks(check, reply).outcome for reply in (passes, fails)] == ["correct", "wrong"]


def test_latency_and_cost_need_their_figures():
    slow, dear = {"type": "latency", "threshold": 500}, {"type": "cost", "threshold": 0.01}
    assert [marks(slow, "x", latency=at).outcome for at in (0.5, 0.6, None)] == [
        "correct",
        "wrong",
        "unchecked",
    ]
    assert [marks(dear, "x", cost=at).outcome for at in (0.01, 0.02, None)] == [
        "correct",
        "wrong",
        "unchecked",
    ]


def test_turning_a_check_round_gives_no_credit_for_saying_nothing():
    assert marks({"type": "not-label", "value": ["x1", "y1"]}, "Hmm.", "x1").outcome == "unparsed"
    assert marks({"type": "not-contains", "value": "sorry"}, "", truncated=True).outcome == "truncated"


def test_values_default_to_the_answer_and_take_placeholders():
    item = keyed("Lima", "Where?", city="Cusco {question}")
    task = task_for(
        [item], checks=["icontains", {"type": "contains", "value": "{city}"}], template="{city}: {question}"
    )
    assert task.prompt(item) == [Message("user", "Cusco {question}: Where?")]
    marked = Marker(task).mark(Case(item, ["lima, Cusco"]), Services())
    assert [verdict["passed"] for verdict in marked.records] == [True, False]


def test_a_pattern_that_runs_on_is_stopped_and_then_given_up(monkeypatch):
    monkeypatch.setattr(pattern, "DEADLINE_SECONDS", 0.005)
    item = Item(Kind.OPEN, "Text")
    marker = Marker(task_for([item], checks=[{"type": "not-regex", "value": "^(a|aa)+$"}]))
    marked = [marker.mark(Case(item, [ENDLESS]), Services()) for _ in range(11)]
    assert {each.outcome for each in marked} == {"unchecked"}
    assert ["given up" in each.records[0]["reason"] for each in marked] == [False] * 10 + [True]


def test_a_schema_that_runs_on_is_stopped(monkeypatch):
    monkeypatch.setattr("arena.checks.families.json_form.schemas.DEADLINE_SECONDS", 0.1)
    marked = marks({"type": "is-json", "value": {"pattern": "^(a+)+$"}}, f'"{ENDLESS}"')
    assert (marked.outcome, "was stopped" in marked.records[0]["reason"]) == ("unchecked", True)


@pytest.mark.parametrize(
    ("recipe", "named"),
    [
        ({"check": []}, '"check" is unknown'),
        ({"checks": [{"type": "similar"}]}, '"similar" is not one that Arena has'),
        ({"checks": [{"type": "not-javascript", "value": "1"}]}, "javascript.* would run your code"),
        ({"checks": [{"type": "contains", "transform": "x"}]}, 'contains, the setting "transform"'),
        ({"checks": [{"type": "latency"}]}, "latency, the setting threshold is missing"),
        ({"checks": [{"type": "number", "tolerance": "lots"}]}, "number, the setting tolerance"),
        ({"checks": [{"type": "number"}]}, 'number, the setting value .*"Lima".* item 1'),
        ({"checks": [{"type": "regex", "value": "("}]}, "regex, the setting value is no regular"),
        ({"checks": [{"type": "regex", "value": "((a{999}){999}){999}"}]}, "counted repeats"),
        ({"checks": [{"type": "regex", "value": "(a{300}){300}"}]}, "over 10,000 parts"),
        ({"checks": [{"type": "is-json", "value": {"type": "thing"}}]}, "is-json, the setting value"),
        ({"checks": [{"type": "is-json", "value": {"$ref": "other.json"}}]}, "none is ever fetched"),
        ({"checks": [{"type": "label", "value": ["x1", "y1"]}]}, 'lacks the row\'s answer, "Lima"'),
        (
            {"checks": [{"type": "contains", "value": "{town}"}]},
            r"contains has the unknown placeholder \{town\}",
        ),
        ({"checks": [{"type": "webhook", "value": "http://{question}/"}]}, "no placeholder"),
        ({"template": "{question} {answer}"}, r"unknown placeholder \{answer\}"),
        ({"template": "Hello"}, r"must contain \{question\}"),
        ({"template": "{question}" * 1000}, "100,000 characters"),
        ({"unsure": "guess"}, "unsure"),
        ({"answer": "nothing"}, '"nothing"'),
    ],
)
def test_a_wrong_recipe_is_refused_by_name(recipe, named):
    with pytest.raises(InvalidInput, match=named):
        task_for([keyed("Lima", "Where? " * 100)], **recipe)


def test_examples_are_answered_in_the_checks_form_or_refused():
    task = task_for([item := keyed('{"n": 1}')])
    assert task.prompt(item, [keyed('{"n":2}')])[1] == Message("assistant", '{"n": 2}')
    with pytest.raises(InvalidInput, match="An example does not suit"):
        task.prompt(item, [keyed("Lima")])


@pytest.mark.parametrize("template", [None, "{subject}: {question} {{so}} {X}"])
def test_an_exam_and_an_open_prompt_are_asked_as_they_were_before_recipes(template):
    items = [
        Item(Kind.SINGLE, "Sky?", ("red", "blue"), ("B",), "earth_science", "Look up."),
        Item(Kind.MULTIPLE, "哪些是颜色？", ("红", "蓝"), ("A", "B")),
        Item(Kind.SHORT, "2 + 2?", answers=("4",), preamble=(Message("system", "Be brief."),)),
        Item(Kind.OPEN, "A poem.", example="Roses."),
    ]
    for item in items:
        task = task_for([item]).worded(template=template)
        assert task.prompt(item, items) == build_prompt(item, template=template, examples=items)
        assert task.template(item) == (template or default_template(item))
