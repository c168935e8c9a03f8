"""File > Update from workbook, and pasting a whole table over a line."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog

from core.basics.task import Column
from core.model.scenario import Project
from gui.editor.model import COLUMNS
from gui.editor.update_dialog import KEEP, TAKE
from tests.updates import table

OLD = "Task,Name,Time (s),Predecessors\nA,Base,10,\nB,Stem,20,A\nC,Cable,30,A\n"
NEW = OLD.replace("Stem,20", "Stem,26").replace("Cable,30", "Cable,33") + "E,Pack,5,C\n"


@pytest.fixture
def opened(user, tmp_path):
    (tmp_path / "old.csv").write_text(OLD)
    user.window.files.open(tmp_path / "old.csv")
    return user


def update_from(user, path, text, *answers):
    path.write_text(text)
    user.will_choose(path)
    user.will_answer(*answers)
    user.choose("File", "Update from workbook")


def confirm(dialog):
    dialog.update_button.click()


def tick(dialog, group, row, column):
    tree, before = dialog.tree, dialog.outcome
    item = tree.topLevelItem(group)
    tree.setCurrentItem(item if row is None else item.child(row), column)
    QTest.keyClick(tree, Qt.Key.Key_Space)
    QApplication.processEvents()
    assert dialog.outcome is not before


def test_one_undo_takes_it_all_back(opened, tmp_path):
    opened.document.set_pins("Pin", {"A": 1})
    before = opened.document.project
    update_from(opened, tmp_path / "new.csv", NEW, confirm)
    assert opened.cells("time") == ["10", "26", "33", "5"]
    assert opened.window.notice.headline == "2 tasks with new times and 1 new task."
    assert opened.document.options.pins == (("A", 1),)
    opened.press("Ctrl+Z")
    assert opened.document.project == before and opened.window.notice.isHidden()


def test_cancel_changes_nothing(opened, tmp_path):
    before = opened.document.project
    update_from(opened, tmp_path / "new.csv", NEW, lambda dialog: dialog.reject())
    assert opened.document.project is before


def test_a_conflict_must_be_answered_and_any_change_may_be_left_out(opened, tmp_path):
    opened.click_cell(1, "time")
    opened.type("22\n")
    could_update = []

    def choose(dialog):
        could_update.append(dialog.update_button.isEnabled())
        tick(dialog, 0, 0, TAKE)
        tick(dialog, 2, None, KEEP)
        confirm(dialog)

    update_from(opened, tmp_path / "new.csv", NEW, choose)
    assert opened.cells("time") == ["10", "26", "33"] and could_update == [False]


def test_another_line_is_refused(opened, tmp_path):
    update_from(opened, tmp_path / "new.csv", "Task,Time (s)\nX,1\nY,2\n", "OK")
    assert "is not an update" in opened.asked[-1] and opened.cells("id") == ["A", "B", "C"]


def test_the_workbook_is_proposed_after_its_folder_has_moved(user, tmp_path, monkeypatch):
    (folder := tmp_path / "here").mkdir()
    (folder / "old.csv").write_text(OLD)
    user.window.files.open(folder / "old.csv")
    user.will_choose(folder / "p.evenline")
    user.press("Ctrl+S")
    moved, proposed = folder.rename(tmp_path / "there"), []
    user.window.files.open(moved / "p.evenline")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *a: (proposed.append(a[2]), ""))
    user.choose("File", "Update from workbook")
    assert proposed == [str(moved / "old.csv")]


def test_a_pasted_table_is_merged_like_a_workbook(opened):
    opened.document.set_cells("Edit", {("A", Column.TIME): "11", ("B", Column.APART_FROM): "C"})
    opened.click_cell(0, "id")
    opened.will_answer("Update", confirm)
    opened.paste(NEW.replace(",", "\t"))
    assert opened.cells("time") == ["11", "26", "33", "5"] and opened.cells("apart_from")[1] == "C"
    assert opened.document.project.source.paths[0].name == "old.csv"


def test_a_pasted_table_of_another_line_replaces_it_only_if_the_user_says_so(opened):
    opened.click_cell(0, "id")
    for answer, ids in (("Cancel", ["A", "B", "C"]), ("Replace", ["X", "Y"])):
        opened.will_answer("Update", answer)
        opened.paste("Task\tTime (s)\nX\t1\nY\t2\n")
        assert opened.cells("id") == ids and "not an update" in opened.asked[-1]


def test_the_editor_shows_and_takes_the_names_of_stations(user):
    user.document.load(Project(table("A|a|1||1|2-3", "B|b|1||2", names=("ST01", "ST02"))))
    user.click_cell(0, "current_station")
    user.type("st02\n3\n")
    model, column = user.table.tasks, COLUMNS.index("current_station")
    assert user.cells("current_station") == ["2", "3"]
    assert [model.text(1, column), model.text(0, model.column_of(Column.ALLOWED_STATIONS))] == [
        "ST03",
        "ST02–ST03",
    ]
