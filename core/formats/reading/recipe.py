"""Writes import options as the text of a recipe, such as `sheet=Line time=E5:E10,J`, and back."""

import re
from argparse import ArgumentTypeError
from collections.abc import Callable, Iterable
from functools import partial
from itertools import groupby
from typing import Any

from core.basics.message import Message, brief
from core.basics.times import UNITS, unit_named
from core.formats.reading.cells.sheet import cell_position, column_name
from core.formats.reading.interface import MAX_ROWS, CellRange, ImportOptions, ReadError, Role

SEPARATOR_NAMES = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "bar": "|"}
_MARK_NAMES = {"point": ".", "comma": ","}
_SIGN_NAMES = {sign: name for name, sign in (SEPARATOR_NAMES | _MARK_NAMES).items()}
_ENTRY = re.compile(r"([\w-]+)=(?:'((?:[^']|'')*)'|([^\s']\S*))(?!\S)|\S+")
_RANGE = re.compile(r"([A-Z]{1,3})([1-9][0-9]{0,6})?(?::([A-Z]{1,3})([1-9][0-9]{0,6})?)?")
# Each entry under one of these keys adds an item to the field.
_REPEATED = {"cell": "cells", "was": "landmarks", "models": "models"}


def parse_recipe(text: str) -> ImportOptions:
    """Read the text of a recipe. Raise ReadError for an entry that is wrong."""
    values: dict[str, Any] = {}
    for entry in _ENTRY.finditer(text):
        key, value = (entry[1] or "").replace("-", "_"), entry[3] or entry[2] or ""
        value = entry[3] or value.replace("''", "'")
        try:
            if key in list(Role) and not (key == "matrix" and value.endswith("-first")):
                values["ranges"] = (*values.get("ranges", ()), *_ranges(Role(key), value))
            elif field := _REPEATED.get(key):
                values[field] = (*values.get(field, ()), READERS[field](value))
            elif key in READERS and key not in _REPEATED.values():
                values[key] = READERS[key](value)
            else:
                raise ArgumentTypeError
        except ArgumentTypeError:
            raise ReadError(
                Message(
                    'The recipe holds "{text}", which is no entry such as time=C5:C20.',
                    text=brief(entry[0], 40),
                )
            ) from None
    return ImportOptions(**values)


def recipe_text(options: ImportOptions) -> str:
    entries = [
        (field.replace("_", "-"), written(field, value))
        for field in READERS
        if field not in _REPEATED.values() and (value := getattr(options, field)) not in (None, ())
    ]
    for (role, sheet), ranges in groupby(options.ranges, lambda each: (each.role, each.sheet)):
        entries.append((role, f"{sheet}!" * bool(sheet) + ",".join(map(range_name, ranges))))
    for key, field in _REPEATED.items():
        items = getattr(options, field)
        entries += ((key, item if isinstance(item, str) else "=".join(item)) for item in items)
    return " ".join(f"{key}={_quoted(value)}" for key, value in entries)


def written(field: str, value: Any) -> str:
    """Write the value of an option as `READERS` takes it."""
    if field in ("separator", "decimal_mark"):
        return _SIGN_NAMES.get(value, str(value))
    return ",".join(map(str, value)) if isinstance(value, tuple) else str(value)


def range_name(cells: CellRange) -> str:
    """Return a name such as C5, C5:D20, C5:C for all from row 5 on, or C for a whole column."""
    is_open = cells.bottom >= MAX_ROWS
    first = column_name(cells.left) + ("" if is_open and not cells.top else str(cells.top + 1))
    last = column_name(cells.right) + ("" if is_open else str(cells.bottom + 1))
    return first if first == last else f"{first}:{last}"


def _quoted(text: str) -> str:
    return text if re.fullmatch(r"[^\s']+", text) else "'" + text.replace("'", "''") + "'"


def _ranges(role: Role, text: str) -> Iterable[CellRange]:
    sheet, _, names = text.rpartition("!")
    if sheet and role not in (Role.DEMAND, Role.IGNORE):
        raise ArgumentTypeError
    for name in (names or "A" * bool(sheet)).upper().replace("$", "").split(","):
        if not (match := _RANGE.fullmatch(name.strip())):
            raise ArgumentTypeError
        last_column, last_row = match.group(3, 4) if match[3] else match.group(1, 2)
        top, left = cell_position(f"{match[1]}{match[2] or 1}")
        bottom, right = cell_position(f"{last_column}{last_row or MAX_ROWS + 1}")
        if top > bottom or left > right:
            raise ArgumentTypeError
        yield CellRange(role, top, left, min(bottom, MAX_ROWS), right, sheet)


def _row(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text):
        raise ArgumentTypeError(f'"{text}" is not a row number')
    return int(text)


def _rows(text: str) -> tuple[int, ...]:
    return tuple(map(_row, _names(text)))


def _one_of(known: Iterable[str], text: str) -> str:
    if text not in known:
        raise ArgumentTypeError(f'"{text}" is none of {", ".join(known)}')
    return text


def _roles(text: str) -> tuple[Role, ...]:
    names = [name.strip().lower().replace("-", "_") or "ignore" for name in text.split(",")]
    return tuple(Role(_one_of(Role.of_columns(), name)) for name in names)


def _names(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, text.split(","))))


def _separator(text: str) -> str:
    separator = (SEPARATOR_NAMES | {"\\t": "\t"}).get(text.lower(), text)
    if len(separator) != 1 or separator in '"\r\n':
        raise ArgumentTypeError(f'"{text}" cannot be a separator')
    return separator


def _mark(text: str) -> str:
    mark = _MARK_NAMES.get(text.lower(), text)
    if mark not in _MARK_NAMES.values():
        raise ArgumentTypeError(f'"{text}" is neither point nor comma')
    return mark


def _cell(text: str) -> tuple[str, str]:
    if match := re.fullmatch(r"((?:.+?!)??[A-Za-z]{1,3}[1-9][0-9]{0,6})=((?s:.*))", text):
        return match[1], match[2]
    raise ArgumentTypeError(f'"{text}" is not like C14=3;10')


# These read the value of each option, in a flag and in a recipe.
READERS: dict[str, Callable[[str], Any]] = {
    "sheet": str,
    "links_sheet": str,
    "links_file": str,
    "tasks": partial(_one_of, ("down", "across", "stacked")),
    "header_row": _row,
    "skip_rows": _rows,
    "keep_rows": _rows,
    "columns": _roles,
    "add_times": _names,
    "unit": lambda text: unit_named(text) or _one_of(UNITS, text),
    "encoding": str,
    "separator": _separator,
    "decimal_mark": _mark,
    "clock": partial(_one_of, ("m:s", "h:m")),
    "matrix": partial(_one_of, ("row-first", "column-first")),
    "pairs": partial(_one_of, ("left-first", "right-first")),
    "skills_by": str,
    "levels": str,
    "cells": _cell,
    "landmarks": _cell,
    "models": str,
}
