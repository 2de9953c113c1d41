"""The model's text on its way out: reasoning apart from the answer, and fit to be stored and shown."""

import re
from collections.abc import Sequence

from arena.caller.credentials.masking import MASK
from arena.core.thoughts import ThoughtSplitter

__all__ = ["Scrubber", "ThoughtSplitter", "storable"]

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
        text, self._held = text[: len(text) - hold], text[len(text) - hold :]
        return storable(text)
