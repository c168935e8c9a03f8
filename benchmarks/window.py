"""How long the window takes to open a line, to show an edit, and to stop a search.

    python benchmarks/window.py [TASKS[:LINKS] ...]

The lines are random. Each figure runs until the window has been repainted, and is the median of
several tries, in processor time and in wall time. Set QT_QPA_PLATFORM=offscreen for no display.
"""

import gc
import os
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from core import Balance, Goal
from core.basics.limits import MAX_TASKS
from core.solver import prepare
from gui.shell.app import create_application
from gui.shell.window import MainWindow


def write_line(path: Path, tasks: int, links: int) -> None:
    rng = random.Random(tasks)
    rows = ["id,name,time (s),predecessors"]
    for number in range(1, tasks + 1):
        near = range(max(1, number - 60), number)
        before = rng.sample(near, min(len(near), rng.randint(0, 2 * links // tasks)))
        seconds = rng.randint(10, 999) / 10
        rows.append(f"{number},Task {number},{seconds},{';'.join(map(str, before))}")
    path.write_text("\n".join(rows), "utf-8")


def report(
    what: str,
    step: Callable[[int], object],
    tries: int,
    is_ready: Callable[[], bool] = lambda: True,
) -> None:
    """Time the step. `is_ready` prepares each try, and may call the measurement off."""
    spent = []
    for number in range(tries):
        if not is_ready():
            return
        start = time.process_time(), time.perf_counter()
        step(number)
        for _ in range(3):
            QApplication.processEvents()
        spent.append((time.process_time() - start[0], time.perf_counter() - start[1]))
    processor, wall = (1000 * statistics.median(times) for times in zip(*spent, strict=True))
    print(f"  {what:<34}{processor:8.0f} ms processor{wall:8.0f} ms wall", flush=True)


def report_stop(window: MainWindow, stations: int) -> None:
    runner, loop, start = window.runner, QEventLoop(), window.document.balance

    def stop(_: int) -> None:
        runner.finished.connect(loop.quit)
        runner.stop()
        loop.exec()

    def is_searching() -> bool:
        window.document.set_balance("Balance", start, None)
        runner.start()
        QTimer.singleShot(550, loop.quit)
        loop.exec()
        return runner.is_running

    prepare()
    window.document.set_goal(Goal(stations=stations))
    report(f"stop, {stations:,} stations", stop, 5, is_searching)


def measure(window: MainWindow, path: Path) -> None:
    document, editor, model = window.document, window.editor, window.editor.table.tasks

    def open_file(_: int) -> None:
        window.files.new()
        window.files.open(path)

    def type_in(column: int, text: Callable[[int], str]) -> Callable[[int], object]:
        return lambda number: model.setData(model.index(10 + number, column), text(number))

    editor.show_diagram()
    report("open, diagram shown", open_file, 5)
    print(f"  ({document.line.link_count:,} links)")
    report("link two tasks in the diagram", lambda n: document.link(str(n + 1), str(n + 90)), 5)
    end = len(document.draft.rows)
    if end + 5 <= MAX_TASKS:
        report(
            "add a task, diagram shown", lambda n: model.setData(model.index(end + n, 2), "5"), 5
        )
    editor.show_tasks()
    QApplication.processEvents()
    report("edit a time", type_in(2, lambda n: f"{n}.25"), 9)
    report("edit predecessors", type_in(3, lambda n: "1; 2; 3"), 9)
    report("rename a task", type_in(0, lambda n: f"Op {n}"), 9)
    report("undo", lambda _: document.undo_stack.undo(), 9)
    line = document.line
    spread = {task.id: 1 + row // 20 for row, task in enumerate(line.tasks)}
    document.set_balance("Balance", Balance.of(line, spread), None)
    QApplication.processEvents()
    report("edit a time, a balance shown", type_in(2, lambda n: f"{n}.5"), 9)
    report("select all", lambda n: editor.table.selectAll(), 1)
    editor.table.go_to(0, 0)
    report("autosave", lambda _: window.recovery.save_now(), 3)
    for tasks_each in (16, 3):
        report_stop(window, len(line.tasks) // tasks_each)
    document.undo_stack.setIndex(0)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["EVENLINE_HOME"] = folder
        create_application()
        window = MainWindow()
        window.showNormal()
        window.resize(1366, 700)
        gc.freeze()
        for size in sys.argv[1:] or ["1000", "10000", "10000:200000"]:
            tasks, _, links = size.partition(":")
            print(f"{int(tasks):,} tasks")
            write_line(path := Path(folder) / "line.csv", int(tasks), int(links or 2 * int(tasks)))
            measure(window, path)
        window.discard_and_close()


if __name__ == "__main__":
    main()
