"""Tells a unit from a variable, and whether two units are the same."""

import re

from arena.grading.languages import UNSPACED, words_for

# Each unit's symbol, then its other names. A name's plural needs no entry.
_TABLE = """
    nm nanometer nanometre | mm millimeter millimetre 毫米 | cm centimeter centimetre 厘米 | m meter metre 米
    km kilometer kilometre 千米 公里 | inch inches | ft foot feet | yd yard | mi mile | ha hectare | acre
    mg milligram 毫克 | g gram 克 | kg kilogram kilo 千克 公斤 | lb pound | oz ounce | ton tonne 吨
    ml milliliter millilitre 毫升 | l liter litre 升 | gal gallon | mol mole | mph | kph
    ms millisecond | s sec second 秒 | min minute 分钟 | h hr hour 小时 | day 天 | week 周 | month
    yr year 年 | am a.m | pm p.m | st nd rd th
    ° deg degree 度 | °c ℃ celsius | °f fahrenheit | K kelvin | rad radian
    N newton | J joule | kj | cal | kcal | ev | W watt | kw | V volt | A amp ampere | Ω ohm
    pa pascal | kpa | atm | hz hertz | khz | mhz | ghz | kb | mb | gb | pp
    dollar usd | cent | euro eur € | yuan 元 | M | B
"""
_SYMBOLS = {name: names[0] for row in re.split(r"[|\n]", _TABLE) if (names := row.split()) for name in names}
_POWERS = {"square": "^2", "sq": "^2", "平方": "^2", "cubic": "^3", "立方": "^3"}
_FILLERS = words_for("fillers") - {"per", "s", "l"}
_MATHS = {"pi", "sqrt", "root", "squared", "cubed", "factorial", "ln", "log", "sin", "cos", "tan", "exp"}
_MATHS |= {"plus", "minus", "hundred", "dozen", "halves", "thirds", "fourths", "fifths", "tenths"}

_WORD = r"(?:°\s?[CF]\b|[°℃€]|[ap]\.m\b|[^\W\d_]{1,30}+)(?:\^\{?-?\d\}?|[23]\b)?"
_UNIT = re.compile(rf"_\{{?\d{{1,2}}\}}?|[ -]?{_WORD}(?:[ /·-]{_WORD}){{0,3}}")
_PART = re.compile(r"\^\{?-?\d|(?<=[a-z])[23]|/|_\{?\d+|°\s?[CF]\b|[°℃€]|[ap]\.m|平方|立方|[^\W\d_]+")


def unit_after(text: str, position: int, question: str) -> str | None:
    """The unit, if any, of the number that ends at `position`; None if it goes on: `6x`, `2 pi`."""
    if not (match := _UNIT.match(text, position)):
        return ""
    words = match[0].replace("-", " -").split(" ")
    first = _PART.findall(match[0])[0]
    glued = bool(words[0]) and first.isascii() and first.isalpha()
    if first.lower() in _MATHS or first == "π" or (glued and not _symbol(first)):
        return None
    is_product = re.fullmatch("[a-z]{2}", first) and not (_symbol(first) or first in _FILLERS)
    if is_product and match.end() == len(text) and match[0] == f" {first}":
        return None
    if len(first) == 1 and first.isascii() and first.isalpha() and not _is_word(text, match.start()):
        is_variable = re.search(rf"(?<![\w'./\\])(?<!\d ){first}(?![\w'])|\d{first} ?[-+=]", question)
        if is_variable or not _symbol(first):
            return None
    kept = next((n for n, word in enumerate(words) if word.lower() in _FILLERS), len(words))
    return " ".join(words[:kept]).replace(" -", "-")


def is_known(unit: str) -> bool:
    return bool(_measure(unit))


def same_unit(one: str, other: str) -> bool | None:
    """A unit that is left out is taken to be the one asked for. Nothing is converted."""
    if not (one.strip() and other.strip()):
        return True
    measures = _measure(one), _measure(other)
    if all(measures):
        # "5 degrees" leaves open which degrees.
        return measures[0] == measures[1] or ("°" in measures and all(m.startswith("°") for m in measures))
    stems = [{word.lower().removesuffix("s") for word in _PART.findall(unit)} for unit in (one, other)]
    shared = stems[0] & stems[1] or (one in other or other in one)
    return True if shared and not any(measures) else None


def _is_word(text: str, position: int) -> bool:
    """As in "250 a day" and "3 x-rays"."""
    return bool(
        re.match(rf" (?:[aIyeoà] [^\W\d_{UNSPACED}]{{2}}|\w-[a-z]{{2}})", text[position : position + 6])
    )


def _symbol(word: str) -> str | None:
    word = word.replace(" ", "")
    lower = word.lower() if len(word) > 1 or word == "L" else word
    return _SYMBOLS.get(lower) or (_SYMBOLS.get(lower[:-1]) if len(word) > 2 and lower[-1] == "s" else None)


def _measure(unit: str) -> str:
    """The known units that it begins with, in one spelling: "square metres per hour" is m^2/h."""
    measure = power = ""
    for part in _PART.findall(unit):
        if part.lower() in _POWERS:
            power = _POWERS[part.lower()]
        elif symbol := _symbol(part):
            measure, power = measure + symbol + power, ""
        elif part.startswith("_") or (measure and part.startswith("^")):
            measure += part.replace("{", "")
        elif measure and part in ("2", "3", "/", "per"):
            measure += f"^{part}" if part.isdigit() else "/"
        else:
            break
    return measure.rstrip("/").replace("°°", "°").replace("mph", "mi/h").replace("kph", "km/h")
