"""Which rows are the same task."""

import pytest

from core.model.update import UpdateError
from tests.updates import LAMP, asked, cells, edited, project_of, table, update


def numbered(*rows):
    return table(*(f"{number}|{row}" for number, row in enumerate(rows, 1)))


def stations_by_name(outcome):
    balance = outcome.project.scenario.balance
    return [(task.name, balance.station_of.get(task.id)) for task in balance.line.tasks]


def one_each(draft, base=None, **options):
    return project_of(draft, base, tuple((row.id,) for row in draft.rows), **options)


def test_a_task_with_a_new_name_and_time_is_known_by_its_id():
    base = table(*LAMP)
    outcome = update(one_each(base), edited(base, "B", name="Weld tube", time="77"))
    assert not asked(outcome) and stations_by_name(outcome)[1] == ("Weld tube", 2)


@pytest.mark.parametrize("remembers", [True, False])
def test_restrictions_pins_and_stations_follow_row_numbers_that_shift(remembers):
    base = numbered("Base|10", "Stem|20", "Cable|30", "Shade|40")
    project = one_each(edited(base, "4", apart_from="3"), remembers and base, pins={"2": 2, "3": 3})
    outcome = update(project, numbered("Unpack|5", "Check|6", "Base|10", "Cable|31", "Shade|40"))
    assert stations_by_name(outcome) == [
        ("Unpack", None),
        ("Check", None),
        ("Base", 1),
        ("Cable", 3),
        ("Shade", 4),
    ]
    assert outcome.project.scenario.options.pins == (("4", 3),)
    assert cells(outcome, "apart_from")["5"] == "4" and not asked(outcome)


def test_repeated_names_are_told_apart_by_their_neighbours():
    base = numbered("Base|10", "Screw|5", "Stem|20", "Screw|5", "Screw|5")
    new = numbered("Unpack|1", "Base|10", "Screw|6", "Stem|20", "Screw|7", "Screw|8")
    outcome = update(one_each(base), new)
    assert [station for _, station in stations_by_name(outcome)] == [None, 1, 2, 3, 4, 5]
    assert not asked(outcome)


def test_one_of_two_like_tasks_is_asked_about():
    base = numbered("Base|10", "Screw|5", "Screw|5", "Stem|20")
    new = numbered("Base|10", "Screw|5", "Stem|20")
    assert asked(update(one_each(base), new)) == ["same:2=2"]
    answers = {"same:2=2": False, "same:3=2": True}
    assert stations_by_name(update(one_each(base), new, answers))[1] == ("Screw", 3)


@pytest.mark.parametrize(("answer", "station"), [(True, 2), (False, None)])
def test_a_task_that_is_renamed_and_renumbered_is_asked_about(answer, station):
    project = one_each(numbered("Base|10", "Fit stem|20", "Shade|40"))
    new = numbered("Unpack|5", "Base|10", "Fit the stem|21", "Shade|40")
    assert asked(update(project, new)) == ["same:2=3"]
    outcome = update(project, new, {"same:2=3": answer})
    assert stations_by_name(outcome)[2] == ("Fit the stem", station) and not asked(outcome)


def test_another_task_under_the_same_row_number_is_asked_about():
    project = one_each(numbered("Base|10", "Stem|20", "Shade|40"))
    new = numbered("Base|10", "Wiring|33", "Shade|40")
    assert asked(update(project, new)) == ["same:2=2"]
    assert stations_by_name(update(project, new, {"same:2=2": False}))[1] == ("Wiring", None)


def test_two_ids_that_swap_their_names_are_asked_about():
    base = table(*LAMP)
    new = edited(edited(base, "B", name="Cable"), "C", name="Stem")
    assert asked(update(one_each(base), new)) == ["same:B=C", "same:C=B"]
    by_id = update(one_each(base), new, {"same:B=C": False, "same:C=B": False})
    assert by_id.project.draft == new and stations_by_name(by_id)[1] == ("Cable", 2)


def test_an_id_that_the_user_changed_stays():
    ours = table("A|Base|10", "S1|Stem|20|A", "C|Cable|30|A", "D|Shade|40|S1; C")
    outcome = update(project_of(ours, table(*LAMP)), edited(table(*LAMP), "B", time="22"))
    assert outcome.project.draft == edited(ours, "S1", time="22")


def test_an_own_task_gives_way_to_a_new_one_with_its_id():
    project = one_each(table(*LAMP, "E|Polish|5|D"), table(*LAMP), pins={"E": 5})
    new = table(*LAMP, "E|Weigh box|9|D")
    assert asked(update(project, new)) == ["same:E=E"]
    outcome = update(project, new, {"same:E=E": False})
    assert stations_by_name(outcome)[4:] == [("Weigh box", None), ("Polish", 5)]
    assert outcome.project.scenario.options.pins == (("E_2", 5),)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (table(*LAMP), table("X|Door|3", "Y|Hinge|4"), "shares no tasks"),
        (numbered("Base|10", "Stem|20"), numbered("Door|3", "Hinge|4"), "shares no tasks"),
        (
            numbered("Fit base|10", "Fit stem|20", "Fit cable|3"),
            numbered("Fit case|3", "Hinge|4", "Door|9"),
            "shares no tasks",
        ),
        (table(*LAMP), table(*LAMP, "B|Other|1"), "an id twice: B"),
    ],
)
def test_another_line_is_no_update(old, new, cause):
    with pytest.raises(UpdateError, match=cause):
        update(project_of(old), new)


def test_new_ids_for_all_tasks_are_matched_only_if_the_user_says_so():
    project, new = one_each(table("A|Base|10", "B|Stem|20|A")), table("P|Base|10", "Q|Stem|20|P")
    assert asked(update(project, new)) == ["same:names"]
    assert update(project, new, {"same:names": True}).project.draft == new
    with pytest.raises(UpdateError, match="shares no ids"):
        update(project, new, {"same:names": False})


def test_row_numbers_without_names_are_matched_by_their_times():
    project = one_each(numbered("|10", "|20", "|30", "|40", "|50"))
    outcome = update(project, numbered("|10", "|7", "|20", "|30", "|40", "|50"))
    assert [station for _, station in stations_by_name(outcome)] == [1, None, 2, 3, 4, 5]
