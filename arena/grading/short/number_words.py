"""Puts numbers that are spelled out, in English or Chinese, into digits."""

import re
from collections.abc import Iterable

_SMALL = (
    "zero|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|thirteen|fourteen|fifteen|"
    "sixteen|seventeen|eighteen|nineteen"
)
_TENS = "twenty|thirty|forty|fifty|sixty|seventy|eighty|ninety"
VALUES = (
    {word: value for value, word in enumerate(_SMALL.split("|"))}
    | {word: 10 * value for value, word in enumerate(_TENS.split("|"), 2)}
    | {character: value for value, character in enumerate("零一二三四五六七八九")}
    | {"两": 2}
)
_FACTORS = {"dozen": 12, "hundred": 100, "十": 10, "百": 100, "千": 1000}
_GROUPS = {"thousand": 10**3, "million": 10**6, "万": 10**4}
_PARTS = {"half": 2, "third": 3, "quarter": 4, "fourth": 4, "fifth": 5, "sixth": 6, "eighth": 8, "tenth": 10}

_BELOW_100 = rf"(?:(?:{_TENS})(?:[- ](?:{_SMALL})\b)?|{_SMALL})\b"
_ENGLISH = re.compile(
    rf"(?<![\w-])(?P<count>{_BELOW_100}(?: (?:dozen|hundred|thousand|million)\b"
    rf"(?:(?: and)? {_BELOW_100})?){{0,6}})"
    rf"(?:[- ](?P<part>{'|'.join(_PARTS)})s?\b)?(?![\w-]| (?:and a|point)\b)",
    re.I | re.A,
)
# These characters are in many ordinary words, so only a number with at most its unit is read.
_HAN = "[零一二两三四五六七八九十](?:[零一二两三四五六七八九十百万]|千(?![克米瓦])){0,20}+"
_CHINESE = re.compile(
    rf"(?P<minus>负|零下)?(?:(?P<part>百|{_HAN})分之)?(?P<count>{_HAN})(?:[个元岁天年人次米度倍种只本]|小时|分钟|千克|千米)?"
)


def in_digits(text: str) -> str:
    """Text that has digits is left alone: its words are then seldom the result."""
    if re.search(r"\d", text):
        return text
    if match := _CHINESE.fullmatch(text.rstrip("。.")):
        part = f"/{_value(match['part'])}" if match["part"] else ""
        return f"{'-' if match['minus'] else ''}{_value(match['count'])}{'%' if part == '/100' else part}"
    return _ENGLISH.sub(_english, text)


def _english(match: re.Match[str]) -> str:
    # Inside a sentence, "one" is seldom a number.
    if match[0].lower() == "one" and len(match.string) > len("one."):
        return match[0]
    count = _value(re.split("[- ]", match["count"].lower()))
    return f"{count}/{_PARTS[match['part'].lower()]}" if match["part"] else str(count)


def _value(words: Iterable[str]) -> int:
    total = group = digit = 0
    for word in words:
        if word in _GROUPS:
            total, group, digit = total + (group + digit) * _GROUPS[word], 0, 0
        elif word in _FACTORS:
            group, digit = group + (digit or 1) * _FACTORS[word], 0
        else:
            digit += VALUES.get(word, 0)
    return total + group + digit
