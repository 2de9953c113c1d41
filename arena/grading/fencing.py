"""Marks off untrusted text inside a prompt."""

from hashlib import sha256


def fence(label: str, text: str) -> str:
    """Wrap `text` in tags that carry its own hash, which it cannot contain and so cannot close."""
    tag = f"{label}-{sha256(text.encode(errors='replace')).hexdigest()[:16]}"
    return f"<{tag}>\n{text}\n</{tag}>"
