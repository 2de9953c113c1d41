"""Which currency an amount is in. Plain text has lost its dollar signs, so this reads text as it came."""

import re

from arena.grading.languages import any_of

# A sign may stand for several currencies, and is then in several rows.
_TABLE = """
    $ usd dollar dollars 美元 | $ cad dollar dollars | $ aud dollar dollars | $ mxn peso pesos | cent cents ¢
    € eur euro euros 欧元 | £ gbp pound pounds 英镑 | ¥ jpy yen 円 日元 | ¥ cny rmb yuan 元
    ₹ inr rupee rupees | chf franc francs
"""
_ROWS = [set(row.split()) for row in re.split(r"[|\n]", _TABLE) if row.strip()]
_NAME = any_of({re.escape(name) for row in _ROWS for name in row} - {r"\$"})
_AMOUNT = re.compile(rf"(?:(\$|{_NAME}) ?)?(?<![\d.,])(\d(?:[.,]?\d){{0,30}}+)(?: ?({_NAME}))?")
_LATEX = re.compile(r"(?<!\\)\$((?:\\.|[^$\\\n]){1,300})\$(?!\d)")


def is_other_currency(amount: str, reply: str, key: str) -> bool:
    """Whether the reply gives its `amount` only in currencies that are not the key's."""
    wanted = _currencies(key)
    given = wanted and _currencies(reply[-4000:], re.sub(r"\D", "", amount))
    return bool(given) and wanted.isdisjoint(given)


def _currencies(text: str, digits: str | None = None) -> set[int]:
    found: set[int] = set()
    for before, number, after in _AMOUNT.findall(_LATEX.sub(r"\1", text)):
        name = (after or before).lower()
        if digits in (None, re.sub(r"\D", "", number)):
            found.update(at for at, row in enumerate(_ROWS) if name in row)
    return found
