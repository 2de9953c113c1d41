"""The words around a phrase that deny it or put it in doubt."""

import re

from arena.grading.languages import pattern_for

EITHER = pattern_for("either")
# Titles, asides, and idioms that only sound like denials.
_BESIDE_THE_POINT = re.compile(
    r'"[^"]{1,200}"|\([^()]{1,200}\)'
    r"|(?i:(?:no|without(?: a)?) doubt|none other than)"
)
_AWAY_FROM = (
    r"\b(?:near|(?:north|south|east|west) of|rules? out|formerly|once"
    r"|(?:far|km|miles|away|moved|changed) from)\b"
)
_DENIAL_BEFORE = re.compile(
    rf"({pattern_for('denies')}(?![.-]| only| just)|n't|{_AWAY_FROM}|\b(?:a myth|false|untrue) that\b)"
    r"(?:, [^,]{1,30}, )?[^,]{0,60}$"
)
BOUND = r"(?i:\b(?:at least|at most|up to|than|before|after|between|until)\b|大于|小于|至少)"
_BOUND_BEFORE = re.compile(rf"{BOUND} ?$")
_DENIAL_AFTER = re.compile(
    r"\"?\)? ((?:is|are|was|were|does|did|has|had|would|can)(?: not(?! only| just)|n't|not| never| no longer)"
    r"|(?:is|are|was|would be) (?:wrong|incorrect|false|a myth)|never|used to"
    r"|(?:ist|war) nicht|n'est pas|no es|não é|не)\b"
    rf"|.{{0,2}}?({pattern_for('denies_after')}|不是|并非)"
)
_OTHERS = "many|some|people|everyone|others|often|commonly|you"
_HEARSAY = rf"(?:{_OTHERS}) (?:\w+ )?(?:say|think|thought|believe|assume|guess)"
_DOUBT = re.compile(
    rf"({pattern_for('doubts')}|(?i:\b{_HEARSAY}|\bmistake|\bmisconception|not sure)|\bmay\b)"
)
_OR_BEFORE = re.compile(rf"(?:{EITHER}(?!')|/) ?(?:(?:in|the|an?) )*\"?$")
_OR_AFTER = re.compile(rf"\"?(?:(?:, [^,]{{1,20}}){{0,6}},? ?\(?{EITHER}(?!')| ?/)")


def is_denied_or_doubted(before: str, after: str, question: str) -> bool:
    """Of the phrase between `before` and `after`. A title, or the question, may hold a "not" or an "if"."""
    before, near_after = (
        _BESIDE_THE_POINT.sub("", before),
        re.split("[,(]", _BESIDE_THE_POINT.sub("", after[:40]))[0],
    )
    cues = (_DENIAL_BEFORE.search(before), _DENIAL_AFTER.match(after), _DOUBT.search(before))
    found = [cue[cue.lastindex or 0] for cue in (*cues, _DOUBT.search(near_after)) if cue]
    return any(cue == "than" or not re.search(rf"(?i)\b{re.escape(cue)}\b", question) for cue in found)


def is_a_bound(before: str, after: str) -> bool:
    """Of a figure: it is one end of a range."""
    return bool(_BOUND_BEFORE.search(before) or re.match(r" ?(?:-|to) ?\d{4}\b", after))


def alternatives(before: str, after: str) -> tuple[bool, bool]:
    """Whether an "or" offers something else before the phrase, and after it."""
    return bool(_OR_BEFORE.search(before)), bool(_OR_AFTER.match(after))
