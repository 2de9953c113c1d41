"""Reads which of the lettered choices a reply picks."""

import re

from arena.core.items import Item, Kind
from arena.grading.declarations import CHOICE_MARKERS, REFUSAL, declarations
from arena.grading.options import END, JOIN, LABELLED_LINE, NAME, REJECTION, START, Options

_DOUBT = re.compile(rf" ?\?|,? ?(?:or|或者?|还是) ?(?:maybe |possibly |perhaps )?{NAME}?\(?[A-Z]{END}")
_DENIAL = re.compile(rf"(?:not|不是) ?{NAME}?\(?([A-Z]){END}")
_SENTENCE_END = re.compile(r"\.(?= |$)|。|\n|$|\"?\}|\",|</|,? (?:because|since)\b")
_REASON_FOLLOWS = re.compile(r"\.?(?:\n|$)|[.。,]? ?(?:because\b|since\b|因为)")
_OTHERS_FOLLOW = re.compile(r"\bother|\bexplanation|其他|其余|解析", re.I)
_LABEL = re.compile(rf"{START}(?:{NAME}\(?([A-Z]){END}\)?|\(?([A-Z])(?:\)|(?=[.:])))")
_NEGATED = re.compile(r"(?:\bnot|n't|\bthan|\bunlike|\bout|\beliminate|不是|排除)(?: be)? ?$", re.I)
_SUPPOSED = re.compile(
    r"(?:\b(?:if|whether|nor|or|unless|suppose|(?:\w+n't|not) (?:think|say))(?: that)? |如果|假设|若|或)$",
    re.I,
)
_SUBJECT = rf"{START}(?P<letters>{NAME}?\(?[A-Z]{{1,8}}\)?(?:{JOIN}\(?[A-Z]\)?){{0,8}})"
_IS_THE_ANSWER = re.compile(
    rf"{_SUBJECT}(?: (?:is|are|would be) the (?:answer|(?:correct|right|best|final|most \w+) "
    r"(?:answer|option|choice|one))| ?(?:选项|项)?[是为](?:正确|最佳)?答案)"
)
_IS_RIGHT = re.compile(
    rf"{_SUBJECT}(?: (?:is|are) (?:also |both |all )?(?:correct|right)\b(?! (?:that|in|about|if|only|angle))"
    r"| ?(?:选项|项)?[是均都也]{0,3}(?:正确|符合题意))"
)
_CONCLUSION = re.compile(
    r"(?<!not )(?<!n't )(?:\b(?:it's|(?:it|which) (?:is|must be)|matches|corresponds to) |对应)(?=.{1,80}$)",
    re.I,
)
_CALLED_WRONG = re.compile(rf"{_SUBJECT}(?:选项|项)?[也都]?(?:{REJECTION.pattern})")
_ASKS_FOR_THE_WRONG_ONE = re.compile(
    r"\b(?:not|except|incorrect|false|wrong|untrue|least)\b[^.?]{0,200}[.?:]?$"
    r"|(?:错误|有误|不[^，。,]{1,12}的(?:是|一项|有))[^。]{0,20}$",
    re.I,
)


def read_letters(text: str, item: Item, *, truncated: bool) -> str | None:
    """The letters that plain text picks, in order; None unless it clearly picks, and no more than it may."""
    letters = _Reader(text, item, truncated).read()
    return letters if letters and (item.kind is Kind.MULTIPLE or len(letters) == 1) else None


class _Reader:
    """Each rule gives letters, "" where the reply picks nothing, or None to leave it to the next rule."""

    def __init__(self, text: str, item: Item, truncated: bool) -> None:
        self.text, self.question, self.truncated = text, item.question, truncated
        self.options = Options(item.choices, multiple=item.kind is Kind.MULTIPLE)
        self.window = min(2 * sum(map(len, item.choices)), 4000) + 200

    def read(self) -> str | None:
        rules = [self._whole_reply, self._last_declaration, self._opening_option]
        if not self.truncated:
            rules += [self._called_right, self._only_option_cited, self._closing_line]
        return next((letters for rule in rules if (letters := rule()) is not None), None)

    def _whole_reply(self) -> str | None:
        if self.truncated and self.options.multiple:
            return None
        letters = self.options.alone(self.text)
        # The prompt asks for a letter, so "A" is a letter even where it is also the wording of an option.
        if letters and len(letters) == 1 and len(self.text) <= len("(A)."):
            return letters
        return self.options.worded(self.text) or letters

    def _last_declaration(self) -> str | None:
        verdict = max(self._verdicts(_IS_THE_ANSWER), default=None)
        denied: set[str] = set()
        last_word = None
        for declaration in declarations(self.text, CHOICE_MARKERS, self.window):
            if verdict and declaration.start < verdict[0]:
                break
            if (letters := self._declared(declaration.text)) is not None:
                dropped = last_word and not all(self.options.mentioned(one, last_word) for one in letters)
                cut_short = self._list_may_go_on(declaration.start)
                return "" if dropped or cut_short or denied.intersection(letters) else letters
            if declaration.withdraws:
                return ""
            if denial := _DENIAL.match(declaration.text):
                denied.add(denial[1])
            if declaration.is_headed and not self.truncated:
                last_word = last_word or declaration.text
        return verdict[1] if verdict else None

    def _opening_option(self) -> str | None:
        """The reply begins with its pick, as the prompt asks, and then explains."""
        text = self.options.without_echo(self.text)
        letters, rest = self.options.leading(text)
        if not letters or self._list_may_go_on(0) or REJECTION.match(rest) or _DOUBT.match(rest):
            return None
        if self.options.multiple and (listed := self.options.listed(text)):
            return None if self.truncated else listed
        labelled = LABELLED_LINE.match(text)
        if labelled and labelled[2] and (self._walks_through_options(text) or self._verdicts(_IS_RIGHT)):
            return None
        return letters if labelled or _REASON_FOLLOWS.match(rest) else None

    def _called_right(self) -> str | None:
        right = {letter for _, letters in self._verdicts(_IS_RIGHT) for letter in letters}
        if not right:
            return None
        wrong = {letter for _, letters in self._verdicts(_CALLED_WRONG) for letter in letters}
        discussed = {
            letter for letter in re.findall(f"{START}[A-Z]{END}", self.text) if letter in self.options
        }
        if _ASKS_FOR_THE_WRONG_ONE.search(self.question.strip()[-300:]) and discussed != right:
            # Here "A is correct" may speak of the statement, and so rule the option out.
            return ""
        if self.options.multiple and discussed - right - wrong:
            return ""
        return "".join(sorted(right))

    def _only_option_cited(self) -> str | None:
        """One option is quoted with its letter, or heads a line, and no other is."""
        text = self.options.without_echo(self.text)
        cited = {line[1] for line in LABELLED_LINE.finditer(text) if line[1] in self.options}
        for label in _LABEL.finditer(text):
            letter = label[1] or label[2]
            if end := self.options.end_of_wording(letter, text, label.end()):
                if _NEGATED.search(text, max(0, label.start() - 20), label.start()) or REJECTION.match(
                    text, end
                ):
                    return None
                cited.add(letter)
        return cited.pop() if len(cited) == 1 and not REFUSAL.search(text) else None

    def _closing_line(self) -> str | None:
        """The reply ends on a line that is only its pick, or on "so it's C"."""
        earlier, _, line = self.options.without_echo(self.text).rpartition("\n")
        if conclusions := list(_CONCLUSION.finditer(line)):
            return self.options.alone(line[conclusions[-1].end() :])
        # The last of several options, each with its wording, is no pick.
        ends_a_list = len(line) > len("(A).") and LABELLED_LINE.match(earlier.rpartition("\n")[2])
        return None if ends_a_list else self.options.alone(line)

    def _declared(self, text: str) -> str | None:
        """What the words after a marker pick."""
        end = _SENTENCE_END.search(text)
        for wording in (text.partition("\n")[0], text[: end.start()] if end else text):
            # "B cells" and "A and C" may be the wording of an option; a letter alone is a letter.
            if wording.strip("().").upper() not in self.options and (letter := self.options.worded(wording)):
                return letter
        letters, rest = self.options.leading(text)
        if not letters or REJECTION.match(rest):
            return None
        if _DOUBT.match(rest):
            return ""
        if self.options.multiple and (listed := self.options.listed(text)):
            return listed
        return None if self._walks_through_options(text) else letters

    def _list_may_go_on(self, start: int) -> bool:
        """The reply was cut off in the sentence at `start`, where more letters might have come."""
        return self.truncated and self.options.multiple and not re.search(r"[.。\n}]", self.text[start:])

    def _walks_through_options(self, text: str) -> bool:
        """The text begins with an option, but as the first of a list or of a discussion of each."""
        first = LABELLED_LINE.match(text)
        following = first and LABELLED_LINE.search(text, first.end() + 1)
        if not first or not following or following[1] <= first[1]:
            return False
        between = text[first.end() : following.start()]
        if between == "\n":
            return True
        return (
            (first[1], following[1]) == ("A", "B") and bool(first[2]) and not _OTHERS_FOLLOW.search(between)
        )

    def _verdicts(self, pattern: re.Pattern[str]) -> list[tuple[int, str]]:
        """Where the reply says of some letters that they are right, and which."""
        found = []
        for match in pattern.finditer(self.text):
            letters, _ = self.options.leading(match["letters"])
            supposed = _SUPPOSED.search(self.text, max(0, match.start() - 30), match.start())
            if letters and not supposed and not self.text.startswith("?", match.end()):
                found.append((match.start(), letters))
        return found
