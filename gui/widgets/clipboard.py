"""Copies and pastes tables and pictures in the formats that spreadsheets use."""

import csv
import html
import io
from collections.abc import Iterable, Sequence
from decimal import Decimal

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication, QImage, QPixmap

from core.formats.guard import guarded
from gui.widgets.theme import decimal_mark, time_text

CopiedCell = str | int | float | Decimal | None

# This is Qt's name for Excel's clipboard format on Windows.
EXCEL_XML = 'application/x-qt-windows-mime;value="XML Spreadsheet"'
_OWN = "application/x-evenline-cells"
# These attributes mark an HTML cell as text, for Excel and for LibreOffice.
_AS_TEXT = """ style='mso-number-format:"\\@"' sdnum="1033;0;@\""""


def copy_table(
    rows: Iterable[Sequence[CopiedCell]], own: Iterable[Sequence[CopiedCell]] | None = None
) -> None:
    """Copy cells so that a spreadsheet takes numbers as numbers, and each `str` as text.

    If `own` is given, Evenline pastes those cells instead.
    """
    rows = list(rows)
    body = "".join(f"<tr>{''.join(map(_html_cell, row))}</tr>" for row in rows)
    data = QMimeData()
    data.setText(as_text(rows))
    if own is not None:
        data.setData(_OWN, f"{as_text(own)}\0".encode(errors="replace"))
    data.setHtml(
        '<html><head><meta http-equiv="content-type" content="text/html; charset=utf-8"></head>'
        f"<body><table>{body}</table></body></html>"
    )
    QGuiApplication.clipboard().setMimeData(data)


def copy_image(image: QImage | QPixmap) -> None:
    QGuiApplication.clipboard().setImage(image.toImage() if isinstance(image, QPixmap) else image)


def copied_forms() -> tuple[str, bytes, str]:
    """Return the clipboard's text, Excel's XML and HTML. Each may be empty."""
    if (data := QGuiApplication.clipboard().mimeData()) is None:
        return "", b"", ""
    if own := _bytes(data, _OWN):
        return own.decode(errors="replace"), b"", ""
    xml = _bytes(data, EXCEL_XML)
    return data.text(), xml, "" if xml else data.html()


def as_text(rows: Iterable[Sequence[CopiedCell]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in rows:
        cells = [guarded(cell) if isinstance(cell, str) else _number(cell) for cell in row]
        writer.writerow(cells if cells != [""] else [])
    return text.getvalue()


def _bytes(data: QMimeData, form: str) -> bytes:
    """Return a format's data up to the first null, since Windows adds unused memory."""
    return bytes(data.data(form).data()).partition(b"\0")[0]


def _number(cell: int | float | Decimal | None) -> str:
    if isinstance(cell, Decimal):
        return time_text(cell)
    return "" if cell is None else str(cell).replace(".", decimal_mark())


def _html_cell(cell: CopiedCell) -> str:
    if cell is None or cell == "":
        return "<td></td>"
    if isinstance(cell, str):
        text = html.escape(cell).replace("\n", '<br style="mso-data-placement:same-cell">')
        return f"<td{_AS_TEXT}>{text}</td>"
    return f'<td sdval="{cell}" sdnum="1033;" x:num="{cell}">{_number(cell)}</td>'
