"""CP-SAT's child process: when it starts and ends, what it loads, and what its death costs."""

import subprocess
import time
from decimal import Decimal

import pytest

from core import Goal, Line, Options, Parameters, Person, Status, Task, Team, solve
from core.solver.cp_sat import process
from core.solver.mixed.portfolio import NO_CP_SAT
from tests.lines import random_line

ONE_THREAD = Parameters(threads=1, time_limit=60)


def easy_line():
    """No bound sees that A and B are apart, so only CP-SAT proves 9."""
    tasks = Task("A", 3, apart_from=("B",)), Task("B", 3), Task("C", 6)
    team = Team((Person("P1"), Person("P2")))
    return Line(tasks, options=Options(bundle=1), team=team)


def hard_line():
    team = Team([Person(f"P{k}", pace=Decimal(70 + 7 * k)) for k in range(9)])
    return Line(random_line(1, 40).tasks, options=Options(bundle=7, max_tasks=6), team=team)


@pytest.fixture
def children(monkeypatch):
    """Those that the test starts."""
    started, popen = [], subprocess.Popen
    process.close_idle()

    def start(*arguments, **options):
        started.append(popen(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(process.subprocess, "Popen", start)
    yield started
    process.close_idle()


class StopWhen:
    def __init__(self, condition):
        self.is_set = condition


def test_one_child_serves_solve_after_solve_and_a_dead_one_is_replaced(children):
    for count in (1, 1, 2):
        if count > 1:
            children[0].kill()
            children[0].wait()
        result = solve(easy_line(), Goal(stations=2), ONE_THREAD)
        assert (result.status, result.balance.cycle_time, result.notes) == (Status.OPTIMAL, 9, ())
        assert len(children) == count


def test_a_stopped_trial_tells_the_next_solve_nothing(children):
    began = time.monotonic()
    stop = StopWhen(lambda: bool(children) and time.monotonic() > began + 0.7)
    assert solve(hard_line(), Goal(stations=9), ONE_THREAD, stop=stop).status is Status.STOPPED
    result = solve(easy_line(), Goal(stations=2), ONE_THREAD)
    assert (result.status, result.balance.cycle_time, result.notes) == (Status.OPTIMAL, 9, ())


@pytest.mark.parametrize("threads", [1, 2])
def test_the_balance_outlives_the_child(children, caplog, threads):
    def is_noticed():
        for child in children:
            child.kill()
        return "CP-SAT's process failed" in caplog.text

    parameters = Parameters(threads=threads, time_limit=60)
    result = solve(hard_line(), Goal(stations=9), parameters, stop=StopWhen(is_noticed))
    assert result.status is Status.STOPPED and result.notes == (NO_CP_SAT,)
    assert not result.balance.violations


@pytest.mark.parametrize("fault", ["no program", "no OR-Tools"])
def test_without_cp_sat_there_is_a_balance_and_no_proof(
    children, caplog, monkeypatch, tmp_path, fault
):
    if fault == "no program":
        monkeypatch.setattr(process, "command", lambda: [str(tmp_path / "missing")])
    else:
        (tmp_path / "ortools.py").write_text("raise ImportError('it is not installed')")
        monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    stop = StopWhen(lambda: "CP-SAT's process failed" in caplog.text)
    result = solve(easy_line(), Goal(stations=2), ONE_THREAD, stop=stop)
    assert (result.status, result.notes) == (Status.STOPPED, (NO_CP_SAT,))
    assert result.balance.cycle_time == 9
    assert fault == "no program" or "it is not installed" in caplog.text


def test_a_line_whose_places_bind_nothing_starts_no_child(children):
    tasks = [Task(str(k), 3 + k, current_station=1 + k // 3) for k in range(9)]
    line = Line(tasks, options=Options(open_or_close=True))
    for goal in (Goal(stations=3), Goal(stations=3, max_moves=2)):
        assert solve(line, goal, ONE_THREAD).status is Status.OPTIMAL
    assert not children


def test_the_child_loads_neither_qt_nor_numba_nor_pandas_and_ends_with_its_input():
    program, *arguments = process.command()
    done = subprocess.run(
        [program, "-X", "importtime", *arguments], input=b"", capture_output=True, timeout=60
    )
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.decode().splitlines()}
    assert done.returncode == 0 and "ortools.sat.python.cp_model" in loaded
    assert not loaded & {"PySide6", "numba", "pandas", "google.protobuf", "absl"}
