import threading
from collections.abc import Generator, Iterator
from types import TracebackType
from typing import Self

from arena.caller.reading.reply import Reply


class ReplyStream:
    """The answer, piece by piece. Iterating raises `CallFailed` if the provider breaks off.

    `reply.text` is the pieces joined, except where a lone `</think>` showed the first ones to be reasoning.
    """

    def __init__(self, pieces: Generator[str, None, Reply], stop: threading.Event) -> None:
        self._pieces = pieces
        self._stop = stop
        self._reading = threading.Lock()
        self._reply: Reply | None = None
        self._first = self._advance()

    @property
    def reply(self) -> Reply:
        if self._reply is None:
            raise RuntimeError("The stream has not been read to its end.")
        return self._reply

    def __iter__(self) -> Iterator[str]:
        return self

    def __next__(self) -> str:
        piece, self._first = self._first or self._advance(), None
        if piece is None:
            raise StopIteration
        return piece

    def _advance(self) -> str | None:
        with self._reading:
            try:
                return next(self._pieces)
            except StopIteration as end:
                self._reply = self._reply or end.value
                return None

    def close(self) -> None:
        """End the provider's call. A thread that is waiting for a piece gets `CallCancelled`."""
        self._stop.set()
        with self._reading:
            self._pieces.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()
