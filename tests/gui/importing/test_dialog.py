import pytest
import xlsxwriter
from PySide6.QtCore import QEvent, QPointF, Qt, QTimer
from PySide6.QtGui import QAction, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog

from core.basics import languages
from core.formats.reading import ImportOptions, Role, read_file
from gui.importing.dialog import ImportDialog, ask_import
from gui.shell import language
from tests.pseudo import PSEUDO
from tests.reading import workbook_bytes

TITLED = "Chair line\n\nid;name;time (s);predecessors\nA;Fit <b>base;12;\nB;Café;x;A\n"


def reader(path):
    return lambda options: read_file(path, options)


def choose(box, value):
    box.setCurrentIndex(box.findData(value))
    box.activated.emit(box.currentIndex())


def cells(table):
    rows, columns = range(table.rowCount()), range(table.columnCount())
    return [[table.item(row, column).text() for column in columns] for row in rows]


@pytest.fixture
def dialog_for(qtbot, tmp_path):
    def make(source):
        if isinstance(source, str):
            (tmp_path / "line.csv").write_text(source, encoding="utf-8")
            source = tmp_path / "line.csv"
        dialog = ImportDialog(None, reader(source), read_file(source))
        qtbot.addWidget(dialog)
        dialog.show()
        return dialog

    return make


@pytest.fixture
def two_sheets(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "lines.xlsx") as book:
        for name, top, unit, ids in (("R&D", 0, "s", "AB"), ("Line 2", 2, "min", "XYZ")):
            sheet = book.add_worksheet(name)
            sheet.write_row(top, 0, ["id", f"time ({unit})", "predecessors"])
            for row, task in enumerate(ids, 1):
                sheet.write_row(top + row, 0, [task, 5, ids[0] if row > 1 else ""])
    return tmp_path / "lines.xlsx"


def test_it_shows_what_is_read_what_is_skipped_and_what_is_wrong(dialog_for):
    dialog = dialog_for(TITLED)
    assert cells(dialog.task_table) == [["A", "Fit <b>base", "12", ""], ["B", "Café", "! x", "A"]]
    assert [dialog.file_table.item(row, 0).font().strikeOut() for row in (1, 3, 4)] == [1, 0, 0]
    assert "Row 5, task B, column time" in dialog.notes.toPlainText()
    assert "2 tasks, 1 link and 12 s" in dialog.summary.text()
    assert dialog.import_button.isEnabled()
    assert not dialog.settings.boxes["sheet"].isVisible()


def test_a_question_must_be_answered_and_the_answer_can_be_changed(dialog_for, two_sheets):
    dialog = dialog_for(two_sheets)
    assert not dialog.import_button.isEnabled()
    for label, ids in (("Line 2", "XYZ"), ("R&&D", "AB")):
        next(each for each in dialog.questions.choices() if label in each.text()).click()
        assert [row[0] for row in cells(dialog.task_table)] == list(ids)
        assert dialog.import_button.isEnabled()


def test_another_setting_does_not_answer_a_question(dialog_for, two_sheets):
    dialog = dialog_for(two_sheets)
    choose(dialog.settings.boxes["unit"], "h")
    assert not dialog.import_button.isEnabled()


def test_another_sheet_is_detected_afresh(dialog_for, two_sheets):
    dialog = dialog_for(two_sheets)
    choose(dialog.settings.boxes["sheet"], "R&D")
    choose(dialog.file_table.boxes[2], Role.IGNORE.value)
    choose(dialog.settings.boxes["sheet"], "Line 2")
    assert (dialog.settings.header_row.value(), dialog.imported.draft.unit) == (3, "min")
    assert dialog.imported.draft.rows[1].predecessors == "X"


def test_a_role_moves_to_the_chosen_column(dialog_for):
    dialog = dialog_for("id,time,spare,predecessors\nA,1,7,\nB,2,8,A\n")
    choose(dialog.file_table.boxes[2], Role.TIME.value)
    assert [row.time for row in dialog.imported.draft.rows] == ["7", "8"]
    assert dialog.imported.draft.extra_columns == ("time",)


def test_reading_a_file_differently_keeps_the_earlier_answers(qtbot, two_sheets):
    read = reader(two_sheets)
    dialog = ImportDialog(None, read, read(ImportOptions(sheet="Line 2")))
    qtbot.addWidget(dialog)
    choose(dialog.file_table.boxes[2], Role.IGNORE.value)
    assert [row.id for row in dialog.imported.draft.rows] == ["X", "Y", "Z"]
    assert dialog.import_button.isEnabled()


def test_encoding_and_header_row_can_be_set(dialog_for):
    dialog = dialog_for(TITLED)
    choose(dialog.settings.boxes["encoding"], "cp1252")
    assert dialog.imported.draft.rows[1].name == "CafÃ©"
    dialog.settings.header_row.setValue(4)
    assert dialog.imported.options.header_row == 4
    assert 4 not in dialog.imported.row_numbers


def test_a_setting_that_fails_is_explained_and_can_be_taken_back(dialog_for, tmp_path):
    (tmp_path / "old.csv").write_bytes(TITLED.encode("cp1252"))
    dialog = dialog_for(tmp_path / "old.csv")
    choose(dialog.settings.boxes["encoding"], "utf-8")
    assert "not valid utf-8" in dialog.summary.text()
    dialog.accept()
    assert dialog.isVisible()
    choose(dialog.settings.boxes["encoding"], "cp1252")
    assert dialog.import_button.isEnabled()
    assert len(cells(dialog.task_table)) == 2


def test_it_fits_a_small_screen(dialog_for, two_sheets):
    for source in (two_sheets, TITLED):
        size = dialog_for(source).minimumSizeHint()
        assert size.width() <= 900 and size.height() <= 460


def test_the_keyboard_answers_and_imports_or_cancels(two_sheets):
    def press(*keys):
        for key in keys:
            QTest.keyClick(QApplication.activeModalWidget().focusWidget(), key)

    read = reader(two_sheets)
    QTimer.singleShot(0, lambda: press(Qt.Key.Key_Return, Qt.Key.Key_Space, Qt.Key.Key_Return))
    settled = ask_import(None, read, read(ImportOptions()))
    assert not settled.questions
    assert settled.draft == read(ImportOptions()).draft
    QTimer.singleShot(0, lambda: press(Qt.Key.Key_Escape))
    assert ask_import(None, read, read(ImportOptions())) is None


def test_columns_are_added_up_and_one_can_be_the_time_again(dialog_for):
    dialog = dialog_for("id,time,walk,predecessors\nA,1,7,\nB,2,8,A\n")
    boxes = dialog.file_table.boxes
    choose(boxes[2], Role.PART.value)
    assert dialog.imported.checked.times == (8, 10)
    assert [box.currentText() for box in boxes[1:3]] == ["Part of the time"] * 2
    choose(boxes[2], Role.TIME.value)
    assert dialog.imported.checked.times == (7, 8)


def test_columns_become_models_with_equal_demands_and_a_note(dialog_for):
    dialog = dialog_for("id,time,red,blue,predecessors\nA,4,x,x,\nB,2,,x,A\n")
    for box in dialog.file_table.boxes[2:4]:
        choose(box, Role.MODEL.value)
    assert dialog.imported.mix == (("red", 1), ("blue", 1))
    assert dialog.imported.checked.times == (4, 1)
    assert "demand" in dialog.notes.toPlainText()


def test_the_links_can_come_from_another_file(dialog_for, tmp_path, monkeypatch):
    (tmp_path / "links.csv").write_text("from,to\nA,B\nA,C\n")
    paths = ["", str(tmp_path / "links.csv")]
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (paths.pop(0), ""))
    dialog = dialog_for("id,time\nA,1\nB,2\nC,3\n")
    box = dialog.settings.boxes["links_sheet"]
    for choice, shown, links in (
        ("?", "This table", 0),
        ("?", "links.csv", 2),
        ("", "This table", 0),
    ):
        choose(box, choice)
        assert (box.currentText(), dialog.imported.checked.line.link_count) == (shown, links)


def test_every_column_of_a_rule_is_among_the_roles(dialog_for):
    dialog = dialog_for(TITLED)
    box = dialog.file_table.boxes[0]
    assert {box.itemData(i) for i in range(box.count())} == set(Role.of_columns())


def test_it_fits_with_longer_words_and_every_setting(dialog_for):
    language.apply(PSEUDO)
    try:
        dialog = dialog_for("id;time;A;B;C\nA;1:30;;x;\nB;2,5;;;x\nC;3;;;\n")
        QApplication.processEvents()
        assert sum(field.isVisible() for field in dialog.settings.fields()) >= 7
        size = dialog.minimumSizeHint()
        assert size.width() <= 900 and size.height() <= 460
    finally:
        language.apply(languages.language("en"))


def drag(table, first, last, modifier=Qt.KeyboardModifier.NoModifier):
    """Select the cells from one to the other with the mouse. Rows count from 1."""
    start, end = (table.visualItemRect(table.item(*cell)).center() for cell in (first, last))
    QTest.mousePress(table.viewport(), Qt.MouseButton.LeftButton, modifier, start)
    place, button = QPointF(end), Qt.MouseButton.LeftButton
    move = QMouseEvent(
        QEvent.Type.MouseMove, place, place, Qt.MouseButton.NoButton, button, modifier
    )
    QApplication.sendEvent(table.viewport(), move)
    QTest.mouseRelease(table.viewport(), button, modifier, end)


def say(dialog, text):
    next(each for each in dialog.pointing.findChildren(QAction) if each.text() == text).trigger()


def test_cells_are_pointed_at_and_rows_left_out(dialog_for):
    dialog = dialog_for(
        "Cut,,Sew,\nWhat,a,Which,b\nSaw it,4,Hem it,7\nSand it,5,Tack it,8\nAll,9,Iron,2\n"
    )
    table, more = dialog.file_table, Qt.KeyboardModifier.ControlModifier
    drag(table, (3, 1), (4, 1))
    drag(table, (3, 3), (5, 3), more)
    say(dialog, "Time")
    drag(table, (1, 0), (1, 0))
    drag(table, (1, 2), (1, 2), more)
    say(dialog, "Current station")
    draft = dialog.imported.draft
    assert [row.name for row in draft.rows] == ["Saw it", "Sand it", "Hem it", "Tack it", "Iron"]
    assert [row.current_station for row in draft.rows] == list("11222")
    assert (draft.station_names, dialog.import_button.isEnabled()) == (("Cut", "Sew"), True)
    assert [table.item(5, column).font().strikeOut() for column in (1, 3)] == [True, False]
    drag(table, (4, 2), (4, 3))
    say(dialog, "To be left out")
    assert dialog.imported.checked.times == (4, 5, 7, 2)
    table.selectRow(3)
    say(dialog, "To be left out")
    assert dialog.imported.checked.times == (5, 2)
    table.selectRow(3)
    say(dialog, "Rows of tasks")
    assert dialog.imported.checked.times == (4, 5, 7, 2)
    say(dialog, "Start again")
    assert dialog.imported.given == ImportOptions()


def test_another_list_of_demands_is_chosen(dialog_for, tmp_path):
    tasks = [["Id", "Task", "City (s)", "Tour (s)"], [1, "Saw it", 4, 6], [2, "Pack it", 5, 9]]
    plan = [["Model", "Demand", "Next year"], ["City", 3, 1], ["Tour", 1, 4]]
    (tmp_path / "line.xlsx").write_bytes(workbook_bytes({"Line": tasks, "Plan": plan}))
    dialog = dialog_for(tmp_path / "line.xlsx")
    box = dialog.settings.boxes["ranges"]
    for text, mix in (("Next year", {"City": 1, "Tour": 4}), ("Demand", {"City": 3, "Tour": 1})):
        box.setCurrentText(text)
        box.activated.emit(box.currentIndex())
        assert (box.isVisible(), box.currentText(), dict(dialog.imported.mix)) == (True, text, mix)
    plain = dialog_for(TITLED)
    assert not plain.settings.boxes["ranges"].isVisible()


def test_links_are_pointed_at(dialog_for):
    dialog = dialog_for("Id,Time,Od,Do\nA,4,A,B\nB,5,B,C\nC,6,,\n")
    drag(dialog.file_table, (1, 2), (3, 3))
    say(dialog, "A list or a matrix of links")
    assert [row.predecessors for row in dialog.imported.draft.rows] == ["", "A", "B"]
    assert not dialog.file_table.item(2, 3).font().strikeOut()


def test_rows_of_tables_side_by_side_are_left_out_as_the_file_has_them(dialog_for):
    dialog = dialog_for("Task,Time,,Task,Time\nSaw it,4,,Hem it,7\nSand it,5,,Tack it,8\n")
    say(dialog, "Start again")
    dialog.file_table.selectRow(2)
    say(dialog, "To be left out")
    assert dialog.imported.checked.times == (5, 8)
