"""Reading between the lines of what a provider reports: which model answered, and how much it was shown."""

import re
from collections.abc import Iterable

_DATE = re.compile(
    r"(?<=[^-_@:.])[-_@:](?:20\d\d-?[01]\d-?[0-3]\d|(?:\d\d)?[01]\d-?[0-3]\d|[01]\d-20\d\d|2\d[01]\d|latest)"
    r"(?![^-_@:])"
)
_HAN_KANA_HANGUL = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
# No tokenizer in use packs more than one of these into a token, on average over a prompt.
_PIECE = re.compile(rf"[{_HAN_KANA_HANGUL}]{{1,3}}|\d{{1,3}}|[^\W\d_{_HAN_KANA_HANGUL}]{{1,10}}")
_LEAST_SHARE = 0.75
LEAST_TOKENS_MISSING = 500


def undated(model: str) -> str:
    """`openai/gpt-4o-2024-08-06` and `gpt-4o` are one name."""
    return _DATE.sub("", model.strip().lower().rpartition("/")[2])


def was_cut(texts: Iterable[str], input_tokens: int) -> bool:
    """Whether the count is far too low for a prompt of these texts."""
    fewest = sum(len(_PIECE.findall(text)) for text in texts)
    return input_tokens < min(_LEAST_SHARE * fewest, fewest - LEAST_TOKENS_MISSING)
