"""Writing scores and costs for people, digit for digit as the pages do (`web/lib/format.js`)."""

from decimal import ROUND_HALF_UP, Decimal, localcontext


def rounded(value: float, form: str = "z.1f") -> str:
    """As `format`, but a half goes up, as on paper: 1 of 16 is 6.3, where Python alone writes 6.2."""
    with localcontext(rounding=ROUND_HALF_UP):
        return format(_decimal(value), form)


def cost(value: float) -> str:
    """To two decimals or three significant digits, whichever says more, and never with an exponent."""
    decimals = max(2, 2 - _decimal(value).adjusted())
    return rounded(value, f",.{decimals}f").rstrip("0").removesuffix(".")


def _decimal(value: float) -> Decimal:
    # Twelve digits drop the noise by which two ways of computing one score can differ.
    return Decimal(f"{value:.12g}")
