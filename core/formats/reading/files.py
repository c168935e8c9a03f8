"""Tells a file's format by its content, and hands it to that format's reader."""

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from core.basics.message import Message, message_of
from core.formats.paths import open_shared
from core.formats.reading.book import read_book
from core.formats.reading.cells.sheet import MAX_BYTES, Block, Sheet, too_large
from core.formats.reading.checks.answers import with_usable_answers
from core.formats.reading.interface import Imported, ImportOptions, ReadError
from core.formats.reading.log import ReadingLog, quoted
from core.formats.reading.recipe import recipe_text
from core.formats.reading.sources.decoding import decode
from core.formats.reading.sources.delimited import text_sheet
from core.formats.reading.sources.instances import is_alb, is_in2, read_alb, read_in2
from core.formats.reading.sources.workbook import zipped_sheets

# Pictures may make a workbook much larger than its cells.
_MAX_WORKBOOK_BYTES = 4 * MAX_BYTES
_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def from_file(path: Path, options: ImportOptions) -> Imported:
    data = contents(path)
    sheets = workbook_sheets(data)

    def read(log: ReadingLog, link_sheets: list[Sheet]) -> Imported:
        if sheets is not None:
            return read_book(sheets, link_sheets, log)
        text, log.detected["encoding"] = decode(data, log)
        return _from_text(text, link_sheets, log, path.suffix.lower())

    return _read(read, options, path.parent)


def from_paste(text: str, options: ImportOptions, merged: Sequence[Block]) -> Imported:
    return _read(lambda log, links: _from_text(text, links, log, "", merged), options)


def _read(
    read: Callable[[ReadingLog, list[Sheet]], Imported],
    options: ImportOptions,
    folder: Path = Path(),
) -> Imported:
    link_sheets = _link_sheets(Path(options.links_file), folder) if options.links_file else []
    return with_usable_answers(lambda answered: read(ReadingLog(answered), link_sheets), options)


def _link_sheets(path: Path, folder: Path) -> list[Sheet]:
    """Open a second file. Options such as the separator apply only to the first."""
    log = ReadingLog(ImportOptions())
    try:
        data = contents(path if os.path.exists(path) else folder / path)
        sheets = workbook_sheets(data) or [text_sheet(decode(data, log)[0], log)]
    except ReadError as error:
        file, cause = quoted(path.name), message_of(error)
        raise ReadError(Message("The links file {file}: {cause}", file=file, cause=cause)) from None
    return [replace(s, name=f"[{path.name}]{s.name}" if s.name else path.name) for s in sheets]


def workbook_sheets(data: bytes) -> list[Sheet] | None:
    """Return the sheets of a workbook, or None for a text."""
    if data.startswith(b"%PDF"):
        raise ReadError(Message("A PDF cannot be imported. Copy its table and paste it."))
    if data.startswith(_XLS):
        from core.formats.reading.sources.xls import xls_sheets

        return xls_sheets(data)
    return zipped_sheets(data) if data.startswith(_ZIP) else None


def _from_text(
    text: str, link_sheets: list[Sheet], log: ReadingLog, suffix: str, merged: Sequence[Block] = ()
) -> Imported:
    start = text[:2000].lstrip("\ufeff \t\r\n").lower()
    if is_alb(text) or suffix == ".alb":
        imported = read_alb(text)
    elif suffix == ".in2" or is_in2(text):
        imported = read_in2(text)
    elif start.startswith(("<?xml", "<html", "<!doctype", "<table")):
        raise ReadError(
            Message("The file is a web page or XML. Open it in a spreadsheet and save it as .xlsx.")
        )
    elif re.match(r'\{\s*"[^"\n]*"\s*:', start):
        raise ReadError(
            Message("The file is JSON. If it is a project, its name must end in .evenline.")
        )
    else:
        sheet = replace(text_sheet(text, log), merged=lambda: merged)
        return read_book([sheet], link_sheets, log)
    if link_sheets:
        raise ReadError(Message("This format holds its own links, and takes no links file."))
    draft, recipe = replace(imported.draft, unit=log.options.unit), recipe_text(log.options)
    return replace(imported, draft=draft, options=log.settled, given=log.options, recipe=recipe)


def contents(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise ReadError(Message("This is a folder, not a file."))
        with open_shared(path) as file:
            start = file.read(4)
            limit = _MAX_WORKBOOK_BYTES if start == _ZIP else MAX_BYTES
            if path.stat().st_size <= limit and len(data := start + file.read(limit)) <= limit:
                return data
    except FileNotFoundError:
        raise ReadError(Message("There is no such file.")) from None
    except PermissionError:
        raise ReadError(
            Message("The file cannot be opened: another program holds it, or you may not read it.")
        ) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise ReadError(Message("The file cannot be opened: {cause}.", cause=cause)) from None
    raise too_large(
        Message("The file is too large: at most {size} MB are read.", size=limit // 2**20)
    )
