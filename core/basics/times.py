"""Reads and writes times, with their units, decimal marks and stopwatch forms."""

import re
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction
from functools import lru_cache

from core.basics.limits import MAX_TIME, RESOLUTION, STEPS
from core.basics.message import Grouped, Joined, Message, brief
from core.basics.numbers import LONGEST, number_in, refuse_ambiguous
from core.basics.text import fold, narrow

SECONDS_PER_UNIT = {
    "s": Decimal(1),
    "min": Decimal(60),
    "h": Decimal(3600),
    "ms": Decimal("0.001"),
    "cmin": Decimal("0.6"),
    "TMU": Decimal("0.036"),
}
UNITS = tuple(SECONDS_PER_UNIT)
# Every translation of these must be among the spellings below.
_SYMBOLS = {"s": Message("s"), "min": Message("min"), "h": Message("h")}

_SPELLINGS = {
    "s": "s sec secs second seconds seg segs segundo segundos sek sekunde sekunden seconde "
    'secondes secondo secondi sn saniye 秒 秒钟 초 "',
    "min": "min mins mn minute minutes minuto minutos minuten minuti dk dak dakika "
    "分 分钟 分鐘 분 '",
    "h": "h hr hrs hour hours hora horas std stunde stunden heure heures ora ore saat sa "
    "小时 小時 時間 시간",
    "ms": "ms msec millisecond milliseconds",
    "cmin": "cmin centiminute centiminutes",
    "TMU": "tmu",
}
_UNIT_OF = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}

_CLOCK = re.compile(r"(?:([0-9]+):(?=[0-5]?[0-9]:))?([0-9]+):([0-5][0-9](?:[.,][0-9]+)?)")
_AMOUNT = re.compile(r"(.*?[0-9][.,]?) ?([^\W\d]+\.?|['\"]) ?")


def unit_named(word: str) -> str | None:
    """Return the unit that `word` spells, in any of the supported languages."""
    return _UNIT_OF.get(fold(word.strip().rstrip(".")))


def convert(time: Decimal, source: str, target: str) -> Decimal:
    """Express `time` in another unit, without rounding it to the resolution."""
    return time if source == target else time * SECONDS_PER_UNIT[source] / SECONDS_PER_UNIT[target]


def rounded(time: Decimal | Fraction) -> Decimal:
    """Round `time` to the resolution that lines hold, and drop trailing zeros."""
    if isinstance(time, Decimal):
        time = time.quantize(RESOLUTION, ROUND_HALF_UP)
    else:
        top, bottom = time.as_integer_ratio()
        time = (2 * STEPS * top + bottom) // (2 * bottom) * RESOLUTION
    return time.quantize(1) if time == int(time) else time.normalize()


def rounding_note(text: str, time: Decimal, unit: str | None) -> str:
    """Say how a line rounds the time of this cell. Return "" if it holds it exactly."""
    if not time % RESOLUTION:
        return ""
    return Message(
        "{text} is rounded to {time}", text=brief(text), time=amount(rounded(time), unit)
    )


def format_time(time: Decimal, unit: str | None = None, decimal_mark: str = ".") -> str:
    """Write `time` with no exponent and no trailing zeros, and with its unit if one is given."""
    text = f"{time.normalize():f}".replace(".", decimal_mark)
    return f"{text} {unit}" if unit else text


def unit_symbol(unit: str) -> str:
    """Return the unit as a text to translate: Turkish writes "dk" for "min"."""
    return _SYMBOLS.get(unit, unit)


def amount(value: Decimal | str, unit: str | None) -> Message:
    """Join a number and its unit or "%" in the language's way. The number may be formatted."""
    if unit == "%":
        return Message("{number} %", number=value)
    number = Grouped(value) if isinstance(value, Decimal) else value
    return Joined((number, unit_symbol(unit)) if unit else (number,))


def split_time(text: str) -> tuple[Decimal, str | None]:
    """Return the amount that `text` states, and the unit if it states one.

    A lone point or comma is a decimal mark here. `1:30` is minutes and seconds, `1:02:30` has hours
    too, and `1 min 30 s` is a sum; all three come back in seconds.
    """
    if (number := number_in(text)) is not None:
        return number, None
    shown = " ".join(narrow(text).split())
    if not shown:
        raise ValueError(Message("the time is missing"))
    if shown[0] in "-−" and any(character.isdigit() for character in shown):
        raise ValueError(Message("the time {text} is negative", text=brief(shown)))
    body = shown.removeprefix("+") if len(shown) <= LONGEST else ""
    # A spreadsheet shows 8 seconds as 12:00:08 AM. A bare "m" is minutes only before seconds.
    body = re.sub(r"^12(:[0-9:.,]+) ?AM$", r"0\1", body)
    body = re.sub(r"(?<=[0-9]) ?m(?= ?[0-9])", " min", body)
    body = re.sub(r"^([0-9]+) ?['′’] ?([0-5][0-9](?:[.,][0-9]+)?)(?:''|[″”])?$", r"\1:\2", body)
    if clock := _CLOCK.fullmatch(body):
        hours, minutes, seconds = (Decimal(part.replace(",", ".")) for part in clock.groups("0"))
        return (hours * 60 + minutes) * 60 + seconds, "s"
    if amounts := _amounts(body):
        if len(amounts) == 1:
            return amounts[0]
        return sum((convert(amount, unit, "s") for amount, unit in amounts), Decimal(0)), "s"
    raise ValueError(
        Message('"{text}" is not a time; write it like 12.5, 1:30 or 90 s', text=brief(shown))
    )


@lru_cache(maxsize=1 << 15)
def parse_time(text: str, unit: str | None) -> Decimal:
    """Return the exact time that `text` states, in `unit`. Raise ValueError with the cause."""
    time, stated = split_time(text)
    refuse_ambiguous(text)
    if stated is not None:
        if unit is None:
            raise ValueError(
                Message(
                    '"{text}" has a unit but the line has none; choose its unit', text=brief(text)
                )
            )
        time = convert(time, stated, unit)
    if time > MAX_TIME:
        raise ValueError(
            Message(
                "the time {text} is above the limit of {most:,}", text=brief(text), most=MAX_TIME
            )
        )
    return time


def _amounts(text: str) -> list[tuple[Decimal, str]]:
    amounts = []
    while text:
        part = _AMOUNT.match(text, 0, 60)
        if not part or (number := number_in(part[1])) is None or not (unit := unit_named(part[2])):
            return []
        amounts.append((number, unit))
        text = text[part.end() :]
    return amounts
