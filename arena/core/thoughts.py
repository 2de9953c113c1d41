"""Parts a reasoning model's thoughts from its answer, in a stream or in a whole text."""

import re
from collections.abc import Callable, Iterable

__all__ = ["ThoughtSplitter", "without_thoughts"]

_TAGS = ("think", "thinking", "thought", "reasoning", "scratchpad", "seed:think", "mm:think")
_FINAL = "<|channel|>final<|message|>"
# What opens a thought, and what may close it. Case makes no difference.
_MARKS: dict[str, tuple[str, ...]] = {
    **{f"<{tag}>": (f"</{tag}>",) for tag in _TAGS},
    "[think]": ("[/think]",),
    "◁think▷": ("◁/think▷",),
    "<|begin_of_thought|>": ("<|end_of_thought|>",),
    "<|start_thinking|>": ("<|end_thinking|>",),
    "<|channel|>analysis": ("<|end|>", _FINAL),
    "<|channel|>commentary": ("<|end|>", _FINAL),
}
# gpt-oss's channels, where a server has left out the special tokens: "analysisHmm.assistantfinalParis".
_BARE_OPEN, _BARE_CLOSE = "analysis", "assistantfinal"
_BEFORE_A_CHANNEL = ("<|start|>assistant", _FINAL)
# These need no opening mark, which the chat template may have written. `<|end|>` also ends plain replies.
_LONE = tuple(dict.fromkeys(closers[-1] for closers in _MARKS.values()))


class _Marks:
    def __init__(self, marks: Iterable[str]) -> None:
        marks = list(marks)
        self.pattern = re.compile("|".join(map(re.escape, marks)), re.I | re.A)
        self._beginnings = {mark[:end] for mark in marks for end in range(1, len(mark))}
        self._longest = max(map(len, marks))
        self._initial = re.compile("|".join({re.escape(mark[0]) for mark in marks}), re.I)

    def unfinished(self, text: str, position: int) -> int:
        """Where the end of the text could be the beginning of a mark; else its length."""
        starts = self._initial.finditer(text, max(position, len(text) - self._longest))
        return next((m.start() for m in starts if text[m.start() :].lower() in self._beginnings), len(text))


_OPENING = _Marks([*_MARKS, *_BEFORE_A_CHANNEL])
_ANY = _Marks([*_MARKS, *_LONE])
_CLOSING = {opener: _Marks(closers) for opener, closers in (_MARKS | {_BARE_OPEN: (_BARE_CLOSE,)}).items()}
_BARE_OPENING = re.compile(rf"{_BARE_OPEN}(?=[^\s.,:;])")
_SPACE = re.compile(r"\s*")


class ThoughtSplitter:
    """Parts inline reasoning from the answer, piece by piece.

    Reasoning is a marked block that opens the reply, or whatever comes before a lone closing mark.
    A pair of marks inside an answer is part of the answer, unless `anywhere` is set.
    Text before a lone mark has been passed on by the time the mark shows, unless `expect_lone_tag` holds it.
    """

    def __init__(self, *, expect_lone_tag: bool = False, anywhere: bool = False) -> None:
        self.answer: list[str] = []
        self.reasoning: list[str] = []
        self.uses_lone_tag = False
        self._withholding, self._anywhere = expect_lone_tag, anywhere
        self._after_thought = False
        self._opener = self._held = self._early = ""
        self._passed = self._thought_start = 0
        # A step reads on from a position, and gives the next one, or None once it needs more text.
        self._step: Callable[[str, int], int | None] = self._opening

    def feed(self, piece: str) -> str:
        """The answer text that can be passed on now."""
        text, self._held = self._held + piece, ""
        position: int | None = 0
        while position is not None:
            position = self._step(text, position)
        if self._step == self._opening and self._held == "a" and not (self._withholding or self._early):
            # Far more often a word than the start of "analysis", so it does not wait.
            self._early = self._held
            return self._early
        return "" if self._withholding else self._news()

    def finish(self, *, truncated: bool = False) -> str:
        rest, self._held = self._held, ""
        if truncated and self._withholding:
            # The token limit came before the lone mark, so all of it was reasoning.
            self._all_was_thought(rest)
        elif self._step != self._thinking:
            self.answer.append(rest)
        elif self._opener == _BARE_OPEN and not truncated:
            # It was only a word after all.
            self.answer += [_BARE_OPEN, *self.reasoning[self._thought_start :], rest]
            del self.reasoning[self._thought_start :]
        else:
            self.reasoning.append(rest)
        return self._news()

    def _news(self) -> str:
        news, self._passed = "".join(self.answer[self._passed :]), len(self.answer)
        if news:
            news, self._early = news.removeprefix(self._early), ""
        return news

    def _opening(self, text: str, position: int) -> int | None:
        start = space.end() if (space := _SPACE.match(text, position)) else position
        if mark := _OPENING.pattern.match(text, start) or _BARE_OPENING.match(text, start):
            return self._open(mark)
        position = start if self._after_thought else position
        if _OPENING.unfinished(text, start) == start or _BARE_OPEN.startswith(text[start : start + 9]):
            self._held = text[position:]
            return None
        self._step = self._answering if self._after_thought and not self._anywhere else self._undecided
        return position

    def _open(self, mark: re.Match[str]) -> int:
        self._opener, self._thought_start, self._withholding = mark[0].lower(), len(self.reasoning), False
        self._step = self._thinking if self._opener in _CLOSING else self._opening
        return mark.end()

    def _thinking(self, text: str, position: int) -> int | None:
        closing = _CLOSING[self._opener]
        if not (mark := closing.pattern.search(text, position)):
            self._keep(self.reasoning, text, position, closing)
            return None
        self.reasoning.append(text[position : mark.start()])
        return self._close(mark)

    def _close(self, mark: re.Match[str]) -> int:
        self._step, self._after_thought, self._withholding, self._early = self._opening, True, False, ""
        if self.answer:
            self.answer.append("\n")
        return mark.end()

    def _undecided(self, text: str, position: int) -> int | None:
        if not (mark := _ANY.pattern.search(text, position)):
            self._keep(self.answer, text, position, _ANY)
            return None
        if mark[0].lower() not in _MARKS:
            self._all_was_thought(text[position : mark.start()])
            return self._close(mark)
        if self._anywhere:
            self.answer.append(text[position : mark.start()])
            return self._open(mark)
        self._step = self._answering
        return position

    def _answering(self, text: str, position: int) -> None:
        self.answer.append(text[position:])

    def _keep(self, pieces: list[str], text: str, position: int, awaited: _Marks) -> None:
        end = awaited.unfinished(text, position)
        pieces.append(text[position:end])
        self._held = text[end:]

    def _all_was_thought(self, rest: str) -> None:
        self.reasoning += [*self.answer, rest]
        self.answer, self._passed, self.uses_lone_tag = [], 0, True


def without_thoughts(text: str, *, anywhere: bool = False, truncated: bool = False) -> str:
    """The answer in a whole reply. Readers of answers set `anywhere`; what is shown to people does not."""
    splitter = ThoughtSplitter(anywhere=anywhere)
    splitter.feed(text)
    splitter.finish(truncated=truncated)
    return "".join(splitter.answer)
