"""Times an update of 10,000 tasks beside opening them, without the window.

Run as `python -m benchmarks.updating`. The files are invented, and written to a temporary folder.
"""

import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks.importing import HEADER, Rows, tasks, write_xlsx
from core import Balance
from core.formats.loading import Loaded, load
from core.formats.reading import ImportOptions, read_file
from core.formats.updating import read_like, source_of
from core.model.scenario import Project
from core.model.update import updated

COUNT = 10_000


def revisions(rows: list[tuple[int, str, float, str]]) -> Iterator[tuple[str, Rows]]:
    yield "1 in 100 times is new", [(n, name, t + (n % 100 == 0), p) for n, name, t, p in rows]
    yield "every time is new", [(n, name, t + 1, p) for n, name, t, p in rows]
    shifted = (
        (n + 1, name, t, " ".join(str(int(i) + 1) for i in p.split())) for n, name, t, p in rows
    )
    yield "a new first row shifts every id", [(1, "Unpack", 5, ""), *shifted]


def opened(path: Path) -> Loaded:
    loaded = load(path, ImportOptions())
    loaded.sound_line()
    return loaded


def update(project: Project, loaded: Loaded, path: Path) -> str:
    imported = read_like(project, partial(read_file, path), ImportOptions())
    return updated(project, loaded.checked, source_of(imported, path), lambda _: None).summary


def least_seconds(run: Callable[[], object]) -> float:
    def once() -> float:
        start = time.perf_counter()
        run()
        return time.perf_counter() - start

    return min(once() for _ in range(3))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        rows = tasks(COUNT, 2)
        path = write_xlsx(Path(folder, "line.xlsx"), [HEADER, *rows])
        print(f"{'opening':35} {least_seconds(partial(opened, path)):.2f} s")
        loaded = opened(path)
        balance = Balance.of(loaded.sound_line(), {str(n): n // 100 + 1 for n, *_ in rows})
        project = replace(
            loaded.project, scenario=replace(loaded.project.scenario, balance=balance)
        )
        for label, revised in revisions(rows):
            run = partial(update, project, loaded, write_xlsx(path, [HEADER, *revised]))
            print(f"{label:35} {least_seconds(run):.2f} s  {run()}", flush=True)


if __name__ == "__main__":
    main()
