from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arena.prompting.stops import until_mark, without_opening


def trimmed(pieces, marks):
    return list(until_mark(without_opening(pieces, "<ai>"), marks))


@pytest.mark.parametrize(
    ("reply", "marks", "expected"),
    [
        ("Hi</ai>\n<user>More", ["</ai>"], "Hi"),
        (" \n<ai>Hi</ai>", ["</ai>"], "Hi"),
        ("\n<ai>Hi\nthere", ["\n"], "Hi"),
        ("  indented, and <ai> stays", ["</ai>"], "  indented, and <ai> stays"),
        ("1 </a 2 </ai", ["</ai>"], "1 </a 2 </ai"),
        ("<a", ["</ai>"], "<a"),
        ("</ai>Hi", ["</ai>"], ""),
        ("aaab", ["aab"], "a"),
        ("xabcx", ["b", "abc"], "x"),
        ("xab", ["b", "abc"], "xa"),
        ("你好。再见", ["。"], "你好"),
    ],
)
def test_a_reply_is_trimmed_whole_or_by_character(reply, marks, expected):
    assert "".join(trimmed([reply], marks)) == "".join(trimmed(reply, marks)) == expected


def texts(min_size, max_size):
    parts = st.sampled_from(["<ai>", "</ai>", "</a", "<", "a", "b", "ab", " ", "\n", "好"])
    return st.lists(parts, min_size=min_size, max_size=max_size).map("".join)


@settings(max_examples=300)
@given(texts(0, 12), st.lists(texts(1, 3), min_size=1, max_size=3), st.lists(st.integers(0, 30)))
def test_streamed_and_whole_output_agree_under_any_chunking(reply, marks, cuts):
    answer = reply.lstrip()[4:] if reply.lstrip().startswith("<ai>") else reply
    end = next((at for at in range(len(answer)) if answer.startswith(tuple(marks), at)), None)
    chunked = [reply[start:stop] for start, stop in pairwise([0, *sorted(cuts), len(reply) + 30])]
    for pieces in ([reply], list(reply), chunked):
        output = trimmed(pieces, marks)
        assert "".join(output) == answer[:end]
        assert all(output)


def test_text_is_passed_on_at_once_and_nothing_is_read_past_a_mark():
    pieces = iter(["Hi <", "b> </", "ai>", "unread"])
    assert trimmed(pieces, ["</ai>"]) == ["Hi ", "<b> "]
    assert list(pieces) == ["unread"]
