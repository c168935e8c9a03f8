"""Tells on which scale a skill matrix is written: percentages, shares, marks or levels."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal

from core.basics.lists import is_blank
from core.basics.message import Joined, Message, listed
from core.basics.numbers import number_in
from core.basics.skills import Levels, level_key
from core.basics.text import fold, folded_set
from core.basics.times import format_time
from core.formats.reading.cells.values import mark_in

_CROSSES = folded_set("x × ✗ ✘")
# Each of these lists its levels from the lowest up.
_SCALES = (
    "I L U O",
    "I II III IV V",
    "E D C B A",
    "○ ◔ ◑ ◕ ●",
    "△ ○ ◎",
    "△ 〇 ◎",
    "+ ++ +++ ++++",
    "* ** *** **** *****",
    "low medium high",
    "trainee novice beginner basic intermediate skilled competent advanced expert trainer",
)
_NUMBERED = re.compile(r"[^\W\d]* ?([0-9](?:\.5)?|10)")
_SPEEDS = {1: (100,), 2: (75, 100), 3: (50, 75, 100), 4: (50, 75, 90, 100)}
_LARGEST_SHARE = 2


def are_shares(cells: Iterable[str]) -> bool:
    """Tell whether the numbers are like 0.8, which a spreadsheet shows as 80 %."""
    numbers = [number for cell in cells if (number := number_in(cell))]
    small = [number for number in numbers if number <= _LARGEST_SHARE]
    are_levels = any(number >= _LARGEST_SHARE for number in numbers) and not any(
        number * 2 % 1 for number in small
    )
    return len(small) * 2 > len(numbers) and not are_levels


def as_percentage(cell: str) -> str:
    """Turn a share into a percentage, and leave any other cell as it is."""
    number = number_in(cell)
    return format_time(number * 100) if number and number <= _LARGEST_SHARE else cell


def is_like_skill(cell: str) -> bool:
    number = number_in(cell.strip("%-− "))
    return len(cell) <= 4 or _is_level(level_key(cell)) if number is None else number <= 200


def levels_in(cells: Sequence[str]) -> list[str]:
    """Return the levels among the cells from the lowest up, or none if they hold no scale."""
    counts = Counter(level_key(c) for c in cells if not is_blank(c) and mark_in(c) is not False)
    keys = {key for key in counts if _is_level(key) or key in _CROSSES or mark_in(key)}
    numbers = {key for key in keys if number_in(key)}
    speeds = sum(count for key, count in counts.items() if key not in keys)
    if sum(counts[key] for key in numbers) <= speeds:
        # Among percentages, a small number is a slip.
        keys -= numbers
    if len(keys) < 2 and all(key in _CROSSES or mark_in(key) for key in keys):
        return []
    spelling = {level_key(cell): cell.replace(",", ".") for cell in reversed(cells)}
    ranked = keys - _CROSSES
    scale = max((fold(each).split() for each in _SCALES), key=lambda s: len(ranked & {*s}))

    def rank(key: str) -> tuple[bool, Decimal, str]:
        numbered = _NUMBERED.fullmatch(key)
        place = scale.index(key) if key in scale else numbered[1] if numbered else len(scale)
        return key in ranked, Decimal(place), key

    return [spelling[key] for key in sorted(keys, key=rank)]


def meanings(levels: Sequence[str]) -> list[tuple[str, Levels]]:
    """List what these levels may mean, the likeliest first, each with its wording."""
    crosses = [level for level in levels if fold(level) in _CROSSES]
    ranked = [level for level in levels if level not in crosses]
    graded, full = _graded(len(ranked)), (100,) * len(ranked)
    speeds = [(0, graded), (0, (0, *graded[1:])), (0, full), (0, graded[::-1])]
    if crosses:
        speeds += [(100, graded), (100, (0, *graded[1:]))]
    found = dict.fromkeys(
        (*((level, cross) for level in crosses), *zip(ranked, each, strict=False))
        for cross, each in speeds
        if cross or any(each)
    )
    return [(levels_text(each), each) for each in found]


def levels_text(levels: Levels) -> str:
    return Joined(
        (
            Message("{level} = {speed} %", level=level, speed=speed)
            if speed
            else Message("{level} = cannot do it", level=level)
            for level, speed in levels
        ),
        ", ",
    )


def levels_question(levels: Sequence[str]) -> str:
    return Message(
        "The skills are written as {levels}. What share of the standard speed is each?",
        levels=listed(levels, 12),
    )


def _graded(count: int) -> tuple[int, ...]:
    return _SPEEDS.get(count) or tuple(50 + 50 * rank // (count - 1) for rank in range(count))


def _is_level(key: str) -> bool:
    return bool(_NUMBERED.fullmatch(key)) or any(key in fold(each).split() for each in _SCALES)
