import json
import os
import threading

import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from core import Balance
from core.basics.task import Column
from core.formats.project import load_project
from gui.files import recent
from gui.shell.errors import ErrorReporter, log_path
from gui.shell.menus import chosen_theme
from gui.widgets import theme
from tests.gui.harness import result_for

TABLE = "id,name,time (s),predecessors\n1,Saw,10.5,\n2,Drill,20,1\n3,Pack,30,2\n"


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "línea.csv"
    path.write_text(TABLE, "utf-8")
    return path


def give_balance(user):
    balance = Balance.of(user.document.line, {"1": 1, "2": 1, "3": 2})
    user.document.set_balance("Balance", balance, None)


def test_saving_takes_the_cell_being_typed_and_never_the_imported_file(user, table):
    user.will_choose(table)
    user.press("Ctrl+O")
    assert user.window.windowTitle().startswith("línea.csv")
    user.click_cell(0, Column.TIME)
    user.type("11")
    user.will_choose(table)
    user.press("Ctrl+S")
    project = table.with_name("línea.csv.evenline")
    assert table.read_text("utf-8") == TABLE
    assert load_project(project).draft.rows[0].time == "11"
    assert not user.window.isWindowModified()
    user.type("12\n")
    assert user.window.isWindowModified()
    user.press("Ctrl+S")
    assert load_project(project).draft.rows[0].time == "12"
    assert recent.paths() == [project, table]


def test_a_project_comes_back_whole_from_the_recent_files(user, table, tmp_path):
    user.window.files.open(table)
    give_balance(user)
    user.will_choose(tmp_path / "a & b")
    user.press("Ctrl+S")
    saved = user.window.files.project
    user.start()
    user.choose("File", "Open recent", "1")
    assert user.window.files.project == saved
    assert not user.document.is_stale


def test_closing_asks_about_unsaved_work_even_in_a_half_typed_cell(user, tmp_path):
    user.type("A")
    user.will_answer("Cancel", "Save", "Save", "OK", "Save")
    assert not user.window.close()
    user.will_choose("")
    assert not user.window.close()
    user.will_choose(tmp_path / "no such folder" / "x")
    assert not user.window.close()
    assert "not saved" in user.asked[-1]
    user.will_choose(tmp_path / "x")
    assert user.window.close()
    assert load_project(tmp_path / "x.evenline").draft.rows[0].name == "A"


def test_every_way_to_another_line_asks_first(user, table):
    user.type("A\n")
    user.will_answer("Cancel", "Cancel", "Cancel")
    user.press("Ctrl+N")
    user.choose("File", "Open example", "Cargo")
    user.window.files.open(table)
    assert user.cells("name") == ["A"]


@pytest.mark.parametrize("name", ["missing.csv", "damaged.evenline", "newer.evenline"])
def test_a_file_that_cannot_be_read_is_named_and_costs_nothing(user, tmp_path, name):
    (tmp_path / "damaged.evenline").write_text("{")
    (tmp_path / "newer.evenline").write_text(json.dumps({"format": "evenline", "version": 99}))
    user.type("A\n")
    user.will_answer("Don't save", "OK")
    assert not user.window.files.open(tmp_path / name)
    assert name in user.asked[-1]
    assert user.cells("name") == ["A"]
    assert user.window.isWindowModified()


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent:DeprecationWarning")
def test_a_dropped_file_opens_with_its_bad_cells_marked(user, table):
    table.write_text(TABLE.replace("30,2", "30,88"), "utf-8")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(table))])
    how = (
        Qt.DropAction.CopyAction,
        data,
        Qt.MouseButton.LeftButton,
        Qt.KeyboardModifier.NoModifier,
    )
    QApplication.sendEvent(user.window, QDragEnterEvent(QPoint(50, 200), *how))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(50, 200), *how))
    user.qtbot.waitUntil(lambda: user.cells("id") == ["1", "2", "3"])
    assert user.window.editor.problems.isVisible()


def test_what_was_skipped_is_said_without_a_box_and_the_preview_is_at_hand(user, table):
    table.write_text(f"Plant 2,,,\n\n{TABLE},Total,60.5,\n", "utf-8")
    user.window.files.open(table)
    assert user.window.notice.isVisible()
    assert user.window.notice.notes
    assert not user.asked
    user.will_answer(lambda dialog: dialog.accept())
    user.window.notice.button.click()
    assert user.cells("id") == ["1", "2", "3"]


def test_a_file_with_two_readings_is_not_opened_unasked(user, table):
    table.write_text("id;time A;time B;predecessors\n1;5;6;\n2;7;8;1\n", "utf-8")
    user.will_answer(lambda dialog: dialog.reject())
    assert not user.window.files.open(table)
    assert not user.document.draft.rows


def test_the_csv_format_is_chosen_once(user, table, tmp_path):
    user.window.files.open(table)
    user.choose("File", "Export", "CSV format", "Semicolons, decimal comma")
    user.start().files.open(table)
    user.will_choose(tmp_path / "out")
    user.choose("File", "Export", "Line as CSV")
    assert '1;Saw;"10,5";' in (tmp_path / "out.csv").read_text("utf-8")


@pytest.mark.parametrize(
    ("entry", "name", "start"),
    [("Balance as an Excel", "b.xlsx", b"PK"), ("Balance as PDF", "b.pdf", b"%PDF")],
)
def test_a_balance_that_is_out_of_date_is_exported_only_on_purpose(user, table, entry, name, start):
    user.window.files.open(table)
    assert not user.entry("File", "Export", entry).isEnabled()
    give_balance(user)
    user.document.set_cells("Edit", {("1", Column.TIME): "9 kg"})
    user.will_answer("Cancel", "Use it anyway")
    if name == "b.pdf":
        user.will_answer(lambda preview: preview.pdf_button.click())
    user.choose("File", "Export", entry)
    user.will_choose(table.with_name(name))
    user.choose("File", "Export", entry)
    assert table.with_name(name).read_bytes().startswith(start)


def test_an_export_replaces_neither_the_source_nor_a_file_that_was_not_named(user, table):
    user.window.files.open(table)
    give_balance(user)
    user.will_answer("OK", "Cancel")
    for chosen in (table, table.with_suffix("")):
        user.will_choose(chosen)
        user.choose("File", "Export", "Balance as CSV")
    assert table.read_text("utf-8") == TABLE


def test_the_layout_and_the_theme_are_remembered(user):
    user.window.splitter.setSizes([1, 10_000])
    user.choose("View", "Theme", "Dark")
    assert theme.is_dark()
    user.window.close()
    first = user.window
    second = user.start()
    assert chosen_theme() is theme.ThemeChoice.DARK
    assert second.splitter.saveState() == first.splitter.saveState()


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_is_logged_and_shown_once_and_the_work_saved(user, tmp_path, capsys):
    def fail():
        raise ZeroDivisionError("<b>boom")

    user.type("A\n")
    reporter = ErrorReporter()
    reporter.window = user.window
    reporter.install()
    try:
        user.will_answer("Save as…")
        user.will_choose(tmp_path / "rescued")
        for _ in range(2):
            thread = threading.Thread(target=fail)
            thread.start()
            thread.join()
            user.qtbot.wait(50)
    finally:
        reporter.uninstall()
    assert len(user.asked) == 1
    assert "ZeroDivisionError: <b>boom" in user.asked[0]
    assert log_path().read_text("utf-8").count("in fail") == 2
    assert os.path.exists(tmp_path / "rescued.evenline")


def test_a_file_with_no_tasks_says_so(user, table):
    table.write_text(TABLE.partition("\n")[0], "utf-8")
    user.window.files.open(table)
    assert user.window.notice.isVisible()
    assert "no tasks" in user.window.notice.label.text()


@pytest.mark.parametrize(
    ("answer", "on_screen", "on_disk"),
    [
        ("Keep both", "Mine", {"line": "Them", "line (2)": "Mine"}),
        ("Reload", "Them", {"line": "Them"}),
        ("Overwrite", "Mine", {"line": "Mine"}),
        ("Cancel", "Mine", {"line": "Them"}),
    ],
)
def test_a_colleagues_newer_save_is_noticed(user, tmp_path, answer, on_screen, on_disk):
    user.type("Ours\n")
    user.will_choose(path := tmp_path / "line.evenline")
    user.press("Ctrl+S", "Up")
    before = path.stat()
    path.write_bytes(path.read_bytes().replace(b"Ours", b"Them"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    user.type("Mine")
    user.will_answer(answer)
    user.press("Ctrl+S")
    assert user.cells("name") == [on_screen]
    assert {p.stem: load_project(p).draft.rows[0].name for p in tmp_path.iterdir()} == on_disk
    assert user.window.isWindowModified() == (answer == "Cancel")
    if answer != "Cancel":
        os.utime(user.window.files.origin.path)
        assert user.window.files.save()


def test_a_restart_offers_the_last_file(user, table):
    user.window.files.offer_last()
    assert user.window.notice.isHidden()
    user.window.files.open(table)
    user.start().files.offer_last()
    assert table.name in user.window.notice.label.text()
    user.window.notice.button.click()
    assert user.cells("id") == ["1", "2", "3"]


def test_another_window_takes_over_the_work_as_it_is(user, table):
    first = user.window.files
    first.open(table)
    user.type("A\n")
    user.start().files.take_over(first)
    assert (user.window.files.project, user.window.files.origin) == (first.project, first.origin)
    assert user.window.isWindowModified()


def test_trying_an_example_is_no_work_to_lose_but_a_drag_or_a_scenario_is(user):
    document, files = user.document, user.window.files
    files.open_example()
    balance = Balance.of(document.line, {task.id: 1 for task in document.line.tasks}, 2)
    document.open_result("Balance", result_for(balance, 1))
    assert not files.is_modified
    last = document.line.tasks[-1].id
    for change in (
        lambda: document.set_balance("Drag", balance.with_task_at(last, 2), document.result),
        lambda: document.set_pins("Pin", {last: 1}),
        lambda: document.change("Rate", hourly_rate=30),
        document.keep,
    ):
        change()
        user.will_answer("Cancel")
        assert not user.window.close()
        document.undo()
        assert not files.is_modified


@pytest.mark.parametrize(
    ("text", "said", "badge"),
    [
        (TABLE, "3 tasks, 2 links and 60.5 s", "info"),
        (TABLE.replace("20,1", "soon,1"), "3 tasks, 2 links and 40.5 s", "info"),
        (f"{TABLE},Total,70,\n", "own total is 70 s", "alert"),
        ("2\n5\n6\n1,2\n-1,-1\n", "2 tasks, 1 link and 11", "info"),
    ],
)
def test_every_import_says_what_to_check_and_can_be_read_differently(
    user, table, text, said, badge
):
    def in_hours(dialog):
        dialog.settings.changed.emit({"unit": "h"})
        dialog.accept()

    table.write_text(text, "utf-8")
    user.window.files.open(table)
    notice = user.window.notice
    assert (said in notice.headline, notice.badge) == (True, badge)
    user.will_answer(in_hours)
    notice.button.click()
    assert user.document.draft.unit == "h"


def test_the_mix_of_a_file_is_the_scenarios_and_is_saved_with_it(user, table, tmp_path):
    table.write_text("No.;Time (s);\n;Basic;Pro\nUnits a day;3;1\n1;10;20\n2;-;8\n", "utf-8")
    user.window.files.open(table)
    assert user.document.line.times == (12.5, 2)
    user.will_choose(tmp_path / "line")
    user.press("Ctrl+S")
    assert load_project(tmp_path / "line.evenline") == user.document.project
