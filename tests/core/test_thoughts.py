import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.core.thoughts import ThoughtSplitter, without_thoughts

DRAFTS = [
    "<reasoning>draft</reasoning>",
    "<THINKING>draft</THINKING>\n\n",
    "[THINK]draft[/THINK]",
    "<seed:think>draft</seed:think>",
    "<mm:think>draft </think> more</mm:think>",
    "<|channel|>analysis<|message|>draft<|end|>",
    "<|channel|>analysis<|message|>draft<|end|><|start|>assistant<|channel|>final<|message|>",
    "<|start|>assistant<|channel|>analysis<|message|>draft<|channel|>final<|message|>",
    "analysisThe draft.assistantfinal",
    "<think>draft</think>" * 2000,
]


def streamed(text, size, **options):
    splitter = ThoughtSplitter(**options)
    pieces = [splitter.feed(text[start : start + size]) for start in range(0, len(text), size)]
    return "".join(pieces) + splitter.finish(), "".join(splitter.answer), "".join(splitter.reasoning)


@pytest.mark.parametrize("draft", DRAFTS, ids=lambda draft: draft[:40])
def test_no_draft_is_passed_on_however_the_stream_is_cut(draft):
    for size in (2, 7, 10**6):
        relayed, answer, reasoning = streamed(f"{draft}Paris", size)
        assert relayed == answer == "Paris"
        assert "draft" in reasoning


@pytest.mark.parametrize(
    "text", ["a", "an ant", "analysis", "analysis of it", "analysis_id = 3", "Hi<|end|>", "x[1] <b>", "[Th"]
)
def test_what_only_looks_like_a_mark_stays(text):
    assert streamed(text, 1) == streamed(text, 99) == (text, text, "")


def test_a_reply_cut_off_in_its_bare_channel_has_no_answer():
    assert without_thoughts("analysisThe answer is A, unless", truncated=True) == ""


def test_a_reader_of_answers_drops_thoughts_anywhere():
    reply = "Answer: C<reasoning>Or the answer is A.</reasoning>Bye"
    assert (without_thoughts(reply), without_thoughts(reply, anywhere=True)) == (reply, "Answer: C\nBye")


PIECES = ["[THINK]", "[/THINK]", "<|channel|>analysis", "<|end|>", "analysis", "assistantfinal", *"a<[ X"]


@given(st.lists(st.sampled_from(PIECES), max_size=8).map("".join), st.integers(1, 5))
def test_the_split_does_not_depend_on_the_cuts(text, size):
    _, answer, reasoning = streamed(text, 999)
    assert streamed(text, size)[1:] == (answer, reasoning)
    assert streamed(text, size, expect_lone_tag=True) == (answer, answer, reasoning)
