import random
from decimal import Decimal

import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core import Goal
from core.basics.task import Column
from core.formats.copied import table_in
from core.model.draft import check
from gui.editor.model import COLUMNS
from gui.widgets import theme
from gui.widgets.clipboard import copy_table

SHIFT = Qt.KeyboardModifier.ShiftModifier
THREE = ("1|Fit seat|10", "2|Fit armrests|20|1", "3|Pack|30|2")


def cursor(user):
    return user.table.currentIndex().row(), user.table.currentIndex().column()


def headers(user):
    model = user.table.model()
    return [model.heading(c) for c in user.table.shown_columns()]


def choose_unit(user, unit):
    box = user.window.editor.unit
    box.activated.emit(box.findData(unit))


def test_a_line_is_typed_in_without_the_mouse(user):
    user.press("Backtab")
    user.type("A\tSaw\t12,5\n\tDrill\t1:30\tA\t\tPaint\t1,5 min\tA, B\n")
    tasks = [(t.id, t.name, t.time, t.predecessors) for t in user.document.line.tasks]
    assert tasks == [
        ("A", "Saw", Decimal("12.5"), ()),
        ("B", "Drill", 90, ("A",)),
        ("C", "Paint", 90, ("A", "B")),
    ]
    assert cursor(user) == (3, 0)
    assert user.table.model().rowCount() == 4
    assert user.table.model().index(1, 2).data() == "90"
    assert "Total work 192.5 s" in user.window.totals.text()
    assert "Longest task 90 s (B Drill)" in user.window.totals.text()


def test_escape_leaves_the_cell_as_it_was_and_arrows_commit(user):
    user.load(*THREE)
    user.click_cell(0, Column.TIME)
    user.type("99")
    user.press("Esc", "F2")
    user.type("5")
    user.press("Down")
    user.type("7")
    user.press("Right")
    assert user.cells("time") == ["105", "7", "30"]
    assert cursor(user) == (1, 3)


def test_times_show_with_the_users_decimal_mark(user):
    QLocale.setDefault(QLocale("de_DE"))
    user.load("1||12.5")
    user.click_cell(0, Column.TIME)
    user.press("Ctrl+C", "F2", "Return")
    assert user.table.model().index(0, 2).data() == "12,5"
    assert QApplication.clipboard().text() == "12,5\n"
    assert not user.document.undo_stack.canUndo()


def test_predecessors_complete_by_name_or_by_choice_but_never_against_what_is_typed(user):
    user.load("1|Fit seat|10", "10|Fit armrests|20", "3|Pack|30", "4|Ship|5", "5|Bill|5")
    user.click_cell(2, Column.PREDECESSORS)
    user.type("1")
    assert user.table.editor.suggestions.count() == 2
    user.type("\narm;pack\n1")
    user.press("Down", "Down", "Return")
    assert user.cells("predecessors") == ["", "", "1", "10; 3", "10"]


def test_a_rename_by_way_of_a_taken_id_still_takes_its_links_along(user):
    user.load(*THREE)
    for text in ("3\n", "2\n", "Seat\n"):
        user.click_cell(0, Column.ID)
        user.type(text)
    assert user.cells("predecessors") == ["", "Seat", "2"]


def test_wrong_cells_are_marked_listed_and_reached_by_a_click(user):
    user.load("1||<b>x", "2||5|88", "3||5|4", "4||5|3", "4||5")
    model, problems = user.table.model(), user.window.editor.problems
    picture = user.table.viewport().grab().toImage()
    corners = [user.table.visualRect(model.index(row, 2)).topRight() for row in (0, 1)]
    assert [picture.pixelColor(corner) == theme.LIGHT.base for corner in corners] == [False, True]
    assert "&lt;b&gt;x" in model.index(0, 2).data(Qt.ItemDataRole.ToolTipRole)
    assert problems.heading.text() == "<b>5 problems to mend before balancing</b>"
    second = problems.view.model().index(1, 0)
    assert second.data() == "Row 2, Predecessors: There is no task 88."
    user.press("Ctrl+2")
    centre = problems.view.visualRect(second).center()
    QTest.mouseClick(problems.view.viewport(), Qt.MouseButton.LeftButton, pos=centre)
    assert cursor(user) == (1, 3)
    assert user.table.hasFocus()
    user.press("F4")
    assert cursor(user) == (2, 3)
    user.load(*THREE)
    assert problems.isHidden()


@pytest.mark.parametrize(
    ("answer", "links"),
    [("Keep the order", ["", "1"]), ("Drop the links", ["", ""]), ("Cancel", ["", "1", "2"])],
)
def test_deleting_offers_to_keep_the_order(user, answer, links):
    user.load(*THREE)
    user.click_cell(1, Column.NAME)
    user.will_answer(answer)
    user.press("Ctrl+-")
    assert user.cells("predecessors") == links


def test_rows_are_inserted_moved_chained_and_sorted(user):
    user.load("1||30", "2||10", "3||20")
    user.click_cell(1, Column.NAME)
    user.press("Ins")
    user.type("New\t5\n")
    assert user.cells("id") == ["1", "4", "2", "3"]
    user.click_cell(3, Column.TIME)
    user.press("Alt+Up", "Alt+Up", "Shift+Down", "Ctrl+L")
    assert list(zip(user.cells("id"), user.cells("predecessors"), strict=True)) == [
        *(("1", ""), ("3", ""), ("4", "3"), ("2", ""))
    ]
    user.choose("Edit", "Sort", "By this column, descending")
    assert user.cells("time") == ["30", "20", "10", "5"]


def test_a_chain_that_would_close_a_loop_is_refused(user):
    user.load("1||1|2", "2||1")
    user.will_answer("OK")
    user.press("Ctrl+A", "Ctrl+L")
    assert "1 → 2 → 1" in user.asked[0]
    assert user.document.line


def test_a_block_pastes_as_one_step_and_grows_the_table(user):
    user.load(*THREE)
    before = user.document.draft
    user.click_cell(2, Column.NAME)
    user.paste('Box\t1,5\t1\r\n"Two\nlines"\t7\t3\ttape\r\n')
    assert user.cells("name")[2:] == ["Box", "Two\nlines"]
    assert user.document.line.task("4").extra == ("tape",)
    user.press("Ctrl+Z")
    assert user.document.draft == before


def test_one_value_fills_the_selection_and_delete_clears_it(user):
    user.load(*THREE)
    user.click_cell(0, Column.TIME)
    user.click_cell(2, Column.TIME, SHIFT)
    user.paste("8\n")
    assert user.cells("time") == ["8"] * 3
    user.press("Del")
    assert user.cells("time") == [""] * 3


def test_a_table_with_headers_is_read_like_a_file(user):
    user.paste("Dauer (min)\tNr.\tVorgänger\n1,5\tA\t-\n2\tB\tA\n")
    assert (user.document.line.unit, user.document.line.total_time) == ("min", Decimal("3.5"))
    user.will_answer("Add below")
    user.paste("id\ttime (s)\tpredecessors\nC\t30\tB\nD\t60\tC\n")
    assert [task.time for task in user.document.line.tasks] == [1.5, 2, 0.5, 1]


@pytest.mark.parametrize(
    ("text", "second"),
    [
        ("1\tSaw\n2\tDrill\n", ("2", "Drill", "", "")),
        ("1\tSaw\t12\t\n2\tDrill\t13\t1\n", ("2", "Drill", "13", "1")),
        ("1\t12\t\n2\t13\t1\n3\t5\t1,2\n", ("2", "", "13", "1")),
        ("1,5\n2,5\n", ("2", "2,5", "", "")),
        ("Saw\t12\t\nDrill\t13\t1\n", ("2", "Drill", "13", "1")),
    ],
)
def test_a_first_paste_without_headers_goes_where_it_makes_sense(user, text, second):
    user.paste(text)
    row = user.document.draft.rows[1]
    assert (row.id, row.name, row.time, row.predecessors) == second


def test_the_table_with_its_headers_pastes_back_as_the_same_line(user):
    user.window.files.open_example("heat-pump")
    user.click_cell(0, Column.NAME)
    user.type("=1+2\n")
    tasks = user.document.line.tasks
    user.choose("Edit", "Copy table with headers")
    user.will_answer("Don't save")
    user.press("Ctrl+N", "Ctrl+V")
    assert user.document.line.tasks == tasks


def test_copied_text_is_no_formula_and_no_markup():
    cells = [["=1+2", "<b>x", "a\tb", 'say "hi"\nthen'], ["'=x", "", "-", "1.10"]]
    copy_table(cells)
    data = QApplication.clipboard().mimeData()
    assert data.text().startswith("'=1+2\t")
    assert "&lt;b&gt;x" in data.html()
    assert table_in(data.text()) == cells
    assert table_in('"5 inch\tbolt\n') == [['"5 inch', "bolt"]]


def test_optional_columns_come_into_sight_when_asked_for_or_used(user):
    user.load(*THREE)
    assert headers(user) == ["Id", "Name", "Time (s)", "Predecessors"]
    user.choose("View", "Columns", "Apart from")
    user.type("3\n")
    user.document.set_cells("Pin", {("2", Column.ALLOWED_STATIONS): "2"})
    assert headers(user)[4:] == ["Allowed stations", "Apart from"]
    assert user.document.line.task("1").apart_from == ("3",)
    user.will_answer("Empty and hide it")
    user.choose("View", "Columns", "Apart from")
    assert headers(user)[4:] == ["Allowed stations"]
    assert user.cells("apart_from") == [""] * 3


def test_columns_of_ones_own(user):
    user.load(*THREE)
    user.will_answer("Tool", "Tools")
    user.choose("View", "Columns", "Add a column")
    user.type("Driver\n")
    user.choose("View", "Columns", "Rename")
    assert (headers(user)[-1], user.document.line.tasks[0].extra) == ("Tools", ("Driver",))
    user.choose("View", "Columns", "Remove")
    assert len(headers(user)) == 4


def test_changing_the_unit_converts_or_relabels(user):
    user.load("1||90")
    user.document.set_goal(Goal(cycle_time=Decimal(120)))
    user.will_answer("Convert", "Keep the numbers", "Cancel")
    choose_unit(user, "min")
    assert "90 s becomes 1.5 min" in user.asked[0]
    assert (user.cells("time"), user.document.goal.cycle_time) == (["1.5"], 2)
    user.press("Ctrl+Z")
    assert (user.cells("time"), user.document.goal.cycle_time) == (["90"], 120)
    choose_unit(user, "min")
    choose_unit(user, "h")
    assert (user.cells("time"), headers(user)[2]) == (["90"], "Time (min)")
    assert user.window.editor.unit.currentData() == "min"


def test_undo_shows_the_row_that_it_changes(user):
    user.load(*(f"{number}||5" for number in range(1, 100)))
    user.type("A\n")
    user.press("Ctrl+End")
    assert user.table.rowAt(0) > 0
    user.press("Ctrl+Z")
    assert user.table.rowAt(0) == 0


def test_find_goes_round_the_matches(user):
    user.load(*THREE)
    user.press("Ctrl+F")
    user.type("FIT\n")
    assert (cursor(user), user.window.editor.find_bar.count.text()) == ((1, 1), "2 of 2")
    user.press("Return", "Esc")
    assert cursor(user) == (0, 1)
    assert user.table.hasFocus()


def test_selection_follows_the_document_both_ways(user):
    user.load(*THREE)
    user.click_cell(0, Column.NAME)
    user.click_cell(1, Column.NAME, SHIFT)
    assert user.document.selection == ("1", "2")
    user.document.select(["3"])
    assert user.table.selected_rows() == [2]


@pytest.mark.parametrize("seed", range(4))
def test_any_run_of_edits_undoes_to_the_start_and_redoes_to_the_end(user, seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr("gui.widgets.prompts.ask", lambda *a: rng.randrange(len(a[3])))
    monkeypatch.setattr("gui.widgets.prompts.warn", lambda *_: None)
    user.window.files.open_example("heat-pump")
    document, stack = user.document, user.document.undo_stack
    start = user.window.files.project
    keys = ["Ins", "Ctrl+-", "Alt+Up", "Alt+Down", "Ctrl+L", "Ctrl+D", "Del", "Ctrl+X", "Ctrl+Z"]
    edits = [
        lambda: user.press(rng.choice(keys)),
        lambda: user.press(rng.choice(keys)),
        lambda: user.type(rng.choice(["7\n", "x\t", "10; 20\n", "1:30\n"])),
        lambda: user.paste(rng.choice(["a\tb\tc\n", "1\n2\n3\n", "5"])),
        lambda: user.choose("Edit", "Sort", rng.choice(["By this", "Predecessors"])),
        lambda: choose_unit(user, rng.choice(["s", "min"])),
        lambda: document.link("10", rng.choice(user.cells("id") or ["10"])),
    ]
    for _ in range(40):
        for modifier in (Qt.KeyboardModifier.NoModifier, SHIFT):
            row = rng.randrange(min(user.table.model().rowCount(), 6))
            user.click_cell(row, rng.choice(COLUMNS[:4]), modifier)
        rng.choice(edits)()
        assert user.table.model().rowCount() == len(document.draft.rows) + 1
        assert document.checked == check(document.draft)
    end, steps = user.window.files.project, stack.index()
    assert steps > 10
    user.press(*["Ctrl+Z"] * steps)
    assert user.window.files.project == start
    assert not user.window.isWindowModified()
    user.press(*["Ctrl+Y"] * steps)
    assert user.window.files.project == end


@pytest.mark.parametrize(("key", "letter"), [(Qt.Key.Key_Q, "@"), (Qt.Key.Key_L, "ł")])
def test_a_cell_may_begin_with_a_letter_that_needs_alt_gr(user, key, letter):
    user.load(*THREE)
    user.click_cell(0, Column.NAME)
    both = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
    QApplication.sendEvent(user.table, QKeyEvent(QKeyEvent.Type.KeyPress, key, both, letter))
    user.type("x\n")
    assert user.cells("name")[0] == f"{letter}x"


@pytest.mark.parametrize(
    ("typed", "answer", "cell"),
    [
        ("1-2", None, "1; 2"),
        ("1..3", None, "1; 2; 3"),
        ("4, 1-3", "4; 1; 2; 3", "4; 1; 2; 3"),
        ("1-3", "1; 3", "1; 3"),
        ("1-3", None, "1-3"),
    ],
)
def test_a_typed_range_is_taken_if_it_has_one_reading_and_else_asked(user, typed, answer, cell):
    user.load(*(f"{number}||5" for number in range(1, 6)))
    user.click_cell(4, Column.PREDECESSORS)
    user.type(f"{typed}\n")
    if answer:
        choose_reading(user, answer)
    assert user.cells("predecessors")[4] == cell
    assert (user.document.line is None) == (cell == "1-3")


def test_a_click_on_a_header_selects_its_column(user):
    user.load(*THREE)
    header = user.table.horizontalHeader()
    middle = QPoint(header.sectionViewportPosition(2) + header.sectionSize(2) // 2, 5)
    QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=middle)
    assert user.table.selected_blocks() == [(range(4), [2])]


def choose_reading(user, text):
    [button] = [
        each for each in user.window.editor.problems.readings.buttons if each.text() == text
    ]
    assert button.isVisible()
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)


def test_the_question_about_a_range_takes_no_key_from_the_table(user):
    user.load(*(f"{letter}||5" for letter in "ABCD"))
    user.click_cell(4, Column.ID)
    user.type("E\tPack\t7\tA-D\nF\tShip\t8")
    assert "A-D in row 5" in user.window.editor.problems.readings.question.text()
    choose_reading(user, "A; B; C; D")
    user.type("\tE\n")
    assert user.document.line.task("F").name == "Ship" and user.cells("time")[5] == "8"
    assert user.cells("predecessors")[4:] == ["A; B; C; D", "E"] and not user.asked


@pytest.mark.parametrize(("locale", "own", "other"), [("en_US", ".", ","), ("de_DE", ",", ".")])
def test_a_typed_number_has_the_users_decimal_mark_or_is_asked_about(user, locale, own, other):
    QLocale.setDefault(QLocale(locale))
    user.load(*THREE)
    user.click_cell(0, Column.TIME)
    user.type(f"1{own}234\n1{other}200\n2{other}500\n")
    assert user.document.line is None
    assert f"1{other}200 in row 2" in user.window.editor.problems.readings.question.text()
    choose_reading(user, "1200")
    assert user.document.line.times == (Decimal("1.234"), 1200, 2500)
    user.document.undo()
    choose_reading(user, f"1{own}2")
    assert user.document.line.times == (Decimal("1.234"), Decimal("1.2"), Decimal("2.5"))


def test_find_folds_turkish_capitals(user):
    user.load("1|Kesim|5", "2|YAN DİKİŞ|5", "3|SIKMA|5")
    bar = user.window.editor.find_bar
    for text, row in (("dikiş", 1), ("sıkma", 2)):
        bar.field.setText(text)
        bar.step(0)
        assert user.table.currentIndex().row() == row
