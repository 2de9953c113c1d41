"""Asking a model, with its rate limit and retries."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from functools import partial
from types import TracebackType
from typing import Self

from arena.caller.attempt import Sender
from arena.caller.building.endpoint import Endpoint
from arena.caller.errors import CallAbandoned, CallCancelled, Cause, Fault
from arena.caller.reading.reply import Reply
from arena.caller.recovery.quirks import Style, quirks_of
from arena.caller.recovery.retries import RetryPolicy, backoff
from arena.caller.sending.budget import Budget
from arena.caller.sending.sockets import Watch
from arena.caller.sending.throttle import Throttle
from arena.core.items import Message

_GLANCE = 0.1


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


class Connection:
    """Thread-safe. In the `background` it serves a run: it is more patient, and adapts to 429s.

    `cancel` stops calls that have not gone out. `hung_up` says whether the asker has left.
    """

    def __init__(
        self,
        endpoint: Endpoint,
        budget: Budget | None = None,
        *,
        background: bool = False,
        retry: bool = True,
        cancel: threading.Event | None = None,
        hung_up: Callable[[], bool] = lambda: False,
    ) -> None:
        self.concurrency = endpoint.concurrency
        self._endpoint = endpoint
        self._budget = budget or Budget()
        self._cancel = cancel or threading.Event()
        self._hung_up = hung_up
        self._retry = retry
        self._closed = False
        self._quirks = quirks_of(endpoint)
        self._sender = Sender(endpoint, self._quirks)
        self._policy = RetryPolicy(endpoint.secrets, background=background)
        self._throttle = Throttle(self.concurrency, self._budget, self._sleep) if background else None

    def ask(self, messages: Sequence[Message], *, deterministic: bool = False) -> Reply:
        call = self._call(messages, relay=False, deterministic=deterministic, abandoned=self._is_abandoned)
        while True:
            try:
                next(call)
            except StopIteration as end:
                reply: Reply = end.value
                return reply

    def stream(self, messages: Sequence[Message]) -> ReplyStream:
        """Returns once the first piece is in, so that an early failure can still have its HTTP status."""
        stop = threading.Event()

        def abandoned() -> bool:
            return stop.is_set() or self._is_abandoned()

        return ReplyStream(self._call(messages, relay=True, deterministic=False, abandoned=abandoned), stop)

    def cost(self, reply: Reply) -> float | None:
        """None unless a price is set and the provider counted the tokens that it applies to."""
        sides = (
            (self._endpoint.price_input, reply.input_tokens),
            (self._endpoint.price_output, reply.output_tokens),
        )
        if all(price is None for price, _ in sides) or any(price and count is None for price, count in sides):
            return None
        return sum((price or 0.0) * (count or 0) for price, count in sides) / 1e6

    def close(self) -> None:
        """Calls that are waiting or under way end with `CallCancelled`. Idle sockets stay in the pool."""
        self._closed = True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()

    def _is_abandoned(self) -> bool:
        return self._closed or self._hung_up()

    def _call(
        self, messages: Sequence[Message], *, relay: bool, deterministic: bool, abandoned: Callable[[], bool]
    ) -> Generator[str, None, Reply]:
        own_body = not self._endpoint.template
        style = first = self._quirks.style(
            stream=relay and own_body, deterministic=deterministic and own_body
        )
        tried = {style}
        faults: Counter[Cause] = Counter()
        while True:
            attempt = self._attempt(messages, style, abandoned, faults)
            relayed = False
            try:
                while True:
                    piece = next(attempt)
                    if relay:
                        relayed = True
                        yield piece
            except StopIteration as end:
                self._policy.succeeded()
                self._quirks.learn(first, style)
                reply: Reply = end.value
                return reply
            except Fault as caught:
                fault = caught
            finally:
                attempt.close()
            # Raised out here, so that no traceback carries the fault and what it quotes.
            if relayed:
                raise self._policy.give_up(fault)
            if (other := style.adapted(fault, own_body=own_body)) and other not in tried:
                tried.add(style := other)
                continue
            faults[fault.cause] += 1
            if not (self._retry and self._policy.may_retry(fault, faults)):
                raise self._policy.give_up(fault)
            # After a 429 a run's throttle holds all of its calls back.
            if not (self._throttle and fault.cause is Cause.THROTTLED):
                self._sleep(fault.retry_after or backoff(faults[fault.cause]))

    def _attempt(
        self, messages: Sequence[Message], style: Style, abandoned: Callable[[], bool], faults: Counter[Cause]
    ) -> Generator[str, None, Reply]:
        if self._throttle:
            turn, due = self._throttle.enter()
        else:
            self._sleep(0)
            due = self._budget.take(self._sleep)
        pause = None
        try:
            watch = Watch(
                time.monotonic() + self._endpoint.timeout, partial(self._budget.sent, due), abandoned
            )
            return (yield from self._sender.attempt(messages, style, watch))
        except Fault as fault:
            if fault.cause is Cause.THROTTLED:
                pause = fault.retry_after or backoff(faults[fault.cause] + 1)
            if fault.retry_after:
                self._budget.pause(fault.retry_after)
            self._policy.notice(fault)
            raise
        finally:
            if self._throttle:
                self._throttle.leave(turn, pause=pause)

    def _sleep(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while True:
            if self._closed or self._cancel.is_set():
                raise CallCancelled
            if self._hung_up():
                raise CallAbandoned
            self._policy.check()
            if (left := end - time.monotonic()) <= 0:
                return
            time.sleep(min(left, _GLANCE))
