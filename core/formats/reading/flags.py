"""Turns command-line flags into import options, and back."""

import argparse
import re
from collections.abc import Iterable
from dataclasses import fields

from core.basics.message import either
from core.basics.times import UNITS, unit_named
from core.formats.reading.interface import ImportChoice, ImportOptions, Role

SEPARATOR_NAMES = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "bar": "|"}
_MARK_NAMES = {"point": ".", "comma": ","}


def add_import_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading FILE (each is detected unless given)").add_argument
    add("--sheet", metavar="NAME", help="the sheet with the tasks: its name or number")
    add("--links-sheet", metavar="NAME", help='the sheet with the links; "" for none')
    add("--links-file", metavar="FILE", help="a second file, which holds the links")
    add("--header-row", type=_row, metavar="N", help="the row of the headers; 0 for none")
    add("--skip-rows", type=_rows, metavar="N,N", help="rows that hold no task")
    add("--keep-rows", type=_rows, metavar="N,N", help="rows that are tasks, whatever their looks")
    add("--columns", type=_roles, metavar="A,B,...", help=f"each one of: {', '.join(Role)}")
    add("--add-times", type=_names, metavar="A,B", help="the time is the sum of these columns")
    add("--unit", type=_unit, help=f"the unit of the times: {', '.join(UNITS)}")
    add("--encoding", metavar="NAME", help="such as utf-8 or cp1254")
    add("--separator", type=_separator, help=f"{', '.join(SEPARATOR_NAMES)} or one character")
    add("--decimal-mark", type=_mark, metavar="MARK", help="point or comma")
    add("--clock", choices=("m:s", "h:m"), help="what a time such as 1:30 means")
    add("--matrix", choices=("row-first", "column-first"), help="which task is done first")
    add("--pairs", choices=("left-first", "right-first"), help="the same, for links as pairs")
    add(
        "--cell",
        dest="cells",
        type=_cell,
        action="append",
        metavar="C14=TEXT",
        help="read TEXT in place of that cell; may be repeated",
    )


def options_from(namespace: argparse.Namespace) -> ImportOptions:
    """Collect the flags. The rules' own flags set `models`, `extras` and `summed`."""
    names = [f.name for f in fields(ImportOptions) if f.name not in ("models", "extras", "summed")]
    values = {name: value for name in names if (value := getattr(namespace, name)) is not None}
    values["cells"] = tuple(namespace.cells or ())
    return ImportOptions(**values)


def flags_for(choices: Iterable[ImportChoice], given: ImportOptions) -> str:
    """Return what to type for each choice, besides what was given."""
    return either(
        " ".join(
            _flag(field.name, choice.options, given)
            for field in fields(ImportOptions)
            if getattr(choice.options, field.name) != getattr(given, field.name)
        )
        for choice in choices
    )


def _flag(field: str, options: ImportOptions, given: ImportOptions) -> str:
    value = getattr(options, field)
    if field == "cells":
        return " ".join(f'--cell "{cell}={text}"' for cell, text in value[len(given.cells) :])
    if field == "models":
        demands = ",".join(f"{model}=1" for model in value)
        return f'--mix "{demands}"'
    if isinstance(value, tuple):
        value = ",".join(map(str, value))
    elif field in ("separator", "decimal_mark"):
        value = {v: name for name, v in (SEPARATOR_NAMES | _MARK_NAMES).items()}.get(value, value)
    text = str(value) if re.fullmatch(r"[\w,:.-]+", str(value)) else f'"{value}"'
    return f"--{field.replace('_', '-')} {text}"


def _row(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text):
        raise argparse.ArgumentTypeError(f'"{text}" is not a row number')
    return int(text)


def _rows(text: str) -> tuple[int, ...]:
    return tuple(map(_row, _names(text)))


def _roles(text: str) -> tuple[Role, ...]:
    names = [name.strip().lower().replace("-", "_") or "ignore" for name in text.split(",")]
    for name in names:
        if name not in list(Role):
            raise argparse.ArgumentTypeError(f'"{name}" is none of {", ".join(Role)}')
    return tuple(map(Role, names))


def _names(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, text.split(","))))


def _unit(text: str) -> str:
    if unit := unit_named(text):
        return unit
    raise argparse.ArgumentTypeError(f'"{text}" is none of {", ".join(UNITS)}')


def _separator(text: str) -> str:
    separator = (SEPARATOR_NAMES | {"\\t": "\t"}).get(text.lower(), text)
    if len(separator) != 1 or separator in '"\r\n':
        raise argparse.ArgumentTypeError(f'"{text}" cannot be a separator')
    return separator


def _mark(text: str) -> str:
    mark = _MARK_NAMES.get(text.lower(), text)
    if mark not in _MARK_NAMES.values():
        raise argparse.ArgumentTypeError(f'"{text}" is neither point nor comma')
    return mark


def _cell(text: str) -> tuple[str, str]:
    if match := re.fullmatch(r"((?:.+!)?[A-Za-z]{1,3}[1-9][0-9]{0,6})=(.*)", text):
        return match[1], match[2]
    raise argparse.ArgumentTypeError(f'"{text}" is not like C14=3;10')
