"""A small sewing line with a team, a stock and bundles, and a morning's balance of it."""

from dataclasses import replace

from core import Balance, Line, Options, Person, Task, Team

A, B, C, D = (f"Operator 0{n}" for n in range(1, 5))
# Each person has a speed on the lockstitch and on the overlock.
TEAM = Team(
    (
        Person(A, (100, None), current_station=1),
        Person(B, (100, 100), current_station=2),
        Person(C, (50, None), current_station=3),
        Person(D, (100, 80), current_station=4),
    ),
    ("Lock", "Over"),
    by="Machine",
)
TASKS = tuple(
    Task(task, time, tuple(before), name=name, current_station=at, extra=(machine,))
    for task, time, before, name, at, machine in (
        ("a", 6, "", "Hem", 1, "Lock"),
        ("b", 4, "a", "Label", 2, "Lock"),
        ("c", 10, "b", "Collar", 3, "Lock"),
        ("d", 8, "c", "Side seam", 4, "Over"),
    )
)
STOCK = {"Machine": {"Lock": 3, "Over": 1}}
TODAY = Line(
    TASKS,
    "s",
    name="Shirts",
    extra_columns=("Machine",),
    options=Options(bundle=10, stock=STOCK, open_or_close=True),
    team=TEAM,
)


def morning(**times):
    """B is absent, station 2 closes, and A and C swap. The loads are 20, 8 and 12 s."""
    tasks = [replace(task, time=times.get(task.id, task.time)) for task in TASKS]
    line = replace(TODAY, tasks=tasks, options=replace(TODAY.options, absent=(B,)))
    loads = [{"a": 10, "b": 10}, {"c": 8}, {"c": 2, "d": 10}]
    return Balance.of_pieces(line, loads, persons=(C, A, D), places=(1, 3, 4))
