"""Looks into a zipped workbook before calamine does.

Calamine takes memory for the whole rectangle that a sheet spans, and ends the process if there is
none. It also reads an error value such as #REF! as an empty cell, which would drop a link, and
takes the 0 that a script leaves in place of a formula's result for that result.
"""

import html
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree import ElementTree

from core.basics.message import Message
from core.formats.reading.cells.sheet import (
    MAX_BYTES,
    MAX_CELLS,
    MAX_ROWS,
    Block,
    cell_name,
    cell_position,
    check_size,
    too_large,
)
from core.formats.reading.interface import ReadError

_PICTURES = re.compile(r"(?:xl/(?:media|embeddings|pivotCache)|Pictures|Thumbnails)/")
# This matches the start of a cell that is not empty.
_CELL = rb"""<(?:\w+:)?c\s(?:[^<>]{0,200}?\s)??r\s*=\s*["']%b["'][^<>]*+(?<!/)>"""
# This matches the form that spreadsheets write, and is much quicker.
_USUAL_CELL = rb'<c r="%b"[^<>]*+(?<!/)>'
# A sheet is parsed only if these find an error, or a formula with no result or with 0.
_ERROR = re.compile(rb"""t\s*=\s*["']e["']""")
_NO_RESULT = rb"<(?:/(?:\w+:)?f|(?:\w+:)?f\b[^<>]*/)>(?!<(?:\w+:)?v>%b[^<])"
_TO_CALCULATE = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](?:1|true)""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)([\s/][^<>]*)?>")
_ODS_SPAN = re.compile(rb"""number-(rows|columns)-spanned\s*=\s*["']([0-9]{1,9})""")
_ODS_REPEAT = re.compile(rb"""number-(?:rows|columns)-repeated\s*=\s*["']\+?([0-9]+)""")


@dataclass(frozen=True)
class SheetScan:
    """Holds the extent of a sheet's filled cells, its errors, and an ods file's merged cells."""

    rows: int = 0
    columns: int = 0
    errors: tuple[tuple[str, str], ...] = ()
    merged: tuple[Block, ...] = ()


def inspect_archive(data: bytes) -> dict[str, SheetScan]:
    """Scan each sheet, by name. Refuse a workbook that is too large to open."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [item for item in archive.infolist() if not _PICTURES.match(item.filename)]
        size = sum(item.file_size for item in members)
        if size > MAX_BYTES:
            raise too_large(
                Message(
                    "The workbook is too large: it unpacks to {size:,.0f} MB, and at most "
                    "{most} MB are read. Copy the tasks to a new workbook.",
                    size=size / 2**20,
                    most=MAX_BYTES // 2**20,
                )
            )
        # A member that is larger than it claims fails its checksum here.
        files = {
            item.filename.replace("\\", "/").lower(): archive.open(item).read(item.file_size + 1)
            for item in members
        }
    if "xl/workbook.xml" in files:
        return _xlsx_parts(files)
    if b"opendocument.spreadsheet" in files.get("mimetype", b""):
        return _ods_parts(files["content.xml"])
    raise ReadError(
        Message("The file is not a workbook that Evenline reads. Save it as .xlsx or .csv.")
    )


def _xlsx_parts(files: dict[str, bytes]) -> dict[str, SheetScan]:
    claimed = re.search(rb'uniqueCount="([0-9]+)"', files.get("xl/sharedstrings.xml", b"")[:2000])
    if claimed and int(claimed[1]) > MAX_CELLS:
        raise too_large(
            Message("The workbook is too large: it claims {count:,} texts.", count=int(claimed[1]))
        )
    relations = ElementTree.fromstring(files["xl/_rels/workbook.xml.rels"])
    targets = {item.get("Id"): item.get("Target", "").lower() for item in relations}
    parts, is_stale = {}, bool(_TO_CALCULATE.search(files["xl/workbook.xml"]))
    for sheet in ElementTree.fromstring(files["xl/workbook.xml"]).iterfind(".//{*}sheet"):
        key = next(value for name, value in sheet.items() if name.endswith("}id"))
        if target := targets.get(key):
            path = "xl/" + target.removeprefix("/").removeprefix("xl/")
            parts[sheet.get("name", "")] = _xlsx_part(files[path], is_stale)
    return parts


def _xlsx_part(xml: bytes, is_stale: bool) -> SheetScan:
    rows = xml.count(b"</row>")
    if rows > MAX_ROWS and xml.count(b"</c>") > MAX_ROWS:
        return SheetScan(rows, 1)
    is_usual = xml.count(b"<c") == xml.count(b'<c r="') + xml.count(b"<col") and b":c " not in xml
    cell = _USUAL_CELL if is_usual else _CELL
    # Columns A to Z cannot make a sheet too large, unless it has 200,000 rows.
    letters = set(re.findall(cell % rb"([A-Za-z]{2,}+)[0-9]+", xml))
    columns = max((cell_position(name.decode() + "1")[1] + 1 for name in letters), default=1)
    digits = rb"[0-9]+" if letters else rb"[2-9][0-9]{5}|[0-9]{7,}"
    last = max(map(int, re.findall(cell % (rb"[A-Za-z]++(%b)" % digits), xml)), default=0)
    is_suspect = _ERROR.search(xml) or re.search(_NO_RESULT % (rb"(?!0<)" * is_stale), xml)
    texts = tuple(_without_values(xml, is_stale)) if is_suspect else ()
    last = max([last, *(cell_position(cell)[0] + 1 for cell, _ in texts)])
    return SheetScan(last, columns, texts)


def _without_values(xml: bytes, is_stale: bool) -> Iterator[tuple[str, str]]:
    """Yield each cell without a value, and a text for it. A stale workbook's 0 is no value."""
    row, column = 0, -1
    for event, element in ElementTree.iterparse(io.BytesIO(xml), ("start", "end")):
        tag = element.tag.rpartition("}")[2]
        if tag == "row" and event == "start":
            row, column = int(element.get("r", row + 1)), -1
        elif tag == "c" and event == "end":
            name = element.get("r") or cell_name(row - 1, column + 1)
            column = cell_position(name)[1]
            kind, value, formula = element.get("t"), *map(element.findtext, ("{*}v", "{*}f"))
            is_text = kind in ("str", "inlineStr")
            if kind == "e":
                yield name, value or "#ERROR"
            elif formula is not None and ((value == "0" and is_stale) or not (value or is_text)):
                yield name, f"={formula}"
            element.clear()


def _ods_parts(xml: bytes) -> dict[str, SheetScan]:
    """Scan an ods file. Calamine reads all its sheets at once, so all must be small enough."""
    parts: dict[str, SheetScan] = {}
    name = ""
    errors: list[tuple[str, str]] = []
    merged: list[Block] = []
    row = next_row = column = rows = columns = 0
    for tag in _ODS_TAG.finditer(xml):
        kind, attributes = tag[1], tag[2] or b""
        repeat = _ODS_REPEAT.search(attributes) if b"-repeated" in attributes else None
        count = int(repeat[1]) if repeat else 1
        if kind == b"table":
            parts[name] = SheetScan(errors=tuple(errors), merged=tuple(merged))
            named = re.search(rb'table:name="([^"]*)"', attributes)
            name, errors, merged = html.unescape(named[1].decode()) if named else "", [], []
            next_row = rows = columns = 0
        elif kind == b"table-row":
            row, next_row, column = next_row, next_row + count, 0
        else:
            if b'value-type="error"' in attributes:
                shown = re.match(rb"\s*<text:p>([^<]*)", xml[tag.end() : tag.end() + 60])
                errors.append((cell_name(row, column), shown[1].decode() if shown else "#ERROR"))
            if b"-spanned" in attributes:
                spans = {b"rows": b"1", b"columns": b"1"} | dict(_ODS_SPAN.findall(attributes))
                down, across = (int(span) - 1 for span in spans.values())
                merged.append((row, column, row + down, column + across))
            column += count
            if b"value" in attributes or b"formula" in attributes:
                rows, columns = max(rows, next_row), max(columns, column)
                check_size(name, rows, columns)
    return parts | {name: SheetScan(errors=tuple(errors), merged=tuple(merged))}
