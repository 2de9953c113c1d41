import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.core.errors import InvalidInput
from arena.core.items import Item, Kind, Message
from arena.grading import build_prompt, check_template, default_template, grade

SKY = Item(Kind.SINGLE, "Sky?", ("red", "blue"), ("B",), subject="earth_science", passage="Look up.")


def test_the_default_is_passage_question_options_and_a_request_for_the_letter():
    text = "Look up.\n\nSky?\nA. red\nB. blue\nAnswer with the letter of the correct option."
    assert build_prompt(SKY) == [Message("user", text)]


@pytest.mark.parametrize(
    ("question", "chinese"),
    [
        ("天空是什么颜色？", True),
        (r"求 $\frac{\alpha}{2}$ 的值", True),
        ("What does 天空 mean here?", False),
        ("空は何色ですか", False),
    ],
)
def test_the_request_is_chinese_for_a_chinese_question(question, chinese):
    assert ("字母" in default_template(Item(Kind.SINGLE, question, ("1", "2"), ("A",)))) is chinese


def test_an_open_prompt_goes_as_written():
    assert build_prompt(Item(Kind.OPEN, "Write a poem.", example="Roses")) == [
        Message("user", "Write a poem.")
    ]


def test_a_template_places_each_part_and_keeps_other_braces():
    template = r'{subject}|{passage}|{question}|{choices}|{letters}|\boxed{X} {"a": 1} {{answer}}'
    check_template(template)
    (message,) = build_prompt(SKY, template=template)
    assert message.content == 'earth science|Look up.|Sky?|A. red\nB. blue|A, B|\\boxed{X} {"a": 1} {answer}'


def test_a_template_cannot_lose_the_passage_or_the_choices():
    assert build_prompt(SKY, template="Q: {question}")[0].content == "Q: Look up.\n\nSky?\nA. red\nB. blue"


@pytest.mark.parametrize(
    ("template", "cause"),
    [("{choices}", "must contain"), ("{question} {answer}", "unknown"), ("{question}" * 1001, "at most")],
    ids=["no question", "unknown name", "too long"],
)
def test_a_bad_template_names_its_fault(template, cause):
    with pytest.raises(InvalidInput, match=cause):
        check_template(template)


@given(
    st.lists(st.sampled_from(["{choices}", "{question}", "{{passage}}", r"\1", "$PROMPT", "{", "x"])).map(
        "".join
    )
)
def test_a_question_is_never_expanded(text):
    item = Item(Kind.SINGLE, text, (text, "b"), ("A",))
    assert build_prompt(item, template="{question}|{choices}")[0].content == f"{text}|A. {text}\nB. b"


@pytest.mark.parametrize(
    "example",
    [
        SKY,
        Item(Kind.MULTIPLE, "Odd?", ("1", "2", "3"), ("A", "C")),
        Item(Kind.SHORT, "一加一？", answers=("2",)),
    ],
)
def test_examples_follow_the_system_message_and_show_an_answer_that_we_would_accept(example):
    item = Item(Kind.SHORT, "2 + 2?", answers=("4",), preamble=(Message("system", "Be brief."),))
    system, asked, answered, question = build_prompt(item, examples=[example])
    assert (system, question) == (("system", "Be brief."), ("user", "2 + 2?"))
    assert [asked] == build_prompt(example)
    assert answered.role == "assistant"
    assert grade(example, answered.content).outcome == "correct"
