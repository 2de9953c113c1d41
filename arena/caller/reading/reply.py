from dataclasses import dataclass

from arena.core.items import ToolCall


@dataclass(frozen=True, slots=True)
class Reply:
    text: str
    reasoning: str = ""
    # In the provider's own words; `truncated` says whether it means the token limit.
    finish_reason: str | None = None
    truncated: bool = False
    input_tokens: int | None = None
    # Reasoning included.
    output_tokens: int | None = None
    # Seconds taken by the attempt that succeeded.
    latency: float = 0.0
    # What we asked for, where the body is ours.
    temperature: float | None = None
    # The model that the provider says answered.
    served_model: str | None = None
    tool_calls: tuple[ToolCall, ...] = ()
