"""Finds the places where a reply says "here is my answer", whatever kind of answer follows."""

import re
from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

from arena.grading.languages import LANGUAGES, Language, any_of, pattern_for, words_for

_ADVERB = "(?:therefore|thus|then|here|still|actually|clearly|indeed|simply|probably|(?:most )?likely)"
_VERB = f"(?:is|are|(?:would|should|must|will|has to|seems to|appears to)(?: {_ADVERB})? be)"
_IS = rf"(?:,? {_ADVERB},?)? {_VERB}\b(?:,? {_ADVERB}\b,?)?"
_TO_THE_QUESTION = r' (?:to|for) (?:[^\n.:"]|"[^\n"]{1,200}"){1,60}?'
_BEFORE_A_LETTER = r"(?: (?:also|daher|donc)\b)?(?-i: l?a(?= \(?[A-Z]\b))?"
_COLON = r"[\"']? ?(?::|-(?= ))"
_SECOND_THOUGHT = r"\b(?:wait|sorry|oops|actually|no|on reflection)[,.:!]"


def _from_the_table(noun: Callable[[Language], str]) -> str:
    """As in "Antwort:", "la réponse correcte est" and "正解は". English and Chinese have more ways, below."""
    markers = [
        rf"{noun(each)}(?: {any_of(each.right)})?(?: ?{any_of(each.links)}{_BEFORE_A_LETTER}|{_COLON})"
        for name, each in LANGUAGES.items()
        if name not in ("English", "Chinese")
    ]
    opening = any_of(words_for("answer") | words_for("right") | words_for("option"))
    return f"(?={opening})(?:{'|'.join(markers)})"


def _right_option(language: Language) -> str:
    right, option = any_of(language.right), any_of(language.option)
    return f"(?:{right} ?{option}|{option} {right})"


_ANSWER = (
    _from_the_table(lambda language: any_of(language.answer)),
    rf"(?<!this )\b(?:final_|correct_)?answers?(?:{_TO_THE_QUESTION})?{_IS}",
    r"\b(?:final_|correct_)?ans(?:wers?)?(?: ?\([a-z ]{1,20}\))?(?:[\"']? ?(?:[-=]>|[:=→])| -(?= )|(?=\n))",
    rf"{_SECOND_THOUGHT}[^\n.]{{0,40}}? (?:it should be|I meant)\b",
    r"\bcorrection:|\bchange my answer to\b|更正:|(?:不对|等等)[,。] ?应该是",
    r"<(?:final_)?answer>|\[answer\]|\\boxed ?\{|\\fbox\{",
    r"答案(?:选项)?(?:应该|应当|应|就)?(?:[是为為选選]|[\"】\]]? ?:|[】\]]|(?= ?[A-Z\n]))",
    r"(?<![\u4e00-\u9fff])答:",
)
_CHOICE = (
    _from_the_table(_right_option),
    rf"\b(?:correct|right|best|final|closest|my|most \w{{1,20}}) "
    rf"(?:option|choice|letter|one|pick)s?(?:{_IS}| ?:)",
    rf"{_SECOND_THOUGHT} it(?:'s| is)\b|\bit(?:'s| is) actually\b",
    r"(?:^|(?<=[\"']))(?:letter|choice|option)[\"']? ?:|\bthe letter is\b",
    r"\bthe closest is\b|\bI (?:think|believe) it(?:'s| is)\b|^answer(?= \(?[A-Z]\)?\.?$)",
    r"\b(?:I|we)(?:'ll|'d| will| would)? (?:choose|chose|select|pick|go with|answer(?: with)?|say)\b",
    r"(?:故|应该|应当|应|因此|所以|[本道此该]题|我|(?<=, )|^),? ?[选選][择擇]?(?![项項])",
    r"(?:正确|正確|最佳|合适|(?<!不)符合[^,。\n]{1,20}?)的?(?:选项|選項|一项)(?:应该|应)?[是为為有:]",
)
# GSM8K's two ways to close a solution. A Markdown heading also begins with hashes, hence the whole line.
_RESULT = (r"^####(?= ?-?[\d.,/]{1,40}$)", r"^A:")

CHOICE_MARKERS = re.compile("|".join(_ANSWER + _CHOICE), re.I | re.M)
SHORT_MARKERS = re.compile("|".join(_ANSWER + _RESULT), re.I | re.M)

# "If the answer is A" and "a tempting answer is A" declare nothing.
_NOT_MEANT = re.compile(
    r"(?:\b(?:if|whether|unless|suppose|assume|assuming|unlikely|no reason to (?:think|believe)"
    r"|(?:might|may|could|not|\w+n't) (?:think|say|sure)"
    r"|(?:some|many|others|people|students|mistake|tempting)\b[^.,\n]{0,20} (?:think|say|believe|argue))"
    r"(?: that)?(?: the| my| our| your)?(?: correct| right| final)? "
    rf"|{pattern_for('wrong')} ?|(?:如果|假设|假如|若)(?:正确)?)$",
    re.I,
)
# "If you meant the hottest, the answer is D" may be an aside, or the only conclusion.
_CONDITION = re.compile(
    r"(?:(?:^|[.:(,] ?)(?:but |however |and )?(?:if|had)\b|如果|假如)[^.。\n]{0,200}$", re.I | re.M
)
_NEXT_SENTENCE = re.compile(r"\n|\. \w|。.")
_RETRACTION = re.compile(
    r"\b(?:(?:wait|sorry|oops),? that(?:'s| is) (?:wrong|incorrect|not right)"
    r"|(?:wait|actually),? no|no,? wait)[.,!:]",
    re.I,
)
_DOUBT = re.compile(r"(?=\b(?:wait|hmm+)[,.!]|\blet me re(?:consider|think)|(?<!\w)等等,)", re.I)
# With each cut to a window, this bounds the work on a reply that does nothing but declare.
_MAX_DECLARATIONS = 50
_LEAD_IN = re.compile(
    r"(?:[\s:\"'«「、✅✔👉]|>(?= ?\(?[^\W\d])|[-*•] |(?<=\n)1\. (?=\(?[A-Z]\b)|as follows){0,12}"
)
_HEADING = re.compile(r"(?:^|\n)(?:#* ?(?:final |最终)?(?:answer|答案) ?:|【答案】:?) ?\Z", re.I)
_IN_THE_LETTERS_PLACE = re.compile(r"\([A-Za-z]{2,} ")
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
    marker: re.Match[str]
    # It follows "Answer:" at the start of a line, or fills a letter's brackets: it is meant as the last word.
    is_headed: bool
    is_conditional: bool

    @property
    def in_prose(self) -> bool:
        return _in_prose(self.marker)

    @property
    def withdraws(self) -> bool:
        """It says that there is no answer, which overrules any declared before."""
        return bool(_WITHDRAWAL.match(self.text))


def after_retractions(text: str) -> str:
    """What follows the last "Wait, that's wrong." """
    return _RETRACTION.split(text)[-1].strip()


def from_last_doubt(text: str) -> str:
    """A reply that was cut off while thinking again had not settled on what it said before."""
    return _DOUBT.split(text)[-1]


def is_conditional(text: str, position: int) -> bool:
    return bool(_CONDITION.search(text, max(0, position - 220), position))


def declarations(
    text: str, markers: re.Pattern[str], length: int
) -> tuple[list[Declaration], list[Declaration]]:
    """The firm declarations in plain text, last first; and a sole conditional one that ends the reply."""
    found = list(_declarations(text, markers, length))
    conditional = [declaration for declaration in found if declaration.is_conditional]
    firm = [declaration for declaration in found if not declaration.is_conditional]
    closes = len(conditional) == 1 and not _NEXT_SENTENCE.search(text, conditional[0].start)
    return firm, conditional if closes else []


def _declarations(text: str, markers: re.Pattern[str], length: int) -> Iterator[Declaration]:
    for marker in reversed(deque(markers.finditer(text), _MAX_DECLARATIONS)):
        if _NOT_MEANT.search(text, max(0, marker.start() - 70), marker.start()):
            continue
        lead_in = _LEAD_IN.match(text, marker.end())
        start = lead_in.end() if lead_in else marker.end()
        rest = text[start : start + length]
        if marker[0].endswith("{"):
            rest = _inside_braces(rest)
        if rest:
            headed = _HEADING.search(text, max(0, start - 30), start) or _IN_THE_LETTERS_PLACE.match(rest)
            condition = _in_prose(marker) and is_conditional(text, marker.start())
            yield Declaration(rest, start, marker, bool(headed), condition)


def _in_prose(marker: re.Match[str]) -> bool:
    return not marker[0].endswith(("{", ":", ">"))


def _inside_braces(text: str) -> str:
    depth = 1
    for brace in re.finditer("[{}]", text):
        depth += 1 if brace[0] == "{" else -1
        if depth == 0:
            return text[: brace.start()]
    return text
