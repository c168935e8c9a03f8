"""Reading a line from a file or a paste.

Every table format becomes a `Sheet` of text cells. `book` picks the sheet, `header` finds its
header, `columns` says what each column holds, `rows` which rows are tasks, and `table` reads the
cells. `sums` and `leftovers` then check the reading without knowing any layout, and `answers`
tries the answers to its questions. The readers are imported on first use, since every
command-line run imports this package.
"""

from collections.abc import Sequence
from pathlib import Path

from core.formats.reading.flags import add_import_flags, options_from
from core.formats.reading.interface import (
    ImportChoice,
    Imported,
    ImportOptions,
    ImportQuestion,
    ReadError,
    Role,
)

__all__ = [
    "SUFFIXES",
    "ImportChoice",
    "ImportOptions",
    "ImportQuestion",
    "Imported",
    "ReadError",
    "Role",
    "add_import_flags",
    "options_from",
    "read_file",
    "read_text",
]

SUFFIXES = (".csv", ".tsv", ".txt", ".prn", ".xlsx", ".xlsm", ".xls", ".ods", ".in2", ".alb")
_DETECT = ImportOptions()


def read_file(path: str | Path, options: ImportOptions = _DETECT) -> Imported:
    """Raises ReadError if the file holds nothing that could be shown as a table of tasks."""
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
