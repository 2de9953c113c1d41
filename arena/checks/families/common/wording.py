"""Ways of writing a field's value that make no difference."""

import json
import re
from typing import Any
from unicodedata import normalize

from arena.grading.moments import ASKS_FOR_A_FORM, as_moment

# A space between two digits is kept: "1 23" and "12 3" are different house numbers.
_SPACING = re.compile(r"(?<!\d)\s+|\s+(?![\d\s])")
_AS_TYPED = str.maketrans("‘’“”‐–—−", "''\"\"----")
_NOTHING = re.compile(r"null|n/a|not(?:available|provided|specified|mentioned|given)")


def plain(value: Any) -> str:
    text = value if isinstance(value, str) else "" if value is None else json.dumps(value)
    text = normalize("NFKC", " ".join(text.split())).translate(_AS_TYPED)
    return " ".join(_SPACING.sub("", text).split()).casefold()


def is_other_wording(given: Any, expected: Any, own_words: str) -> bool:
    """Our prompt does not say how to write a date, a yes or a missing value. A recipe's `own_words` may."""
    if not isinstance(given, str):
        return False
    if expected is None:
        return bool(_NOTHING.fullmatch(plain(given))) and "null" not in own_words.lower()
    if isinstance(expected, bool):
        return plain(given) == ("yes" if expected else "no") and not re.search("(?i)true|bool", own_words)
    if not isinstance(expected, str) or not ((wanted := as_moment(expected)) and (found := as_moment(given))):
        return False
    return bool(found.equals(wanted)) and not ASKS_FOR_A_FORM.search(own_words)
