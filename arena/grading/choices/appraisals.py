"""Finds where a reply says of an option that it is the answer, right or wrong."""

import re

from arena.core.items import Item
from arena.core.lazy import lazy
from arena.grading.choices.options import END, JOIN, LINE_START, NAME, REJECTION, START, Options
from arena.grading.declarations import is_conditional

_LETTERS = r"\(?[A-Z]{1,8}\)?(?:选项|项)?"
_SUBJECT = rf"{START}(?P<letters>{NAME}?{_LETTERS}(?>{JOIN}{NAME}?{_LETTERS}){{0,8}})"
# "B. Paris - correct", or a tick anywhere on the option's line.
_LINE = rf"{LINE_START}(?P<letters>[A-Z])(?=[).:、]| -)[^\n]{{0,300}}?"
_MARK = (
    r"(?:[-:(,.。] ?(?i:(?:so )?(?:this|it) (?:is|can be) |这是)?(?i:{words})的?"
    r"(?:[.。,!):]|$| because)|[{signs}])"
)

_IS_THE_ANSWER = re.compile(
    rf"{_SUBJECT}(?: (?:is |are |would be |(?<=making \w ))(?:the|my) "
    rf"(?:answer|most (?:likely|accurate|appropriate)\.|(?:only )?(?:correct|right|best|final|most \w+) "
    r"(?:answer|option|choice|one))| best (?:answers|describes|explains|fits)| ?[是为](?:正确|最佳)?答案)"
)
_IS_RIGHT = (
    re.compile(
        rf"{_SUBJECT}(?: (?:is|are) (?:also |both |all )?(?:correct|right)\b"
        rf"(?! (?:that|in|about|if|only|angle))"
        r"| ?[是均都也]{0,3}(?:正确|符合题意|对的))"
    ),
    re.compile(_LINE + _MARK.format(words="correct|正确", signs="✅✓✔"), re.M),
)
_IS_WRONG = (
    re.compile(rf"{_SUBJECT}[也都]?(?:{REJECTION.pattern})"),
    re.compile(
        _LINE + _MARK.format(words="incorrect|wrong|unlikely|ruled out|错误|不正确|排除", signs="❌✗✘"), re.M
    ),
)
_SUPPOSED = re.compile(
    r"(?:\b(?:if|whether|nor|or|unless|suppose|(?:\w+n't|not) (?:think|say))(?: that)? |如果|假设|若|或)$",
    re.I,
)
_WORD_BEFORE = re.compile(r"[A-Za-z]{4,20} $")
_ASKS_FOR_THE_WRONG_ONE = re.compile(
    r"\b(?:not|except|incorrect|false|wrong|untrue|least)\b[^.?]{0,200}[.?:]?$"
    r"|(?:错误|有误|不[^，。,]{1,12}的(?:是|一项|有))[^。]{0,20}$",
    re.I,
)


class Appraisals:
    def __init__(self, text: str, item: Item, options: Options) -> None:
        self._text, self._item, self._options = text, item, options

    @lazy
    def asks_for_the_wrong_one(self) -> bool:
        return bool(_ASKS_FOR_THE_WRONG_ONE.search(self._item.question.strip()[-300:]))

    @lazy
    def right(self) -> set[str]:
        return {letter for _, letters in self._found(*_IS_RIGHT) for letter in letters}

    @lazy
    def wrong(self) -> set[str]:
        return {letter for _, letters in self._found(*_IS_WRONG) for letter in letters}

    def last_called_the_answer(self) -> tuple[int, str] | None:
        found = self._found(_IS_THE_ANSWER)
        return max((one for one in found if not is_conditional(self._text, one[0])), default=None)

    def picked(self) -> str | None:
        """The options that are called right; "" if that settles nothing, and None if none is."""
        if self.asks_for_the_wrong_one and len(self.wrong) == 1 and self.right == self._others(self.wrong):
            return "".join(self.wrong)
        if not self.right:
            return None
        discussed = {
            letter for letter in re.findall(f"{START}[A-Z]{END}", self._text) if letter in self._options
        }
        if self.asks_for_the_wrong_one and discussed != self.right:
            # Here "A is correct" may speak of the statement, and so rule the option out.
            return ""
        if self.right & self.wrong or (self._options.multiple and discussed - self.right - self.wrong):
            return ""
        return "".join(sorted(self.right))

    def _others(self, letters: set[str]) -> set[str]:
        return self._options.wordings.keys() - letters

    def _found(self, *patterns: re.Pattern[str]) -> list[tuple[int, str]]:
        found = []
        for match in (match for pattern in patterns for match in pattern.finditer(self._text)):
            subject = match["letters"]
            if not self._options.multiple and re.search(r" and [^,]+, [^,]+$", subject):
                # "Between B and C, B is correct."
                subject = subject.rpartition(", ")[2]
            letters, _ = self._options.leading(subject)
            supposed = _SUPPOSED.search(self._text, max(0, match.start() - 30), match.start())
            asked = self._text.startswith("?", match.end())
            if letters and not (supposed or asked or self._is_a_name(match) or self._is_wording(match)):
                found.append((match.start(), letters))
        return found

    def _is_wording(self, match: re.Match[str]) -> bool:
        """The verdict is the option's own wording, as in "A. Wrong, Not wrong"."""
        end = self._options.end_of_wording(match["letters"][-1], self._text, match.end("letters"))
        return end is not None and match.end() <= end + 1

    def _is_a_name(self, match: re.Match[str]) -> bool:
        """The letter is part of something that the question speaks of, such as "Student B"."""
        word = _WORD_BEFORE.search(self._text, max(0, match.start() - 21), match.start())
        return word is not None and f"{word[0].lower()}{match['letters'][0]}" in self._names

    @lazy
    def _names(self) -> set[str]:
        text = "\n".join((self._item.question, *self._item.choices))
        return {f"{word.lower()} {letter}" for word, letter in re.findall(r"\b([A-Za-z]+) ([A-Z])\b", text)}
