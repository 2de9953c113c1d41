"""What the server says in English and the pages say in Chinese: its warnings, and its checks."""

import ast
import json
import re
from string import Formatter

from arena.api.pages import WEB
from arena.checks.table import CHECKS

# The formats that `formatted` in lib/format.js knows.
KNOWN_FORMAT = re.compile(r",?|\+?\.\d[f%]")


def chinese(name):
    return json.loads((WEB / name).read_text(encoding="utf-8"))


def placeholders(sentence):
    return {(name, form, conversion) for _, name, form, conversion in Formatter().parse(sentence) if name}


def notices():
    """Each code and sentence. One that is no literal fails here, since it could not be translated."""
    sources = (path.read_text(encoding="utf-8") for path in WEB.parent.rglob("*.py"))
    nodes = (node for source in sources if "Notice(" in source for node in ast.walk(ast.parse(source)))
    calls = (node for node in nodes if isinstance(node, ast.Call) and ast.unparse(node.func) == "Notice")
    return {tuple(map(ast.literal_eval, call.args)) for call in calls}


def test_each_notice_has_one_sentence_and_its_chinese_with_the_same_placeholders():
    found, translations = notices(), chinese("zh-notices.json")
    assert sorted(code for code, _ in found) == sorted(code for code in translations if "=" not in code)
    for code, english in found:
        wanted = placeholders(english)
        assert placeholders(translations[code]) == wanted, code
        assert all(KNOWN_FORMAT.fullmatch(form) and not conversion for _, form, conversion in wanted), code
        assert not re.search(r"\{\{|\}\}", translations[code]), code
        has_words = re.search(r"\w{3}", re.sub(r"\{.*?\}", "", english))
        assert re.search(r"[\u4e00-\u9fff]", translations[code]) or not has_words, code


def test_each_check_and_setting_is_described_in_chinese():
    described = (each for check in CHECKS.values() for each in (check, *check.settings))
    assert {each.description for each in described} == set(chinese("zh-checks.json"))
