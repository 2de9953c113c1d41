"""Names in braces, in a template or in a check's value."""

import re
from collections.abc import Collection, Mapping

from arena.core.errors import InvalidInput

# Filling in may add this much to each value's use three times, so that no template multiplies a file.
MAX_ADDED = 100_000
FREE_USES = 3

_BRACED = re.compile(r"\{\{([^{}\n]{1,200})\}\}|\{([^{}\n]{1,200})\}")
# Other braces, as in JSON or \boxed{X}, are the text's own, unless they hold a column's name.
_NAME = re.compile(r"[A-Za-z_]{2,}")
_ESCAPED_NAME = re.compile(r"[A-Za-z_]+")


class PromptTooLong(InvalidInput):
    default_message = (
        f"The placeholders repeat too much: beyond {FREE_USES} uses of each, "
        f"they may add {MAX_ADDED:,} characters to a prompt."
    )


def placeholders(text: str, known: Collection[str]) -> set[str]:
    return {match[2] for match in _BRACED.finditer(text) if match[2] in known}


def names_in(text: str) -> set[str]:
    """What would be a placeholder in any file."""
    return {match[2] for match in _BRACED.finditer(text) if match[2] and _NAME.fullmatch(match[2])}


def near_misses(text: str, known: Collection[str]) -> dict[str, str]:
    """Braces that are sent as text, each with the placeholder that they resemble."""
    by_letters = {_letters(name): name for name in known}
    sent = (match for match in _BRACED.finditer(text) if match[2] not in known)
    alike = ((match[0], by_letters.get(_letters(match[1] or match[2]))) for match in sent)
    return {written: name for written, name in alike if name}


def _letters(name: str) -> str:
    return re.sub(r"[\s_-]", "", name.casefold())


def refuse_unknown(text: str, known: Collection[str], what: str) -> None:
    if unknown := min(names_in(text).difference(known), default=None):
        offered = ", ".join(f"{{{name}}}" for name in list(known)[:30])
        raise InvalidInput(
            f"The {what} has the unknown placeholder {{{unknown}}}. Use {offered}, "
            f"or write {{{{{unknown}}}}} to send it as text.",
            field=what,
        )


def fill(text: str, values: Mapping[str, str]) -> str:
    """One pass, so that a placeholder inside a value stays text."""
    uses: dict[str, int] = {}
    added = 0

    def filled(match: re.Match[str]) -> str:
        nonlocal added
        escaped, name = match.groups()
        if escaped:
            return f"{{{escaped}}}" if escaped in values or _ESCAPED_NAME.fullmatch(escaped) else match[0]
        if name not in values:
            return match[0]
        uses[name] = uses.get(name, 0) + 1
        if uses[name] > FREE_USES and (added := added + len(values[name])) > MAX_ADDED:
            raise PromptTooLong(field="template")
        return values[name]

    return _BRACED.sub(filled, text)
