import ast
import re
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

from core.basics.rounding import down, half_up, percent, significant

ROOT = Path(__file__).parents[2]
SHOWING = (
    "core/cli core/model core/rules core/formats/writing "
    "gui/results gui/report gui/charts gui/scenarios gui/state gui/widgets"
).split()


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (Decimal("62.675"), 2, "62.68"),
        (Decimal("62.665"), 2, "62.67"),
        (62.675, 2, "62.68"),
        (Fraction(6267499, 100000), 2, "62.67"),
        (Decimal("-0.125"), 2, "-0.13"),
        (Fraction(-1, 1000), 2, "0.00"),
        (60, 1, "60.0"),
        (1e-7, 0, "0"),
    ],
)
def test_a_half_goes_up(value, digits, text):
    assert f"{half_up(value, digits):f}" == text


def test_shares_rates_and_bounds():
    assert [str(percent(share)) for share in (0.8625, 0.1435, 0.99996, 1, 1.0001)] == [
        *("86.3", "14.4", "99.9", "100.0", "100.0")
    ]
    assert [str(significant(rate)) for rate in (1000.5, 56.25, 1.125, 0.0625)] == [
        *("1001", "56.3", "1.13", "0.063")
    ]
    assert down(Fraction(170, 3), 2) == Decimal("56.66")


def test_nothing_that_is_shown_is_rounded_in_another_way():
    """`round(x, 2)` and `f"{x:.2f}"` round a half to even, or by its binary value."""
    found = []
    for path in (path for folder in SHOWING for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            match node:
                case ast.Call(ast.Name("round"), [_, _]):
                    found.append(f"{path.name}:{node.lineno}")
                case ast.FormattedValue(format_spec=ast.JoinedStr() as spec):
                    if re.search(r"\.[0-9{]", ast.unparse(spec)):
                        found.append(f"{path.name}:{node.lineno}")
    assert found == []
