"""Decides whether a text plainly asserts a key, or only mentions it."""

import re
from collections.abc import Iterator
from enum import IntEnum, auto
from itertools import islice

from arena.grading.languages import any_of
from arena.grading.short.prose.clauses import Mention, clauses_of, mentions_of
from arena.grading.short.prose.cues import EITHER, alternatives, is_a_bound, is_denied_or_doubted
from arena.grading.short.prose.words import MONTHS, Word, content, forms, words_of

_CONCLUDES = re.compile(r"\W*(?:but|however|so|thus|therefore|actually|instead|但|所以|因此)", re.I)
_ANOTHER_THING = re.compile(any_of("new|north|south|east|west|northern|non|anti|ex|vice|jr"))
_ASKS_WHO = re.compile(r"\b(?:who(?:m|se)?|president|author|actor|singer|person|player|name)\b|谁", re.I)
_ASKS_FOR_ONE = re.compile(r"\b(?:(?:what|who|which \w+) (?:is|was) (?:the|an?)|in which)\b", re.I)
# An address or a code, and not a range of years.
_IDENTIFIER = re.compile(r"\S*(?:@|[^\W\d]-\d|\d\.\d+\.\d)\S*")
_RELATED_TO = re.compile(r"\b[Aa]n? [a-z]+ of $")
_LIST_GAP = re.compile(r",? and (?:the )?|, | ?[、和] ?")
_MAX_MENTIONS = 20


class Stance(IntEnum):
    ABSENT = auto()
    # Denied, hedged, or only repeated from the question.
    NOT_MEANT = auto()
    # Said, but in passing, as one of several, or as part of another name.
    MENTIONED = auto()
    ASSERTED = auto()


class Assertions:
    """What a text says in answer to a question. `accepted` holds the words of every accepted answer."""

    def __init__(self, text: str, question: str, accepted: set[str]) -> None:
        # A passage before the question proper holds the answer without giving it away.
        sentences = re.split(r"(?<=[a-z]{2}[.?]) (?=[A-Z])|\n|。", question)
        self._question = next((one for one in reversed(sentences) if one.endswith("?")), question)[-1000:]
        self._asks_who = bool(_ASKS_WHO.search(self._question))
        self._asked_words = words_of(self._question)
        self.asked = content(self._asked_words)
        self._text, self.words, self._accepted = text, words_of(text), accepted
        self._clauses = list(clauses_of(text, self.words))
        self.news = content(self.words) - self.asked
        self.takes_up_the_question = bool(content(self.words) & self.asked)

    def stance(self, key: list[Word]) -> Stance:
        repeats = f" {' '.join(forms(key))} " in f" {' '.join(forms(self._asked_words))} "
        found = {self._stance(one, repeats) for one in self._mentions(key)}
        return max(found, default=Stance.ABSENT)

    def is_overruled(self, key: str) -> bool:
        mentions = self._mentions(words_of(key))
        return bool(mentions) and all(map(self._is_overruled, mentions))

    def _mentions(self, key: list[Word]) -> list[Mention]:
        return list(islice(mentions_of(forms(key), self.words, self._clauses), _MAX_MENTIONS))

    def _stance(self, mention: Mention, repeats: bool) -> Stance:
        before = self._text[mention.clause.start : mention.words[0].start][-300:]
        after = self._text[mention.words[-1].end : mention.clause.end][:300]
        if is_denied_or_doubted(before, after, self._question) or after.rstrip('" \n').endswith("?"):
            return Stance.NOT_MEANT
        if repeats:
            return self._picked_from_the_question(mention)
        or_before, or_after = alternatives(before, after)
        others = (mention.before[-3:] if or_before else []) + (mention.after[:4] if or_after else [])
        if others and not content(others) & self._accepted:
            # Between names it is a hedge; between other words it may be a synonym.
            is_prose = self.takes_up_the_question and mention.words[-1].written.islower()
            return Stance.MENTIONED if is_prose else Stance.NOT_MEANT
        if mention.words[0].kind == "figure" and is_a_bound(before, after):
            return Stance.MENTIONED
        unclear = self._is_part_of_more(mention) or self._is_in_a_list(mention) or self._is_overruled(mention)
        return Stance.MENTIONED if unclear else Stance.ASSERTED

    def _picked_from_the_question(self, mention: Mention) -> Stance:
        """As "the Rhine is longer" picks one of two that were offered, in the question's own words."""
        is_subject = mention.after and mention.after[0].form not in ("and", "or")
        is_subject = is_subject and (not content(mention.before) or mention.before[0].form == "of")
        is_predicate = not mention.after and mention.before and mention.before[-1].form in ("is", "was", "是")
        if not (is_subject or is_predicate) or not re.search(EITHER, self._question):
            return Stance.MENTIONED if is_predicate else Stance.NOT_MEANT
        claim = content(mention.after[:2] or mention.before) - {"1"}
        plain = claim <= self.asked and (claim or is_predicate) and mention.clause.start == 0
        return Stance.ASSERTED if plain else Stance.MENTIONED

    def _is_new(self, word: Word) -> bool:
        return not word.is_filler and word.form not in self.asked and word.form not in self._accepted

    def _neighbours(self, mention: Mention) -> Iterator[tuple[Word, str]]:
        """The new words next to it, each with what lies between."""
        for word in filter(self._is_new, mention.before[-1:]):
            yield word, self._text[word.end : mention.words[0].start]
        for word in filter(self._is_new, mention.after[:1]):
            yield word, self._text[mention.words[-1].end : word.start]

    def _is_part_of_more(self, mention: Mention) -> bool:
        """As York is of New York, carbon of carbon dioxide, and Austen of Austen's sister."""
        first, last, single = mention.words[0], mention.words[-1], len(mention.words) == 1
        if self._text.startswith(("'s ", "的"), last.end) and not content(mention.after) & self.asked:
            return "whose" not in self._question.lower()
        if last.is_name and _RELATED_TO.search(self._text, max(0, first.start - 40), first.start):
            return self._asks_who
        is_identifier = _IDENTIFIER.fullmatch(self._text, first.start, last.end)
        for word, gap in self._neighbours(mention):
            if is_identifier and gap in (".", "-", "_"):
                return True
            if gap not in ("", " ", "-") or (last.kind == "figure" and gap):
                continue
            if not gap or _ANOTHER_THING.fullmatch(word.written):
                return True
            # A person has more names, and titles, but not a row of them.
            is_a_row = len(self.words) > len(mention.words) + 2 and not self.takes_up_the_question
            is_a_row = is_a_row and not any(each.is_filler for each in mention.before + mention.after)
            if last.is_name and word.is_name and (is_a_row or (single and not self._asks_who)):
                return True
            # A verb is no part of the name, and nor is a word that leads up to it in a longer sentence.
            is_noun = word.written.islower() and not word.written.endswith(
                ("s", "ed", "ing", "ly", "al", "ic", "er")
            )
            if (
                single
                and last.written.islower()
                and is_noun
                and (word.start > last.start or len(self.words) < 6)
            ):
                return True
        return False

    def _is_in_a_list(self, mention: Mention) -> bool:
        """It is one of several like things, where the reply is only that list, or one thing was asked for."""
        kind = mention.words[-1].kind
        # "July 20, 1969" and "in Madrid, Spain" are one date and one place.
        if {*forms(mention.before[-2:-1])} & MONTHS or (
            forms(mention.before[-1:]) == ["in"] and len(mention.after) == 1
        ):
            return False
        sides = [(mention.before[-2:][::-1], mention.words[0]), (mention.after[:2], mention.words[-1])]
        for words, own in sides:
            other = next((word for word in words if word.form != "and"), None)
            if other and self._is_new(other) and other.kind == kind:
                gap = self._text[min(own.end, other.end) : max(own.start, other.start)]
                new = [word for word in self.words if self._is_new(word)]
                is_bare = all(word.kind == kind for word in new) and (kind != "word" or len(new) < 5)
                if _LIST_GAP.fullmatch(gap) and is_bare:
                    return not self.takes_up_the_question or bool(_ASKS_FOR_ONE.search(self._question))
        return False

    def _is_overruled(self, mention: Mention) -> bool:
        """Another clause answers the question no less directly, with something else of the same kind."""
        bearing, kind = len(content(mention.clause.words) & self.asked), mention.words[-1].kind
        for clause in self._clauses:
            text, taken_up = (
                self._text[clause.start : clause.end].strip(),
                len(content(clause.words) & self.asked),
            )
            if text.endswith(":") or content(clause.words) & self._accepted or taken_up < bearing:
                continue
            new = [word for word in clause.words if self._is_new(word)]
            rivals = [word for word in new if word.kind == kind]
            bare = len(content(clause.words)) == len(rivals) and clause in (
                self._clauses[0],
                self._clauses[-1],
            )
            leads = clause == self._clauses[0] and taken_up and new == rivals
            answers = bare or leads or _CONCLUDES.match(text) or 2 * taken_up >= len(self.asked) > 0
            if answers and 0 < len(rivals) <= 3 and len(new) - len(rivals) <= 1:
                lead_up = self._text[clause.start : rivals[-1].start]
                if not is_denied_or_doubted(lead_up, "", self._question):
                    return True
        return False
