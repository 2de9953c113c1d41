"""Brings replies, choices and accepted answers to one plain form, in linear time."""

import re

_THOUGHT = r"(?:think|thinking|thought|reasoning|scratchpad)"
_THOUGHT_START = re.compile(rf"<{_THOUGHT}>|\[THINK\]", re.I)
_THOUGHT_END = re.compile(rf"</{_THOUGHT}>|\[/THINK\]", re.I)

_TO_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | str.maketrans(
    # A full-width comma never groups digits, so it must not become an ASCII one between two of them.
    {"“": '"', "”": '"', "‘": "'", "’": "'", "−": "-", "，": ", ", "\u200b": None, "\ufeff": None}
)
_LATEX_STYLE = re.compile(r"\\(?:text|math)(?:bf|rm|it|sf|tt)?\{([^{}]{0,500})\}")
_LATEX_SPACE = re.compile(r"\\[,!;]|\\left\b|\\right\b|\\displaystyle")
_DECORATION = re.compile(
    r"\*\*+|__+|```(?:json|text)?|`|\\?\$|\\[()\[\]]|</?(?:b|strong|em|p)>|</s>|<\|\w{1,20}\|>"
)
_ITALIC = re.compile(r"(?<![\w*)])[*_](\(?\w[^*_\n]{0,80})(?<! )[*_](?![\w*(])")
_SPACES = re.compile(r"[^\S\n]+")
_SPACED_SYMBOL = re.compile(r" ?([-+*/=^,(){}\[\]]) ?")
_LETTER_IN_BRACKETS = re.compile(r"\(([a-z])\)")


def without_thoughts(reply: str) -> str:
    """Drop a reasoning model's thoughts, including those whose opening or closing tag is missing."""
    return _THOUGHT_START.split(_THOUGHT_END.split(reply)[-1], maxsplit=1)[0]


def plain_text(reply: str) -> str:
    """The reply without thoughts, Markdown and LaTeX styling, full-width forms or blank lines."""
    text = without_thoughts(reply).translate(_TO_ASCII).replace("{,}", ",").replace("\\%", "%")
    text = _LATEX_SPACE.sub("", _LATEX_STYLE.sub(r"\1", text))
    text = _ITALIC.sub(r"\1", _DECORATION.sub("", text))
    lines = (line.strip() for line in _SPACES.sub(" ", text).split("\n"))
    return "\n".join(line for line in lines if line)


def comparable(text: str) -> str:
    """A form of plain text in which case, spacing, quotes and a closing full stop make no difference."""
    folded = " ".join(text.casefold().split())
    bare = folded.rstrip(".。").strip("\"'「」《》 ").rstrip(".。")
    bare = _SPACED_SYMBOL.sub(r"\1", bare)
    letter = _LETTER_IN_BRACKETS.fullmatch(bare)
    return letter[1] if letter else bare or folded
