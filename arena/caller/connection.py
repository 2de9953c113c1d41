"""Asking a model, with its rate limit and retries."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Generator, Sequence
from functools import partial
from types import TracebackType
from typing import Self

from arena.caller.attempt import Question, Sender
from arena.caller.building.endpoint import Endpoint
from arena.caller.building.tools import Tool
from arena.caller.errors import CallAbandoned, CallCancelled, Cause, Fault
from arena.caller.reading.reply import Reply
from arena.caller.reading.stream import ReplyStream
from arena.caller.recovery.quirks import Style, quirks_of
from arena.caller.recovery.retries import RetryPolicy, backoff
from arena.caller.sending.budget import Budget
from arena.caller.sending.meter import Meter
from arena.caller.sending.sockets import Watch
from arena.caller.sending.throttle import Throttle
from arena.core.items import Message

_GLANCE = 0.1
_MOST_STYLES = 8
_UNREACHED = (Cause.THROTTLED, Cause.UNREACHABLE, Cause.BLOCKED)


class Connection:
    """Thread-safe. In the `background` it serves a run: it is more patient, and adapts to 429s.

    `cancel` stops calls that have not gone out. `hung_up` says whether the asker has left.
    Every conversation passes through `reword` on its way out.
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
        meter: Meter | None = None,
        reword: Callable[[Sequence[Message]], Sequence[Message]] = list,
    ) -> None:
        self.concurrency = endpoint.concurrency
        self.why_no_tools = endpoint.why_no_tools
        self._endpoint = endpoint
        self._budget = budget or Budget()
        self._meter = meter or Meter()
        self._cancel = cancel or threading.Event()
        self._hung_up = hung_up
        self._reword = reword
        self._retry = retry
        self._closed = False
        self._quirks = quirks_of(endpoint)
        self._sender = Sender(endpoint, self._quirks)
        self._policy = RetryPolicy(endpoint.secrets, background=background)
        self._throttle = Throttle(self.concurrency, self._budget, self._sleep) if background else None

    def ask(
        self, messages: Sequence[Message], *, deterministic: bool = False, tools: Sequence[Tool] | None = None
    ) -> Reply:
        """`tools` are offered and never run. See `why_no_tools` first."""
        call = self._call(
            self._sender.question(self._reword(messages), tools),
            relay=False,
            deterministic=deterministic,
            abandoned=self._is_abandoned,
        )
        while True:
            try:
                next(call)
            except StopIteration as end:
                reply: Reply = end.value
                return reply

    def stream(self, messages: Sequence[Message], *, tools: Sequence[Tool] | None = None) -> ReplyStream:
        """Returns once the first piece is in, so that an early failure can still have its HTTP status."""
        stop = threading.Event()

        def abandoned() -> bool:
            return stop.is_set() or self._is_abandoned()

        call = self._call(
            self._sender.question(self._reword(messages), tools),
            relay=True,
            deterministic=False,
            abandoned=abandoned,
        )
        return ReplyStream(call, stop)

    def cost(self, reply: Reply) -> float | None:
        """None unless a price is set and the provider counted the tokens that it applies to."""
        endpoint = self._endpoint
        sides = [(endpoint.price_input, reply.input_tokens), (endpoint.price_output, reply.output_tokens)]
        if all(price is None for price, _ in sides) or any(price and count is None for price, count in sides):
            return None
        if endpoint.price_cached is not None and reply.input_tokens and reply.cached_tokens:
            cached = min(reply.cached_tokens, reply.input_tokens)
            sides += [(endpoint.price_input, -cached), (endpoint.price_cached, cached)]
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
        self, question: Question, *, relay: bool, deterministic: bool, abandoned: Callable[[], bool]
    ) -> Generator[str, None, Reply]:
        own_body, params = not self._endpoint.template, self._endpoint.params
        style = first = self._quirks.style(
            stream=relay and own_body,
            deterministic=deterministic and own_body and "temperature" not in params,
        )
        tried = {style}
        faults: Counter[Cause] = Counter()
        while True:
            attempt = self._attempt(question, style, abandoned, faults)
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
            other = style.adapted(fault, own_body=own_body, capped="max_tokens" in params)
            if other and other not in tried and len(tried) < _MOST_STYLES:
                tried.add(style := other)
                continue
            faults[fault.cause] += 1
            if not (self._retry and self._policy.may_retry(fault, faults)):
                raise self._policy.give_up(fault)
            # After a 429 a run's throttle holds all of its calls back.
            if not (self._throttle and fault.cause is Cause.THROTTLED):
                self._sleep(fault.retry_after or backoff(faults[fault.cause]))

    def _attempt(
        self, question: Question, style: Style, abandoned: Callable[[], bool], faults: Counter[Cause]
    ) -> Generator[str, None, Reply]:
        if self._throttle:
            turn, due = self._throttle.enter()
        else:
            self._sleep(0)
            due = self._budget.take(self._sleep)
        pause = None
        try:
            self._meter.spend()
            watch = Watch(
                time.monotonic() + self._endpoint.timeout, partial(self._budget.sent, due), abandoned
            )
            return (yield from self._sender.attempt(question, style, watch))
        except Fault as fault:
            if fault.cause in _UNREACHED:
                self._meter.give_back()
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
