"""Reads the workbooks of Excel 97 to 2003.

These have no checksum, and a damaged one can make calamine end the process or loop for ever. So it
reads them in a process of its own.
"""

import contextlib
import multiprocessing
import os
import re
import struct
import sys
from typing import Any

from core.basics.message import message_of
from core.formats.reading.cells.sheet import NoValue, Sheet
from core.formats.reading.interface import ReadError
from core.formats.reading.sources.workbook import (
    DAMAGED,
    PROTECTED,
    as_source,
    merged_in,
    open_workbook,
    parse_sheet,
    translated_errors,
    values_of,
    worksheets,
)

_PATIENCE_SECONDS = 30
_MEMORY_BYTES = 2**30
# These match the BIFF8 record BOF of a worksheet, and Formula and BoolErr with an error value.
_SHEET_START = b"\x09\x08\x10\x00\x00\x06\x10\x00"
_ERROR_RECORDS = (
    rb"\x06\x00..(...\x00)..\x02\x00(.)...\xff\xff",
    rb"\x05\x02\x08\x00(....)..(.)\x01",
)
_ERRORS = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}


def xls_sheets(data: bytes) -> list[Sheet]:
    # A protected xlsx file is wrapped in the container of the xls format.
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise ReadError(PROTECTED)
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    child = context.Process(target=_serve, args=(theirs,), daemon=True)
    child.start()
    theirs.close()
    try:
        ours.send_bytes(data)
        answer = ours.recv() if ours.poll(_PATIENCE_SECONDS) else DAMAGED
    except (EOFError, OSError):
        answer = DAMAGED
    finally:
        child.kill()
        child.join()
        ours.close()
    if isinstance(answer, str):
        raise ReadError(answer)
    parts = data.split(_SHEET_START)[1:]
    parts = parts if len(parts) == len(answer) else []
    for (_, _, rows, _), part in zip(answer, parts, strict=False):
        _restore_errors(rows, part)
    return [
        Sheet(as_source(rows), name, hidden, merged=merged.copy)
        for name, hidden, rows, merged in answer
    ]


def _restore_errors(rows: list[list[Any]], records: bytes) -> None:
    """Put back the error values, which calamine reads as empty cells."""
    for pattern in _ERROR_RECORDS:
        for place, code in re.findall(pattern, records, re.DOTALL):
            row, column = struct.unpack("<HH", place)
            if row < len(rows) and rows[row][column : column + 1] == [""] and code[0] in _ERRORS:
                rows[row][column] = NoValue(_ERRORS[code[0]])


def _serve(pipe: Any) -> None:
    """Answer a workbook's bytes with its sheets, or with a message."""
    data = pipe.recv_bytes()
    with contextlib.suppress(OSError):
        # Calamine prints its panics.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_BYTES, _MEMORY_BYTES))
    try:
        with translated_errors():
            book = open_workbook(data)
            sheets = [
                (name, hidden, values_of(sheet := parse_sheet(book, name)), merged_in(sheet))
                for name, hidden in worksheets(book)
            ]
        pipe.send(sheets)
    except ReadError as error:
        pipe.send(message_of(error))
