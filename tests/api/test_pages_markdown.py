from html.parser import HTMLParser

import pytest

from arena.api import pages_markdown
from arena.core.limits import MINUTE, Limit


@pytest.fixture
def render(member):
    return lambda text: member.post("/markdown", {"text": text}, status=200).json["html"]


def elements(html):
    found = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(html)
    return found


def test_what_models_write_is_rendered(render):
    html = render("# 标题\n**bold** ~~gone~~\nnext line\n\n- item\n\n```python\n1 < 2\n```")
    tags = [tag for tag, _ in elements(html)]
    assert tags == ["h1", "p", "strong", "s", "br", "ul", "li", "pre", "code"]
    assert "1 &lt; 2" in html


def test_a_column_is_aligned_with_no_style_attribute(render):
    assert elements(render("| a |\n|--:|\n| 1 |"))[-1] == ("td", {"class": "align-right"})


def test_a_link_opens_apart_and_an_image_is_only_a_link(render):
    link = {"href": "https://example.com/a.png", "target": "_blank", "rel": "noopener noreferrer nofollow"}
    for text in ("[a](https://example.com/a.png)", "![a](https://example.com/a.png)"):
        assert elements(render(text)) == [("p", {}), ("a", link)]


def test_markup_and_other_links_stay_text(render):
    for text in (
        "<script>alert(1)</script>",
        "<img src=x onerror=alert(1)>",
        "[a](javascript:alert(1))",
        "[a](JaVa&#115;cript:alert(1))",
        "<javascript:alert(1)>",
        "![a](data:image/png;base64,AAAA)",
        "[a](/#/admin)",
        "[a](//example.com)",
    ):
        assert elements(render(text)) == [("p", {})], text


def test_a_fence_cannot_add_an_attribute(render):
    assert [set(given) for _, given in elements(render('```"onclick="alert(1)\nx\n```'))] == [
        set(),
        {"class"},
    ]


def test_a_reference_cannot_multiply_its_address(render):
    text = f"[a]: https://example.com/{'x' * 5000}\n\n" + "[a] " * 200
    assert len(render(text)) < 2 * len(text)


def test_a_small_text_that_makes_a_vast_number_of_table_cells_is_refused(member):
    table = "|a" * 100 + "|\n" + "|-" * 100 + "|\n" + "a\n" * 100 + "\n"
    assert "table cells" in member.post("/markdown", {"text": table * 80}, status=413).json["message"]


def test_the_text_is_bounded_and_needs_a_token(member, stranger):
    too_long = {"text": "a" * (pages_markdown.MAX_LENGTH + 1)}
    assert "50000" in member.post("/markdown", too_long, status=400).json["message"]
    stranger.post("/markdown", {"text": "a"}, status=401)


def test_each_member_has_an_allowance_of_characters(member, other_member, configure, monkeypatch):
    configure(ratelimit_enabled=True)
    monkeypatch.setattr(pages_markdown, "CHARACTERS_PER_USER", Limit("markdown", 10, MINUTE, "Too much."))
    member.post("/markdown", {"text": "123456"}, status=200)
    member.post("/markdown", {"text": "123456"}, status=429)
    other_member.post("/markdown", {"text": "123456"}, status=200)
