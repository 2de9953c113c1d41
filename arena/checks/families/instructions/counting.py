"""Counting sentences and words, and naming a language, as nearly as possible as IFEval's libraries do."""

import re
from functools import cache
from typing import Any

_ABBREVIATIONS = frozenset(
    "mr mrs ms dr prof st jr sr gen gov sen rep lt col maj inc corp co ltd bros vs ft ave "  # noqa: SIM905
    "jan feb aug sep sept oct nov dec a.m p.m u.s u.k u.n u.s.a d.c ph.d".split()
)
# After an abbreviation or an ellipsis, only a word that is seldom a name shows that a sentence has begun.
_OPENERS = frozenset(
    "the in but he it they this these there i if when while however although since so".split()  # noqa: SIM905
)
_MARKS = r"""?!)";}\]*:@'({\["""
_STOP = re.compile(rf"[.?!](?=[{_MARKS}]|\s+\S)")
_LAST_TOKEN = re.compile(rf"[^\s`&#{_MARKS}]*\Z")
_CLOSERS = re.compile(r"""["')\]}]*""")
_NEXT_TOKEN = re.compile(r"\s*(\w*)")
_NUMBER = re.compile(r"-?\d[\d,.-]*")
_TOKEN_BREAK = re.compile(r"""[\s;@#$%&?!*()\[\]{}<>"“”‘’`«»]+|[:,](?!\d)|--|\.{2,}""")
_CLITIC = re.compile(r"(?i)(?<=\w)(?=(?:'(?:s|m|d|ll|re|ve)|n't)\.?$)")
_LONGEST_TOKEN = 40
_LANGUAGE_SAMPLE = 10_000


def count_sentences(text: str) -> int:
    count = 0
    for chunk, following in _with_next(text.split()):
        spaced = f"{chunk} {following}"
        stops = [stop.start() for stop in _STOP.finditer(spaced) if stop.start() < len(chunk)]
        if stops and _ends_sentence(spaced, stops[-1]):
            # Closing quotes and brackets at the very end belong to the sentence before them.
            count += bool(following) or not _CLOSERS.fullmatch(chunk, stops[-1] + 1)
    return count + bool(text.strip())


def _with_next(chunks: list[str]) -> list[tuple[str, str]]:
    return list(zip(chunks, [*chunks[1:], ""], strict=False))


def _ends_sentence(text: str, at: int) -> bool:
    if text[at] != ".":
        return True
    [token, *_] = _LAST_TOKEN.findall(text[max(0, at - _LONGEST_TOKEN) : at].lower())
    [following, *_] = _NEXT_TOKEN.findall(text[at + 1 : at + _LONGEST_TOKEN])
    is_initial = len(token) == 1 and token.isalpha()
    if is_initial and not following:
        return text[at + 1] not in ":?!;"
    if token.endswith(".") or token.rpartition("-")[2] in _ABBREVIATIONS or is_initial:
        return bool(following[:1].isupper() and following.lower() in _OPENERS)
    return not (_NUMBER.fullmatch(token) and following[:1].islower())


def count_capital_words(text: str) -> int:
    """`WELL-KNOWN` is one word and `DON'T` two, as in the Penn Treebank."""
    return sum(part.isupper() for token in _TOKEN_BREAK.split(text) for part in _CLITIC.split(token))


@cache
def _detectors() -> Any:
    from langdetect.detector_factory import PROFILES_DIRECTORY, DetectorFactory

    factory = DetectorFactory()
    factory.load_profile(PROFILES_DIRECTORY)
    # It samples the text, and a verdict must not change when it is asked again.
    factory.set_seed(0)
    return factory


def languages() -> set[str]:
    return {code.partition("-")[0] for code in _detectors().get_lang_list()}


def is_in_language(text: str, code: str) -> bool:
    """A text with no letters is in any language."""
    from langdetect import LangDetectException

    detector = _detectors().create()
    detector.append(text[:_LANGUAGE_SAMPLE])
    try:
        return bool(detector.detect().partition("-")[0] == code.lower().partition("-")[0])
    except LangDetectException:
        return True
