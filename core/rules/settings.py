"""Reads, saves and checks the fields of `Options` that belong to the rules."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from typing import Any

from core.basics.limits import MAX_LIMITED_COLUMNS
from core.basics.message import Message, brief, listed, message_of
from core.basics.numbers import parse_number, parse_whole
from core.basics.options import Options
from core.basics.text import fold, narrow
from core.basics.times import format_time, rounded

# A name may hold commas, and so may a number.
_PAIR_END = re.compile(r"(=[^=,]*(?:,[0-9][0-9.]*+(?= ?%? ?(?:,|$)))*)(?:,|$)")


class KeyKind(Enum):
    """Says whether the pairs of a setting are named by columns or by tasks."""

    COLUMNS = auto()
    TASKS = auto()


@dataclass(frozen=True)
class Setting:
    # This is the field of Options. With hyphens, it is the flag.
    name: str
    title: str
    meaning: str
    # The command line's help shows this. It is empty for a switch, and where there is no flag.
    metavar: str
    # This reads one value from its text, and raises ValueError with the cause.
    read_value: Callable[[str], Any]
    # This is None unless the field holds pairs.
    keys: KeyKind | None = None
    most_pairs: int = MAX_LIMITED_COLUMNS

    @property
    def is_list(self) -> bool:
        """Whether the field holds several values, or pairs."""
        return isinstance(getattr(Options, self.name), tuple)

    @property
    def is_switch(self) -> bool:
        """Whether the field is on or off. Its flag then takes no value."""
        return isinstance(getattr(Options, self.name), bool)

    def is_set(self, options: Options) -> bool:
        return bool(getattr(options, self.name) != getattr(Options, self.name))

    def read(self, text: str) -> Any:
        """Read the field from `110`, `A,B` or `A=5,B=3`. Raises ValueError with the cause."""
        if not self.is_list:
            return self.read_value(text)
        if self.keys is None:
            parts = text.split(";" if ";" in text else ",")
            return tuple(self.read_value(part) for part in parts if part.strip())
        return read_pairs(text, self.metavar, self.read_value)

    def read_pair(self, key: str, text: str) -> tuple[str, Any]:
        return _read_pair(key, text, self.read_value)

    def saved(self, options: Options) -> str | list[Any]:
        """Convert the field for JSON, with numbers as exact texts."""
        value = getattr(options, self.name)
        if self.keys:
            return [[key, _text(each)] for key, each in value]
        return list(value) if self.is_list else _text(value)

    def restored(self, saved: Any) -> tuple[Any, list[str]]:
        """Read what `saved` gave. Return the field without its damaged parts, and their causes."""
        values, causes = [], list[str]()
        for item in saved if self.is_list and isinstance(saved, list) else [saved]:
            try:
                values.append(self._restored_item(item))
            except ValueError as error:
                causes.append(message_of(error))
        if self.is_list:
            return tuple(values), causes
        return next(iter(values), getattr(Options, self.name)), causes

    def _restored_item(self, item: Any) -> Any:
        if not self.is_list or (not self.keys and isinstance(item, str)):
            return self.read_value(str(item))
        if self.keys and isinstance(item, list) and list(map(type, item)) == [str, str]:
            return self.read_pair(*item)
        text = brief(json.dumps(item, ensure_ascii=False, default=str))
        raise ValueError(Message("{value} is not a value that it takes", value=text))

    def faults(self, options: Options, columns: Sequence[str]) -> Iterator[str]:
        value = getattr(options, self.name)
        restored, causes = self.restored(self.saved(options))
        if causes:
            yield causes[0]
        elif restored != value:
            yield Message("{value} is not a value that it takes", value=brief(repr(value)))
        if self.keys is not KeyKind.COLUMNS:
            return
        if len(value) > self.most_pairs:
            yield Message(
                "{count:,} columns are named; the limit is {most}",
                count=len(value),
                most=self.most_pairs,
            )
            return
        indexes = [find_column(columns, str(name)) for name, _ in value]
        for number, ((name, _), index) in enumerate(zip(value, indexes, strict=True)):
            if index is None and columns:
                yield Message(
                    'there is no column "{name}"; the extra columns are {others}',
                    name=brief(str(name)),
                    others=listed(f'"{brief(column)}"' for column in columns),
                )
            elif index is None:
                yield Message('there is no column "{name}"', name=brief(str(name)))
            elif index in indexes[:number]:
                yield Message('the column "{name}" is named twice', name=brief(name))


def read_pairs(text: str, form: str, read: Callable[[str], Any]) -> tuple[tuple[str, Any], ...]:
    """Read `A=5,B=3`. Raises ValueError with the cause."""
    *pieces, rest = _PAIR_END.split(text)
    if rest.strip() or not pieces:
        raise ValueError(Message('"{text}" is not like {form}', text=brief(text), form=form))
    pairs = zip(pieces[::2], pieces[1::2], strict=True)
    return tuple(_read_pair(key.strip(), value[1:], read) for key, value in pairs)


def _read_pair(key: str, text: str, read: Callable[[str], Any]) -> tuple[str, Any]:
    try:
        return key, read(text)
    except ValueError as error:
        cause = Message("{name}: {cause}", name=brief(key), cause=message_of(error))
        raise ValueError(cause) from None


def _text(value: object) -> str:
    is_usual = isinstance(value, Decimal) and value.is_finite() and abs(value.adjusted()) < 20
    return format_time(value) if isinstance(value, Decimal) and is_usual else str(value)


def find_column(columns: Sequence[str], name: str) -> int | None:
    """Return the index of the column with this name, or else with it in another letter case."""
    if name in columns:
        return columns.index(name)
    loose = [" ".join(fold(each).split()) for each in (*columns, name)]
    return None if (index := loose.index(loose[-1])) == len(columns) else index


def column_indexes(
    columns: Sequence[str], pairs: Sequence[tuple[str, Any]]
) -> list[tuple[int, Any]]:
    """Return the pairs of a sound setting, with each column's index in place of its name."""
    found = ((find_column(columns, name), value) for name, value in pairs)
    return [(index, value) for index, value in found if index is not None]


def read_number(text: str, least: int, most: int) -> Decimal:
    """Read a number, rounded to four decimals. Raises ValueError with the cause."""
    number = parse_number(narrow(text).strip().removesuffix("%"))
    if number is not None and number < most + 1 and least <= rounded(number) <= most:
        return rounded(number)
    raise ValueError(
        Message(
            '"{text}" is not a number from {least} to {most:,}',
            text=brief(text),
            least=least,
            most=most,
        )
    )


def read_switch(text: str) -> bool:
    """Read True or False. Raises ValueError with the cause."""
    if text not in ("True", "False"):
        raise ValueError(Message("{value} is not a value that it takes", value=brief(text)))
    return text == "True"


def read_whole(text: str, least: int, most: int) -> int:
    """Read a whole number. Raises ValueError with the cause."""
    if (number := parse_whole(text, least, most)) is not None:
        return number
    raise ValueError(
        Message(
            '"{text}" is not a whole number from {least} to {most:,}',
            text=brief(text),
            least=least,
            most=most,
        )
    )
