import pytest

from arena.checks.families.instructions.kinds import KINDS
from arena.core.errors import InvalidInput
from tests.support.marking import prepared, verdict

RECIPE = {"checks": ["instructions"]}
ENGLISH = "The weather is fine today, and we shall walk to the old harbour."
GERMAN = "Das Wetter ist heute schön, und wir gehen zum alten Hafen."
# Each kind's kwargs, a reply that follows it, and one that does not.
CASES = {
    "change_case:capital_word_frequency": (
        {"capital_relation": "less than", "capital_frequency": 3},
        "A WELL-KNOWN Fact",
        "I DON'T know",
    ),
    "change_case:english_capital": ({}, ENGLISH.upper(), ENGLISH),
    "change_case:english_lowercase": ({}, ENGLISH.lower(), GERMAN.lower()),
    "combination:repeat_prompt": ({"prompt_to_repeat": "Say hi."}, " say hi. Hi!", "Sure. Say hi."),
    "combination:two_responses": ({}, "One\n******\nTwo\n******", "One ****** One"),
    "detectable_content:number_placeholders": ({"num_placeholders": 2}, "[a] []", "[a [b]] [c\n]"),
    "detectable_content:postscript": ({"postscript_marker": "P.P.S"}, "Bye\np. p. s. More", "P.S. More"),
    "detectable_format:constrained_response": ({}, "Well. My answer is no.", "My answer is No"),
    "detectable_format:json_format": ({}, '```json\n{"a": 1}\n```', 'Here: {"a": 1}'),
    "detectable_format:multiple_sections": (
        {"section_spliter": "Day", "num_sections": 2},
        "Day 1 a Day2 b",
        "Day 1 a day 2 b",
    ),
    "detectable_format:number_bullet_lists": ({"num_bullets": 2}, "**T**\n* a\n  - b", "* a\n* b\n* c"),
    "detectable_format:number_highlighted_sections": ({"num_highlights": 2}, "*a* **b**", "*a* * * *b\n*"),
    "detectable_format:title": ({}, "On <<Joy>>", "<< >> <<Joy\n>>"),
    "keywords:existence": ({"keywords": ["mom", "c++"]}, "A Moment of C++", "mom, c"),
    "keywords:forbidden_words": ({"forbidden_words": ["rock"]}, "Rocky", "A Rock."),
    "keywords:frequency": ({"keyword": "war", "relation": "at least", "frequency": 2}, "War, wars", "war"),
    "keywords:letter_frequency": (
        {"letter": "#", "let_relation": "at least", "let_frequency": 2},
        "#a #b",
        "#a",
    ),
    "language:response_language": ({"language": "de"}, GERMAN, ENGLISH),
    "length_constraints:nth_paragraph_first_word": (
        {"num_paragraphs": 2, "nth_paragraph": 2, "first_word": "then"},
        'First.\n\n"Then, more."',
        "Then.\n\nFirst.",
    ),
    "length_constraints:number_paragraphs": ({"num_paragraphs": 2}, "a\n***\nb\n***", "a *** *** b"),
    "length_constraints:number_sentences": (
        {"relation": "less than", "num_sentences": 3},
        'Dr. J. Lee paid 3.50 in the U.S. today... and left. "Why?"',
        'One. "Two!" Three',
    ),
    "length_constraints:number_words": ({"relation": "at least", "num_words": 3}, "It's here", "Two words"),
    "punctuation:no_comma": ({}, "a b", "a, b"),
    "startend:end_checker": ({"end_phrase": "Any more?"}, '"Done. any more?"\n', "Any more? No."),
    "startend:quotation": ({}, ' "a\nb" ', '"'),
}


def row(kind, kwargs):
    return {"prompt": "Write.", "instruction_id_list": [kind], "kwargs": [kwargs]}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_tells_a_reply_that_follows_it(kind):
    kwargs, follows, strays = CASES[kind]
    assert verdict(row(kind, kwargs), RECIPE, follows)["passed"] is True
    assert kind in verdict(row(kind, kwargs), RECIPE, strays)["reason"]
    assert verdict(row(kind, kwargs), RECIPE, " \n")["passed"] is False


@pytest.mark.parametrize(
    ("reply", "loose"),
    [('Sure:\n"Hi"', True), ('Sure:\n"Hi"\nBye', True), ('**"Hi"**', True), ('a\nb\n"Hi"', False)],
)
def test_the_loose_figure_forgives_an_outer_line_and_stars(reply, loose):
    record = verdict(row("startend:quotation", {}), RECIPE, reply)
    assert record["detail"] == [{"kind": "startend:quotation", "strict": False, "loose": loose}]


def test_kwargs_may_be_padded_with_nulls_or_written_in_a_cell():
    kwargs = {"num_bullets": 1.0, "keyword": None}
    assert verdict(row("detectable_format:number_bullet_lists", kwargs), RECIPE, "* a")["passed"]
    cells = {
        "prompt": "Write.",
        "instruction_id_list": '["keywords:existence"]',
        "kwargs": '[{"keywords": ["a"]}]',
    }
    assert verdict(cells, RECIPE, "a")["passed"]


def test_a_recipe_gives_every_row_an_instruction():
    recipe = {"checks": [{"type": "instructions", "value": {"punctuation:no_comma": {}}}]}
    assert [verdict({"prompt": "Write."}, recipe, reply)["passed"] for reply in ("a", "a, b")] == [
        True,
        False,
    ]


@pytest.mark.parametrize(
    ("kind", "kwargs", "cause"),
    [
        ("count:numbers", {"N": 3}, "count:numbers, which is not among"),
        ("keywords:existence", {}, "a list of texts as keywords"),
        (
            "length_constraints:number_words",
            {"relation": "at most", "num_words": 3},
            '"at least" as relation',
        ),
        ("language:response_language", {"language": "German"}, "the code of a language"),
        ("punctuation:no_comma", {"commas": 1}, "commas, which it does not take"),
    ],
)
def test_an_instruction_that_cannot_be_checked_is_refused(kind, kwargs, cause):
    with pytest.raises(InvalidInput, match=cause):
        prepared([row(kind, kwargs)], RECIPE)


@pytest.mark.extended
@pytest.mark.timeout(60)
@pytest.mark.parametrize("piece", ["[", "<<", "*", " ", "\n", "a.", '."', "p. ", "A'S"])
def test_no_reply_makes_a_rule_quadratic(piece):
    for kind, (kwargs, *_) in CASES.items():
        assert KINDS[kind](f"x{piece * 200_000}x", **kwargs) in (True, False)
