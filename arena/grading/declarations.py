"""Finds the places where a reply says "here is my answer", whatever kind of answer follows."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_ADVERB = "(?:therefore|thus|then|here|still|actually|clearly|indeed|simply|probably|(?:most )?likely)"
_VERB = "(?:is|are|(?:would|should|must|will|has to|seems to|appears to) be)"
_IS = rf"(?:,? {_ADVERB},?)? {_VERB}\b(?:,? {_ADVERB}\b,?)?"

_ANSWER = (
    rf"\b(?:final_|correct_)?answers?(?: (?:to|for) [^\n.:]{{1,60}}?)?{_IS}",
    r"\b(?:final_|correct_)?answers?(?:\(s\))?(?:[\"']? ?[:=]| [-–—](?= )|(?=\n))",
    r"<answer>|\[answer\]|\\boxed ?\{|\\fbox\{",
    r"答案(?:选项)?(?:应该|应当|应|就)?(?:[是为為选選]|[\"】\]]? ?:|[】\]]|(?= ?[A-Z\n]))",
    r"(?<![\u4e00-\u9fff])答:",
)
_CHOICE = (
    rf"\b(?:correct|right|best|final|closest|my|most \w{{1,20}}) (?:option|choice|letter|one)s?(?:{_IS}| ?:)",
    r"(?:^|(?<=[\"']))(?:letter|choice|option)[\"']? ?:|\bthe letter is\b",
    r"\b(?:I|we)(?:'ll|'d| will| would)? (?:choose|chose|select|pick|go with|answer|say)\b",
    r"(?:故|应该|应当|应|因此|所以|本题|我|^),? ?[选選][择擇]?(?![项項])",
    r"(?:正确|正確|最佳|合适|符合题意)的?(?:选项|選項|一项)(?:应该|应)?[是为為有:]",
)
# GSM8K's two ways to close a solution. A Markdown heading also begins with hashes, hence the whole line.
_RESULT = (r"^####(?= ?-?[\d.,/]{1,40}$)", r"^A:")

CHOICE_MARKERS = re.compile("|".join(_ANSWER + _CHOICE), re.I | re.M)
SHORT_MARKERS = re.compile("|".join(_ANSWER + _RESULT), re.I | re.M)

# "If the answer is A" and "a tempting answer is A" declare nothing.
_NOT_MEANT = re.compile(
    r"(?:\b(?:if|whether|unless|suppose|assume|assuming|(?:might|may|could|not|\w+n't) (?:think|say|sure))"
    r"(?: that)?(?: the| my| our| your)?(?: correct| right| final)? "
    r"|\b(?:wrong|incorrect|other|tempting|possible|alternative|naive) "
    r"|(?:如果|假设|假如|若)(?:正确)?|错误的?|其他|其它|不)$",
    re.I,
)
_LEAD_IN = re.compile(r"(?:[\s:\"'>]|[-*•] |as follows){0,12}")
_HEADING = re.compile(r"(?:^|\n)(?:#* ?(?:final |最终)?(?:answer|答案) ?:|【答案】:?) ?\Z", re.I)
_WITHDRAWAL = re.compile(
    r"\(?(?:none of|neither\b|not (?:among|listed|one of|in the|provided|given|available)|unknown\b|unclear\b"
    r"|cannot\b|以上都不|都不|均不|无法|不确定|没有正确|无正确)",
    re.I,
)
REFUSAL = re.compile(
    r"\b(?:I|we)(?: can ?not| can't| won't| do not know| don't know| apologi[sz]e)"
    r"|\b(?:I|we)(?:'m| am| are) (?:not able|unable|not sure|sorry)"
    r"|\b(?:cannot|can't) be (?:determined|answered|solved)|\b(?:not enough|insufficient) information"
    r"|无法(?:回答|确定|提供|计算)|不知道|抱歉",
    re.I,
)


class Declaration(NamedTuple):
    # What follows the marker, up to the length asked for.
    text: str
    start: int
    # It stands on a line that begins "Answer:", which is meant as the last word.
    is_headed: bool

    @property
    def withdraws(self) -> bool:
        """It says that there is no answer, which overrules any declared before."""
        return bool(_WITHDRAWAL.match(self.text))


def declarations(text: str, markers: re.Pattern[str], length: int) -> Iterator[Declaration]:
    """The declarations in plain text, last first. Each is cut to `length`, which keeps the work linear."""
    for marker in reversed(list(markers.finditer(text))):
        if _NOT_MEANT.search(text, max(0, marker.start() - 40), marker.start()):
            continue
        lead_in = _LEAD_IN.match(text, marker.end())
        start = lead_in.end() if lead_in else marker.end()
        rest = text[start : start + length]
        if marker[0].endswith("{"):
            rest = _inside_braces(rest)
        if rest:
            yield Declaration(rest, start, bool(_HEADING.search(text, max(0, start - 30), start)))


def _inside_braces(text: str) -> str:
    depth = 1
    for brace in re.finditer("[{}]", text):
        depth += 1 if brace[0] == "{" else -1
        if depth == 0:
            return text[: brace.start()]
    return text
