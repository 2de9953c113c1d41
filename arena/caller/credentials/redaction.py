"""Taking credentials out of what a provider says: many quote the key that they reject, whole or in part."""

import json
import re
from collections.abc import Collection
from urllib.parse import quote

from arena.caller.credentials.masking import MASK, longest_first
from arena.caller.reading.text import storable

_LONGEST_QUOTE = 300
_FRAGMENT = 8
_WORD = re.compile(r"[\w+/=%*~…-]+(?:\.+[\w+/=%*~…-]+)*")
_ELIDED = re.compile(r"\*\*|\w(\.\.\.|…)\w")


def unmistakable(secrets: Collection[str]) -> list[str]:
    """The secrets that no honest answer contains; a stand-in key such as `not-needed` is not among them."""
    return longest_first(
        secret
        for secret in secrets
        if " " not in secret
        and (len(secret) >= 16 or (len(secret) >= 10 and re.search(r"\d\D|\D\d", secret) is not None))
    )


def redact(text: str, secrets: Collection[str]) -> str:
    """One short line, free of the secrets in any usual spelling and of fragments of them."""
    # Far enough out that a secret cut in two here cannot reach the part that is kept.
    text = text[: 50 * _LONGEST_QUOTE]
    spellings = {
        form for secret in secrets for form in (secret, quote(secret, safe=""), json.dumps(secret)[1:-1])
    }
    for spelling in longest_first(spellings):
        if len(spelling) >= _FRAGMENT:
            text = text.replace(spelling, MASK)
        else:
            text = re.sub(rf"(?<![^\W_]){re.escape(spelling)}(?![^\W_])", MASK, text)
    fragments = {fragment for secret in unmistakable(spellings) for fragment in _fragments(secret)}

    def hide(word: re.Match[str]) -> str:
        return MASK if _ELIDED.search(word[0]) or not fragments.isdisjoint(_fragments(word[0])) else word[0]

    text = " ".join(storable(_WORD.sub(hide, text) if secrets else text).split())
    text = "".join(filter(str.isprintable, text))
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"


def _fragments(text: str) -> list[str]:
    return [text[start : start + _FRAGMENT].lower() for start in range(len(text) - _FRAGMENT + 1)]
