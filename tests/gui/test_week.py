"""An engineer's week in the real window, from the first import to the printout after an update."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from core.basics.task import Column
from core.model.editing import unplaced
from gui.solving.options_dialog import OptionsDialog
from tests.gui.report.test_report import flat, texts_of
from tests.gui.solving.test_options import add
from tests.updates import PLANTS, write_study


@pytest.fixture(params=["invented", "washer"])
def plant(request, tmp_path):
    """Provide a workbook, its revision, and the letters with which their ids begin."""
    if request.param == "invented":
        return write_study(tmp_path / "a.xlsx"), write_study(tmp_path / "b.xlsx", revised=True), "T"
    if not PLANTS.exists():
        pytest.skip("the shared inputs are absent")
    return PLANTS / "washer.xlsx", PLANTS / "washer-revised.xlsx", "WM"


def set_limits(user):
    user.choose("Balance", "Line options")
    dialog = user.window.findChild(OptionsDialog)
    add(dialog.fields["max_kinds"], "Side", "Side", "2")
    dialog.fields["peak"].setText("115")
    dialog.accept()


def drag_to_another_open_station(user):
    """Drag one task in the station table to a station in view, and return its id."""
    balance, table = user.document.balance, user.window.results.stations.table
    user.window.grab()
    task, station = next(
        (task, station)
        for task in balance.way
        for station in balance.open_stations(task)
        if station != balance.station_of[task]
    )
    start = dict(table.chips(balance.station_of[task] - 1))[task].center()
    end = table.visualRect(table.rows.index(station - 1, 0)).center()
    QTest.mousePress(table.viewport(), Qt.MouseButton.LeftButton, pos=start)
    QTest.mouseMove(table.viewport(), end)
    QTest.mouseRelease(table.viewport(), Qt.MouseButton.LeftButton, pos=end)
    assert user.document.balance.station_of[task] == station
    return task


def printed(user):
    pages = []
    user.will_answer(lambda preview: (pages.extend(texts_of(preview.printout)), preview.reject()))
    user.press("Ctrl+P")
    return flat(pages)


def test_a_week_loses_nothing(user, plant, tmp_path):
    workbook, revised, letters = plant
    gone, new = f"{letters}170", (f"{letters}295", f"{letters}645")
    user.will_choose(workbook)
    user.press("Ctrl+O")
    assert [demand for _, demand in user.document.options.mix] == [340, 240, 100]
    set_limits(user)
    user.document.set_cells("Edit", {(f"{letters}590", Column.TOGETHER_WITH): f"{letters}580"})
    user.document.set_parameters(replace(user.document.parameters, time_limit=0.5))
    assert not user.balance().violations
    user.choose("Balance", "Keep")
    dragged = drag_to_another_open_station(user)
    user.press("Ctrl+K")
    user.choose("Balance", "Keep")
    user.will_choose(tmp_path / "line.evenline")
    user.press("Ctrl+S")
    saved = user.document.project
    assert user.window.close() and dict(saved.scenario.options.pins).keys() == {dragged}

    user.start()
    user.will_choose(tmp_path / "line.evenline")
    user.press("Ctrl+O")
    assert user.document.project == saved
    user.will_choose(revised)
    user.will_answer(lambda dialog: dialog.update_button.click())
    user.choose("File", "Update from workbook")
    headline = user.window.notice.headline
    assert all(part in headline for part in ("5 tasks with new times", "2 new", "1 removed"))
    assert unplaced(user.document.balance) == new
    user.window.results.tray.button.click()
    text = " ".join(printed(user))

    project = user.document.project
    assert user.document.line.task(f"{letters}590").together_with == (f"{letters}580",)
    assert not unplaced(project.scenario.balance) and len(project.kept) == 2
    for old, now in zip(
        (saved.scenario, *saved.kept), (project.scenario, *project.kept), strict=True
    ):
        assert (old.name, old.goal, old.options) == (now.name, now.goal, now.options)
        assert now.balance.line.tasks == user.document.line.tasks
        lost = old.balance.station_of.items() - now.balance.station_of.items()
        assert [task for task, _ in lost] == [gone]
    assert "ST16" in text and user.document.line.task(new[0]).name in text
