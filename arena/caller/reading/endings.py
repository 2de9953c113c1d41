"""What the reason that a provider gives for the end of a reply means."""

from enum import Enum, auto


class Ending(Enum):
    WHOLE = auto()
    # At a limit on tokens, or stopped for going round in circles.
    CUT_OFF = auto()
    # Not known to be whole: what answer there is counts as cut off, and none is the provider's failure.
    UNFINISHED = auto()
    FILTERED = auto()
    # The model tried to call a tool, and the provider could make nothing of it.
    BAD_CALL = auto()
    BROKEN = auto()
    ACCOUNT_LIMITED = auto()


_REASONS = {
    Ending.WHOLE: "stop stop_sequence end_turn eos eos_token end complete completed finished normal "
    "end_of_turn stop_word done success tool_calls tool_call tool_use function_call",
    Ending.CUT_OFF: "length max_tokens max_output_tokens model_context_window_exceeded model_length "
    "continuation repetition",
    Ending.UNFINISHED: "pause_turn max_messages steered reasoning_deadline_exceeded too_many_tool_calls "
    "finish_reason_unspecified no_image",
    Ending.FILTERED: "content_filter content_filtered guardrail_intervened refusal sensitive safety "
    "recitation language blocklist prohibited_content spii model_armor escalation "
    "image_safety image_prohibited_content image_recitation",
    Ending.BAD_CALL: "malformed_function_call unexpected_tool_call",
    Ending.BROKEN: "error abort insufficient_system_resource network_error other image_other failed "
    "cancelled queued in_progress incomplete malformed_response missing_thought_signature",
    Ending.ACCOUNT_LIMITED: "pup_limited_disabled",
}
ENDINGS = {reason: ending for ending, reasons in _REASONS.items() for reason in reasons.split()}
WHOLE = _REASONS[Ending.WHOLE].split()
TOKEN_LIMITS = [reason for reason in _REASONS[Ending.CUT_OFF].split() if reason != "repetition"]


def ending_of(reason: str | None) -> Ending:
    """Many servers give no reason with a reply that comes in one piece."""
    if not reason:
        return Ending.WHOLE
    # Gemini's OpenAI route gives two, as in `content_filter: PROHIBITED_CONTENT`.
    known = [ENDINGS[part] for part in map(str.strip, reason.lower().split(":")) if part in ENDINGS]
    if Ending.ACCOUNT_LIMITED in known:
        return Ending.ACCOUNT_LIMITED
    return known[0] if known else Ending.UNFINISHED
