"""Reads which labels a reply picks."""

import re
from collections.abc import Iterator, Sequence
from unicodedata import normalize

from arena.checks.families.label import cues
from arena.grading.declarations import after_retractions
from arena.grading.verdicts import json_objects

# A label is sought near the start and the end of a longer reply.
_WINDOW = 10_000
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_JOINER = re.compile(r"[\s_/&-]+")
_WRAPPING = " \t\r\n*_`\"'.!。()[]“”「」"
# These scripts put no space between words.
_LETTER = r"[^\W_\u3040-\u9fff\u0e00-\u0e7f]"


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
    # `cancel_refund` is a name of its own, while `_refund_` is emphasis.
    before = f"(?<!{_LETTER})(?<!{_LETTER}_)" if re.match(_LETTER, bare) else ""
    return before + body + (f"(?!_?{_LETTER})" if re.match(_LETTER, bare[-1]) else "")


class Picker:
    def __init__(self, labels: Sequence[str]) -> None:
        self.labels = labels
        self._by_spelling = {spelling(label): label for label in labels}
        # The longer first, so that "not spam" is not taken for "spam".
        self._in_order = sorted(labels, key=len, reverse=True)
        self._mention = re.compile("|".join(f"({_pattern(label)})" for label in self._in_order), re.I)
        # Where there are only these two, to deny "spam" is to pick "not spam".
        self._opposites = {
            label: opposite
            for label in (labels if len(labels) == 2 else ())
            for prefix in ("not", "non", "no")
            if (opposite := self.label_for(f"{prefix} {label}"))
        }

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
        text = text.replace("’", "'")
        # A model that has answered may make up another text, and label that too.
        opening, *further = cues.NEXT_EXAMPLE.split(text, maxsplit=1)
        if further and cues.HEADING.search(further[0]) and (first := self._stated(opening)):
            return first
        if stated := self._stated(text := after_retractions(text)):
            return stated
        # A reply that was cut off may have been weighing the label that it names.
        if truncated or self._declares_another(text):
            return []
        text = cues.EXCUSE.sub("", text)
        # A label may be a common word too, as in "billing, because the account was charged".
        return self._asserted(cues.REASON.sub("", text)) or self._asserted(text)

    def _stated(self, text: str) -> list[str]:
        alone = dict.fromkeys(filter(None, map(self.label_for, text.splitlines())))
        return self._in_fields(text) or self._declared(text) or list(alone)

    def _in_fields(self, text: str) -> list[str]:
        """In JSON, the field that is named for the label, else one that is a label. The others are talk."""
        objects = json_objects(text) if text.rstrip("`\n ").endswith("}") else []
        fields = {name: said for each in objects[-1:] for name, said in each.items() if isinstance(said, str)}
        named = (said for name, said in fields.items() if cues.HEADING.match(f"{name}:"))
        bare = set(filter(None, map(self.label_for, fields.values())))
        found = self._asserted("\n".join(named)) or list(bare)
        return found if len(found) == 1 else []

    def _declared(self, text: str) -> list[str]:
        return next(filter(None, (self._asserted(said) for _, said in _statements(text))), [])

    def _declares_another(self, text: str) -> bool:
        """As "Category: refunds" does where that is no label. What explains it then picks none."""
        return any(not at and 0 < len(said.split()) <= 2 for at, said in _statements(text.lstrip("#* ")))

    def _asserted(self, text: str) -> list[str]:
        asserted: dict[str, None] = {}
        denied_until = None
        for match in self._mention.finditer(text):
            start, label = match.start(), self._in_order[(match.lastindex or 1) - 1]
            follows_denied = denied_until is not None and cues.ALONGSIDE.fullmatch(text, denied_until, start)
            is_denied = cues.DENIAL.search(text, max(0, start - 50), start)
            if not (follows_denied or is_denied or cues.DENIAL_AFTER.match(text, match.end())):
                asserted[label] = None
                continue
            denied_until = match.end()
            if opposite := self._opposites.get(label):
                asserted[opposite] = None
        return list(asserted)


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """Where each heading starts, and what it declares; the last first."""
    for heading in list(cues.HEADING.finditer(text))[:-20:-1]:
        if not cues.NOT_THE_ANSWER.search(text, max(0, heading.start() - 180), heading.start()):
            said = text[heading.end() : heading.end() + 500]
            yield heading.start(), cues.EXPLANATION.split(said, maxsplit=1)[0]
