"""The model's text on its way out: reasoning apart from the answer, and fit to be stored and shown."""

import re
from collections.abc import Sequence

from arena.caller.credentials.masking import MASK

_OPEN, _CLOSE = "<think>", "</think>"
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def storable(text: str) -> str:
    """Join surrogate pairs that came in two events; replace what UTF-8 or PostgreSQL cannot hold."""
    if not _UNSTORABLE.search(text):
        return text
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace").replace("\0", "\ufffd")


def _unfinished_mark(text: str, mark: str) -> int:
    """How many characters at the end of the text could be the beginning of the mark."""
    start = text.find(mark[0], max(len(text) - len(mark) + 1, 0))
    while start >= 0:
        if mark.startswith(text[start:]):
            return len(text) - start
        start = text.find(mark[0], start + 1)
    return 0


def _split_tail(text: str, length: int) -> tuple[str, str]:
    return text[: len(text) - length], text[len(text) - length :]


class Scrubber:
    """Makes text storable and masks keys in it, wherever the pieces are cut."""

    def __init__(self, keys: Sequence[str]) -> None:
        self._keys = keys
        self._held = ""

    def feed(self, piece: str, *, last: bool = False) -> str:
        text = self._held + piece
        for key in self._keys:
            text = text.replace(key, MASK)
        hold = 0
        if not last:
            half_a_pair = "\ud800" <= text[-1:] <= "\udbff"
            hold = max([int(half_a_pair), *(_unfinished_mark(text, key) for key in self._keys)])
        text, self._held = _split_tail(text, hold)
        return storable(text)


class ThoughtSplitter:
    """Parts inline reasoning from the answer, piece by piece.

    Reasoning is a `<think>` block that opens the reply, or whatever comes before a lone `</think>` (the
    chat template wrote the opening tag). A pair of tags inside an answer is part of the answer.
    Text before a lone tag has been passed on by the time the tag shows, unless `expect_lone_tag` holds it.
    """

    def __init__(self, *, expect_lone_tag: bool = False) -> None:
        self.answer: list[str] = []
        self.reasoning: list[str] = []
        self.uses_lone_tag = False
        self._withholding = expect_lone_tag
        self._after_thought = False
        self._held = ""
        self._step = self._opening

    def feed(self, piece: str) -> str:
        """The answer text that can be passed on now."""
        text, self._held = self._held + piece, ""
        return self._step(text)

    def finish(self, *, truncated: bool = False) -> str:
        rest, self._held = self._held, ""
        if truncated and self._withholding:
            # The token limit came before the lone tag, so all of it was reasoning.
            self.reasoning, self.answer, self.uses_lone_tag = [*self.answer, rest], [], True
            return ""
        if self._step == self._thinking:
            self.reasoning.append(rest)
            return ""
        self.answer.append(rest)
        return "".join(self.answer) if self._withholding else rest

    def _opening(self, text: str) -> str:
        start = text.lstrip()
        if start.startswith(_OPEN):
            self._step, self._withholding = self._thinking, False
            return self._thinking(start.removeprefix(_OPEN))
        if self._after_thought:
            text = start
        if _OPEN.startswith(start):
            self._held = text
            return ""
        self._step = self._answering if self._after_thought else self._undecided
        return self._step(text)

    def _thinking(self, text: str) -> str:
        thought, tag, rest = text.partition(_CLOSE)
        if not tag:
            thought, self._held = _split_tail(text, _unfinished_mark(text, _CLOSE))
        self.reasoning.append(thought)
        return self._end_thought(rest) if tag else ""

    def _end_thought(self, rest: str) -> str:
        self._step, self._after_thought, self._withholding = self._opening, True, False
        return self._opening(rest)

    def _undecided(self, text: str) -> str:
        if "<" not in text:
            return self._answering(text)
        before, tag, rest = text.partition(_CLOSE)
        if _OPEN in before:
            self._step = self._answering
        elif tag:
            self.reasoning, self.answer, self.uses_lone_tag = [*self.answer, before], [], True
            return self._end_thought(rest)
        else:
            hold = max(_unfinished_mark(text, _OPEN), _unfinished_mark(text, _CLOSE))
            text, self._held = _split_tail(text, hold)
        return self._answering(text)

    def _answering(self, text: str) -> str:
        self.answer.append(text)
        return "" if self._withholding else text
