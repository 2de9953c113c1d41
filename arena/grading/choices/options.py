"""The ways in which plain text can name a question's options: by letter, by wording, or by both."""

import re
from collections.abc import Sequence

from arena.core.items import LETTERS
from arena.grading.languages import pattern_for
from arena.grading.text import comparable, plain_text

# Python's \b sees no boundary between a Chinese character and a letter.
START, END = r"(?<![A-Za-z0-9])", r"(?![A-Za-z0-9]|['-][A-Za-z]|\.[A-Z]\.)"
NAME = rf"(?:(?:(?i:the|die|la|a) |l')?{pattern_for('option')} ?)"
JOIN = r"(?: ?(?:,? ?(?:and(?: also)?|as well as|&|和|与|以?及)|[,、;/+]) ?| )"

REJECTION = re.compile(
    r" ?(?:(?:is|are|was|were)(?: not|n't| incorrect| wrong| false)|[是均都]?(?:错|不正确|不对|不符)"
    rf"|[がは이가]? ?{pattern_for('denies_after')})"
)
LINE_START = rf"^(?:[-*•#]{{1,4}} |\d\. )?{NAME}?\(?"
LABELLED_LINE = re.compile(rf"{LINE_START}([A-Z])(?:\)|[.:、](?![A-Z]\.)| -|(?= \()|$) ?(.*)", re.M)
OTHERS_FOLLOW = re.compile(r"\bother|\bexplanation|\bincorrect|\bwrong|\bwhy\b|其他|其余|解析|错误", re.I)

_SMALL_LETTER = r"[a-z](?=[)\]}\"]|\.?(?:\n|$)|, [a-z]\b)"
_LETTER = re.compile(
    rf"(?i:both )?{NAME}?[(\[{{【\"']{{0,3}}([A-Z]{{1,26}}|{_SMALL_LETTER}){END}[)\]}}】\"']{{0,3}}"
    r"(?:选项|選項|项)?"
)
_SEPARATOR = re.compile(rf"{JOIN}|(?<=\))(?=\([A-Z]\))")
_ASIDE = re.compile(r" ?\((?!or |或|选项|option)[^()\n]{3,200}\)")
_WORDING_SEPARATOR = re.compile(r",? and |[,;、] ?|和")
_AFTER_LABEL = re.compile(r"[.:,、]? ?(?:- )?\(?")
_WORD_GOES_ON = re.compile(r"[A-Za-z0-9]|[.,]\d")
_EITHER = pattern_for("either")
_MAYBE = f"(?:{_EITHER}|{pattern_for('doubts')})"
_ALTERNATIVE = re.compile(
    rf",? ?\(?(?:(?:and/)?{_EITHER}|and(?= {_MAYBE})|through|至) ?(?:{_MAYBE} ?)?(.{{1,200}})"
)
_LATE_ADDITION = re.compile(r",? because [^.\n]{1,200}, and [A-Z],? because")
# "A" and "I" are also words: "Answer: A prism splits light", "Answer: I cannot say".
_WORD_FOLLOWS = re.compile(r" (?!(?:is|are|and|or|because|since|as|which|but|with|for|based)\b)[a-z\d]")


class Options:
    def __init__(self, choices: Sequence[str], *, multiple: bool) -> None:
        self.multiple = multiple
        self.wordings = {
            letter: plain_text(choice).replace("\n", " ").rstrip(".。")
            for letter, choice in zip(LETTERS, choices, strict=False)
        }
        self._comparable = {letter: comparable(wording) for letter, wording in self.wordings.items()}

    def __contains__(self, letter: str) -> bool:
        return letter in self.wordings

    def worded(self, text: str) -> str | None:
        """The option that the text is the whole wording of. Case decides only between "CO" and "Co"."""
        wanted = comparable(text)
        letters = [letter for letter, wording in self._comparable.items() if wording and wording == wanted]
        if len({self.wordings[letter] for letter in letters}) > 1:
            letters = [letter for letter in letters if self.wordings[letter] == text.rstrip(".。")]
        return letters[0] if letters else self._all_worded(text)

    def end_of_wording(self, letter: str, text: str, position: int) -> int | None:
        """Where the option's own wording ends, if it follows its letter, which ends at `position`."""
        wording = self.wordings.get(letter, "").lower()
        gap = _AFTER_LABEL.match(text, position)
        if not wording or not gap:
            return None
        start = gap.end() - (gap[0].endswith("(") and wording.startswith("("))
        end = start + len(wording)
        if text[start:end].lower() != wording or _WORD_GOES_ON.match(text, end):
            return None
        return end + text.startswith(")", end)

    def leading(self, text: str) -> tuple[str, str]:
        """The list of letters that the text begins with, and the text after it."""
        found: list[tuple[str, int]] = []
        position = before_comma = 0
        while len(found) < len(LETTERS) and (match := _LETTER.match(text, position)):
            letters = match[1].upper()
            end = self.end_of_wording(letters, text, match.end())
            is_word = match[0] in ("A", "I") and not end and _WORD_FOLLOWS.match(text, match.end())
            if is_word or len(set(letters)) < len(letters) or not self.wordings.keys() >= set(letters):
                break
            end = end or match.end()
            if found and REJECTION.match(text, end):
                # "B, A and D are wrong": the list ended where the next clause began.
                del found[before_comma if self.multiple else min(before_comma, 1) :]
                break
            found.append((letters, end))
            aside = self.multiple and (_ASIDE.match(text, match.end()) or _ASIDE.match(text, end))
            separator = _SEPARATOR.match(text, aside.end() if aside else end)
            if not separator or (separator[0] == " " and not self.multiple):
                break
            position = separator.end()
            before_comma = len(found) if separator[0].strip() in (",", ";") else before_comma
        picked = {letter for letters, _ in found for letter in letters}
        return "".join(sorted(picked)), text[found[-1][1] if found else 0 :]

    def alone(self, text: str) -> str | None:
        """The options that the text names, if it holds nothing else."""
        letters, rest = self.leading(text)
        return letters if letters and not rest.strip(".。:!吧") else None

    def listed(self, text: str) -> tuple[str, bool]:
        """The options that head the text's lines, and whether any has more to it than its own wording."""
        letters, explained, interrupted = "", False, False
        for line in text.split("\n"):
            label = LABELLED_LINE.match(line)
            if label and label[1] in self and label[1] not in letters:
                bare = self._on_line(line) and not interrupted
                if not bare and len(letters) > 1 and not explained:
                    break
                letters, explained = letters + label[1], explained or not bare
            elif label or not letters or OTHERS_FOLLOW.search(line):
                break
            else:
                interrupted = True
        return "".join(sorted(letters)), explained

    def without_echo(self, text: str) -> str:
        """The text without the place where it repeats all the options."""
        lines = text.split("\n")
        labels = "".join(self._on_line(line) or " " for line in lines)
        start = labels.find("".join(self.wordings))
        return text if start < 0 else "\n".join(lines[:start] + lines[start + len(self.wordings) :])

    def without_speaker(self, text: str) -> str:
        """In "A: C" the first letter is the counterpart of a template's "Q:", and no option."""
        if not text.startswith("A:") or self.end_of_wording("A", text, 1):
            return text
        rest = text.removeprefix("A:").lstrip(" ")
        first_line = rest.partition("\n")[0]
        return rest if self.leading(first_line)[0] or self.worded(first_line) else text

    def mentioned(self, letter: str, text: str) -> bool:
        wording = self._comparable[letter]
        return bool(re.search(f"{START}{letter}{END}", text) or (wording and wording in comparable(text)))

    def hedges(self, rest: str) -> bool:
        """What follows a pick puts it in doubt, or offers another."""
        if rest.lstrip().startswith("?") or (self.multiple and _LATE_ADDITION.match(rest)):
            return True
        if not (other := _ALTERNATIVE.match(rest)):
            return False
        by_letter = re.match(rf"{NAME}?\(?[A-Z]{END}", other[1])
        return bool(by_letter or self.worded(other[1].rstrip(").")))

    def _all_worded(self, text: str) -> str | None:
        parts = _WORDING_SEPARATOR.split(text, len(LETTERS)) if self.multiple else []
        letters = {self.worded(part) or "" for part in parts} if 1 < len(parts) <= len(LETTERS) else {""}
        return None if "" in letters else "".join(sorted(letters))

    def _on_line(self, line: str) -> str | None:
        match = LABELLED_LINE.match(line)
        if not match or match[1] not in self:
            return None
        wording = self._comparable[match[1]]
        return match[1] if comparable(match[2]) in ("", wording, f"({wording})") else None
