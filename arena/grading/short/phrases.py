"""Compares a reply with a key that is a word or a phrase."""

import re
from difflib import SequenceMatcher
from itertools import islice

from arena.grading.grades import Grade, graded
from arena.grading.moments import ASKS_FOR_A_FORM, Moment, moments_in
from arena.grading.short.prose.assertions import Assertions, Stance
from arena.grading.short.prose.words import Word, content, forms, words_of
from arena.grading.short.reading import Reading
from arena.grading.text import comparable

_CLOSED = {"yes", "no", "true", "false", "none", "valid", "invalid", "是", "否"}
_YES_OR_NO = {
    word.form for word in words_of("yeah yep nope correct incorrect ja nein oui non sí sim não да нет")
}
_LETTERS = re.compile(r"[A-Z](?:[ ,;、]+[A-Z])+")
_NUMBERING = re.compile(r"\(?\d{1,2}[.):]|[ ,;、.()>-]")
_FULL_NAME = re.compile(r"(?!The )([A-Z][^\W\d]+)(?: [A-Z][^\W\d]+| \"[^\"]+\"){1,2}( [A-Z][^\W\d]{2,})")
# Where an office passes within a family, the middle name tells its holders apart.
_ASKS_FOR_A_PERSON = re.compile(
    r"who\b(?!.*\b(?:president|king|queen|minister|senator|governor|son|father))", re.I
)
_CODE = re.compile(r"[@\[\]{}=_\\<>|^]|(?:^| )-\w|\w-$")
_YEARS = re.compile(r"\d{4}[-/]\d{2,4}")
_OPTIONAL = re.compile(r" \([^()]+\)")
# So many new words may hold the key's meaning anywhere among them.
_FREE_TEXT = 6
_MAX_MOMENTS = 10


def grade_phrase(key: str, reading: Reading) -> Grade | None:
    phrases = reading.statement.phrases
    if right := next((phrase for phrase in phrases if _spells(phrase, key)), None):
        return graded(True, right)
    said = reading.assertions
    spellings = [words for one in _ways_to_say(key, reading.question) if (words := _trimmed(one))]
    if not spellings or _is_closed(key, spellings[0], said.asked):
        return graded(None if _may_mean_yes_or_no(key, said) else False, phrases[0]) if phrases else None
    if not phrases and not said.takes_up_the_question:
        return None
    stances = {said.stance(words) for words in spellings}
    shown = phrases[0] if phrases else reading.statement.text
    if Stance.ASSERTED in stances:
        # A bare answer that is not spelled as the key is may be a slip, as may code that lacks a sign.
        is_bare = forms(said.words) == forms(words_of(key))
        lacks_a_sign = _CODE.search(key) and comparable(key) not in comparable(reading.statement.text)
        return graded(None if is_bare or lacks_a_sign else True, shown)
    if Stance.MENTIONED in stances or (Stance.NOT_MEANT not in stances and _may_mean(spellings[0], said)):
        return graded(None, shown)
    return graded(False, shown) if phrases else None


def grade_moment(key: Moment, reading: Reading) -> Grade | None:
    """Against the key as the reply spells it. None where the reply has no other spelling of it."""
    found = list(islice(moments_in(reading.statement.text), _MAX_MOMENTS))
    has_rival = any(each.is_a_day == key.is_a_day and each.equals(key) is False for each in found)
    for given in found:
        if given.written == key.written or (is_same := given.equals(key)) is False:
            continue
        if (said := grade_phrase(given.written, reading)) and said.may_be_right:
            is_plain = is_same and not (said.unsure or has_rival or ASKS_FOR_A_FORM.search(reading.question))
            return graded(True if is_plain else None, given.written)
    return None


def _may_mean_yes_or_no(key: str, said: Assertions) -> bool:
    """As "It is refundable" may, or "Oui". A reply that has one of the words themselves is read by that."""
    if comparable(key) not in _CLOSED or not said.words or said.words[0].form in _CLOSED:
        return False
    is_restated = said.takes_up_the_question and _CLOSED.isdisjoint(forms(said.words))
    return is_restated or said.words[0].form in _YES_OR_NO


def _spells(phrase: str, key: str) -> bool:
    if comparable(phrase) == comparable(key):
        return True
    if _LETTERS.fullmatch(key):
        return _NUMBERING.sub("", phrase) == _NUMBERING.sub("", key)
    wanted, given = words_of(key), words_of(phrase)
    if _CODE.search(key) or "?" in phrase or forms(given) != forms(wanted):
        return False
    has_words = any(word.form.isalpha() for word in wanted) or _YEARS.fullmatch(key)
    return bool(has_words) and all(map(Word.is_spelled_like, given, wanted))


def _ways_to_say(key: str, question: str) -> list[str]:
    """Also without its aside, a person without middle names, and "Ann and Bob" as "Bob and Ann"."""
    ways = [key, _OPTIONAL.sub("", key)]
    if len(pair := key.split(" and ")) == 2:
        ways.append(" and ".join(reversed(pair)))
    if _ASKS_FOR_A_PERSON.match(question) and (name := _FULL_NAME.fullmatch(key)):
        ways.append(name[1] + name[2])
    return list(dict.fromkeys(ways))


def _trimmed(key: str) -> list[Word]:
    """The key "in the retina" is asserted by "within the retina" too."""
    words = words_of(key)
    return words[1:] if len(words) > 1 and words[0].written in ("in", "on", "at", "by", "as") else words


def _is_closed(key: str, words: list[Word], asked: set[str]) -> bool:
    """A letter, a yes, a row of signs or the question's words put in order has no other wording."""
    if len(content(words)) > 2 and content(words) <= asked and key.islower():
        return True
    only_small = (
        all(word.is_filler or not word.form.isalnum() for word in words) and words[0].kind != "figure"
    )
    return (
        only_small
        or comparable(key) in _CLOSED
        or bool(_LETTERS.fullmatch(key) or re.fullmatch(r"\W*[A-Za-z]\W*", key))
    )


def _may_mean(key: list[Word], said: Assertions) -> bool:
    """Whether the reply could be the key in other words."""
    # A code without its dashes, or a version with its "v".
    if _run_together(key) == _run_together(said.words):
        return True
    wanted = content(key) - said.asked
    figures = [{form for form in words if form[-1].isdigit()} for words in (wanted, said.news)]
    if figures[0] - figures[1] and figures[1] - figures[0]:
        return False
    if any(_alike(one, other) for one in wanted for other in said.news):
        return True
    given = [word for word in said.words if word.form in said.news]
    if _abbreviates(said.news, key) or _abbreviates(wanted, given):
        return True
    is_description = all(word.kind == "word" for word in key)
    return len(said.news) >= _FREE_TEXT or (
        is_description and bool(said.news) and len(wanted | said.news) > 2
    )


def _run_together(words: list[Word]) -> str:
    return "".join(filter(str.isalnum, "".join(word.written for word in words))).lower().removeprefix("v")


def _alike(one: str, other: str) -> bool:
    if one == other or not (one.isalpha() and other.isalpha()):
        return one == other
    return one[0] == other[0] and (
        one[:5] == other[:5] or SequenceMatcher(None, one[:30], other[:30]).ratio() >= 0.75
    )


def _abbreviates(short: set[str], words: list[Word]) -> bool:
    initials = "".join(word.form[0] for word in words if not word.is_filler)
    return len(initials) > 1 and any(
        form.startswith(initials) and len(form) <= len(initials) + 1 for form in short
    )
