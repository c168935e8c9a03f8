from dataclasses import replace
from decimal import Decimal

import pytest

from core import Goal, Method, Parameters, Status
from core.basics.options import Options
from core.basics.task import Column
from gui.solving import worker
from gui.solving.options_dialog import OptionsDialog
from gui.solving.takt_dialog import TaktDialog
from tests.gui.desk import CHAIN, at, changed, result_for, with_columns
from tests.lines import make_line

# Task 2 takes as long as all the others and more.
LONG = make_line([4, 12, 5], [(1, 2), (2, 3)])


def offer(desk):
    desk.qtbot.waitUntil(lambda: desk.runner.finder.is_done, timeout=30_000)
    desk.offers.refresh()
    return desk.offers.notices[0].headline if desk.offers.isVisible() else None


def take(desk):
    desk.offers.notices[0].button.click()
    desk.wait()


def test_a_plain_line_that_is_well_balanced_gets_no_offer(desk):
    assert offer(desk) is None
    desk.balance()
    assert offer(desk) is None


def test_sharing_the_slowest_task_is_one_click_and_one_undo(desk):
    desk.open(LONG, stations=4)
    desk.balance()
    before = desk.document.project
    assert "alone sets the cycle time. Let 2 people share it?" in offer(desk)
    take(desk)
    assert (desk.document.balance.cycle_time, desk.document.balance.people) == (6, 4)
    assert desk.bar.stations_label.text() == "People"
    desk.offers.undo.click()
    assert desk.document.project == before
    assert desk.bar.stations_label.text() == "Stations"


def test_all_tasks_over_the_takt_are_offered_the_people_that_they_need(desk):
    desk.open(LONG, cycle_time=Decimal("4.5"))
    assert offer(desk).startswith("Tasks 2 and 3 take longer than the takt. Let up to 3 people")
    take(desk)
    assert [task.max_workers for task in desk.document.line.tasks] == [None, 3, 2]
    assert desk.document.balance.meets(Decimal("4.5"))


def test_a_task_that_one_person_must_do_is_not_offered(desk):
    desk.open(changed(LONG, max_workers={"2": 1}))
    desk.balance()
    assert offer(desk) is None


def test_fewer_stations_come_with_their_proof(desk):
    desk.open(LONG, stations=5)
    desk.balance()
    offer(desk)
    assert desk.offers.notices[1].headline == "The same cycle time is reached with only 3 stations."
    desk.offers.notices[0].close_button.click()
    assert not desk.offers.notices[1].isVisible()
    take(desk)
    assert desk.document.goal == Goal(stations=3)
    assert (desk.document.balance.loads, desk.headline) == ((4, 12, 5), "Proven best")


def test_a_missed_takt_is_offered_the_stations_that_meet_it(desk):
    desk.open(CHAIN, Decimal(11), stations=2)
    desk.balance()
    assert offer(desk) == "The takt can be met with 3 stations."
    assert desk.headline == "Takt missed by 4 s; 3 stations would meet it"
    take(desk)
    assert (desk.document.goal, desk.document.takt) == (Goal(stations=3), 11)
    assert desk.headline == "Proven best"
    assert desk.runner.findings.enough is None


def test_findings_end_with_the_line_that_they_are_for(desk):
    desk.open(replace(LONG, options=Options(layout="u")), stations=2)
    desk.balance()
    offer(desk)
    assert desk.document.balance.cycle_time == 12
    assert desk.runner.findings.straight.balance.cycle_time == 16
    desk.document.set_cells("Edit", {("1", Column.TIME): "3"})
    assert desk.runner.findings.straight is None


def test_search_longer_goes_on_from_the_balance_and_its_bound(desk, monkeypatch):
    result, asked = result_for(at(CHAIN, (1, 1, 2, 2, 2, 3)), 10, Status.TIME_LIMIT), []
    desk.document.set_balance("Balance", result.balance, result)
    solve = worker.solve
    monkeypatch.setattr(worker, "solve", lambda *a, **k: asked.append((a[2], k)) or solve(*a, **k))
    desk.offers.refresh()
    assert desk.offers.notices[0].button.text() == "Search longer"
    take(desk)
    assert asked[0][0].time_limit == 30 and desk.document.parameters.time_limit == 10
    assert asked[0][1] == {"start": result.balance, "proof": result}
    assert offer(desk) is None


def test_a_bulletin_is_offered_its_order_and_then_its_machines(desk):
    desk.open(with_columns(make_line([3, 4, 5]), {"M/C Type": ("SNLS", "OL", "SNLS")}))
    assert offer(desk).startswith("There are no links.")
    take(desk)
    assert [task.predecessors for task in desk.document.line.tasks] == [(), ("1",), ("2",)]
    assert offer(desk) == "This table has a column of machine types: M/C Type."
    take(desk)
    assert desk.document.options.max_kinds == (("M/C Type", 1),)


@pytest.mark.parametrize(
    ("first", "second", "are_models"),
    [
        (("4", "-", "5"), ("5", "14", "6"), True),
        (("x", "", "x"), ("x", "X", "x"), True),
        (("1", "2", "1"), ("250", "80", "99"), False),
        (("saw", "", "x"), ("4", "12", "5"), False),
    ],
)
def test_columns_that_look_like_models_lead_to_their_demands(desk, first, second, are_models):
    desk.open(with_columns(LONG, {"A": first, "B": second}))
    assert (offer(desk) is not None) == are_models
    if are_models:
        take(desk)
        dialog = desk.findChild(OptionsDialog)
        dialog.fields["mix"].values["B"].setText("3")
        dialog.accept()
        assert desk.document.line.weights == (1, 3)


SEWING = replace(
    with_columns(
        make_line([5, 5, 5, 1, 1, 1], [(n, n + 1) for n in range(1, 6)]), {"Machine": "AAABCD"}
    ),
    options=Options(max_kinds={"Machine": 1}),
)


def test_a_costly_rule_is_offered_its_relaxation_in_one_undo_step(desk):
    desk.open(SEWING, stations=4)
    desk.balance()
    before = desk.document.project
    assert offer(desk).endswith(
        "2 kinds of Machine at a station, the cycle time falls from 15 s to 6 s."
    )
    assert (desk.headline, desk.pane.summary.notice.badge) == (offer(desk), "info")
    assert desk.details.startswith("Proven best, given the restrictions.")
    take(desk)
    assert desk.document.options.max_kinds == (("Machine", 2),)
    assert desk.document.balance.cycle_time == 6 and not desk.document.is_stale
    desk.offers.undo.click()
    assert desk.document.project == before


def test_an_impossible_goal_is_first_told_what_it_needs(desk):
    desk.open(SEWING, stations=3)
    desk.balance()
    reason = desk.pane.stations.reason
    assert offer(desk) == reason.headline == "This needs 4 stations."
    assert (desk.headline, desk.details) == ("No balance is possible", reason.headline)
    assert reason.notes[0] == desk.offers.notices[1].headline
    assert reason.notes[0].startswith("With at most 2 kinds")
    take(desk)
    assert desk.document.goal == Goal(stations=4)
    assert desk.document.balance.cycle_time == 15


def test_remedies_end_with_the_goal_that_they_are_for(desk):
    desk.open(SEWING, stations=3)
    desk.balance()
    assert offer(desk)
    desk.document.set_goal(Goal(stations=6))
    assert offer(desk) is None


def test_a_remedy_empties_only_the_cells_of_the_conflict(desk):
    desk.open(changed(CHAIN, allowed_stations={"1": (2,), "2": (1,), "6": (3,)}))
    desk.balance()
    assert offer(desk).startswith('With "Allowed stations" cleared for 1 and 2,')
    take(desk)
    assert [row.allowed_stations for row in desk.document.draft.rows] == [""] * 5 + ["3"]
    assert desk.document.balance.loads == (10, 10, 10) and not desk.document.is_stale


def test_filter_and_fan_is_offered_a_fresh_start(desk, monkeypatch):
    desk.balance()
    asked, solve = [], worker.solve
    monkeypatch.setattr(worker, "solve", lambda *a, **k: asked.append((a[2], k)) or solve(*a, **k))
    desk.document.set_parameters(Parameters(method=Method.FILTER_AND_FAN, width=3, threads=1))
    assert "start afresh" in offer(desk)
    take(desk)
    assert asked == [(desk.document.parameters, {"start": None, "proof": None})]


def test_each_change_of_the_demands_questions_the_takt(desk, monkeypatch):
    def set_demands(a, b):
        desk.document.set_options("Mix", Options(mix={"A": a, "B": b}))

    line = with_columns(CHAIN, {"A": "x" * 6, "B": "x" * 6})
    desk.open(replace(line, options=Options(mix={"A": 300, "B": 150})), Decimal(60))
    set_demands(150, 300)
    assert offer(desk) is None
    set_demands(300, 300)
    assert offer(desk) == "The demands now add up to 600, but the takt is still 60 s."
    desk.offers.notices[0].close_button.click()
    assert offer(desk) is None
    set_demands(600, 300)
    assert "900" in offer(desk)
    monkeypatch.setattr(TaktDialog, "exec", lambda dialog: True)
    take(desk)
    assert (desk.document.takt, offer(desk)) == (30, None)
    desk.document.undo()
    assert "still 60 s" in offer(desk)


def test_the_offer_of_machine_types_marks_hand_work_as_no_machine(desk):
    line = make_line([5] * 4, [(1, 2), (2, 3), (3, 4)])
    desk.open(with_columns(line, {"Makine": ["Overlok", "EL İŞİ", "Reçme", "El işi"]}))
    assert offer(desk).endswith("Makine. EL İŞİ is no machine.")
    take(desk)
    assert desk.document.options == Options(max_kinds={"Makine": 1}, no_machine=("EL İŞİ",))
