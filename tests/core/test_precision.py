import random
from decimal import Decimal
from fractions import Fraction

import pytest

from core.basics.precision import DraftScale, aligned_digits, digits_for, shown_time
from core.basics.rounding import half_up

TENTHS = DraftScale("s", 1)


@pytest.mark.parametrize(
    ("times", "digits"),
    [
        ("14 7.5 41.4", 1),
        ("14 7 41", 1),
        ("6 4 7", 2),
        ("0.22 1.1", 2),
        ("0.22 0.8", 3),
        ("1400 700", 1),
        ("12.25 300", 2),
        ("12.3457 36.7941", 2),
        ("0.0417 0.4167", 4),
        ("0", 2),
    ],
)
def test_decimals_follow_the_data(times, digits):
    assert digits_for(map(Decimal, times.split())) == digits


@pytest.mark.parametrize(
    ("time", "takt", "shown"),
    [
        ("8.2991", None, "8.3"),
        ("0.0412", None, "0.04"),
        ("75.449", None, "75.4"),
        ("75.449", "75.44", "75.45"),
        ("75.00001", "75", "75.00001"),
        ("75.46", "75.47", "75.46"),
    ],
)
def test_a_time_gets_more_decimals_only_to_stay_true(time, takt, shown):
    assert shown_time(Fraction(time), TENTHS, takt and Decimal(takt)) == Decimal(shown)


def test_no_time_is_shown_on_the_wrong_side_of_the_takt():
    rng = random.Random(1)
    for _ in range(500):
        takt = Decimal(rng.randint(7500, 7520)) / 100
        times = [
            Fraction(takt) + Fraction(rng.randint(-9, 9), rng.choice([7, 300, 9000]))
            for _ in range(4)
        ]
        digits = aligned_digits(times, TENTHS, takt)
        for time in times:
            assert (shown_time(time, TENTHS, takt) > takt) == (time > takt)
            assert (half_up(time, digits) > takt) == (time > takt)
