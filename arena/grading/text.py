"""Brings replies, choices and accepted answers to one plain form, in linear time."""

import re
from unicodedata import normalize

_TO_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | str.maketrans(
    # A full-width comma never groups digits, so it must not become an ASCII one between two of them.
    {"“": '"', "”": '"', "‘": "'", "’": "'", "−": "-", "–": "-", "—": " - ", "，": ", "}
    | {sign: " " + normalize("NFKC", sign).replace("\u2044", "/") for sign in "¼½¾⅓⅔⅕⅙⅛⅜⅝⅞"}
    | dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))
    | dict.fromkeys("\u200b\ufeff\ufe0f", "")
)
# Normalising a whole reply would take quadratic time on a long run of accents.
_ACCENTED = re.compile(r"\w[\u0300-\u036f]{1,3}")
_SUPERSCRIPT = re.compile("⁻?[⁰¹²³⁴-⁹]{1,3}")
_LATEX_STYLE = re.compile(r"\\(?:(?:text|math)(?:bf|rm|it|sf|tt)?|mbox) ?\{([^{}]{0,500})\}")
# One spelling for what LaTeX can write in several ways.
_LATEX = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (r"\\! ?|\\[,;]|\\left\b|\\right\b|\\displaystyle", ""),
        (r"(?<!\\)\\ |\\q?quad|~", " "),
        (r"\\([%{}])", r"\1"),
        (r"\^(?:\\circ|\{\\circ\})", "°"),
        (r"\\[dt]?frac ?(?:\{([^{}]{1,99})\}|(\w)) ?(?:\{([^{}]{1,99})\}|(\w))", r"\\frac{\1\2}{\3\4}"),
        (r"\\[dt]frac", r"\\frac"),
    )
]
# Most text has none of these, and is spared the patterns that need one.
_MARKUP = re.compile(r"[*_`$<\\]")
_FORMULA_SIGN = re.compile(r"[-+*/=^_,(){}\[\]\\√π°×·根]")
_DECORATION = re.compile(
    r"\*\*+|__+|```(?:json|text)?|`|(?:\bUS)?\\?\$|\\[()\[\]]|</?(?:b|strong|em|p)>|</s>|<\|\w{1,20}\|>"
)
_POWER = re.compile(r"(?:(?<=[\d)])|(?<=(?<![A-Za-z*])[a-z]))\*\*(?=\d+(?![\d.]*\*\*))")
_ITALIC = re.compile(r"(?<![\w*)])[*_](\(?\w[^*_\n]{0,80})(?<! )[*_](?![\w*(])")
_SPACES = re.compile(r"[^\S\n]+")
# Boxes side by side are one answer, be it a list or a hedge.
_NEXT_BOX = re.compile(r"\} ?((?:, ?|,? ?(?:and|or) |[、和或] ?)(?:\w{1,3} ?= ?)?)\\boxed\{")

_ATOM = r"√?(?:[\d.]{1,30}|[^\W\d])"
# One spelling for a formula, typed or in LaTeX. Nothing is worked out.
_FORMULA = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (r"\\pi\b", "π"),
        (r"\\cdot|\\times|[×·]", "*"),
        (r"\\sqrt ?|\bsqrt(?=\()|根号", "√"),
        (r" ?([-+*/=^,(){}\[\]√π°]) ?", r"\1"),
        (r"([√^_])\{([^{}]{1,100})\}", r"\1(\2)"),
        (r"\\frac\{([^{}]{1,100})\}\{([^{}]{1,100})\}", r"(\1)/(\2)"),
        (rf"(?<=[√^_/])\(({_ATOM})\)(?!\d)", r"\1"),
        (r"(?<![\w√^_/)])\((-?[\w.√]{1,30})\)(?=/)", r"\1"),
    )
]
_CLOSING_MARKS = re.compile(r"(?<=\w)[ \U0001f1e6-\U0001faff✅✓✔]{1,8}$|(?<=[^\W\d]{2})!$")
_LETTER_IN_BRACKETS = re.compile(r"\(([a-z])\)")


def plain_text(reply: str) -> str:
    """The reply without Markdown and LaTeX styling, full-width forms or blank lines."""
    text = reply.replace("{,}", ",")
    if not text.isascii():
        text = _SUPERSCRIPT.sub(lambda power: "^" + normalize("NFKC", power[0]), text)
        text = _ACCENTED.sub(lambda letter: normalize("NFC", letter[0]), text).translate(_TO_ASCII)
    if "\\" in text:
        text = _respelled(_LATEX_STYLE.sub(r"\1", text), _LATEX)
    if _MARKUP.search(text):
        text = _ITALIC.sub(r"\1", _DECORATION.sub("", _POWER.sub("^", text) if "**" in text else text))
        text = _NEXT_BOX.sub(r" \1", _SPACES.sub(" ", text))
    return "\n".join(filter(None, [" ".join(line.split()) for line in text.split("\n")]))


def comparable(text: str) -> str:
    """A form of plain text in which case, spacing, quotes and a closing full stop make no difference."""
    folded = " ".join(text.casefold().split())
    bare = _CLOSING_MARKS.sub("", folded).rstrip(".。").strip("\"'「」《》 ").rstrip(".。")
    if _FORMULA_SIGN.search(bare) and ("π" in bare or not bare.replace(" ", "").isalnum()):
        bare = _respelled(bare, _FORMULA)
    letter = _LETTER_IN_BRACKETS.fullmatch(bare)
    return letter[1] if letter else bare or folded


def _respelled(text: str, spellings: list[tuple[re.Pattern[str], str]]) -> str:
    for pattern, plain in spellings:
        text = pattern.sub(plain, text)
    return text
