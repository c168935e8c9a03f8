"""Where stations may close or open, only the real moves count."""

import pytest

from core import Goal, Line, Options, Parameters, Person, Status, Task, Team, solve

# Three full stations in a chain, and between them one whose task each neighbour has room for.
TIMES = ((4, 3, 3), (4, 4), (2,), (5, 5))


def line_of(places, team=None):
    at = [(time, place) for own, place in zip(TIMES, places, strict=True) for time in own]
    tasks = [
        Task(str(k), time, (str(k - 1),) if k else (), current_station=place)
        for k, (time, place) in enumerate(at)
    ]
    return Line(tasks, options=Options(open_or_close=True), team=team)


@pytest.mark.parametrize("places", [(1, 2, 3, 4), (2, 3, 5, 9)])
@pytest.mark.parametrize("max_moves", [None, 1])
@pytest.mark.parametrize("team", [None, Team([Person(name) for name in "PQRS"])])
def test_the_station_with_least_to_move_closes(places, max_moves, team):
    line, parameters = line_of(places, team), Parameters(threads=1, time_limit=60)
    for goal in (Goal(stations=3, max_moves=max_moves), Goal(cycle_time=10, max_moves=max_moves)):
        result = solve(line, goal, parameters)
        assert result.status is Status.OPTIMAL and result.balance.cycle_time == 10
        assert (result.balance.closed_places, len(result.balance.moves)) == ((places[2],), 1)


@pytest.mark.parametrize("max_moves", [None, 0])
def test_as_many_people_keep_todays_places_with_their_gaps(max_moves):
    result = solve(line_of((2, 3, 5, 9)), Goal(stations=4, max_moves=max_moves))
    assert result.status is Status.OPTIMAL
    assert result.balance.places == (2, 3, 5, 9)
    assert (result.balance.cycle_time, result.balance.moves) == (10, ())


def test_a_run_on_one_thread_is_repeatable():
    line = line_of((1, 2, 3, 4), Team([Person(f"P{k}", pace=80 + 10 * k) for k in range(3)]))
    line = line.with_options(Options(open_or_close=True, bundle=4, max_tasks=4))
    parameters = Parameters(threads=1, time_limit=60, seed=3)
    one, other = (solve(line, Goal(stations=3, max_moves=3), parameters) for _ in range(2))
    assert one.status is Status.OPTIMAL and one.balance == other.balance
