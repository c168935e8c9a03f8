from dataclasses import replace
from decimal import Decimal

import pytest

from core import Goal, Method, Parameters, Status
from core.basics.options import Options
from core.basics.task import Column
from gui.files import handouts
from gui.report.choices import PrintoutKind
from gui.solving import solver_thread
from gui.solving.options_dialog import OptionsDialog
from gui.solving.takt_dialog import TaktDialog
from tests.core.model.test_remedies import two_people
from tests.gui.harness import CHAIN, at, changed, result_for, running_today, with_columns
from tests.gui.report.test_report import texts_of
from tests.lines import make_line

# Task 2 takes as long as all the others and more.
LONG = make_line([4, 12, 5], [(1, 2), (2, 3)])


def offer(harness):
    harness.qtbot.waitUntil(lambda: harness.runner.alternative_search.is_done, timeout=30_000)
    harness.offers.refresh()
    return harness.offers.notices[0].headline if harness.offers.isVisible() else None


def take(harness):
    harness.offers.notices[0].button.click()
    harness.wait()


def test_a_plain_line_that_is_well_balanced_gets_no_offer(harness):
    assert offer(harness) is None
    harness.balance()
    assert offer(harness) is None


def test_sharing_the_slowest_task_is_one_click_and_one_undo(harness):
    harness.open(LONG, stations=4)
    harness.balance()
    before = harness.document.project
    assert "alone sets the cycle time. Let 2 people share it?" in offer(harness)
    take(harness)
    assert (harness.document.balance.cycle_time, harness.document.balance.people) == (6, 4)
    assert harness.bar.stations_label.text() == "People"
    harness.offers.undo.click()
    assert harness.document.project == before
    assert harness.bar.stations_label.text() == "Stations"


def test_all_tasks_over_the_takt_are_offered_the_people_that_they_need(harness):
    harness.open(LONG, cycle_time=Decimal("4.5"))
    assert offer(harness).startswith("Tasks 2 and 3 take longer than the takt. Let up to 3 people")
    take(harness)
    assert [task.max_workers for task in harness.document.line.tasks] == [None, 3, 2]
    assert harness.document.balance.meets(Decimal("4.5"))


def test_a_task_that_one_person_must_do_is_not_offered(harness):
    harness.open(changed(LONG, max_workers={"2": 1}))
    harness.balance()
    assert offer(harness) is None


def test_fewer_stations_come_with_their_proof(harness):
    harness.open(LONG, stations=5)
    harness.balance()
    offer(harness)
    assert (
        harness.offers.notices[1].headline == "The same cycle time is reached with only 3 stations."
    )
    harness.offers.notices[0].close_button.click()
    assert not harness.offers.notices[1].isVisible()
    take(harness)
    assert harness.document.goal == Goal(stations=3)
    assert (harness.document.balance.loads, harness.headline) == ((4, 12, 5), "Proven best")


def test_a_missed_takt_is_offered_the_stations_that_meet_it(harness):
    harness.open(CHAIN, Decimal(11), stations=2)
    harness.balance()
    assert offer(harness) == "The takt can be met with 3 stations."
    assert harness.headline == "Takt missed by 4 s; 3 stations would meet it"
    take(harness)
    assert (harness.document.goal, harness.document.takt) == (Goal(stations=3), 11)
    assert harness.headline == "Proven best"
    assert harness.runner.alternatives.enough is None


def test_alternatives_end_with_the_line_that_they_are_for(harness):
    harness.open(replace(LONG, options=Options(layout="u")), stations=2)
    harness.balance()
    offer(harness)
    assert harness.document.balance.cycle_time == 12
    assert harness.runner.alternatives.straight.balance.cycle_time == 16
    harness.document.set_cells("Edit", {("1", Column.TIME): "3"})
    assert harness.runner.alternatives.straight is None


def test_search_longer_goes_on_from_the_balance_and_its_bound(harness, monkeypatch):
    result, asked = result_for(at(CHAIN, (1, 1, 2, 2, 2, 3)), 10, Status.TIME_LIMIT), []
    harness.document.set_balance("Balance", result.balance, result)
    solve = solver_thread.solve
    monkeypatch.setattr(
        solver_thread, "solve", lambda *a, **k: asked.append((a[2], k)) or solve(*a, **k)
    )
    harness.offers.refresh()
    assert harness.offers.notices[0].button.text() == "Search longer"
    take(harness)
    assert asked[0][0].time_limit == 30 and harness.document.parameters.time_limit == 10
    assert asked[0][1] == {"start": result.balance, "proof": result}
    assert offer(harness) is None


def test_sections_are_offered_a_chain_each(harness):
    harness.open(with_columns(make_line([3, 4, 5, 6]), {"Section": ("Hood", "Hood", "Hem", "Hem")}))
    assert "each section" in offer(harness)
    take(harness)
    assert [task.predecessors for task in harness.document.line.tasks] == [(), ("1",), (), ("3",)]


def test_a_bulletin_is_offered_its_order_and_then_its_machines(harness):
    harness.open(with_columns(make_line([3, 4, 5]), {"M/C Type": ("SNLS", "OL", "SNLS")}))
    assert offer(harness).startswith("There are no links.")
    take(harness)
    assert [task.predecessors for task in harness.document.line.tasks] == [(), ("1",), ("2",)]
    assert offer(harness) == "This table has a column of machine types: M/C Type."
    take(harness)
    assert harness.document.options.max_kinds == (("M/C Type", 1),)


@pytest.mark.parametrize(
    ("first", "second", "are_models"),
    [
        (("4", "-", "5"), ("5", "14", "6"), True),
        (("x", "", "x"), ("x", "X", "x"), True),
        (("1", "2", "1"), ("250", "80", "99"), False),
        (("saw", "", "x"), ("4", "12", "5"), False),
    ],
)
def test_columns_that_look_like_models_lead_to_their_demands(harness, first, second, are_models):
    harness.open(with_columns(LONG, {"A": first, "B": second}))
    assert (offer(harness) is not None) == are_models
    if are_models:
        take(harness)
        dialog = harness.findChild(OptionsDialog)
        dialog.fields["mix"].values["B"].setText("3")
        dialog.accept()
        assert harness.document.line.weights == (1, 3)


SEWING = replace(
    with_columns(
        make_line([5, 5, 5, 1, 1, 1], [(n, n + 1) for n in range(1, 6)]), {"Machine": "AAABCD"}
    ),
    options=Options(max_kinds={"Machine": 1}),
)


def test_a_costly_rule_is_offered_its_relaxation_in_one_undo_step(harness):
    harness.open(SEWING, stations=4)
    harness.balance()
    before = harness.document.project
    assert offer(harness).endswith(
        "2 kinds of Machine at a station, the cycle time falls from 15 s to 6 s."
    )
    assert (harness.headline, harness.pane.summary.notice.badge) == (offer(harness), "info")
    assert harness.details.startswith("Proven best, given the restrictions.")
    take(harness)
    assert harness.document.options.max_kinds == (("Machine", 2),)
    assert harness.document.balance.cycle_time == 6 and not harness.document.is_stale
    harness.offers.undo.click()
    assert harness.document.project == before


def test_an_impossible_goal_is_first_told_what_it_needs(harness):
    harness.open(SEWING, stations=3)
    harness.balance()
    reason = harness.pane.stations.reason
    assert offer(harness) == reason.headline == "This needs 4 stations."
    assert (harness.headline, harness.details) == ("No balance is possible", reason.headline)
    assert reason.notes[0] == harness.offers.notices[1].headline
    assert reason.notes[0].startswith("With at most 2 kinds")
    take(harness)
    assert harness.document.goal == Goal(stations=4)
    assert harness.document.balance.cycle_time == 15


def test_remedies_end_with_the_goal_that_they_are_for(harness):
    harness.open(SEWING, stations=3)
    harness.balance()
    assert offer(harness)
    harness.document.set_goal(Goal(stations=6))
    assert offer(harness) is None


def test_a_remedy_empties_only_the_cells_of_the_conflict(harness):
    harness.open(changed(CHAIN, allowed_stations={"1": (2,), "2": (1,), "6": (3,)}))
    harness.balance()
    assert offer(harness).startswith('With "Allowed stations" cleared for 1 and 2,')
    take(harness)
    assert [row.allowed_stations for row in harness.document.draft.rows] == [""] * 5 + ["3"]
    assert harness.document.balance.loads == (10, 10, 10) and not harness.document.is_stale


def test_filter_and_fan_is_offered_a_fresh_start(harness, monkeypatch):
    harness.balance()
    asked, solve = [], solver_thread.solve
    monkeypatch.setattr(
        solver_thread, "solve", lambda *a, **k: asked.append((a[2], k)) or solve(*a, **k)
    )
    harness.document.set_parameters(Parameters(method=Method.FILTER_AND_FAN, width=3, threads=1))
    assert "start afresh" in offer(harness)
    take(harness)
    assert asked == [(harness.document.parameters, {"start": None, "proof": None})]


def test_each_change_of_the_demands_questions_the_takt(harness, monkeypatch):
    def set_demands(a, b):
        harness.document.set_options("Mix", Options(mix={"A": a, "B": b}))

    line = with_columns(CHAIN, {"A": "x" * 6, "B": "x" * 6})
    harness.open(replace(line, options=Options(mix={"A": 300, "B": 150})), Decimal(60))
    set_demands(150, 300)
    assert offer(harness) is None
    set_demands(300, 300)
    assert offer(harness) == "The demands now add up to 600, but the takt is still 60 s."
    harness.offers.notices[0].close_button.click()
    assert offer(harness) is None
    set_demands(600, 300)
    assert "900" in offer(harness)
    monkeypatch.setattr(TaktDialog, "exec", lambda dialog: True)
    take(harness)
    assert (harness.document.takt, offer(harness)) == (30, None)
    harness.document.undo()
    assert "still 60 s" in offer(harness)


def test_the_offer_of_machine_types_marks_hand_work_as_no_machine(harness):
    line = make_line([5] * 4, [(1, 2), (2, 3), (3, 4)])
    harness.open(with_columns(line, {"Makine": ["Overlok", "EL İŞİ", "Reçme", "El işi"]}))
    assert offer(harness).endswith("Makine. EL İŞİ is no machine.")
    take(harness)
    assert harness.document.options == Options(max_kinds={"Makine": 1}, no_machine=("EL İŞİ",))


def test_with_one_person_fewer_any_station_may_close(harness):
    line = running_today(make_line([2, 4, 6, 6], [(1, 2), (2, 3), (3, 4)]), (1, 2, 3, 4))
    harness.open(line, stations=3, max_moves=1)
    harness.balance()
    assert harness.document.balance.cycle_time == 12
    assert offer(harness).startswith("Only the last station can close")
    take(harness)
    assert harness.document.balance.cycle_time == 6 and len(harness.document.balance.moves) == 1
    assert harness.details.startswith(("Station 1 closes.", "Station 2 closes."))


def test_the_best_training_is_told_and_printed_but_not_made(harness):
    harness.open(two_people(), stations=2)
    harness.balance()
    text = "With Beta trained for Over (at 80 %), the cycle time falls from 15 s to 10 s."
    assert offer(harness) == text and text in harness.details
    assert not harness.offers.notices[0].button.isVisible()
    choices = handouts.of_balance(harness.pane).pages()
    harness.qtbot.addWidget(choices)
    choices.kinds[PrintoutKind.REPORT].setChecked(True)
    assert {"What would help", text} <= set(texts_of(choices.printout)[0])


@pytest.mark.parametrize(
    ("options", "after", "method"),
    [
        (Options(open_or_close=True), Options(), Method.FILTER_AND_FAN),
        (Options(open_or_close=True, layout="u"), None, Method.AUTO),
    ],
)
def test_a_line_that_filter_and_fan_refuses_is_one_click_from_a_balance(
    harness, options, after, method
):
    harness.open(replace(running_today(CHAIN, (1, 1, 1, 2, 2, 3)), options=options))
    document = harness.document
    document.set_parameters(Parameters(method=Method.FILTER_AND_FAN, threads=1))
    before = document.project
    harness.balance()
    assert offer(harness).startswith("Filter and Fan cannot")
    harness.offers.notices[0].close_button.click()
    harness.balance()
    assert offer(harness).startswith("Filter and Fan cannot")
    take(harness)
    assert (document.options, document.parameters.method) == (after or options, method)
    assert document.balance.cycle_time == 10
    document.undo()
    assert document.project == before
