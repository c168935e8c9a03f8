"""Times the reading of large files, and the refusal of those past the limits.

Run as `python -m benchmarks.importing`. The files are invented, and written to a temporary folder.
"""

import random
import tempfile
import time
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import xlsxwriter

from core.formats.reading import ReadError, read_file

HEADER = ("Task", "Description", "Time (s)", "Predecessors")
Rows = Sequence[Sequence[object]]


def tasks(count: int, links_each: int) -> list[tuple[int, str, float, str]]:
    rng = random.Random(1)
    befores = (rng.sample(range(1, n), min(links_each, n - 1)) for n in range(1, count + 1))
    return [
        (n, f"Fit part {n}", rng.randint(10, 900) / 10, " ".join(map(str, before)))
        for n, before in enumerate(befores, 1)
    ]


def write_csv(path: Path, rows: Rows) -> Path:
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows), "utf-8")
    return path


def write_xlsx(path: Path, *sheets: Rows) -> Path:
    with xlsxwriter.Workbook(path) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def files(folder: Path) -> Iterator[tuple[str, Path]]:
    csv, xlsx = folder / "line.csv", folder / "line.xlsx"
    for count in (1_000, 10_000):
        rows = tasks(count, 20)
        yield f"CSV, {count:,} tasks with 20 links each", write_csv(csv, [HEADER, *rows])
        yield f"xlsx, {count:,} tasks with 20 links each", write_xlsx(xlsx, [HEADER, *rows])
    pairs = [("From", "To"), *((int(other), row[0]) for row in rows for other in row[3].split())]
    without_links = [row[:3] for row in [HEADER, *rows]]
    yield "the same, as pairs on a second sheet", write_xlsx(xlsx, without_links, pairs)
    yield "CSV, two million rows", write_csv(csv, [HEADER, *[(7, "Fit", 5, "")] * 2_000_000])
    yield "xlsx, 200,000 tasks", write_xlsx(xlsx, [HEADER, *tasks(200_000, 1)])
    with xlsxwriter.Workbook(xlsx) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)
    yield "xlsx, a cell in the last row and column", xlsx
    with (
        zipfile.ZipFile(xlsx, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet2.xml", "w", force_zip64=True) as member,
    ):
        for _ in range(2048):
            member.write(bytes(2**20))
    yield "xlsx that unpacks to 2 GB", xlsx


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for label, path in files(Path(folder)):
            start = time.process_time()
            try:
                outcome = f"{len(read_file(path).draft.rows):,} tasks"
            except ReadError:
                outcome = "refused"
            print(f"{label:45} {outcome:14} {time.process_time() - start:.2f} s", flush=True)


if __name__ == "__main__":
    main()
