"""promptfoo's CSV and YAML."""

import pytest

from arena.core.errors import TooLarge
from tests.support.dataset_files import as_csv, as_jsonl, read, refusal

CONFIG = """
prompts:
  - 'Put {{ text }} into {{language}}, as {word}.'
  - Another
providers: [echo]
assertionTemplates:
  short: {type: word-count, value: {max: 3}}
defaultTest:
  vars: {language: French}
  assert:
    - {type: not-icontains, value: sorry, metric: manners, weight: 2, threshold: 1, note: x}
tests:
  - vars: {text: no, language: [German, Dutch]}
    assert:
      - $ref: '#/assertionTemplates/short'
      - {type: javascript, value: 'output === "{{x | y}}"'}
  - vars: {text: 007}
"""


@pytest.mark.parametrize(
    ("cell", "check"),
    [
        ("contains: Lima", {"type": "contains", "value": "Lima"}),
        ("Lima", {"type": "equals", "value": "Lima"}),
        ("note: Lima", {"type": "equals", "value": "note: Lima"}),
        ('not-contains-any: a, "b, c"', {"type": "not-contains-any", "value": ["a", "b, c"]}),
        ("is-json", {"type": "is-json"}),
        ('is-json: {"minItems": 1}', {"type": "is-json", "value": {"minItems": 1}}),
        ("latency(500)", {"type": "latency", "threshold": 500}),
        ("similar(0.8): Lima", {"type": "similar", "value": "Lima", "threshold": 0.8}),
        ("grade: names {{ city }}", {"type": "llm-rubric", "value": "names {city}"}),
        ("fn: output.length", {"type": "javascript", "value": "output.length"}),
    ],
)
def test_the_short_syntax(cell, check):
    rows = [["city", "answer", "__expected1", "__expected2"], ["Peru?", "x", cell, ""], ["Hi", "x", "", ""]]

    first, second = read(as_csv(rows)).items

    assert (first.question, first.answers, first.checks, second.checks) == ("Peru?", (), (check,), ())


def test_a_variable_that_no_prompt_places_is_warned_of():
    file = "text,language,__expected,__description\nGood day,French,Bonjour,A greeting in the morning\n"

    [warning] = read(file).warnings

    assert warning.values == {"columns": '"language"'}
    assert read(file, recipe={"template": "{text} in {language}"}).warnings == []


def test_a_configuration_gives_rows_and_a_recipe():
    reading = read(CONFIG, "promptfooconfig.yaml")

    assert reading.recipe == {
        "template": "Put {text} into {language}, as {{word}}.",
        "checks": [{"type": "not-icontains", "value": "sorry", "name": "manners"}],
    }
    assert [(item.columns["text"], item.columns["language"]) for item in reading.items] == [
        ("no", "German"),
        ("no", "Dutch"),
        ("007", "French"),
    ]
    assert [check["type"] for check in reading.items[1].checks] == ["word-count", "javascript"]
    assert [warning.code for warning in reading.warnings] == ["first-prompt-only"]


def test_a_chat_prompt_gives_a_system_message():
    prompt = """'[{"role": "system", "content": "Obey"}, {"role": "user", "content": "Do {{task}}"}]'"""

    reading = read(f"prompts: [{prompt}]\ntests: [{{vars: {{task: it}}}}]", "c.yml")

    assert reading.recipe == {"system": "Obey", "template": "Do {task}"}


def test_tests_stand_alone():
    [item] = read(as_jsonl({"vars": {"city": "Peru?"}, "assert": [{"type": "is-json"}]})).items

    assert (item.question, item.checks) == ("Peru?", ({"type": "is-json"},))


@pytest.mark.parametrize(
    ("old", "new", "name"),
    [
        ("{{ text }}", "{{ text | upper }}", "text | upper"),
        ("{{ text }}", "{% if text %}", "{% if"),
        ("'Put {{ text }} into {{language}}, as {word}.'", "file://prompt.txt", "prompt.txt"),
        ("007", "file://text.txt", "file://text.txt"),
        ("weight: 2", "transform: output.trim()", "transform"),
        ("weight: 2", "weight: 0", "weight"),
        ("defaultTest:", "defaultTest:\n  options: {transform: x}", "transform"),
        ("defaultTest:", "defaultTest:\n  threshold: 0.5", "threshold"),
        ("  - vars: {text: 007}", "  - file://more.csv", "more.csv"),
        ("tests:", "redteam: {purpose: x}\nother:", "redteam"),
        ("[echo]", "[{id: x, config: {apiKey: sk-0123456789abcdef0123}}]", "API key"),
    ],
)
def test_what_cannot_be_carried_over_is_refused_by_name(old, new, name):
    assert name in refusal(CONFIG.replace(old, new), "c.yaml").message


def test_variables_cannot_multiply_past_the_limit():
    lists = ", ".join(f"v{number}: [a, b]" for number in range(30))

    with pytest.raises(TooLarge):
        read(f"- vars: {{{lists}}}", "tests.yaml")
