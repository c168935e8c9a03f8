import random
from dataclasses import replace
from decimal import Decimal

import pytest

from core.basics.task import Column
from core.formats.reading import Imported
from core.model.cells import fill_down, next_id, write, written
from core.model.draft import Draft, Row, chained, check
from core.model.scenario import Project
from core.model.units import convert_unit, converter
from gui.editor import operations, tables
from gui.editor.suggestions import is_certain, suggest
from tests.lines import random_line

SEEDS = range(60)


def draft_of(*rows, **options):
    return Draft(tuple(Row(*row.split("|")) for row in rows), **{"unit": "s"} | options)


def column(draft, name):
    return [getattr(row, name) for row in draft.rows]


def random_draft(seed):
    """With restrictions, and with its lists typed in several styles."""
    rng, draft = random.Random(seed), Draft.of(random_line(seed, 3 + seed % 9))
    rows = []
    for row in draft.rows:
        others = [other.id for other in draft.rows if other is not row]
        typed = row.predecessors.replace("; ", rng.choice([" ", ",", "; "])) or rng.choice("-0")
        apart = rng.choice([*others, "", ""])
        rows.append(replace(row, name=f"task {row.id}", predecessors=typed, apart_from=apart))
    return rng, replace(draft, rows=tuple(rows))


def pairs(draft, field="predecessors"):
    """By name, since ids may change."""
    line = check(draft).line
    return {(line.task(i).name, task.name) for task in line.tasks for i in getattr(task, field)}


def closure(links):
    while more := {(a, d) for a, b in links for c, d in links if b == c} - links:
        links = links | more
    return links


@pytest.mark.parametrize("new_id", ["X", "Op 10", "1 2", "1,2", "0", "-", "a/b", "1.10"])
def test_renaming_keeps_every_link_and_restriction(new_id):
    for seed in SEEDS:
        rng, draft = random_draft(seed)
        index = rng.randrange(len(draft.rows))
        renamed = write(draft, {(index, Column.ID): new_id})
        assert renamed.rows[index].id == new_id
        assert pairs(renamed) == pairs(draft)
        assert pairs(renamed, "apart_from") == pairs(draft, "apart_from")


def test_renumbering_all_ids_at_once_keeps_the_links():
    for seed in SEEDS:
        rng, draft = random_draft(seed)
        ids = rng.sample(column(draft, "id"), len(draft.rows))
        renamed = write(draft, {(index, Column.ID): new for index, new in enumerate(ids)})
        assert pairs(renamed) == pairs(draft)


def test_an_id_that_is_taken_does_not_capture_links():
    draft = write(draft_of("1||1", "2||1", "3||1|1"), {(0, Column.ID): "2"})
    assert column(draft, "predecessors") == ["", "", "1"]
    mended, _ = written(draft, {(0, Column.ID): "9"}, {draft.rows[0]: "1"})
    assert column(mended, "predecessors") == ["", "", "9"]


def test_a_task_pasted_over_another_does_not_inherit_its_links():
    draft = write(draft_of("1|a|1", "2|b|1|1"), {(0, Column.ID): "7", (0, Column.NAME): "c"})
    assert [problem.cause for problem in check(draft).problems] == ["there is no task 1"]


def test_deleting_keeps_the_order_of_the_rest_or_just_their_own_links():
    for seed in SEEDS:
        rng, draft = random_draft(seed)
        rows = rng.sample(range(len(draft.rows)), rng.randrange(1, len(draft.rows)))
        gone = {draft.rows[index].name for index in rows}
        kept, dropped = (operations.delete_rows(draft, rows, keep) for keep in (True, False))
        assert closure(pairs(kept)) == {p for p in closure(pairs(draft)) if gone.isdisjoint(p)}
        assert pairs(dropped) == {p for p in pairs(draft) if gone.isdisjoint(p)}
        apart = {p for p in pairs(draft, "apart_from") if gone.isdisjoint(p)}
        assert pairs(kept, "apart_from") == apart


def test_deleting_a_duplicate_leaves_links_to_its_twin():
    draft = operations.delete_rows(draft_of("1||1", "1||2", "2||1|1"), [1], keep_order=True)
    assert column(draft, "predecessors") == ["", "1"]


def test_deleting_tasks_of_a_loop_ends():
    draft = draft_of("0a||1", "1||1|2; 0a", "2||1|1", "3||1|2")
    assert column(operations.delete_rows(draft, [1, 2], True), "predecessors") == ["", "0a"]


def test_reordering_changes_nothing_but_the_order():
    for seed in SEEDS:
        rng, draft = random_draft(seed)
        rows = rng.sample(range(len(draft.rows)), 2)
        for changed in (
            operations.move_rows(draft, rows, rng.choice([-1, 1])),
            operations.sort_rows(
                draft, column(draft, rng.choice(list(Column))), rng.random() < 0.5
            ),
            operations.sort_by_precedence(draft),
        ):
            assert sorted(changed.rows, key=repr) == sorted(draft.rows, key=repr)
        line = check(operations.sort_by_precedence(draft)).line
        assert line.working_order == list(range(len(draft.rows)))


def test_rows_move_as_a_block_and_stop_at_the_ends():
    draft = draft_of("A", "B", "C", "D")
    assert column(operations.move_rows(draft, [1, 2], 1), "id") == list("ADBC")
    assert column(operations.move_rows(draft, [1, 3], -1), "id") == list("BADC")
    assert operations.move_rows(draft, [0, 2], -1) == operations.move_rows(draft, [3], 1) == draft


def test_sorting_counts_as_people_do():
    draft = draft_of("Op 10||1:30", "Op 9||", "op 2||100", "Op 1||9,5")
    by_id = operations.sort_rows(draft, column(draft, "id"), False)
    assert column(by_id, "id") == ["Op 1", "op 2", "Op 9", "Op 10"]
    by_time = operations.sort_rows(draft, [Decimal(90), "", Decimal(100), Decimal("9.5")], True)
    assert column(by_time, "time") == ["100", "1:30", "9,5", ""]


def test_chaining_adds_to_the_links_there_are():
    draft = chained(draft_of("A", "B", "C|||B", "", "D|||C"), [0, 2, 3, 4])
    assert column(draft, "predecessors") == ["", "", "B; A", "", "C"]


@pytest.mark.parametrize(
    ("previous", "expected"),
    [
        ([], "1"),
        (["7"], "8"),
        (["OP10", "OP20"], "OP30"),
        (["009"], "010"),
        (["B"], "C"),
        (["1.9"], "1.10"),
        (["Z"], "1"),
        (["40"], "42"),
    ],
)
def test_ids_count_on(previous, expected):
    assert next_id(previous, {*previous, "41"}) == expected


def test_new_tasks_get_ids_and_emptied_last_rows_go():
    draft = write(draft_of("1||5"), {(1, Column.TIME): "6", (2, Column.NAME): "b"})
    assert column(draft, "id") == ["1", "2", "3"]
    assert len(write(draft, {(2, Column.ID): "", (2, Column.NAME): ""}).rows) == 2


def test_fill_down_copies_cells_and_counts_ids():
    draft = draft_of("A1||5", "x||6|A1", "y||7|x")
    filled = fill_down(draft, [0, 1, 2], [Column.ID, Column.TIME])
    assert filled == draft_of("A1||5", "A2||5|A1", "A3||5|A2")
    assert column(fill_down(draft, [2], [Column.TIME]), "time") == ["5", "6", "6"]
    assert fill_down(draft, [0], [Column.TIME]) == draft


def test_converting_keeps_durations_and_counts_what_it_rounds():
    draft, inexact = convert_unit(draft_of("1||90", "2||1:30", "3||10", "4||x"), "min")
    assert (column(draft, "time"), inexact) == (["1.5", "1:30", "0.1667", "x"], 1)
    assert converter("s", "min")(Decimal(90)) == Decimal("1.5")
    assert converter("ms", "h")(Decimal(1)) > 0


def test_appending_matches_units_and_columns():
    first = Draft((Row("1", time="5", extra=("saw",)),), "s", extra_columns=("Tool",))
    second = Draft((Row("2", time="2", extra=("hot", "gun")),), "min", "", ("Note", "Tool"))
    line = check(tables.added_below(Project(first), Imported(second)).draft).line
    assert line.extra_columns == ("Tool", "Note")
    assert [(task.time, task.extra) for task in line.tasks] == [
        (5, ("saw", "")),
        (120, ("gun", "hot")),
    ]


def test_removing_a_column_keeps_the_others_under_their_names():
    draft = Draft((Row("1", extra=("a", "b", "c")),), extra_columns=("A", "B", "C"))
    smaller = operations.remove_column(draft, 1)
    assert (smaller.extra_columns, smaller.rows[0].extra) == (("A", "C"), ("a", "c"))


@pytest.mark.parametrize(
    ("typed", "start", "ids", "certain"),
    [
        ("1", 0, ["1", "12"], False),
        ("1; 1", 3, ["12"], False),
        ("12 Op", 3, ["Op 5"], False),
        ("op 5", 0, ["Op 5"], False),
        ("1, arm", 3, ["12"], True),
        ("fit", 0, ["1", "12"], False),
        ("2", 1, [], False),
        ("none", 4, [], False),
    ],
)
def test_suggestions(typed, start, ids, certain):
    draft = draft_of("1|Fit seat|1", "12|Fit armrests|1", "Op 5|Nonesuch|1", "2|Own|1")
    found_start, found = suggest(typed, check(draft).tasks, "2")
    assert (found_start, [task.id for task in found]) == (start, ids)
    assert is_certain(typed[start:], found) == certain


def test_a_task_within_a_pasted_range_keeps_its_link_under_a_new_id():
    draft = write(draft_of("1||1", "2||1", "3||1", "4||1|1..3"), {(1, Column.ID): "X"})
    assert check(draft).line.task("4").predecessors == ("1", "X", "3")


def test_a_check_that_builds_on_an_earlier_one_finds_what_a_fresh_one_does():
    ids = ["1", "2", "3", "01", "0", "-", "1 2", "1,2", "1-3", "a", "A", " 2", ""]
    lists = [*ids, "1; 2", "1; 3", "1..3", "2 e a", "a; 1 2"]
    for seed in range(300):
        rng = random.Random(seed)
        rows = [Row(i, "", "1", rng.choice(lists + [""] * 9)) for i in rng.sample(ids, 6)]
        old = Draft(tuple(rows), "s")
        rng.shuffle(rows)
        rows[: rng.randrange(2)] = [Row(rng.choice(ids), "", "1")] * rng.randrange(2)
        new = Draft(tuple(rows), "s")
        assert check(new, (old, check(old))) == check(new)
