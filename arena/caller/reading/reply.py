from dataclasses import dataclass

from arena.core.items import ToolCall


@dataclass(frozen=True, slots=True)
class Reply:
    text: str
    reasoning: str = ""
    # In the provider's own words; `truncated` says that the reply is not known to be whole.
    finish_reason: str | None = None
    truncated: bool = False
    input_tokens: int | None = None
    # Reasoning included.
    output_tokens: int | None = None
    # Seconds taken by the attempt that succeeded.
    latency: float = 0.0
    # The one in the request's body, unless the provider is known to ignore it.
    temperature: float | None = None
    # The model that the provider says answered.
    served_model: str | None = None
    tool_calls: tuple[ToolCall, ...] = ()
    # Those of the input tokens that are billed as cached.
    cached_tokens: int | None = None
