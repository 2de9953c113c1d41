import json

import pytest
from arena.caller.text import Scrubber, ThoughtSplitter
from hypothesis import given
from hypothesis import strategies as st

from tests.support.calling import QUESTION, connect
from tests.support.provider import Response, completion

KEY = "sk-test-4f9a8b7c6d5e4f3a2b1c"


def split(pieces, **options):
    splitter = ThoughtSplitter(**options)
    relayed = "".join(map(splitter.feed, pieces)) + splitter.finish()
    return "".join(splitter.answer), "".join(splitter.reasoning), relayed


@pytest.mark.parametrize(
    ("text", "answer", "reasoning"),
    [
        ("\n<think>A?</think>\n\nB", "B", "A?"),
        ("<think>A?</think> <think>C?</think>B", "B", "A?C?"),
        ("A?</think>\nB", "B", "A?"),
        ("<think>A? or", "", "A? or"),
        ("Write <think>x</think> tags.", "Write <think>x</think> tags.", ""),
        ("  1 < 2 </thin", "  1 < 2 </thin", ""),
        ("<", "<", ""),
    ],
)
def test_reasoning_is_parted_from_the_answer(text, answer, reasoning):
    assert split([text]) == (answer, reasoning, answer)


@given(st.lists(st.sampled_from(["<think>", "</think>", "<", "/", "think>", " ", "\n", "a"]), max_size=9))
def test_the_split_does_not_depend_on_how_the_text_is_cut(parts):
    answer, reasoning, _ = split(["".join(parts)])
    assert split(list("".join(parts)))[:2] == (answer, reasoning)
    assert split(list("".join(parts)), expect_lone_tag=True) == (answer, reasoning, answer)


def test_a_model_seen_to_use_a_lone_tag_has_its_reasoning_held_back_next_time(provider):
    provider.reply = lambda request: ["A", "?</th", "ink>", "B"]
    first = connect(provider).stream(QUESTION)
    assert ("".join(first), first.reply.text) == ("A?B", "B")
    assert "".join(connect(provider).stream(QUESTION)) == "B"


def test_such_a_model_cut_off_before_its_tag_has_not_answered(provider):
    connection = connect(provider)
    provider.reply = "A?</think>B"
    connection.ask(QUESTION)
    provider.reply = Response(200, completion("The answer is A, unless", "length"))
    for _ in range(2):
        reply = connection.ask(QUESTION)
        assert (reply.text, reply.reasoning, reply.truncated) == ("", "The answer is A, unless", True)


@given(st.integers(0, 40), st.integers(0, 40))
def test_a_key_is_masked_wherever_the_text_is_cut(one, other):
    text, (start, end) = f"is {KEY} sk-", sorted((one, other))
    scrubber = Scrubber([KEY])
    pieces = [
        scrubber.feed(text[:start]),
        scrubber.feed(text[start:end]),
        scrubber.feed(text[end:], last=True),
    ]
    assert "".join(pieces) == "is ******** sk-"


@pytest.mark.parametrize(("key", "shown"), [(KEY, "********"), ("none", "none"), ("anything", "anything")])
def test_a_reply_that_echoes_a_real_key_loses_it_but_a_stand_in_key_spoils_no_answer(provider, key, shown):
    provider.reply = f"It is {key}."
    assert connect(provider, api_key=key).ask(QUESTION).text == f"It is {shown}."


def test_a_character_in_two_events_is_joined_and_unstorable_ones_are_replaced(provider):
    events = [{"choices": [{"delta": {"content": text}}]} for text in ("a\ud83d", "\ude42\0", "\ud83d")]
    provider.reply = Response(
        200, "".join(f"data: {json.dumps(each)}\n\n" for each in events) + "data: [DONE]"
    )
    assert list(connect(provider).stream(QUESTION)) == ["a", "🙂\ufffd", "\ufffd"]
