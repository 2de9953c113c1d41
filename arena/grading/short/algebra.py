"""Compares two formulas with math-verify. Only a child process imports this: it is heavy, and can hang."""

import re
from collections.abc import Callable
from string import ascii_lowercase
from typing import Any

from math_verify import LatexExtractionConfig, LatexNormalizationConfig, parse, verify

# Its own removal of units would take the `t` from `4t`.
_CONFIG = LatexExtractionConfig(
    normalization_config=LatexNormalizationConfig(basic_latex=True, units=False, malformed_operators=True)
)
_SIGNS = {"π": "pi", "∞": "infty", "≤": "le", "≥": "ge", "≠": "ne", "±": "pm", "×": "times", "·": "cdot"}
_SIGNS |= {"∪": "cup", "∈": "in", "÷": "div", "θ": "theta", "λ": "lambda", "<=": "le", ">=": "ge"}
_SIGNS |= {"√": "sqrt", "根号": "sqrt", r"\leqslant": "le", r"\geqslant": "ge", "infinity": "infty"}
_GROUP = r"\(((?:[^()]|\([^()]*\))*)\)"
# From what people type to LaTeX.
_SPELLINGS: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    ("|".join(map(re.escape, _SIGNS)), lambda sign: f"\\{_SIGNS[sign[0]]} "),
    (r"(?<![\\a-z])(sqrt|pi|(?:arc)?(?:sin|cos|tan)|ln|log|exp)(?![a-z])", r"\\\1 "),
    (rf"(\\sqrt|\^) *(?:{_GROUP}|(\d+(?:\.\d+)?))", r"\1{\2\3}"),
    (r"(?<![\d,])\d{1,3}(?:,\d{3})+(?![\d,])", lambda number: number[0].replace(",", "")),
    # It would round a decimal to six places.
    (
        r"(\d*)\.(\d+)",
        lambda decimal: rf"(\frac{{{int(decimal[1] + decimal[2])}}}{{{10 ** len(decimal[2])}}})",
    ),
    ("°", r"^\\circ"),
]
_LETTER = re.compile(r"\\[A-Za-z]+(?:\{[a-z]+matrix\})?|([A-Za-z])")


def compare(key: str, answer: str) -> str:
    """One of `equal`, `reordered` (a list in another order), `different` and `unknown`."""
    key, answer = _cases_kept(_latex(key), _latex(answer))
    is_set = _inside(key, "{}") is not None
    wanted, given = _members(_inside(key, "{}") or key), _members(_inside(answer, "{}") or answer)
    if len(wanted) == 1 and len(given) > 1:
        if re.search(r"[<>]|\\[lg]eq?\b", answer):
            # Its commas may mean "and" or "or".
            return "unknown"
        # `x = 1, y = 2` for the point (1, 2).
        wanted, is_set = _members(_inside(key, "()") or key), False
        in_order = len(wanted) == len(given) and all(map(_equal, map(_parsed, wanted), map(_parsed, given)))
        return "equal" if in_order else "different"
    if len(given) == 1 and all("=" in member for member in wanted[1:] or [""]):
        given = _members(_inside(answer, "()") or answer)
    keys, answers = [_parsed(member) for member in wanted], [_parsed(member) for member in given]
    if not all(keys):
        return "unknown"
    if len(keys) != len(answers):
        return "different"
    if all(map(_equal, keys, answers)):
        return "equal"
    if len(keys) == 1 or not _pair_off(keys, answers):
        return "different" if all(answers) else "unknown"
    named = all("=" in member for member in wanted + given)
    return "equal" if is_set or named or "\\pm" in key + answer else "reordered"


def _latex(text: str) -> str:
    for pattern, spelling in _SPELLINGS:
        text = re.sub(pattern, spelling, text)
    return text.strip()


def _cases_kept(key: str, answer: str) -> tuple[str, str]:
    """It takes M for m, so where a formula has both, the capital gets another name."""
    used = [set(_LETTER.findall(text)) for text in (key, answer)]
    both = sorted(
        {letter for letters in used for letter in letters if letter.isupper() and letter.lower() in letters}
    )
    spare = [letter for letter in ascii_lowercase if letter not in (key + answer).lower() + "deij"]
    names = dict(zip(both, spare, strict=False))
    key, answer = (
        _LETTER.sub(lambda letter: names.get(letter[0], letter[0]), text) for text in (key, answer)
    )
    return key, answer


def _members(text: str) -> list[str]:
    """The parts of a list, a part with ± counting as two."""
    cuts = [position for position, depth in enumerate(_depths(text)) if depth == 0 and text[position] == ","]
    members = [
        text[start + 1 : end].strip() for start, end in zip([-1, *cuts], [*cuts, len(text)], strict=True)
    ]
    return [
        member.replace("\\pm", sign) for member in members for sign in ("+-" if "\\pm" in member else "+")
    ]


def _inside(text: str, brackets: str) -> str | None:
    encloses = text[:1] + text[-1:] == brackets and all(_depths(text)[:-1])
    return text[1:-1] if encloses else None


def _depths(text: str) -> list[int]:
    depths = [0]
    for character in text:
        depths.append(depths[-1] + (character in "([{") - (character in ")]}"))
    return depths[1:]


def _parsed(text: str) -> list[Any]:
    found: list[Any] = parse(
        f"${text}$",
        [_CONFIG],
        fallback_mode="no_fallback",
        extraction_mode="first_match",
        parsing_timeout=None,
    )
    return found


def _equal(key: list[Any], answer: list[Any]) -> bool:
    # At its usual precision, any two values under 1e-15 are equal.
    return bool(
        verify(key, answer, numeric_precision=100, allow_set_relation_comp=True, timeout_seconds=None)
    )


def _pair_off(keys: list[list[Any]], answers: list[list[Any]]) -> bool:
    left = list(answers)
    for key in keys:
        match = next((n for n, answer in enumerate(left) if _equal(key, answer)), None)
        if match is None:
            return False
        del left[match]
    return True


# The grammar is built on first use, which must not count towards a deadline.
_equal(_parsed(r"\frac{x^2}{\sqrt{2}}"), _parsed("(x + 1)"))
