"""The ways in which plain text can name a question's options: by letter, by wording, or by both."""

import re
from collections.abc import Sequence

from arena.core.items import LETTERS
from arena.grading.text import comparable, plain_text

# Python's \b sees no boundary between a Chinese character and a letter.
START, END = r"(?<![A-Za-z0-9])", r"(?![A-Za-z0-9]|['-][A-Za-z]|\.[A-Z]\.)"
NAME = r"(?:(?i:(?:the )?(?:option|choice|letter)s?) |选项 ?|選項 ?)"
JOIN = r"(?: ?(?:,? ?(?:and|&|和|与|及)|[,、;/+]) ?| )"

REJECTION = re.compile(
    r" ?(?:(?:is|are|was|were)(?: not|n't| incorrect| wrong| false)|[是均都]?(?:错|不正确|不对|不符))"
)
LABELLED_LINE = re.compile(rf"^(?:[-*•#]{{1,4}} )?{NAME}?\(?([A-Z])(?:\)|[.:、](?![A-Z]\.)| -|$) ?(.*)", re.M)

_SMALL_LETTER = r"[a-z](?=[)\]}\"]|\.?(?:\n|$)|, [a-z]\b)"
_LETTER = re.compile(
    rf"(?i:both )?{NAME}?[(\[{{【\"']{{0,3}}([A-Z]{{1,26}}|{_SMALL_LETTER}){END}[)\]}}】\"']{{0,3}}"
    r"(?:选项|選項|项)?"
)
_SEPARATOR = re.compile(JOIN)
_AFTER_LABEL = re.compile(r"[.:,、]? ?(?:- )?\(?")
_WORD_GOES_ON = re.compile(r"[A-Za-z0-9]|[.,]\d")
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
        return letters[0] if letters else None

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
        position = 0
        while len(found) < len(LETTERS) and (match := _LETTER.match(text, position)):
            letters = match[1].upper()
            end = self.end_of_wording(letters, text, match.end())
            is_word = match[0] in ("A", "I") and not end and _WORD_FOLLOWS.match(text, match.end())
            if is_word or len(set(letters)) < len(letters) or not self.wordings.keys() >= set(letters):
                break
            end = end or match.end()
            if found and REJECTION.match(text, end):
                # "B, A and D are wrong": the list ended where the next clause began.
                del found[len(found) if self.multiple else 1 :]
                break
            found.append((letters, end))
            separator = _SEPARATOR.match(text, end)
            if not separator or (separator[0] == " " and not self.multiple):
                break
            position = separator.end()
        picked = {letter for letters, _ in found for letter in letters}
        return "".join(sorted(picked)), text[found[-1][1] if found else 0 :]

    def alone(self, text: str) -> str | None:
        """The options that the text names, if it holds nothing else."""
        letters, rest = self.leading(text)
        return letters if letters and not rest.strip(".。:!") else None

    def listed(self, text: str) -> str | None:
        """The options that the text begins with, one a line, each with nothing but its own wording."""
        letters = set()
        for line in text.split("\n", len(LETTERS)):
            if not (letter := self._on_line(line)):
                break
            letters.add(letter)
        return "".join(sorted(letters)) or None

    def without_echo(self, text: str) -> str:
        """The text without the place where it repeats all the options."""
        lines = text.split("\n")
        labels = "".join(self._on_line(line) or " " for line in lines)
        start = labels.find("".join(self.wordings))
        return text if start < 0 else "\n".join(lines[:start] + lines[start + len(self.wordings) :])

    def mentioned(self, letter: str, text: str) -> bool:
        wording = self._comparable[letter]
        return bool(re.search(f"{START}{letter}{END}", text) or (wording and wording in comparable(text)))

    def _on_line(self, line: str) -> str | None:
        match = LABELLED_LINE.match(line)
        if match and match[1] in self and comparable(match[2]) in ("", self._comparable[match[1]]):
            return match[1]
        return None
