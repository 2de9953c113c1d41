"""Which `params` a variant may have: none that could change what model is called, or where.

Gateways take the model, its fallbacks and even the host from the body, under names that no list can cover.
So a member's variant holds text only in the settings that we know.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from arena.caller.building.params import snake_case
from arena.core.errors import InvalidInput

# Their values are the user's own words, such as the fields of a schema.
_FREE_FORM = {"stop", "stop_sequences", "response_format", "format", "logit_bias"} | {
    f"response_{kind}" for kind in ("schema", "json_schema", "mime_type")
}
_WORDED = _FREE_FORM | {
    *("reasoning_effort", "reasoning", "thinking", "think", "thinking_level", "effort", "verbosity")
}
_TUNING = _WORDED | {"temperature", "top_p", "top_k", "min_p", "seed", "num_ctx", "num_predict", "do_sample"}
_ABOUT_TUNING = re.compile(r"(tokens|penalty|thinking|budget)$")
_ROUTING = re.compile(
    r"(?:^|_)(?:models?|engine|deployment|providers?|route[rs]?|routing|fallbacks?|preset|adapter|lora|version"
    r"|url|uri|base|host|endpoint|region|location|project|target|servers?|plugins|tags|guardrails"
    r"|key|headers?|extra|mock|litellm|user_config)(?:_|$)"
)
# These multiply what one call costs, or leave the questions with the vendor.
_COSTLY = ("n", "best_of", "candidate_count", "store")


def check_tuning(params: Mapping[str, Any], base_body: Mapping[str, Any], *, by_admin: bool) -> None:
    # Of what the base itself sends, any value that we do not know may be the one that names the model.
    fixed = {path for path, value in _leaves(base_body) if not (isinstance(value, bool) or _is_tuning(path))}
    for path, value in _leaves(params):
        name = ".".join(path)
        overrides = any(path[: len(other)] == other[: len(path)] for other in fixed)
        if overrides or any(map(_ROUTING.search, path)):
            raise _refusal(f"A variant cannot set {name}, which may change what model is called, or where.")
        is_plain = value is None or isinstance(value, int | float)
        if not by_admin and (path[-1] in _COSTLY or not (is_plain or not _WORDED.isdisjoint(path))):
            raise _refusal(f"Only an admin's variant can set {name} in params.")


def _is_tuning(path: tuple[str, ...]) -> bool:
    return not _TUNING.isdisjoint(path) or _ABOUT_TUNING.search(path[-1]) is not None


def _leaves(
    settings: Mapping[str, Any], above: tuple[str, ...] = ()
) -> Iterator[tuple[tuple[str, ...], Any]]:
    for name, value in settings.items():
        path = (*above, snake_case(name).replace("-", "_"))
        if isinstance(value, Mapping) and value and path[-1] not in _FREE_FORM:
            yield from _leaves(value, path)
        else:
            yield path, value


def _refusal(message: str) -> InvalidInput:
    return InvalidInput(message, field="params")
