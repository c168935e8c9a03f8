"""Reads a line from a file or a paste.

The folders follow the steps. `sources` turns every table format into a `Sheet` of text cells.
`recipes` makes one table of the ranges that were pointed at. `headers`, `columns` and `rows` guess
what the recipe leaves open, and `table_map` collects their answer.
`table` reads the cells of that map, through `times` and `links`. `checks` then asks about unused
cells, and tries the answers. All of them are imported on first use, to keep the start quick.
"""

from collections.abc import Sequence
from pathlib import Path

from core.formats.reading.flags import add_import_flags, options_from
from core.formats.reading.interface import (
    CellRange,
    ImportChoice,
    Imported,
    ImportOptions,
    ImportQuestion,
    ReadError,
    Role,
)
from core.formats.reading.recipe import parse_recipe

__all__ = [
    "SUFFIXES",
    "CellRange",
    "ImportChoice",
    "ImportOptions",
    "ImportQuestion",
    "Imported",
    "ReadError",
    "Role",
    "add_import_flags",
    "options_from",
    "parse_recipe",
    "read_file",
    "read_text",
]

SUFFIXES = (".csv", ".tsv", ".txt", ".prn", ".xlsx", ".xlsm", ".xls", ".ods", ".in2", ".alb")
_DETECT = ImportOptions()


def read_file(path: str | Path, options: ImportOptions = _DETECT) -> Imported:
    """Read a file. Raise ReadError if it holds nothing that could be shown as a table of tasks."""
    from core.formats.reading.files import from_file

    return from_file(Path(path), options)


def read_text(
    text: str, options: ImportOptions = _DETECT, *, merged: Sequence[tuple[int, int, int, int]] = ()
) -> Imported:
    """Read pasted text as a file of that content would be read.

    `merged` has the top, left, bottom and right of each block of merged cells, counted from 0.
    """
    from core.formats.reading.files import from_paste

    return from_paste(text, options, merged)
