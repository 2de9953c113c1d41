"""Reads which of the lettered choices a reply picks."""

import re

from arena.core.items import Item, Kind
from arena.grading.choices.appraisals import Appraisals
from arena.grading.choices.citations import only_cited, stated
from arena.grading.choices.options import END, LABELLED_LINE, NAME, OTHERS_FOLLOW, REJECTION, Options
from arena.grading.declarations import CHOICE_MARKERS, REFUSAL, declarations

_DENIAL = re.compile(rf"(?:not|不是) ?{NAME}?\(?([A-Z]){END}")
_SENTENCE_END = re.compile(r"\.(?= |$)|。|\n|$|\"?\}|\",|</|,? (?:because|since)\b")
_REASON_FOLLOWS = re.compile(r"\.?(?:\n|$)|。|[.,]? ?(?:because\b|since\b|因为)|, not\b")
_CONCLUSION = re.compile(
    r"(?<!not )(?<!n't )(?:\b(?:it's|(?:it|which|that) (?:is|(?:must|would|should) be)|matches"
    r"|(?:corresponds|points) to|leaves|leaving|so|thus|hence|therefore),? "
    r"|→ ?|对应|(?:认为|应该|而|所以)是)(?=.{1,80}$)",
    re.I,
)
# Where the question asks for the false statement, naming that is the answer.
_WRONG_ONE_NAMED = re.compile(
    r"(?:\b(?:incorrect|false|wrong) (?:statement|option|one)|\bthat is (?:not|false|incorrect)\b[^.,]{0,40}"
    r"|\bthe exception) is |(?:错误|不正确)的[^,。]{0,4}[是为]",
    re.I,
)
_FAULTED = re.compile(r".{0,9}(?:incorrect|wrong|false|correct|right|the answer|错|不)")
_SETS_ASIDE = re.compile(r"\b(?:out|eliminate|not|wrong|first|start|consider)\b|排除|先", re.I)
_EXPLAINS = re.compile(r"\W*(?:explanation|reason|解析|解释|理由|原因)", re.I)
# Cyrillic letters that look like the Latin ones.
_LOOK_ALIKE = re.compile(r"\b[АВС](?=[.)]|$)", re.M)
_WINDOW = 6000


def read_letters(text: str, item: Item, *, truncated: bool) -> str | None:
    """The letters that plain text picks, in order; None unless it clearly picks, and no more than it may."""
    letters = _Reader(text, item, truncated).read()
    return letters if letters and (item.kind is Kind.MULTIPLE or len(letters) == 1) else None


class _Reader:
    """Each rule gives letters, "" where the reply picks nothing, or None to leave it to the next rule."""

    def __init__(self, text: str, item: Item, truncated: bool) -> None:
        self.options = Options(item.choices, multiple=item.kind is Kind.MULTIPLE)
        text = _LOOK_ALIKE.sub(lambda letter: "ABC"["АВС".index(letter[0])], text)
        text = self.options.without_speaker(text)
        self.text, self.truncated, self.question = text, truncated, item.question
        self.appraisals = Appraisals(text, item, self.options)
        self.firm, self.conditional = declarations(text, CHOICE_MARKERS, _WINDOW)

    def read(self) -> str | None:
        rules = [self._whole_reply, self._last_declaration, self._opening_option]
        if not self.truncated:
            rules += [self._wrong_one_named, self.appraisals.picked, self._closing_line]
            rules += [self._on_a_condition, self._cited_option, self._after_a_lead_in]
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
        verdict = self.appraisals.last_called_the_answer()
        denied: set[str] = set()
        last_word = None
        for declaration in self.firm:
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
                last_word = last_word or declaration.text[:400]
        return verdict[1] if verdict else None

    def _opening_option(self) -> str | None:
        """The reply begins with its pick, as the prompt asks, and then explains."""
        text = self.options.without_echo(self.text)
        letters, rest = self.options.leading(text)
        if not letters or self._list_may_go_on(0) or self.options.hedges(rest):
            return None
        labelled = LABELLED_LINE.match(text)
        rejected = REJECTION.match(rest) or (labelled and labelled[2] and letters in self.appraisals.wrong)
        if rejected and not (labelled and self.appraisals.asks_for_the_wrong_one):
            return None
        if self.options.multiple and labelled and len(letters) == 1:
            return None if self.truncated else self._listed(text)
        overruled = self.appraisals.right - {*letters} and not (
            self.appraisals.asks_for_the_wrong_one and letters in self.appraisals.wrong
        )
        if labelled and labelled[2] and (overruled or self._walks_through_options(text)):
            return None
        return letters if labelled or _REASON_FOLLOWS.match(rest) else None

    def _after_a_lead_in(self) -> str | None:
        """The reply completes the question with one option, and only then explains."""
        lead_in, pick, explanation, *_ = [*self.text.split("\n", 3), "", ""]
        heads = lead_in.endswith(":") and not _SETS_ASIDE.search(lead_in) and _EXPLAINS.match(explanation)
        return self.options.alone(pick) if heads else None

    def _on_a_condition(self) -> str | None:
        return next((self._declared(declaration.text) for declaration in self.conditional), None)

    def _wrong_one_named(self) -> str | None:
        line = self.text[-400:].rpartition("\n")[2]
        named = self.appraisals.asks_for_the_wrong_one and _WRONG_ONE_NAMED.search(line)
        return self.options.alone(line[named.end() :].lstrip(": ")) if named else None

    def _cited_option(self) -> str | None:
        text = self.options.without_echo(self.text)
        if REFUSAL.search(text):
            return None
        start = stated(text, self.options, self.question)
        letters = only_cited(text, self.options) or (
            None if start is None else self._declared(text[start : start + _WINDOW])
        )
        ruled_out = self.appraisals.wrong.intersection(letters or "")
        return None if ruled_out and not self.appraisals.asks_for_the_wrong_one else letters

    def _closing_line(self) -> str | None:
        """The reply ends on a line that is only its pick, or on "so it's C"."""
        earlier, _, line = self.options.without_echo(self.text).rpartition("\n")
        line = line[-400:]
        if endings := [match.end() for match in _CONCLUSION.finditer(line)]:
            return None if REFUSAL.search(line) else self.options.alone(line[max(endings) :])
        # The last of several options, each with its wording, is no pick.
        label, previous = LABELLED_LINE.match(line), LABELLED_LINE.match(earlier.rpartition("\n")[2])
        ends_a_list = label and label[2] and previous and previous[1] < label[1]
        return None if ends_a_list else self.options.alone(line)

    def _declared(self, text: str) -> str | None:
        """What the words after a marker pick."""
        end = _SENTENCE_END.search(text)
        for wording in (text.partition("\n")[0], text[: end.start()] if end else text):
            # "B cells" and "A and C" may be the wording of an option; a letter alone is a letter.
            if wording.strip("().").upper() not in self.options and (letter := self.options.worded(wording)):
                return letter
        letters, rest = self.options.leading(text)
        # In "(C). Trout is not a mammal", a new sentence gives the reason.
        explains = self.appraisals.asks_for_the_wrong_one or not _FAULTED.match(rest)
        if not letters or (REJECTION.match(rest) and not (explains and ". " in text[: -len(rest)])):
            return None
        if self.options.hedges(rest):
            return ""
        if self.options.multiple and len(letters) == 1 and LABELLED_LINE.match(text):
            return self._listed(text)
        return None if self._walks_through_options(text) else letters

    def _listed(self, text: str) -> str | None:
        """The options that head the lines, unless these are a discussion of good and bad ones alike."""
        letters, explained = self.options.listed(text)
        discussed = len(letters) == len(self.options.wordings) or self.appraisals.wrong.intersection(letters)
        return None if explained and discussed else letters or None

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
        return (first[1], following[1]) == ("A", "B") and bool(first[2]) and not OTHERS_FOLLOW.search(between)
