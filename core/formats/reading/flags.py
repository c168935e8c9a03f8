"""Turns command-line flags into import options, and back."""

import argparse
import re
from collections.abc import Iterable
from dataclasses import fields, replace

from core.basics.message import either
from core.basics.times import UNITS
from core.formats.reading.interface import ImportChoice, ImportOptions, ReadError, Role
from core.formats.reading.recipe import (
    READERS,
    SEPARATOR_NAMES,
    parse_recipe,
    recipe_text,
    written,
)

_FLAGS = {
    "sheet": ("NAME", "the sheet with the tasks: its name or number"),
    "links_sheet": ("NAME", 'the sheet with the links; "" for none'),
    "links_file": ("FILE", "a second file, which holds the links"),
    "header_row": ("N", "the row of the headers; 0 for none"),
    "skip_rows": ("N,N", "rows that hold no task"),
    "keep_rows": ("N,N", "rows that are tasks, whatever their looks"),
    "columns": ("A,B,...", f"each one of: {', '.join(Role.of_columns())}"),
    "add_times": ("A,B", "the time is the sum of these columns"),
    "unit": ("UNIT", f"the unit of the times: {', '.join(UNITS)}"),
    "encoding": ("NAME", "such as utf-8 or cp1254"),
    "separator": ("SEPARATOR", f"{', '.join(SEPARATOR_NAMES)} or one character"),
    "decimal_mark": ("MARK", "point or comma"),
    "clock": ("{m:s,h:m}", "what a time such as 1:30 means"),
    "matrix": ("{row-first,column-first}", "which task is done first"),
    "pairs": ("{left-first,right-first}", "the same, for links as pairs"),
    "skills_by": ("COLUMN", "a team's skills name values of this column, or with id the tasks"),
    "levels": ("1=50,2=75", "the speed in %% of each level of skill; or percent, or times"),
}


def add_import_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading FILE (each is detected unless given)").add_argument
    add("--recipe", type=_recipe, help='which cells hold what: "name=B,G time=E5:E20,J5:J20"')
    for field, (metavar, text) in _FLAGS.items():
        add(f"--{field.replace('_', '-')}", type=READERS[field], metavar=metavar, help=text)
    text = "read TEXT in place of that cell; may be repeated"
    add("--cell", type=READERS["cells"], action="append", metavar="C14=TEXT", help=text)


def options_from(namespace: argparse.Namespace) -> ImportOptions:
    """Lay the flags over the recipe. The rules' own flags set `models`, `extras` and `summed`."""
    recipe: ImportOptions = namespace.recipe or ImportOptions()
    values = {name: value for name in _FLAGS if (value := getattr(namespace, name)) is not None}
    return replace(recipe, cells=(*recipe.cells, *(namespace.cell or ())), **values)


def flags_for(choices: Iterable[ImportChoice], given: ImportOptions) -> str:
    """Return what to type for each choice, besides what was given."""
    return either(_flags(choice.options, given) for choice in choices)


def _flags(options: ImportOptions, given: ImportOptions) -> str:
    changed = [f.name for f in fields(given) if getattr(options, f.name) != getattr(given, f.name)]
    if given.landmarks or not {*changed} <= {*_FLAGS, "cells", "models"}:
        text = recipe_text(options).replace('"', '\\"')
        return f'--recipe "{text}"'
    return " ".join(_flag(field, options, given) for field in changed).strip()


def _flag(field: str, options: ImportOptions, given: ImportOptions) -> str:
    value = getattr(options, field)
    if field == "cells":
        return " ".join(f'--cell "{cell}={text}"' for cell, text in value[len(given.cells) :])
    if field == "models":
        demands = ",".join(f"{model}=1" for model in value)
        return f'--mix "{demands}"'
    text = written(field, value)
    text = text if re.fullmatch(r"[\w,:.-]+", text) else f'"{text}"'
    return f"--{field.replace('_', '-')} {text}"


def _recipe(text: str) -> ImportOptions:
    try:
        return parse_recipe(text)
    except ReadError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
