"""Cuts a text into clauses, and finds a key among them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from arena.grading.short.prose.words import Word, spelling_out

_CLAUSE_END = re.compile(
    r"\n|。|$|(?<!\b[A-Z])(?<!\b[A-Z][a-z])(?<!\bvs)[.!?]\"? (?=[^a-z\d])|[;:] | - |, (?=which|who|where)"
    r"|,? \b(?=(?:but|while|whereas|although|though|however|because|so|sondern|mais|sino)\b)|(?=但|而是)"
    # A second predicate, or an aside that is a sentence of its own.
    r"| and (?=(?!the |an? )[a-z]+ (?!by )[a-z])|, and (?=\w+ (?:is|has|was) )| (?=\(\w+ (?:is|has|was) )"
)


class Clause(NamedTuple):
    start: int
    end: int
    words: list[Word]


class Mention(NamedTuple):
    words: list[Word]
    # The clause in which it begins, and the words on either side within its clauses.
    clause: Clause
    before: list[Word]
    after: list[Word]


def clauses_of(text: str, words: list[Word]) -> Iterator[Clause]:
    start = taken = 0
    for mark in _CLAUSE_END.finditer(text):
        first = taken
        while taken < len(words) and words[taken].start < mark.end():
            taken += 1
        if taken > first:
            yield Clause(start, mark.end(), words[first:taken])
        start = mark.end()


def mentions_of(key: list[str], words: list[Word], clauses: list[Clause]) -> Iterator[Mention]:
    for at, word in enumerate(words):
        if word.form == key[0] and (found := spelling_out(key, words[at : at + len(key) + 1])):
            first, last = (next(c for c in clauses if w in c.words) for w in (found[0], found[-1]))
            before, after = first.words[: first.words.index(found[0])], last.words
            yield Mention(found, first._replace(end=last.end), before, after[after.index(found[-1]) + 1 :])
