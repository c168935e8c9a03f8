"""Which side wins, and that nothing changes without being listed."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest

from core import Options
from core.model.draft import Draft, Row
from core.model.update import Cause
from tests.updates import LAMP, asked, cells, edited, project_of, table, update

BASE = table(*LAMP)
MODELS = table("A|Base/10/12", "B|Stem||A/20/", "C|Cable||B/30/33", columns=("Eco", "Pro"))


def test_the_same_table_changes_nothing():
    project = project_of(BASE, stations=(("A", "B"), ("C", "D")))
    outcome = update(project, edited(BASE, "D", time="0:40", predecessors="C,B"))
    assert not outcome.changes and outcome.summary == "Nothing changes."
    assert (outcome.project.draft, outcome.project.scenario) == (BASE, project.scenario)


def test_each_side_keeps_what_only_it_changed():
    ours = edited(BASE, "A", time="11", allowed_stations="1")
    outcome = update(project_of(ours, BASE), edited(BASE, "B", time="25"))
    assert cells(outcome, "time") == {"A": "11", "B": "25", "C": "30", "D": "40"}
    assert cells(outcome, "allowed_stations")["A"] == "1" and not asked(outcome)
    assert [(c.key, c.cause) for c in outcome.changes] == [
        ("A:time", Cause.PROJECT),
        ("B:time", Cause.WORKBOOK),
    ]


@pytest.mark.parametrize(("answer", "time"), [(True, "12"), (False, "11")])
def test_a_cell_that_both_changed_is_asked_about_once(answer, time):
    project, new = project_of(edited(BASE, "A", time="11"), BASE), edited(BASE, "A", time="12")
    assert asked(update(project, new)) == ["A:time"]
    settled = update(project, new, {"A:time": answer})
    assert not asked(settled) and cells(settled, "time")["A"] == time
    again = update(settled.project, new)
    assert not asked(again) and cells(again, "time")["A"] == time


def test_links_of_both_sides_are_merged():
    ours = edited(BASE, "C", predecessors="A; B")
    new = table("Z|Box|5", *LAMP[:2], "C|Cable|30|Z", LAMP[3])
    assert cells(update(project_of(ours, BASE), new), "predecessors")["C"] == "B; Z"


def test_a_loop_of_both_sides_links_is_a_problem():
    project = project_of(edited(BASE, "C", predecessors="A; B"), BASE)
    outcome = update(project, edited(BASE, "B", predecessors="A; C"))
    assert "loop" in outcome.checked.problems[0].cause and not outcome.effects


def test_all_that_goes_with_a_removed_task_is_named():
    ours = edited(edited(BASE, "B", allowed_stations="1-2"), "A", together_with="B")
    ours = edited(ours, "C", predecessors="B")
    project = project_of(ours, BASE, (("A", "B"), ("C", "D")), pins={"B": 1, "D": 2})
    project = replace(project, kept=(replace(project.scenario, name="May"),))
    outcome = update(project, table(LAMP[0], LAMP[2], "D|Shade|40|C"))
    assert cells(outcome, "predecessors") == {"A": "", "C": "A", "D": "C"}
    assert outcome.notes == (
        'With task B goes its "Allowed stations": 1-2.',
        'Task A loses its "Together with" with B, which is removed.',
        "Pins: the entry for B (1) is removed with it.",
        'Pins in "May": the entry for B (1) is removed with it.',
    )
    for scenario in (outcome.project.scenario, *outcome.project.kept):
        assert scenario.balance.stations == (("A",), ("C", "D"))
        assert scenario.options.pins == (("D", 2),)


def test_a_removal_that_is_rejected_keeps_the_task_with_its_links():
    outcome = update(project_of(BASE), table(LAMP[0], LAMP[2], "D|Shade|40|C"), {"remove:B": False})
    assert outcome.project.draft == BASE


def test_a_removed_task_that_the_user_edited_is_asked_about():
    project = project_of(edited(BASE, "D", time="41"), BASE)
    assert asked(update(project, table(*LAMP[:3]))) == ["remove:D"]


def test_the_users_own_tasks_stay_and_their_deleted_ones_stay_away():
    ours = table(LAMP[0], "X|Own|7|A", LAMP[2], "D|Shade|40|C")
    outcome = update(project_of(ours, BASE), table(*LAMP, "E|Pack|9|B"))
    assert cells(outcome, "predecessors") == {"A": "", "E": "A", "X": "A", "C": "A", "D": "C"}
    staying = {change.key for change in outcome.changes if not change.is_accepted}
    assert staying == {"remove:X", "add:B", "D:predecessors"}


def test_a_part_of_the_table_removes_nothing():
    outcome = update(project_of(BASE), table("C||33"))
    assert (
        outcome.project.draft == edited(BASE, "C", time="33") and "lacks most" in outcome.notes[0]
    )


def test_without_an_earlier_reading_the_projects_restrictions_and_stations_stay():
    ours = table("A|Base|10||1|1/Jig", "B|Stem|20|A|2/Press", columns=["Tool"])
    new = table("A|Base|12||2/", "B|Stem|20|A|2|2/Drill", columns=["Tool"])
    outcome = update(project_of(ours, False), new)
    wanted = table("A|Base|12||1|1/Jig", "B|Stem|20|A|2|2/Drill", columns=["Tool"])
    assert outcome.project.draft == wanted and "does not remember" in outcome.notes[0]
    assert outcome.project.source.draft == new and not asked(outcome)


def test_a_new_task_joins_a_chain_that_the_workbook_does_not_hold():
    base, ours = table("A|a|1", "B|b|2"), table("A|a|1", "B|b|2|A")
    outcome = update(project_of(ours, base), table("A|a|1", "N|n|3", "B|b|2", "Z|z|4"))
    assert cells(outcome, "predecessors") == {"A": "", "N": "A", "B": "A; N", "Z": ""}
    assert outcome.notes == ("The workbook has no links. Enter those of Z.",)


def test_a_range_of_ids_does_not_take_in_a_new_task():
    base = table("1|a|1", "3|b|2", "5|c|2", "7|d|3")
    ours = edited(base, "7", apart_from="1..5")
    outcome = update(project_of(ours, base), table("1|a|1", "2|n|9", "3|b|2", "5|c|2", "7|d|3"))
    assert cells(outcome, "apart_from")["7"] == "1; 3; 5"


def test_columns_are_found_after_a_move_and_under_a_new_header():
    base = table("A|a|1/Jig/3", "B|b|2/Press/4", columns=("Tool", "Strain"))
    ours = table("A|a|1/Jig/3/mine", "B|b|2/Press/4/", columns=("Tool", "Strain", "Note"))
    new = table("A|a|1/5/Jig/L", "B|b|2/4/Press/R", columns=("strain", "Machine", "Side"))
    project = update(project_of(ours, base, max_kinds={"Tool": 1}), new).project
    assert project.draft.extra_columns == ("Machine", "strain", "Note", "Side")
    assert project.draft.rows[0].extra == ("Jig", "5", "mine", "L")
    assert project.scenario.options.max_kinds == (("Machine", 1),)


def test_a_model_with_a_new_header_and_new_times_is_asked_about():
    project = project_of(MODELS, mix={"Eco": 3, "Pro": 1})
    new = table("A|Base/10/14", "B|Stem||A/20/2", "C|Cable||B/30/35", columns=("Eco", "Max"))
    assert asked(update(project, new, mix={"Eco": 1, "Max": 1})) == ["same:Pro=Max"]
    same = update(project, new, {"same:Pro=Max": True}, mix={"Eco": 1, "Max": 1})
    assert same.project.scenario.options == Options(mix={"Eco": 3, "Max": 1})
    assert same.checked.line.model_times[0] == (10, 14)
    other = update(project, new, {"same:Pro=Max": False}, mix={"Eco": 1, "Max": 1})
    assert asked(other) == ["remove-column:Pro"] and "no demand for Max" in other.notes[-1]


def test_a_lost_column_of_links_is_asked_about():
    new = table(*(row.rsplit("|", row.count("|") - 2)[0] for row in LAMP))
    assert asked(update(project_of(BASE), new)) == ["remove-column:predecessors"]
    assert update(project_of(BASE), new, {"remove-column:predecessors": True}).project.draft == new


def test_demands_change_only_in_scenarios_that_had_the_workbooks():
    old, own, new = {"Eco": 300, "Pro": 100}, {"Eco": 100, "Pro": 400}, {"Eco": 350, "Pro": 90}
    project = project_of(MODELS, read_options=Options(mix=old), mix=old)
    kept = [("Now", old), ("Peak", own)]
    kept = tuple(replace(project.scenario, name=n, options=Options(mix=mix)) for n, mix in kept)
    project = replace(project, kept=kept)
    outcome = update(project, MODELS, mix=new)
    mixes = [dict(s.options.mix) for s in (outcome.project.scenario, *outcome.project.kept)]
    assert mixes == [new, new, own] and not asked(outcome)
    assert [change.key for change in outcome.changes] == ["mix", "mix:Now", "mix:Peak"]
    assert asked(update(replace(project, scenario=kept[1]), MODELS, mix=new)) == ["mix"]
    assert update(project, MODELS, mix={"Eco": 1, "Pro": 1}).project.scenario == project.scenario


def test_a_new_task_is_needed_by_the_models_that_the_workbook_lacks():
    base = table("A|a|10", "B|b|20")
    ours = table("A|a|10/x/x", "B|b|20/x/", columns=("Eco", "Pro"))
    outcome = update(
        project_of(ours, base, mix={"Eco": 1, "Pro": 2}), table("A|a|10", "B|b|20", "N|n|6")
    )
    assert outcome.checked.line.model_times[2] == (6, 6)


MINUTES = table("A|Base|0.5", "B|Stem|1", "C|Cable|2", unit="min")
SECONDS = table("A|Base|30", "B|Stem|60", "C|Cable|120")


@pytest.mark.parametrize(
    ("base", "ours", "new", "time"),
    [
        # The workbook, the user, and the user after a workbook without a unit changed the unit.
        (SECONDS, SECONDS, edited(MINUTES, "A", time="0.75"), "45"),
        (SECONDS, MINUTES, edited(SECONDS, "A", time="45"), "0.75"),
        (
            replace(SECONDS, unit=None),
            MINUTES,
            table("A|Base|45", "B|Stem|60", "C|Cable|120", unit=None),
            "0.75",
        ),
        # The user corrected the unit and kept the numbers.
        (SECONDS, replace(SECONDS, unit="min"), edited(SECONDS, "A", time="45"), "45"),
    ],
)
def test_times_come_in_the_projects_unit(base, ours, new, time):
    outcome = update(project_of(ours, base), new)
    assert outcome.project.draft == edited(ours, "A", time=time) and len(outcome.changes) == 1


def test_times_in_another_unit_than_the_header_says_are_asked_about():
    project, new = project_of(SECONDS), replace(MINUTES, unit="s")
    assert asked(update(project, new)) == ["unit"]
    assert update(project, new, {"unit": True}).project.draft == SECONDS
    assert update(project, new, {"unit": False}).project.draft == new


def test_a_station_that_has_become_empty_shifts_no_other():
    ours = table("A|a|1||1", "B|b|1||2", "C|c|1||3", names=("10", "20", "30"))
    new = table("A|a|1||1", "B|b|1||1", "C|c|1||2", names=("10", "30"))
    outcome = update(project_of(ours), new)
    assert outcome.project.draft == edited(ours, "B", current_station="1")
    assert [(c.before, c.after) for c in outcome.changes] == [("20", "10")]


def test_the_effect_on_the_cycle_time_is_that_of_the_same_placements():
    project = project_of(BASE, stations=(("A", "B", "C"), ("D",)))
    [effect] = update(project, table(*LAMP[:3], "D|Shade|64.5|B; C", "E|Pack|99|D")).effects
    assert effect.after.cycle_time == Decimal("64.5")
    assert effect.text == "The balance: cycle time 60 s → 64.5 s, without 1 new task"


@pytest.mark.parametrize("seed", range(60))
def test_random_edits_of_both_sides_are_all_kept(seed):
    """Each task is a name with a time and links. Half of the workbooks number their rows anew."""
    rng = random.Random(seed)
    base = {
        n: (rng.randint(1, 9), set(rng.sample(range(0, n, 4), min(n // 4, 2))))
        for n in range(0, 48, 4)
    }

    def changed(offset, touched):
        tasks = {n: (time, set(links)) for n, (time, links) in base.items()}
        for n in touched:
            tasks[n] = (tasks[n][0] + 10 * offset, tasks[n][1] ^ {rng.randrange(0, n, 4)})
        for n in rng.sample(sorted(base), 2):
            tasks[n + offset] = (offset, {n})
        return dict(sorted(tasks.items()))

    def draft(tasks, ids):
        def row(n):
            links = "; ".join(ids[each] for each in sorted(tasks[n][1]))
            return Row(ids[n], f"task {n}", str(tasks[n][0]), links)

        return Draft(tuple(map(row, tasks)), "s")

    def ids_of(tasks):
        return {n: str(row) if seed % 2 else f"T{n}" for row, n in enumerate(tasks, 1)}

    touched = rng.sample(sorted(base)[1:], 6)
    ours, theirs, gone = changed(1, touched[:2]), changed(2, touched[2:5]), touched[5]
    theirs = {n: (time, links - {gone}) for n, (time, links) in theirs.items() if n != gone}
    own_ids = {n: f"X{n}" for n in ours} | ids_of(base)
    stations = tuple((own_ids[n],) for n in ours)
    project = project_of(draft(ours, own_ids), draft(base, ids_of(base)), stations)
    outcome = update(project, draft(theirs, ids_of(theirs)))
    outcome = update(project, draft(theirs, ids_of(theirs)), dict.fromkeys(asked(outcome), False))

    line, at = outcome.checked.line, outcome.project.scenario.balance.station_of
    number = {task.id: int(task.name.split()[1]) for task in line.tasks}
    assert set(number.values()) == (ours.keys() | theirs.keys()) - {gone}
    for task in line.tasks:
        n = number[task.id]
        time, links = theirs[n] if n in theirs and n not in touched[:2] else ours[n]
        if gone in links:
            is_own_link = n not in base or gone not in base[n][1]
            links = links - {gone} | (base[gone][1] if is_own_link else set())
        assert (task.time, {number[each] for each in task.predecessors}) == (time, links)
        assert at.get(task.id) == (list(ours).index(n) + 1 if n in ours else None)
    assert update(outcome.project, draft(theirs, ids_of(theirs))).summary == "Nothing changes."
