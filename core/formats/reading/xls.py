"""Workbooks of Excel 97 to 2003.

These have no checksum, and a damaged one can make calamine end the process or loop for ever. So it
reads them in a process of its own.
"""

import contextlib
import multiprocessing
import os
import sys
from functools import partial
from typing import Any

from core.formats.reading.model import ReadError
from core.formats.reading.sheet import Sheet
from core.formats.reading.workbook import (
    DAMAGED,
    PROTECTED,
    as_source,
    open_workbook,
    sheet_values,
    translated_errors,
    worksheets,
)

_PATIENCE_SECONDS = 30
_MEMORY_BYTES = 2**30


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
    return [Sheet(as_source(partial(list, rows)), name, hidden) for name, hidden, rows in answer]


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
            sheets = [(name, hidden, sheet_values(book, name)) for name, hidden in worksheets(book)]
        pipe.send(sheets)
    except ReadError as error:
        pipe.send(str(error))
