import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.prompting.transcript import Tags, transcript


@pytest.mark.parametrize("tag", ["</user>", "<ai>", "</AI >", "< user >", "<ai role=x>", "<user/>", "<ai"])
def test_a_tag_in_the_text_is_escaped(tag):
    assert transcript([], f"a{tag}", Tags()) == f"<user>a&lt;{tag[1:]}</user>\n<ai>"


@pytest.mark.parametrize("text", ["<b>1 < 2 && 3 > 2</b>", "<username> <user@example.com>", "n < ai + 1\n"])
def test_other_text_is_sent_as_written(text):
    assert transcript([], text, Tags()) == f"<user>{text}</user>\n<ai>"


def test_a_tag_name_is_not_a_pattern():
    assert transcript([], "<ab> <a.> <|(|>", Tags("a.", "|(|")) == "<a.><ab> &lt;a.> &lt;|(|></a.>\n<|(|>"


TEXTS = st.lists(st.sampled_from(["<", ">", "/", "user", "ai", "<ai>", "</user>", "\n"])).map("".join)


@given(TEXTS, TEXTS, TEXTS)
def test_no_text_opens_or_closes_a_turn(asked, answered, prompt):
    found = re.findall(r"<(/?(?:user|ai))>", transcript([(asked, answered)], prompt, Tags()))
    assert found == ["user", "/user", "ai", "/ai", "user", "/user", "ai"]
