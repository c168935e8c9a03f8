"""Remakes docs/screenshot.png and the user guide's pictures from the real window.

python docs/screenshots.py
"""

import os
import sys
import tempfile
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from PySide6.QtCore import QEventLoop, QLocale, QRect, QTimer
from PySide6.QtWidgets import QWidget

from core.basics.task import Column
from core.model.flow import Flow
from gui.charts.bars import Bars
from gui.files.files import REBALANCING_EXAMPLE
from gui.shell.app import create_application
from gui.shell.window import MainWindow
from gui.widgets import theme

ROOT = Path(__file__).resolve().parents[1]
GUIDE = ROOT / "resources" / "guide"


def settle(window: MainWindow) -> None:
    while True:
        loop = QEventLoop()
        QTimer.singleShot(400, loop.quit)
        loop.exec()
        if not window.runner.is_running and window.runner.forecaster.is_done:
            return


def take(window: MainWindow, part: QWidget, path: Path, size: tuple[int, int]) -> None:
    window.resize(*size)
    settle(window)
    # A search that has just ended leaves the layout to be done.
    settle(window)
    picture = window.grab(QRect(part.mapTo(window, part.rect().topLeft()), part.size()))
    if not picture.save(str(path), quality=0):
        raise OSError(f"cannot write {path}")
    print(path.relative_to(ROOT))


def take_all(window: MainWindow) -> None:
    document, editor, results = window.document, window.editor, window.results
    window.files.open_example()
    window.runner.start()
    take(window, window, ROOT / "docs" / "screenshot.png", (1280, 740))
    take(window, window, GUIDE / "window.png", (1090, 640))

    results.commands.what_if.trigger()
    take(window, results.tabs, GUIDE / "what-if.png", (1190, 560))

    window.splitter.setSizes([680, 600])
    editor.show_diagram()
    window.resize(1300, 540)
    settle(window)
    editor.diagram.fit_action.trigger()
    take(window, editor, GUIDE / "diagram.png", (1300, 540))

    editor.show_tasks()
    wrong = {("2", Column.TIME): "47 kg", ("5", Column.PREDECESSORS): "3; 44"}
    document.set_cells("Spoil", wrong)
    take(window, editor, GUIDE / "problems.png", (1300, 420))
    document.undo_stack.undo()

    window.files.open_example(REBALANCING_EXAMPLE)
    window.splitter.setSizes([500, 680])
    document.set_goal(replace(document.goal, max_moves=3))
    window.runner.start()
    settle(window)
    results.tabs.setCurrentWidget(results.compare)
    take(window, results, GUIDE / "today.png", (1195, 620))

    document.undo_stack.setIndex(0)
    window.files.open_example("lawn-mowers")
    window.runner.start()
    settle(window)
    results.on_screen.set_bars(Bars.WORST)
    results.on_screen.open_station(2)
    take(window, results.tabs, GUIDE / "station.png", (1195, 700))

    document.change("Vary", flow=Flow(variation=Decimal(10), buffers=(1,)))
    results.tabs.setCurrentWidget(results.output)
    take(window, results.tabs, GUIDE / "output.png", (1195, 640))

    document.undo_stack.setIndex(0)
    window.files.open_example("work-shorts")
    window.splitter.setSizes([440, 650])
    editor.tabs.setCurrentWidget(editor.team)
    editor.team.table.people.toggle([2, 7])
    window.runner.start()
    take(window, window, GUIDE / "team.png", (1090, 640))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["EVENLINE_HOME"] = folder
        create_application()
        QLocale.setDefault(QLocale("en_GB"))
        theme.apply(theme.ThemeChoice.LIGHT)
        window = MainWindow()
        window.showNormal()
        try:
            take_all(window)
        finally:
            window.discard_and_close()


if __name__ == "__main__":
    main()
