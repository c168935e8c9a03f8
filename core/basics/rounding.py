"""Rounds numbers for display in every output: half up, once, from the exact value."""

import math
from decimal import Decimal
from fractions import Fraction

Real = int | float | Decimal | Fraction


def half_up(value: Real, digits: int) -> Decimal:
    """Round to exactly `digits` decimals. A half goes away from zero, as in a spreadsheet."""
    top, bottom = _exact(value).as_integer_ratio()
    size = (2 * 10**digits * abs(top) + bottom) // (2 * bottom)
    return Decimal(size if top >= 0 else -size).scaleb(-digits)


def down(value: Real, digits: int) -> Decimal:
    """Round down, so that a lower bound stays true."""
    return Decimal(math.floor(Fraction(_exact(value)) * 10**digits)).scaleb(-digits)


def significant_digits(value: Real) -> int:
    """Return the decimals that give a rate or an index at least three significant digits."""
    return 0 if value >= 1000 else 1 if value >= 10 else 2 if value >= 1 else 3


def significant(value: Real) -> Decimal:
    return half_up(value, significant_digits(value))


def percent(share: Real, digits: int = 1) -> Decimal:
    """Turn a share into a percentage. A share below 1 is never rounded up to 100."""
    result = half_up(share, digits + 2).scaleb(2)
    return result - Decimal(1).scaleb(-digits) if result == 100 and share < 1 else result


def decimals(value: Decimal) -> int:
    """Count the value's decimals, without trailing zeros."""
    return len(f"{value.normalize():f}".partition(".")[2])


def _exact(value: Real) -> int | Decimal | Fraction:
    """Read a float as its shortest decimal: 62.675, and not the binary value just below it."""
    return Decimal(repr(float(value))) if isinstance(value, float) else value
