"""Reads which of the lettered choices a reply picks."""

import re
from collections.abc import Sequence

from arena.core.items import LETTERS
from arena.grading.declarations import CHOICE_MARKERS, REFUSAL, declarations
from arena.grading.text import comparable, plain_text

# Python's \b sees no boundary between a Chinese character and a letter.
_START, _END = r"(?<![A-Za-z0-9])", r"(?![A-Za-z0-9]|['-][A-Za-z]|\.[A-Z]\.)"
_NAME = r"(?:(?i:(?:the )?(?:option|choice|letter)s?) |选项 ?|選項 ?)"
_OPEN, _CLOSE = r"[(\[{【\"']{0,3}", r"(?:[)\]}】\"']{0,3})(?:选项|選項|项)?"
_JOIN = r"(?: ?(?:,? ?(?:and|&|和|与|及)|[,、;/+]) ?| )"

_LETTER = re.compile(
    rf"(?i:both )?{_NAME}?{_OPEN}([A-Z]{{1,26}}|[a-z](?=[)\]}}\"]|\.?(?:\n|$)|, [a-z]\b)){_END}{_CLOSE}"
)
_SEPARATOR = re.compile(_JOIN)
# "A" and "I" are also words: "Answer: A prism splits light", "Answer: I cannot say".
_WORD_FOLLOWS = re.compile(r" (?!(?:is|are|and|or|because|since|as|which|but|with|for|based|given)\b)[a-z\d]")
_DOUBT = re.compile(rf" ?\?|,? ?(?:or|或者?|还是) ?(?:maybe |possibly |perhaps )?{_NAME}?{_OPEN}[A-Z]{_END}")
_REJECTION = re.compile(
    r" ?(?:(?:is|are|was|were)(?: not|n't| incorrect| wrong| false)|[是均都]?(?:错|不正确|不对|不符))"
)
_DENIAL = re.compile(rf"(?:not|不是) ?{_NAME}?{_OPEN}([A-Z]){_END}")
_SENTENCE_END = re.compile(r"[.。](?= |$)|。|\n|$|\"?\}|\",|</|,? (?:because|since)\b")

_LABELLED_LINE = re.compile(
    rf"^(?:[-*•#]{{1,4}} )?{_NAME}?\(?([A-Z])(?:\)|[.:、](?![A-Z]\.)| -|$) ?(.*)", re.M
)
_LABEL = re.compile(rf"{_START}(?:{_NAME}\(?([A-Z]){_END}[).:,]?|\(?([A-Z])[).:])[.:,]? ?\(?")
_NEGATED = re.compile(r"(?:\bnot|n't|\bthan|\bunlike|\bout|\beliminate|不是|排除)(?: be)? ?$", re.I)
_SUBJECT = rf"{_START}(?P<letters>{_NAME}?\(?[A-Z]{{1,8}}\)?(?:{_JOIN}\(?[A-Z]\)?){{0,8}})"
_IS_THE_ANSWER = re.compile(
    rf"{_SUBJECT}(?: (?:is|are|would be) the (?:(?:correct|right|best|final|most \w+) (?:answer|option|choice|one)|answer)"
    r"| ?(?:选项|项)?[是为](?:正确|最佳)?答案)"
)
_IS_RIGHT = re.compile(
    rf"{_SUBJECT}(?: (?:is|are) (?:also |both |all )?(?:correct|right)\b(?! (?:that|in|about|if|only|angle))"
    r"| ?(?:选项|项)?[是均都也]?(?:正确|符合题意))"
)


def read_letters(text: str, choices: Sequence[str], *, multiple: bool, truncated: bool) -> str | None:
    """The letters that plain text picks, in order; None unless it clearly picks (one, for a single choice)."""
    letters = _Reader(text, choices, multiple, truncated).read()
    return letters if letters and (multiple or len(letters) == 1) else None


class _Reader:
    """Each rule gives letters, "" where the reply picks nothing, or None to leave it to the next rule."""

    def __init__(self, text: str, choices: Sequence[str], multiple: bool, truncated: bool) -> None:
        self.text, self.multiple, self.truncated = text, multiple, truncated
        self.choices = {
            letter: comparable(plain_text(choice)) for letter, choice in zip(LETTERS, choices, strict=False)
        }
        self.by_text = {choice: letter for letter, choice in reversed(self.choices.items()) if choice}
        self.window = min(2 * sum(map(len, self.choices.values())), 4000) + 200

    def read(self) -> str | None:
        rules = [self._whole_reply, self._last_declaration, self._opening_option]
        if not self.truncated:
            rules += [self._called_right, self._only_option_cited, self._closing_line]
        return next((letters for rule in rules if (letters := rule()) is not None), None)

    def _whole_reply(self) -> str | None:
        if self.truncated and self.multiple:
            return None
        by_letter = self._bare_letters(self.text)
        if by_letter and len(by_letter) == 1:
            return by_letter
        return self.by_text.get(comparable(self.text)) or by_letter

    def _last_declaration(self) -> str | None:
        verdict = max(self._verdicts(_IS_THE_ANSWER), default=None)
        denied: set[str] = set()
        for declaration in declarations(self.text, CHOICE_MARKERS, self.window):
            if verdict and declaration.start < verdict[0]:
                break
            letters = self._declared(declaration.text)
            if letters is not None:
                cut_short = (
                    self.truncated and self.multiple and not _ends_before(self.text, declaration.start)
                )
                return "" if cut_short or denied.intersection(letters) else letters
            if declaration.withdraws:
                return ""
            if denial := _DENIAL.match(declaration.text):
                denied.add(denial[1])
        return verdict[1] if verdict else None

    def _opening_option(self) -> str | None:
        """The reply begins with its pick, as the prompt asks, and then explains."""
        first = _LABELLED_LINE.match(self.text)
        if self.multiple:
            line, more, _ = self.text.partition("\n")
            return (self._bare_letters(line) if more else None) or (
                None if self.truncated else self._listed(self.text)
            )
        if not first or first[1] not in self.choices or _REJECTION.search(first[2][:20]):
            return None
        if first[2] and (self._walks_through_options(self.text) or self._verdicts(_IS_RIGHT)):
            return None
        return first[1]

    def _called_right(self) -> str | None:
        return (
            "".join(sorted({letter for _, letters in self._verdicts(_IS_RIGHT) for letter in letters}))
            or None
        )

    def _only_option_cited(self) -> str | None:
        """One option is quoted with its letter, or stands on a line of its own, and no other does."""
        cited = {line[1] for line in _LABELLED_LINE.finditer(self.text) if line[1] in self.choices}
        for label in _LABEL.finditer(self.text):
            letter = label[1] or label[2]
            choice = self.choices.get(letter)
            if choice and comparable(self.text[label.end() : label.end() + 2 * len(choice) + 4]).startswith(
                choice
            ):
                after = self.text[label.end() + len(choice) :][:30].lstrip(").")
                if _NEGATED.search(self.text[max(0, label.start() - 20) : label.start()]) or _REJECTION.match(
                    after
                ):
                    return None
                cited.add(letter)
        return cited.pop() if len(cited) == 1 and not REFUSAL.search(self.text) else None

    def _closing_line(self) -> str | None:
        return self._bare_letters(self.text.rpartition("\n")[2])

    def _declared(self, text: str) -> str | None:
        """What the words after a marker pick: letters, or the text of a choice."""
        end = _SENTENCE_END.search(text)
        wordings = (text.partition("\n")[0], text[: end.start()] if end else text)
        for wording in map(comparable, wordings):
            # "B cells" and "A and C" may be the text of a choice; a letter alone is a letter.
            if wording in self.by_text and wording.upper() not in self.choices:
                return self.by_text[wording]
        letters, rest = self._leading_letters(text)
        if not letters or _REJECTION.match(rest):
            return None
        if _DOUBT.match(rest):
            return ""
        if self.multiple:
            return self._listed(text) or (None if self._walks_through_options(text) else letters)
        return None if self._walks_through_options(text) else letters

    def _leading_letters(self, text: str) -> tuple[str, str]:
        """The list of letters that the text begins with, and the text after it."""
        found: list[tuple[str, int]] = []
        position = 0
        while len(found) < len(LETTERS) and (match := _LETTER.match(text, position)):
            letters = match[1].upper()
            if (
                len(set(letters)) < len(letters)
                or not self.choices.keys() >= set(letters)
                or self._is_word(match)
            ):
                break
            if found and _REJECTION.match(text, match.end()):
                # "B, A and D are wrong": the list ended where the next clause began.
                del found[len(found) if self.multiple else 1 :]
                break
            found.append((letters, match.end()))
            separator = _SEPARATOR.match(text, match.end())
            if not separator or (separator[0] == " " and not self.multiple):
                break
            position = separator.end()
        picked = {letter for letters, _ in found for letter in letters}
        return "".join(sorted(picked)), text[found[-1][1] if found else 0 :]

    def _is_word(self, match: re.Match[str]) -> bool:
        if match[0] not in ("A", "I") or not _WORD_FOLLOWS.match(match.string, match.end()):
            return False
        return not comparable(match.string[match.end() :]).startswith(self.choices[match[0]])

    def _bare_letters(self, text: str) -> str | None:
        letters, rest = self._leading_letters(text)
        return letters if letters and not rest.strip(".。:!") else None

    def _listed(self, text: str) -> str | None:
        """Several options, one a line, each with nothing but its own text."""
        letters = set()
        for line in text.split("\n", len(LETTERS)):
            match = _LABELLED_LINE.match(line)
            if (
                not match
                or match[1] not in self.choices
                or comparable(match[2]) not in ("", self.choices[match[1]])
            ):
                break
            letters.add(match[1])
        return "".join(sorted(letters)) or None

    def _walks_through_options(self, text: str) -> bool:
        """The text begins with one option, but as the first of a list or of a discussion of each."""
        first = _LABELLED_LINE.match(text)
        following = first and _LABELLED_LINE.search(text, first.end() + 1)
        if not first or not following or following[1] == first[1]:
            return False
        return (
            following.start() == first.end() + 1
            or (first[1], following[1]) == ("A", "B")
            and not self._is_pick(first)
        )

    def _is_pick(self, line: re.Match[str]) -> bool:
        """An option followed by a remark such as "The others are wrong:" is a pick, not the head of a list."""
        remark = line.string[line.end() : line.end() + self.window]
        return not line[2] or bool(
            re.search(r"(?i)\bother|\bexplanation|其他|其余|解析", remark.partition("\nB")[0])
        )

    def _verdicts(self, pattern: re.Pattern[str]) -> list[tuple[int, str]]:
        """Where the reply says of some letters that they are right, and which."""
        found = []
        for match in pattern.finditer(self.text):
            before = self.text[max(0, match.start() - 30) : match.start()]
            letters, _ = self._leading_letters(match["letters"])
            if letters and not _SUPPOSED.search(before) and not self.text.startswith("?", match.end()):
                found.append((match.start(), letters))
        return found


_SUPPOSED = re.compile(
    r"(?:\b(?:if|whether|nor|or|unless|suppose|(?:n't|not) (?:think|say|mean))(?: that)? |如果|假设|若|或)$",
    re.I,
)


def _ends_before(text: str, start: int) -> bool:
    """The sentence that begins at `start` was finished before the text was cut off."""
    return bool(re.search(r"[.。\n}]", text[start:]))
