"""Reads the cells of a skill matrix. Each function raises ValueError with the cause."""

import re
from decimal import Decimal

from core.basics.limits import MAX_SPEED, MIN_SPEED
from core.basics.lists import is_blank
from core.basics.message import Message, brief
from core.basics.numbers import parse_number, parse_whole
from core.basics.team import FULL_SPEED
from core.basics.text import fold, folded_set, narrow
from core.basics.times import parse_time, rounded

# Each level as a plant writes it, such as 3 or U, with its speed in %. 0 stands for "cannot".
Levels = tuple[tuple[str, int], ...]

# An import names one of these in place of levels, if the cells are plain speeds or own times.
PERCENT, TIMES = "percent", "times"
# A bare number below this is more likely a level or a share than a percentage.
LOWEST_BARE_SPEED = 10

_CAN = folded_set("x × ✓ ✔ √ y yes ja oui si sí sì sim evet")
_CANNOT = folded_set("n no nein non não nao hayır")


def parse_skill(text: str, levels: Levels = ()) -> Decimal | None:
    """Return the speed in %, or None for somebody who cannot."""
    key = level_key(text)
    for level, speed in levels:
        if level_key(level) == key:
            return Decimal(speed) or None
    if is_blank(text) or key in _CANNOT:
        return None
    return FULL_SPEED if key in _CAN else _percentage(text) or None


def parse_pace(text: str) -> Decimal:
    if not (pace := FULL_SPEED if is_blank(text) else _percentage(text)):
        raise ValueError(Message("the pace must be above 0"))
    return pace


def parse_own_time(text: str, unit: str | None) -> Decimal | None:
    return None if is_blank(text) else rounded(parse_time(text, unit))


def parse_levels(text: str) -> Levels:
    """Read a list such as `I=50,L=75,U=100`."""
    levels: dict[str, tuple[str, int]] = {}
    for entry in re.split("[,;]", narrow(text)):
        level, _, number = map(str.strip, entry.partition("="))
        speed = parse_whole(number.strip("% "), 0, MAX_SPEED)
        if not level or speed is None or level_key(level) in levels:
            raise ValueError(
                Message('"{text}" is not like {form}', text=brief(text), form="1=50,2=75,3=100")
            )
        levels[level_key(level)] = level, speed
    return tuple(levels.values())


def format_levels(levels: Levels) -> str:
    return ",".join(f"{level}={speed}" for level, speed in levels)


def level_key(text: str) -> str:
    """Return a key that is equal for two spellings of a level, such as u and U, or 3 and 3,0."""
    return re.sub(r"(?<=[0-9])\.0+$", "", fold(narrow(text).strip()).replace(",", "."))


def _percentage(text: str) -> Decimal:
    written = narrow(text).strip()
    # Turkish puts the sign first.
    bare = written.strip("% ")
    number, shown = parse_number(bare.lstrip("-−–")), brief(text)
    if number is None:
        raise ValueError(Message('"{text}" is not a percentage, an x or a known level', text=shown))
    if number and bare[0] in "-−–":
        raise ValueError(Message("{text} is negative", text=shown))
    if 0 < number < LOWEST_BARE_SPEED and bare == written:
        raise ValueError(
            Message(
                "{text} is too low for a percentage, and is not a known level; write 80 for 80 %",
                text=shown,
            )
        )
    if number and not MIN_SPEED <= number <= MAX_SPEED:
        limits = {"least": MIN_SPEED, "most": MAX_SPEED}
        raise ValueError(Message("{text} is not from {least} to {most:,} %", text=shown, **limits))
    return rounded(number)
