"""What a provider will not take, learned from its errors, so that the request can be put another way."""

import functools
import re
from dataclasses import dataclass, replace

from arena.caller.building.endpoint import Endpoint
from arena.caller.errors import Cause, Fault

# How providers name the most that they allow, in rejecting a cap.
_HIGHEST_CAP = re.compile(
    r"max_(?:completion_|output_)?tokens.{0,120}?"
    r"(?:\d > |at most |\[1, ?|<= ?|less than or equal to )(\d{3,7})\b"
)


@dataclass(frozen=True, slots=True)
class Style:
    """How one attempt is put."""

    stream: bool
    temperature: float | None
    stream_usage: bool = True
    # The most `max_tokens` that the model allows, and whether it goes by OpenAI's newer name.
    highest_cap: int | None = None
    newer_cap: bool = False

    def adapted(self, fault: Fault, *, own_body: bool, capped: bool = False) -> "Style | None":
        """Another way to ask that the fault suggests, if any."""
        if fault.cause not in (Cause.REJECTED, Cause.URL, Cause.OUTAGE):
            return None
        rejected, words = fault.cause is Cause.REJECTED, fault.detail.lower()
        if self.temperature is not None and "temperature" in words:
            return replace(self, temperature=None)
        if capped and rejected:
            if highest := _HIGHEST_CAP.search(words):
                return replace(self, highest_cap=int(highest[1]))
            if not self.newer_cap and "max_completion_tokens" in words:
                return replace(self, newer_cap=True)
        if not self.stream:
            return replace(self, stream=True) if rejected and "stream" in words else None
        if self.stream_usage and own_body and ("stream_options" in words or "include_usage" in words):
            return replace(self, stream_usage=False)
        if rejected or fault.status in (404, 405, 501) or (fault.status and "streaming" in words):
            return replace(self, stream=False)
        return None


@dataclass(slots=True)
class Quirks:
    refuses_temperature: bool = False
    refuses_stream_usage: bool = False
    # Set where the provider takes only streamed, or only whole, requests.
    stream: bool | None = None
    # Its reasoning comes first, with no opening tag.
    lone_think_tag: bool = False
    highest_cap: int | None = None
    newer_cap: bool = False

    def style(self, *, stream: bool, deterministic: bool) -> Style:
        return Style(
            stream if self.stream is None else self.stream,
            0.0 if deterministic and not self.refuses_temperature else None,
            not self.refuses_stream_usage,
            self.highest_cap,
            self.newer_cap,
        )

    def learn(self, first: Style, answered: Style) -> None:
        """Only a change that led to a reply is believed: an error may just be quoting the prompt."""
        if answered.temperature != first.temperature:
            self.refuses_temperature = True
        if answered.stream_usage != first.stream_usage:
            self.refuses_stream_usage = True
        if answered.stream != first.stream:
            self.stream = answered.stream
        if (answered.highest_cap, answered.newer_cap) != (first.highest_cap, first.newer_cap):
            self.highest_cap, self.newer_cap = answered.highest_cap, answered.newer_cap


def quirks_of(endpoint: Endpoint) -> Quirks:
    """Shared within the process, so that a person's every call does not begin with a rejected one."""
    body = repr((endpoint.template, endpoint.params))
    return _shared(hash((endpoint.url, endpoint.model_name, endpoint.secrets, body)))


@functools.lru_cache(maxsize=1024)
def _shared(identity: int) -> Quirks:
    return Quirks()
