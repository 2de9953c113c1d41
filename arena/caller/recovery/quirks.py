"""What a provider will not take, learned from its errors, so that the request can be put another way."""

import functools
from dataclasses import dataclass, replace

from arena.caller.building.endpoint import Endpoint
from arena.caller.errors import Cause, Fault


@dataclass(frozen=True, slots=True)
class Style:
    """How one attempt is put."""

    stream: bool
    temperature: float | None
    stream_usage: bool = True

    def adapted(self, fault: Fault, *, own_body: bool) -> "Style | None":
        """Another way to ask that the fault suggests, if any."""
        if fault.cause not in (Cause.REJECTED, Cause.URL, Cause.OUTAGE):
            return None
        rejected, words = fault.cause is Cause.REJECTED, fault.detail.lower()
        if self.temperature is not None and "temperature" in words:
            return replace(self, temperature=None)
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

    def style(self, *, stream: bool, deterministic: bool) -> Style:
        return Style(
            stream if self.stream is None else self.stream,
            0.0 if deterministic and not self.refuses_temperature else None,
            not self.refuses_stream_usage,
        )

    def learn(self, first: Style, answered: Style) -> None:
        """Only a change that led to a reply is believed: an error may just be quoting the prompt."""
        if answered.temperature != first.temperature:
            self.refuses_temperature = True
        if answered.stream_usage != first.stream_usage:
            self.refuses_stream_usage = True
        if answered.stream != first.stream:
            self.stream = answered.stream


def quirks_of(endpoint: Endpoint) -> Quirks:
    """Shared within the process, so that a person's every call does not begin with a rejected one."""
    return _shared(hash((endpoint.url, endpoint.model_name, endpoint.secrets, repr(endpoint.template))))


@functools.lru_cache(maxsize=1024)
def _shared(identity: int) -> Quirks:
    return Quirks()
