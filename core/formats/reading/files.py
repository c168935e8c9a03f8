"""Opens a file and hands it to the reader of its format."""

import csv
import io
from pathlib import Path

from core.draft import Draft, Row
from core.formats.reading.instances import is_alb, read_alb, read_in2
from core.formats.reading.model import Imported, ImportOptions, ReadError

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".in2", ".alb")
_DETECT = ImportOptions()


def read_file(path: str | Path, options: ImportOptions = _DETECT) -> Imported:
    try:
        text = Path(path).read_text("utf-8-sig", "replace").partition("\x1a")[0]
    except OSError as error:
        raise ReadError(f"The file cannot be opened: {error.strerror}.") from error
    return read_in2(text) if Path(path).suffix.lower() == ".in2" else read_text(text, options)


def read_text(text: str, options: ImportOptions = _DETECT) -> Imported:
    if is_alb(text):
        return read_alb(text)
    table = list(csv.reader(io.StringIO(text), delimiter="\t" if "\t" in text else ","))
    rows = tuple(Row(*cells[:4], extra=()) for cells in table[1:])
    return Imported(Draft(rows), tuple(range(2, len(table) + 1)))
