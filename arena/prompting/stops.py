"""Trims a reply as it arrives. The result does not depend on where its pieces are cut."""

from collections.abc import Iterable, Iterator, Sequence


def without_opening(pieces: Iterable[str], tag: str) -> Iterator[str]:
    """Drop `tag`, and any white space before it, from the start of the reply."""
    rest = iter(pieces)
    held: list[str] = []
    start = ""
    for piece in rest:
        held.append(piece)
        start = (start + piece).lstrip()
        if start.startswith(tag):
            held = [start.removeprefix(tag)]
            break
        if not tag.startswith(start):
            break
    yield "".join(held)
    yield from rest


def until_mark(pieces: Iterable[str], marks: Sequence[str]) -> Iterator[str]:
    """The text before the mark that starts first, in pieces that are never empty. It reads no further."""
    held = ""
    for piece in pieces:
        held += piece
        whole, begun = _first_mark(held, marks), _first_unfinished_mark(held, marks)
        if safe := held[: min(whole, begun)]:
            yield safe
        # A whole mark ends the reply, unless a longer one that began earlier may yet be completed.
        if whole < len(held) and whole <= begun:
            return
        held = held[begun:]
    if safe := held[: _first_mark(held, marks)]:
        yield safe


def _first_mark(text: str, marks: Sequence[str]) -> int:
    return min((start for mark in marks if (start := text.find(mark)) >= 0), default=len(text))


def _first_unfinished_mark(text: str, marks: Sequence[str]) -> int:
    first = len(text)
    for mark in marks:
        start = max(len(text) - len(mark), -1)
        while (start := text.find(mark[0], start + 1, first)) >= 0:
            if mark.startswith(text[start:]):
                first = start
                break
    return first
