"""Reading a line from a file or a paste.

Every table format becomes a `Sheet` of text cells. `book` picks the sheet, `header` finds its
header, `columns` says what each column holds, `rows` which rows are tasks, and `table` reads the
cells. The readers are imported on first use, since every command-line run imports this package.
"""

from pathlib import Path

from core.formats.reading.flags import add_import_flags, options_from
from core.formats.reading.model import Choice, Imported, ImportOptions, Question, ReadError, Role

__all__ = [
    "SUFFIXES",
    "Choice",
    "ImportOptions",
    "Imported",
    "Question",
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


def read_text(text: str, options: ImportOptions = _DETECT) -> Imported:
    """Read pasted text as a file of that content would be read."""
    from core.formats.reading.files import from_text
    from core.formats.reading.findings import Findings

    return from_text(text, Findings(options))
