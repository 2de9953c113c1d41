import json
import re

from arena.api.pages import WEB

STRING = r'"(?:[^"\\]|\\.)*"'
SINGLE = re.compile(rf"\bt\(\s*({STRING})\s*[,)]")
PLURAL = re.compile(rf'\bplural\(\s*[^"]+?,\s*({STRING}),\s*({STRING})\s*[,)]')
SOURCES = {path: path.read_text(encoding="utf-8") for path in WEB.rglob("*.js")}
CHINESE = json.loads((WEB / "zh.json").read_text(encoding="utf-8"))


def placeholders(text):
    return set(re.findall(r"\{(\w+)\}", text))


def texts_in_use():
    code = "\n".join(SOURCES.values())
    return {json.loads(text) for text in [*SINGLE.findall(code), *(many for _, many in PLURAL.findall(code))]}


def test_every_text_is_a_literal_that_these_tests_can_find():
    for path, code in SOURCES.items():
        assert len(re.findall(r"\bt\(", code)) == len(SINGLE.findall(code)), path
        assert len(re.findall(r"\bplural\(", code)) == len(PLURAL.findall(code)), path


def test_no_text_lacks_its_chinese_and_none_is_left_over():
    assert texts_in_use() == set(CHINESE)


def test_each_translation_is_chinese_and_keeps_its_placeholders():
    for english, chinese in CHINESE.items():
        assert placeholders(chinese) == placeholders(english), english
        assert re.search(r"[\u4e00-\u9fff]", chinese) or not re.search(
            r"\w{3}", re.sub(r"\{\w+\}", "", english)
        )


def test_no_english_goes_straight_into_an_element():
    untranslated = re.compile(r'\bh\("[^"]+",\s*(?:\{[^{}]*\},\s*)?"([A-Z][a-z][^"]*)"')
    assert [text for code in SOURCES.values() for text in untranslated.findall(code)] == []
