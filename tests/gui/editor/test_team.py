"""The team's tab: typing, pasting and reading a team, and the morning's ticks."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core import Goal, Options
from core.formats.project import load_project, save_project
from core.model.scenario import Project, Scenario
from core.model.team_draft import TeamDraft
from gui.solving.options_dialog import OptionsDialog
from tests.reading import workbook_bytes
from tests.updates import edited, table

TASKS = table("A|Base|10/Saw", "B|Stem|20|A/Drill", "C|Cable|30|A/Saw", columns=["Machine"])
ROWS = ("Alpha", "", "", "x", "80"), ("Beta", "90", "", "x", ""), ("Chi", "", "", "", "x")
TEAM = TeamDraft(ROWS, ("Saw", "Drill"), "Machine")


def load(user, draft=TASKS, team=None, stations=3):
    draft = replace(draft, team=team) if team else draft
    user.document.load(Project(draft, Scenario(goal=Goal(stations=stations))))
    user.press("Ctrl+3")
    return user.window.editor.team


def click(page, row, column):
    index = page.table.people.index(row, column)
    page.table.scrollTo(index)
    centre = page.table.visualRect(index).center()
    QTest.mouseClick(page.table.viewport(), Qt.MouseButton.LeftButton, pos=centre)


def pick(text):
    def answer(dialog):
        dialog.setTextValue(next(item for item in dialog.comboBoxItems() if text in item))
        dialog.accept()

    return answer


def choose(page, text):
    page.commands.skills_menu.aboutToShow.emit()
    entries = page.commands.skills_menu.actions()
    next(each for each in entries if each.text().replace("&", "").startswith(text)).trigger()


def test_a_plain_line_has_no_team_in_sight_but_leads_to_one(user):
    editor = user.window.editor
    user.document.load(Project(TASKS))
    assert not editor.tabs.isTabVisible(2)
    user.window.goal_bar.options.click()
    dialog = user.window.findChild(OptionsDialog)
    hidden = {name for name, field in dialog.fields.items() if field.isHidden()}
    assert hidden == {"max_sharers", "max_tasks", "reach", "open_or_close", "no_machine"}
    dialog.team_button.click()
    assert editor.tabs.currentWidget() is editor.team and editor.tabs.isTabVisible(2)


def test_a_team_is_typed_as_in_a_spreadsheet(user):
    load(user, stations=9)
    user.type("Alpha\t\tx\t80\nBeta\t90\tx\nChi\t\t\tx\n")
    assert user.document.draft.team == TEAM
    assert (user.document.goal.stations, user.window.goal_bar.stations_label.text()) == (
        3,
        "People",
    )
    user.press("Ctrl+Z")
    assert user.document.draft.team == TEAM.with_cells({(2, 4): ""})


def test_the_ticks_set_the_people_and_show_what_is_lacking(user):
    page, document = load(user, team=TEAM), user.document
    click(page, 0, 0)
    assert (document.options.absent, user.window.goal_bar.stations.value()) == (("Alpha",), 2)
    assert page.coverage.notes == ("Only Beta can do Saw.", "Only Chi can do Drill.")
    user.press("Down", "Down", "Space")
    assert page.coverage.headline == "1 of 3 is here."
    assert user.window.goal_bar.options.text() == "Line options…"
    assert page.coverage.notes[0] == "Nobody here can do Drill."
    click(page, 0, 0)
    assert (document.options.absent, document.goal.stations) == (("Chi",), 2)
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert (document.options, document.goal.stations) == (Options(), 3)


def test_a_pasted_matrix_asks_once_what_its_levels_mean(user):
    page = load(user)
    user.will_answer(pick("I = cannot"))
    user.paste("Operator\tDrill\tSaw\nAlpha\tI\tO\nBeta\tU\tL\n")
    assert [person.skills for person in user.document.line.present] == [(None, 100), (90, 75)]
    user.will_answer("I=40, L=60, U=80, O=100")
    choose(page, "What the levels")
    assert [person.skills for person in user.document.line.present] == [(40, 100), (80, 60)]


def test_cells_without_headers_are_pasted_where_the_cursor_is(user):
    page = load(user, team=TEAM)
    click(page, 1, 4)
    user.paste("0.5\t1\n\t0.75\n")
    assert [row[3:] for row in user.document.draft.team.rows[1:]] == [("50", "100"), ("", "75")]
    user.will_answer("OK")
    user.paste("1\t2\t3\n")
    assert "too much" in user.asked[-1]


def test_a_copied_team_pastes_back(user):
    page = load(user, team=TEAM)
    page.commands.cell_entries[2].trigger()
    assert QApplication.clipboard().text().startswith("Person\tPace %")
    choose(page, "Remove the whole")
    user.press("Ctrl+V")
    assert user.document.draft.team == TEAM


def test_a_team_from_a_file_keeps_ticks_and_stations(user, tmp_path):
    page = load(user, team=TEAM.with_stations({"Beta": 2}))
    page.table.people.toggle([0, 1])
    rows = [["Name", "Delta", "Beta", "Eta"], ["Saw", 0.5, 1, ""], ["Drill", "", 1, 1]]
    (path := tmp_path / "team.xlsx").write_bytes(workbook_bytes({"Team": rows}))
    user.will_choose(path)
    page.read.trigger()
    assert user.document.draft.team.rows[:2] == (
        ("Delta", "", "", "50", ""),
        ("Beta", "", "2", "100", "100"),
    )
    assert (user.document.options.absent, user.document.goal.stations) == (("Beta",), 2)


def test_a_column_of_attendance_sets_the_ticks(user, tmp_path):
    team = [["Name", "Present", "Saw", "Drill"], ["Alpha", "no", 1, 1], ["Beta", "yes", 1, 1]]
    tasks = [["Task", "Time (s)", "Machine"], ["A", 10, "Saw"], ["B", 20, "Drill"]]
    (path := tmp_path / "line.xlsx").write_bytes(workbook_bytes({"Tasks": tasks, "Team": team}))
    user.window.files.open(path)
    assert (user.document.options.absent, user.document.goal.stations) == (("Alpha",), 1)
    user.press("Ctrl+3")
    user.will_answer("Replace")
    user.paste("Name\tPresent\tSaw\tDrill\nAlpha\tx\tx\tx\nBeta\tx\tx\tx\n")
    assert (user.document.options.absent, user.document.goal.stations) == ((), 2)


def test_a_wrong_cell_is_shown_when_balancing_and_can_be_saved(user, tmp_path):
    page = load(user, team=TEAM.with_cells({(2, 4): "-3"}))
    user.press("Ctrl+1", "F5")
    assert page.isVisible() and page.table.currentIndex() == page.table.people.index(2, 5)
    assert "-3 is negative" in page.table.currentIndex().data(Qt.ItemDataRole.ToolTipRole)
    user.will_choose(tmp_path / "line.evenline")
    user.press("Ctrl+S")
    assert load_project(tmp_path / "line.evenline").draft == user.document.draft


def test_skills_and_people_are_added_and_removed(user):
    page, document = load(user, team=TEAM), user.document
    click(page, 0, 4)
    choose(page, "Remove this column")
    assert page.coverage.notes == ("Anybody can do Saw.",)
    user.will_answer("Remove")
    page.commands.go_by("")
    assert document.draft.team.skills == ("A", "B", "C")
    click(page, 0, 5)
    choose(page, "Remove this column")
    user.will_answer(pick("B Stem"))
    choose(page, "Add a skill")
    user.type("x\n")
    user.press("Ctrl+D", "Up", "Ctrl+-")
    assert document.draft.team.skills == ("A", "C", "B")
    assert [(row[0], row[-1]) for row in document.draft.team.rows] == [("Beta", "x"), ("Chi", "")]


def test_move_people_only_keeps_every_task(user):
    draft = edited(edited(TASKS, "A", current_station="1"), "B", current_station="1")
    page = load(user, edited(draft, "C", current_station="2"), TEAM, stations=2)
    page.people_only.trigger()
    balance = user.balance()
    assert (balance.stations, balance.persons) == ((("A", "B"), ("C",)), ("Alpha", "Beta"))
    assert user.window.goal_bar.max_moves.limit() == 0


def test_the_options_take_a_bundle_and_a_stock(user):
    load(user, team=TEAM)
    user.window.goal_bar.options.click()
    dialog = user.window.findChild(OptionsDialog)
    fields = dialog.fields
    assert fields["max_workers"].isHidden() and fields["max_sharers"].isHidden()
    for name, text in (("bundle", "20"), ("max_sharers", "2"), ("reach", "0")):
        fields[name].setText(text)
    fields["layout"].setCurrentIndex(2)
    fields["stock"].add("Machine")
    (saws := fields["stock"].values["Machine"].fields["Saw"]).setText("-1")
    dialog.accept()
    assert dialog.fault.text().startswith('Machines in stock: Saw: "-1" is not')
    saws.setText("1")
    dialog.accept()
    assert user.document.options == Options(
        bundle=20, max_sharers=2, reach=0, layout="free", stock={"Machine": {"Saw": 1}}
    )


def test_a_team_with_long_tasks_is_offered_bundles(user):
    load(user, table("A||10/Saw", "B||20/Drill", "C||90/Saw", columns=["Machine"]), TEAM)
    offers = user.window.offers
    offers.refresh()
    offers.notices[0].button.click()
    assert user.document.options == Options(bundle=20, layout="free", max_tasks=2, reach=5)
    assert offers.notices[0].button.text() == "Allow two types a person"


@pytest.mark.parametrize("way", ["read", "typed", "saved"])
def test_stations_may_close_unless_a_saved_project_said_otherwise(user, tmp_path, way):
    if way == "typed":
        user.document.load(Project(TASKS))
        user.document.edit("", edited(TASKS, "A", current_station="1"))
    elif way == "read":
        (path := tmp_path / "line.csv").write_text("id,time,current_station\nA,5,1\nB,6,2\n")
        user.window.files.open(path)
    else:
        draft = edited(TASKS, "A", current_station="1")
        save_project(path := tmp_path / "line.evenline", Project(draft))
        user.window.files.open(path)
        user.document.edit("", edited(draft, "B", current_station="2"))
    assert user.document.options.open_or_close is (way != "saved")


def test_pasting_other_tasks_keeps_the_team(user):
    user.document.load(Project(replace(TASKS, rows=(), team=TEAM)))
    user.window.editor.show_tasks()
    user.paste("Id\tTime (s)\tMachine\n1\t5\tSaw\n2\t6\tDrill\n")
    assert user.document.line.team.skills == TEAM.skills


def test_a_new_matrix_keeps_ticks_and_stations_in_any_letter_case(user):
    page = load(user, team=TEAM.with_stations({"Alpha": 2}))
    click(page, 0, 0)
    user.will_answer("Replace")
    user.paste("person\tSaw\tDrill\nALPHA\tx\tx\nBETA\tx\tx\n")
    assert user.document.options.absent == ("ALPHA",)
    assert user.document.draft.team.rows[0][:3] == ("ALPHA", "", "2")


@pytest.mark.parametrize("slip", ["Beta", "beta"])
def test_a_name_that_stood_twice_takes_nothing_from_the_other(user, slip):
    page = load(user, team=TEAM)
    click(page, 1, 0)
    for name in (slip, "Delta"):
        page.table.go_to(0, 1)
        user.type(f"{name}\n")
    assert user.document.draft.team.names == ("Delta", "Beta", "Chi")
    assert (user.document.options.absent, user.document.goal.stations) == (("Beta",), 2)
