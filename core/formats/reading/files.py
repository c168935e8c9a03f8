"""Tells a file's format by its content, and hands it to that format's reader."""

import re
from dataclasses import replace
from pathlib import Path

from core.formats.reading.decoding import decode
from core.formats.reading.findings import Findings
from core.formats.reading.instances import is_alb, is_in2, read_alb, read_in2
from core.formats.reading.model import Imported, ImportOptions, ReadError
from core.formats.reading.sheet import MAX_BYTES, too_large

# Pictures may make a workbook much larger than its cells.
_MAX_WORKBOOK_BYTES = 4 * MAX_BYTES
_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def from_file(path: Path, options: ImportOptions) -> Imported:
    data, findings = _contents(path), Findings(options)
    if data.startswith((_ZIP, _XLS)):
        return _from_workbook(data, findings)
    if data.startswith(b"%PDF"):
        raise ReadError("A PDF cannot be imported. Copy its table and paste it.")
    text, encoding = decode(data, findings)
    imported = from_text(text, findings, path.suffix.lower())
    return replace(imported, options=replace(imported.options, encoding=encoding))


def from_text(text: str, findings: Findings, suffix: str = "") -> Imported:
    start = text[:2000].lstrip("\ufeff \t\r\n").lower()
    if is_alb(text) or suffix == ".alb":
        imported = read_alb(text)
    elif suffix == ".in2" or is_in2(text):
        imported = read_in2(text)
    elif start.startswith(("<?xml", "<html", "<!doctype", "<table")):
        raise ReadError(
            "The file is a web page or XML. Open it in a spreadsheet and save it as .xlsx."
        )
    elif re.match(r'\{\s*"[^"\n]*"\s*:', start):
        raise ReadError("The file is JSON. If it is a project, its name must end in .evenline.")
    else:
        return _from_table(text, findings)
    unit = findings.options.unit
    draft = replace(imported.draft, unit=unit)
    return replace(imported, draft=draft, options=ImportOptions(unit=unit))


def _from_table(text: str, findings: Findings) -> Imported:
    from core.formats.reading.book import read_book
    from core.formats.reading.delimited import text_sheet

    return read_book([text_sheet(text, findings)], findings)


def _from_workbook(data: bytes, findings: Findings) -> Imported:
    from core.formats.reading.book import read_book
    from core.formats.reading.workbook import zipped_sheets

    if data.startswith(_ZIP):
        return read_book(zipped_sheets(data), findings)
    from core.formats.reading.xls import xls_sheets

    return read_book(xls_sheets(data), findings)


def _contents(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise ReadError("This is a folder, not a file.")
        with path.open("rb") as file:
            start = file.read(4)
            limit = _MAX_WORKBOOK_BYTES if start == _ZIP else MAX_BYTES
            if path.stat().st_size <= limit and len(data := start + file.read(limit)) <= limit:
                return data
    except FileNotFoundError:
        raise ReadError("There is no such file.") from None
    except PermissionError:
        raise ReadError(
            "The file cannot be opened: another program holds it, or you may not read it."
        ) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise ReadError(f"The file cannot be opened: {cause}.") from None
    raise too_large(f"The file is too large: at most {limit // 2**20} MB are read.")
