"""A balance with named people, pieces, a closed station and a stock, on screen and on paper."""

import random
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QFontMetricsF
from PySide6.QtWidgets import QInputDialog

from core import Balance, Options
from core.cli import as_text
from core.formats import writing
from core.model.comparison import compare
from core.model.draft import Draft
from core.model.output import Output
from core.model.scenario import Project, Scenario
from gui.charts.labels import Labels
from gui.files import handouts
from gui.report.contents import Report
from gui.report.line_plan import LinePlan
from gui.report.morning import MorningSheet
from gui.report.station_sheets import StationSheets
from gui.results.pieces_dialog import PiecesDialog
from tests.gui.harness import LEFT, point_at, result_for
from tests.gui.report.test_report import texts_of
from tests.gui.results.test_same_everywhere import cells_of
from tests.mornings import TODAY, A, B, C, D, morning
from tests.staffed_lines import random_balance, staffed_line


@pytest.fixture
def shown(harness):
    balance = morning()
    harness.open(balance.line)
    harness.document.set_balance("", balance, None)
    harness.grab()
    return harness


def rows_of(table):
    model = table.rows
    columns = range(model.columnCount())
    return [[model.index(r, c).data().strip() for c in columns] for r in range(model.rowCount())]


def drag(harness, view, start, end):
    harness.qtbot.mousePress(view.viewport(), LEFT, pos=start)
    harness.qtbot.mouseMove(view.viewport(), end)
    open_stations = {each.station for each in harness.chart.picture.highlights.open_positions}
    harness.qtbot.mouseRelease(view.viewport(), LEFT, pos=end)
    return open_stations


def name_point(harness, view, station):
    if view is harness.table:
        return view.visualRect(view.rows.index(station - 1, 1)).center()
    frame = view.frame()
    return QPoint(round(frame.x(station)), round(frame.foot.top() + 1.6 * frame.metrics.height()))


def test_the_window_names_people_pieces_the_closed_station_and_the_machines(shown):
    assert [row[:4] for row in rows_of(shown.table)] == [
        ["1", C, "a; b", "20"],
        ["3", A, "c (8/10)", "8"],
        ["4", D, "c (2/10); d", "12"],
    ]
    assert shown.table.chip_text("c", 3) == "(2/10) c Collar"
    assert "Closes: 2" in shown.chart.frame().caption.texts and "Station 2 closes." in shown.details
    assert rows_of(shown.pane.stations.machines) == [["Lock", "3", "3"], ["Over", "1", "1"]]
    assert f"Only {D} can do task d (Side seam)." in shown.details


def test_a_drag_takes_the_pieces_of_one_station_and_undo_brings_them_back(shown):
    chart, before = shown.chart, shown.document.balance
    assert drag(shown, chart, point_at(chart, 3, 1), point_at(chart, 1, 1)) == {1, 2, 3}
    assert shown.document.balance.shared == {"c": {1: 2, 2: 8}}
    assert shown.document.balance.loads == (24, 8, 10)
    shown.pane.commands.later.trigger()
    assert shown.document.balance.stations == (("a", "b"), ("c",), ("d",))
    shown.document.undo_stack.setIndex(1)
    assert shown.document.balance == before


def test_a_machine_that_is_short_is_counted(shown):
    line = morning().line.with_options(
        replace(morning().line.options, stock={"Machine": {"Lock": 2}})
    )
    shown.document.set_options("", line.options)
    assert rows_of(shown.pane.stations.machines) == [
        ["Lock", "3", "2", "1"],
        ["Over", "1", "–", "–"],
    ]


@pytest.mark.parametrize("view", ["chart", "table"])
def test_people_swap_by_a_drag_of_a_name_and_a_lacking_skill_is_named(shown, view):
    view = getattr(shown, view)
    assert drag(shown, view, name_point(shown, view, 1), name_point(shown, view, 2)) == {1, 2}
    assert shown.document.balance.persons == (A, C, D)
    assert shown.document.balance.loads == (10, 16, 12)
    drag(shown, view, name_point(shown, view, 1), name_point(shown, view, 3))
    assert f"{A} (station 4) cannot do d" in shown.details
    shown.document.undo()
    assert not shown.document.balance.violations


def test_the_keyboard_reaches_each_part_of_a_shared_task_and_a_person(shown, monkeypatch):
    shown.document.select(["a"])
    for _ in range(2):
        shown.qtbot.keyClick(shown.chart, Qt.Key.Key_Right)
    assert shown.document.selection == ("c",) and shown.pane.on_screen.station_of("c") == 3
    offered = []
    monkeypatch.setattr(
        QInputDialog, "getItem", lambda *a: (offered.extend(a[3]), (a[3][1], True))[1]
    )
    shown.pane.commands.put_person.trigger()
    assert offered[:2] == [f"{D} (station 4)", f"{A} (station 3; cannot do d)"]
    assert shown.document.balance.persons == (C, D, A)


def test_pieces_always_add_up_to_the_bundle(shown, monkeypatch):
    def answer(dialog):
        dialog.add(1)
        dialog.boxes[1].setValue(3)
        assert dialog.pieces == {1: 3, 2: 7, 3: 0}
        dialog.boxes[1].setValue(1)
        return True

    monkeypatch.setattr(PiecesDialog, "exec", answer)
    shown.document.select(["c"])
    shown.pane.commands.share.trigger()
    assert shown.document.balance.shared == {"c": {1: 1, 2: 9}}


def test_a_pin_holds_a_place_and_no_shared_task(shown):
    shown.document.select(["c"])
    assert not shown.pane.commands.pin.isEnabled()
    shown.document.select(["c", "d"])
    shown.pane.commands.pin.trigger()
    assert shown.document.options.pins == (("d", 4),) and not shown.document.balance.violations


def test_making_it_today_is_one_step(shown):
    before, make = shown.document.project, shown.pane.commands.make_today
    make.trigger()
    assert shown.pane.on_screen.today.loads == (20, 8, 12) and not make.isEnabled()
    shown.document.undo()
    assert shown.document.project == before and make.isEnabled()


def test_print_gives_the_morning_sheet_with_what_changes(shown):
    choices = handouts.of_balance(shown.pane).pages()
    shown.qtbot.addWidget(choices)
    sheet = choices.printout
    [page] = texts_of(sheet)
    text = " ".join(page)
    assert isinstance(sheet, MorningSheet)
    for part in (f"Absent: {B}", "Station 2 closes.", "Tasks moved: 1 · People who move: 2"):
        assert part in text
    for part in ("b Label – from 2", "c Collar (8/10) – was 10/10", "c Collar (2/10) – from 3"):
        assert part in text


def test_the_sheet_marks_who_joins_and_what_a_station_gives_up(harness):
    team = TODAY.team
    people = [replace(p, current_station=None) if p.name == D else p for p in team.people]
    line = replace(TODAY, team=replace(team, people=people))
    balance = Balance(line, (("a",), ("b", "c"), (), ("d",)), persons=(A, B, C, D))
    [page] = texts_of(MorningSheet(Output(balance)))
    assert "joins" in page and [text for text in page if "No longer" in text] == [
        "No longer done here: c"
    ]
    assert f"{D} joins the line." in " ".join(texts_of(StationSheets(Output(balance)))[-1])
    harness.open(line)
    harness.document.set_balance("", balance, None)
    assert harness.table.changed == {4}


def test_sheets_plan_text_and_csv_go_by_places_and_own_speeds(tmp_path):
    balance = morning()
    first, second, third = (" ".join(page) for page in texts_of(StationSheets(Output(balance))))
    assert f"Station 1 {C}" in first and "comes from station 3" in first and "12 s" in first
    assert "Station 3" in second and "8 of each 10 pieces" in second and "NEW" not in second
    assert "NEW here, from station 3" in third and f"8 at 3 ({A}) and 2 at 4 ({D})" in third
    assert {A, C, D, "c Collar (8/10)"} <= set(texts_of(LinePlan(Output(balance)))[0])
    text = " ".join(as_text.of_result(result_for(balance, 10), balance).split())
    for part in (f"4 {D} 12", "c (2/10); d", "Move b (Label): 2 → 1", "Lock 3 3", "2 closes."):
        assert part in text
    writing.write_balance_csv(tmp_path / "a.csv", balance, writing.CsvStyle())
    assert f'"2=8; 3=2","{A}; {D}"' in (tmp_path / "a.csv").read_text("utf-8-sig")


def test_a_comparison_has_rows_for_attendance_stock_and_bundle():
    options = Options(stock={"Machine": {"Lock": 4, "Over": 1}})
    other = Balance.today(TODAY.with_options(options))
    found = compare([Scenario(name="A", balance=morning()), Scenario(name="B", balance=other)])
    assert {row.title: row.cells for row in found.differences} == {
        "Absent": (B, None),
        "Machines in stock: Lock": (3, 4),
        "Units in a bundle": (10, None),
        "Stations may close or open": ("yes", "no"),
    }


@pytest.mark.parametrize(("slot", "angle"), [(200, 0), (30, 45), (14, 90)])
def test_names_turn_and_shorten_but_stay_apart(shown, slot, angle):
    names = ["Operator Number 101", "Operator Number 102"]
    labels = Labels.fitted(names, slot, 4, QFontMetricsF(shown.font()))
    assert labels.angle == angle and labels.lines <= 4 and len(set(labels.texts)) == 2


@pytest.mark.parametrize("seed", range(0, 30, 10))
def test_every_output_names_the_people_and_stations_of_any_balance(harness, tmp_path, seed):
    for each in range(seed, seed + 10):
        balance = random_balance(random.Random(each), staffed_line(each))
        harness.open(balance.line)
        harness.document.set_balance("", balance, None)
        harness.document.select([balance.line.tasks[0].id])
        harness.pane.on_screen.open_station(1)
        harness.grab()
        assert [row[0] for row in rows_of(harness.table)] == [s.name for s in balance.view]
        writing.write_balance_xlsx(tmp_path / "a.xlsx", balance)
        output, texts = Output(balance), [as_text.of_result(result_for(balance, 0), balance)]
        texts.append(str(cells_of(tmp_path / "a.xlsx")))
        for printout in (
            MorningSheet(output),
            StationSheets(output),
            LinePlan(output),
            Report(balance),
        ):
            texts.append(" ".join(text for page in texts_of(printout) for text in page))
        assert all(name in text for name in filter(None, balance.persons) for text in texts)


def test_the_task_table_proposes_stations_by_their_names_on_the_floor(user):
    balance = morning()
    scenario = Scenario(options=balance.line.options, balance=balance)
    user.document.load(Project(Draft.of(balance.line), scenario))
    model = user.window.editor.table.tasks
    assert [model.index(row, model.proposed).data() for row in range(4)] == ["1", "1", "3, 4", "4"]
