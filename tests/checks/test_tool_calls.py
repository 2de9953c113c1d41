import pytest

from arena.core.errors import InvalidInput
from arena.core.items import ToolCall
from tests.support.marking import prepared, verdict

RECIPE = {"checks": ["tool-calls"]}
PARAMETERS = {
    "city": {"type": "string"},
    "days": {"type": "integer", "default": 1},
    "near": {"type": "object"},
}
TOOLS = [
    {
        "type": "function",
        "function": {"name": name, "parameters": {"type": "object", "properties": PARAMETERS}},
    }
    for name in ("weather", "flights")
]
LIMA, OSLO = ({"name": "weather", "arguments": {"city": city}} for city in ("Lima", "Oslo"))


def weather(**arguments):
    return ToolCall("weather", arguments)


@pytest.mark.parametrize(
    ("expected", "made", "fault", "reason"),
    [
        ([LIMA, OSLO], [weather(city="Oslo"), weather(city=" lima", days=1.0)], None, "those expected"),
        ([], [], None, "No tool was called"),
        ([], [weather(city="Lima")], "unwanted_call", "Called weather; expected no tool."),
        ([LIMA], [], "no_call", "Called no tool; expected weather."),
        ([LIMA], [ToolCall("flights", {"city": "Lima"})], "wrong_tool", "Called flights"),
        ([LIMA], [weather(city="Lima")] * 2, "wrong_count", "weather, weather"),
        ([LIMA, OSLO], [weather(city="Lima")] * 2, "wrong_arguments", 'is "Lima"; expected "Oslo"'),
        ([LIMA], [weather()], "wrong_arguments", "`city` is missing"),
        ([LIMA], [weather(city="Lima", days=True)], "wrong_arguments", "`days` is true; expected 1"),
        ([LIMA], [weather(city="Lima", near={})], "wrong_arguments", "`near` is not expected"),
        ([LIMA], [ToolCall("weather", '{"city": ')], "wrong_arguments", "no JSON object"),
    ],
)
def test_a_teams_own_rows(expected, made, fault, reason):
    record = verdict({"question": "?", "tools": TOOLS, "tool_calls": expected}, RECIPE, tool_calls=made)
    assert (record["passed"], record["detail"]["fault"]) == (not fault, fault)
    assert reason in record["reason"]


def test_the_recipe_may_hold_the_tools_and_a_call_may_be_written_as_openai_does():
    call = {"type": "function", "id": "1", "function": {"name": "weather", "arguments": '{"city": "Lima"}'}}
    row = {"question": "?", "tool_calls": [call]}
    assert verdict(row, {"tools": TOOLS}, tool_calls=[weather(city="Lima")])["passed"]


def bfcl(schema, *keys):
    function = {
        "name": "geo.find",
        "parameters": {"type": "dict", "properties": {"x": schema}, "required": []},
    }
    question = [[{"role": "user", "content": "?"}]]
    return {
        "question": question,
        "function": [function],
        "ground_truth": [{"geo.find": {"x": key}} for key in keys],
    }


FLOATS = {"type": "array", "items": {"type": "float"}}


@pytest.mark.parametrize(
    ("schema", "allowed", "arguments", "passed"),
    [
        ({"type": "string"}, ["New York, NY"], {"x": "new-york ny"}, True),
        ({"type": "string"}, ["a", ""], {}, True),
        ({"type": "string"}, ["a"], {}, False),
        ({"type": "float"}, [2.0], {"x": 2}, True),
        ({"type": "integer"}, [2], {"x": 2.0}, False),
        ({"type": "integer"}, [1], {"x": True}, False),
        ({"type": "integer"}, [2], {"x": "2"}, False),
        (FLOATS, [[1.0, 3.0]], {"x": [1.0, 3.0]}, True),
        (FLOATS, [[1.0, 3.0]], {"x": [1, 3]}, False),
        (FLOATS, [[1.0, 3.0]], {"x": [3.0, 1.0]}, False),
        (FLOATS, ["data['a']"], {"x": "data['a']"}, True),
        ({"type": "dict"}, [{"a": ["B"], "c": [1, ""]}], {"x": {"a": "b"}}, True),
        ({"type": "dict"}, [{"a": ["B"]}], {"x": {"a": "b", "d": 1}}, False),
    ],
)
def test_bfcls_rules(schema, allowed, arguments, passed):
    record = verdict(bfcl(schema, allowed), None, tool_calls=[ToolCall("geo_find", arguments)])
    assert record["passed"] is passed


def test_a_call_that_suits_two_keys_is_given_to_the_one_that_needs_it():
    calls = [ToolCall("geo.find", {"x": value}) for value in (1, 2)]
    assert verdict(bfcl({"type": "integer"}, [1, 2], [1]), None, tool_calls=calls)["passed"]


def test_bfcls_types_go_out_as_json_schemas():
    ready, [item] = prepared([bfcl({"type": "tuple", "items": {"type": "float"}, "optional": True}, [[1.0]])])
    properties = {"x": {"type": "array", "items": {"type": "number"}}}
    parameters = {"type": "object", "properties": properties, "required": []}
    assert ready.task.tools(item) == [
        {"type": "function", "function": {"name": "geo.find", "parameters": parameters}}
    ]


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"tool_calls": [LIMA]}, "no tools of its own"),
        ({"tools": TOOLS}, "no row has tool_calls"),
        ({"tools": TOOLS * 2, "tool_calls": []}, "two tools called weather"),
        ({"tools": TOOLS, "tool_calls": [{"name": "rain"}]}, "call of rain, but no tool"),
        ({"tools": TOOLS, "tool_calls": [{"name": "weather", "args": {}}]}, "gives a call args"),
        ({"tools": TOOLS, "tool_calls": "weather(Lima)"}, "a list of JSON objects"),
        ({"tools": [{"name": "a", "parameters": {"properties": 3}}], "tool_calls": []}, "JSON Schema"),
    ],
)
def test_rows_that_cannot_be_checked_are_refused(columns, cause):
    with pytest.raises(InvalidInput, match=cause):
        prepared([{"question": "?", **columns}], RECIPE)


def test_a_file_with_tools_and_answers_in_words_is_still_an_exam():
    ready, [item] = prepared([{"question": "Where?", "tools": TOOLS, "answer": "Lima"}])
    assert (ready.task.recipe.checks, item.answers) == (({"type": "answer"},), ("Lima",))
