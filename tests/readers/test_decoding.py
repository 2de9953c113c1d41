import codecs

import pytest

from tests.support.dataset_files import read, refusal, rows_of

SIMPLIFIED = ("题目,答案", "中国的首都是哪里？", "北京")
TRADITIONAL = ("題目,答案", "臺灣最高的山是哪一座？", "玉山")
WESTERN = ("question,answer", "Où est le café “Zürich” – à 5 €?", "España")


def file_of(texts, encoding):
    return "{}\r\n{},{}\r\n".format(*texts).encode(encoding)


@pytest.mark.parametrize(
    ("texts", "encoding", "assumed"),
    [
        (SIMPLIFIED, "utf-8-sig", "utf-8"),
        (SIMPLIFIED, "utf-16", "utf-16"),
        (SIMPLIFIED, "utf-16-be", "utf-16-be"),
        (WESTERN, "utf-16-le", "utf-16-le"),
        (SIMPLIFIED, "gbk", "gb18030"),
        (TRADITIONAL, "gbk", "gb18030"),
        (("题目,答案", "“𠮷”字怎么读？", "吉"), "gb18030", "gb18030"),
        (TRADITIONAL, "big5", "big5"),
        (WESTERN, "cp1252", "windows-1252"),
        (("question,answer", "Is 5°C cold?", "très"), "cp1252", "windows-1252"),
        (("question,answer", "Who’s there?", "me"), "cp1252", "windows-1252"),
        (("question,answer", "Capital of China?", "首都是北京"), "gbk", "gb18030"),
    ],
)
def test_an_encoding_is_recognised(texts, encoding, assumed):
    reading = read(file_of(texts, encoding))

    assert (rows_of(reading), reading.assumed["encoding"]) == ([texts[1:]], assumed)


@pytest.mark.parametrize(
    ("question", "encoding"),
    [
        ("Какая река самая длинная в мире?", "cp1251"),
        ("Вадо Битиви", "cp1251"),
        ("Ποια είναι η πρωτεύουσα;", "cp1253"),
        ("日本でいちばん高い山はどれですか", "cp932"),
        ("대한민국의 수도는 어디이며 가장 긴 강과 높은 산의 이름은 무엇입니까", "cp949"),
    ],
)
def test_another_encoding_is_refused_until_it_is_named(question, encoding):
    file = file_of(("question,answer", question, "x"), encoding)

    assert list(refusal(file).fields) == ["encoding"]
    assert rows_of(read(file, encoding=encoding)) == [(question, "x")]


def test_one_bad_byte_does_not_turn_utf8_into_something_else():
    assert "Line 3 is not valid utf-8" in refusal(file_of(SIMPLIFIED, "utf-8") + b"caf\xe9,x\n").message


def test_a_byte_order_mark_outranks_the_option():
    assert rows_of(read(codecs.BOM_UTF8 + file_of(WESTERN, "utf-8"), encoding="gbk")) == [WESTERN[1:]]
