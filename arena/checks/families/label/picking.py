"""Reads which labels a reply picks."""

import re
from collections.abc import Sequence
from unicodedata import normalize

# A label is sought near the start and the end of a longer reply.
_WINDOW = 10_000
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_JOINER = re.compile(r"[\s_/&-]+")
_WRAPPING = " \t\r\n*_`\"'.!。()[]“”「」"
# These scripts put no space between words.
_LETTER = r"[^\W_\u3040-\u9fff\u0e00-\u0e7f]"
_HEADING = re.compile(
    r"\b(?:answer|label|category|intent|class|classification|sentiment)[\"'* ]{0,3}(?::|=| is\b:?)\s*"
    r"|(?:答案|标签|类别|分类)\**[:是为]:?\s*",
    re.I,
)
_EXPLANATION = re.compile(
    r"\n|[.。](?!\w)|\", ?\"| because | since | as (?:it|the)\b| - | — |因为| \((?!or\b)"
)
_REASON = re.compile(r"(?:\b(?:because|since)\b|, as\b|因为)[^.。\n]*", re.I)
_DENIAL = re.compile(
    r"(?:\bnot|n't|\bnever|\bneither|\bnor|\brather than|\binstead of|\bnon"
    r"|\bnothing to do with|\bunrelated to|不是|不属于|并非|而非|不算|不|非)"
    r"(?:[ -]+(?:an?|the|about|really|exactly|quite|very|be|seem|look|sound|like"
    r"|to|related|think|it|it's|this|is))*"
    r"[ \"'*`-]{0,4}$",
    re.I,
)
# What stands between two labels that one denial covers.
_ALONGSIDE = re.compile(r"[\"'*`]* ?(?:or|nor|或) ?(?:an? )?[\"'*`]*", re.I)


def spelling(label: str) -> str:
    """`PlayMusic`, `play_music` and `Play music.` are one label."""
    folded = normalize("NFKC", label).casefold()
    bare = folded.lstrip("#> ").strip(_WRAPPING)
    # A dash at either end tells labels apart, as in "B-" or "-1".
    return bare[:1] + _JOINER.sub("", bare[1:-1]) + bare[1:][-1:] or folded


def _pattern(label: str) -> str:
    bare = normalize("NFKC", label).strip(_WRAPPING) or label
    words = _JOINER.split(_HUMP.sub(" ", bare))
    body = r"(?:[\s_/&-]{0,3}| and )".join(map(re.escape, words)) if all(words) else re.escape(bare)
    # A lone capital, such as the grade A, is not the word "a".
    body = f"(?-i:{body})" if len(bare) == 1 else body
    before = f"(?<!{_LETTER})" if re.match(_LETTER, bare) else ""
    return before + body + (f"(?!{_LETTER})" if re.match(_LETTER, bare[-1]) else "")


class Picker:
    def __init__(self, labels: Sequence[str]) -> None:
        self.labels = labels
        self._by_spelling = {spelling(label): label for label in labels}
        # The longer first, so that "not spam" is not taken for "spam".
        self._in_order = sorted(labels, key=len, reverse=True)
        self._mention = re.compile("|".join(f"({_pattern(label)})" for label in self._in_order), re.I)

    def label_for(self, text: str) -> str | None:
        return self._by_spelling.get(spelling(text))

    def all_named_in(self, text: str) -> bool:
        return len({match.lastindex for match in self._mention.finditer(text)}) == len(self.labels)

    def picks(self, reply: str, *, truncated: bool = False) -> list[str]:
        """The last label that is declared, else one on a line of its own, else each that is asserted."""
        text = normalize(
            "NFKC", reply if len(reply) <= 2 * _WINDOW else f"{reply[:_WINDOW]}\n{reply[-_WINDOW:]}"
        )
        if label := self.label_for(text):
            return [label]
        for heading in list(_HEADING.finditer(text))[:-20:-1]:
            statement = _EXPLANATION.split(text[heading.end() : heading.end() + 500], maxsplit=1)[0]
            if declared := self._asserted(statement):
                return declared
        if alone := [label for line in text.splitlines() if (label := self.label_for(line))]:
            return list(dict.fromkeys(alone))
        # A reply that was cut off may have been weighing the label that it names.
        if truncated:
            return []
        # A label may be a common word too, as in "billing, because the account was charged".
        return self._asserted(_REASON.sub("", text)) or self._asserted(text)

    def _asserted(self, text: str) -> list[str]:
        asserted: dict[str, None] = {}
        denied_until = None
        for match in self._mention.finditer(text):
            start = match.start()
            follows_denied = denied_until is not None and _ALONGSIDE.fullmatch(text, denied_until, start)
            if follows_denied or _DENIAL.search(text, max(0, start - 50), start):
                denied_until = match.end()
            else:
                asserted[self._in_order[(match.lastindex or 1) - 1]] = None
        return list(asserted)
