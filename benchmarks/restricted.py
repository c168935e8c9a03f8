"""Evenline beside CP-SAT on lines with restrictions and move limits. Prints a Markdown table.

    python -m benchmarks.restricted

Each solver's results are kept in a CSV file under --results, and a case that is there is not run
again: delete the file after changing the solver.
"""

import argparse
import csv
import re
import statistics
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from benchmarks.restricted_cases import Case, cases, checked_value, far_moves
from core import Goal, Line, Objective, Parameters, Progress, Result, solve

# Each id's station, the lower bound, and the seconds taken.
Outcome = tuple[dict[str, int], int, float]


class Score(NamedTuple):
    value: int
    bound: int
    seconds: float


def solved_to_proof(line: Line, goal: Goal, parameters: Parameters) -> Result:
    """Stopped at the proof of the value, before the search for fewer moves."""
    proven = threading.Event()

    def watch(progress: Progress) -> None:
        if progress.balance and progress.objective is Objective.CYCLE_TIME:
            reached = progress.balance.cycle_time == progress.lower_bound
            if reached or goal.stations is None:
                proven.set()

    return solve(line, goal, parameters, watch, proven)


def evenline(case: Case, parameters: Parameters) -> Outcome:
    result = solved_to_proof(case.line, case.goal, parameters)
    return (
        result.balance.station_of if result.balance else {},
        int(result.lower_bound),
        result.seconds,
    )


def cpsat(case: Case, parameters: Parameters) -> Outcome:
    """A Boolean for each task and station of its window, with the witness as bound and hint."""
    from ortools.sat.python import cp_model

    began = time.perf_counter()
    line, goal, upper = case.line, case.goal, checked_value(case, case.witness)
    count, cycle_time = goal.stations or upper, int(goal.cycle_time or upper)
    total, longest = int(line.total_time), int(line.longest_task.time)
    lower = max(-(-total // count), longest) if goal.stations else -(-total // cycle_time)
    model = cp_model.CpModel()
    value = model.new_int_var(lower, upper, "")
    model.add_hint(value, upper)
    at, where = {}, {}
    for task, window in zip(line.tasks, _windows(case, count, cycle_time), strict=True):
        at[task.id] = {k: model.new_bool_var("") for k in window}
        where[task.id] = model.new_int_var_from_domain(cp_model.Domain.from_values(window), "")
        model.add_exactly_one(at[task.id].values())
        model.add_hint(where[task.id], case.witness[task.id])
        for k, chosen in at[task.id].items():
            model.add(where[task.id] == k).only_enforce_if(chosen)
            model.add(where[task.id] != k).only_enforce_if(~chosen)
            model.add_hint(chosen, k == case.witness[task.id])
        if goal.stations is None:
            model.add(where[task.id] <= value)
    for k in range(1, count + 1):
        load = sum(int(task.time) * at[task.id].get(k, 0) for task in line.tasks)
        model.add(load <= (value if goal.stations else cycle_time))
    for task in line.tasks:
        for other in task.predecessors:
            model.add(where[other] <= where[task.id])
        for other in task.together_with:
            model.add(where[other] == where[task.id])
        for other in task.apart_from:
            for k in sorted(at[task.id].keys() & at[other].keys()):
                model.add_at_most_one(at[task.id][k], at[other][k])
    if goal.max_moves is not None:
        stays = [at[t.id].get(t.current_station, 0) for t in line.tasks if t.current_station]
        model.add(sum(stays) >= len(stays) - goal.max_moves)
    model.minimize(value)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = parameters.time_limit
    solver.parameters.num_workers = parameters.threads or 0
    status = solver.solve(model)
    seconds = time.perf_counter() - began
    if status == cp_model.UNKNOWN:
        return case.witness, lower, seconds
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise RuntimeError(f"{case.name}: CP-SAT says {solver.status_name(status)}")
    found = {task_id: solver.value(station) for task_id, station in where.items()}
    return found, max(lower, round(solver.best_objective_bound)), seconds


def _windows(case: Case, count: int, cycle_time: int) -> list[list[int]]:
    """Each task's allowed stations that leave room for the work before and after it."""
    tasks = case.line.tasks
    before = [{row} for row in range(len(tasks))]
    for row in case.line.working_order:
        before[row].update(*(before[other] for other in case.line.predecessor_rows[row]))
    windows = []
    for row, task in enumerate(tasks):
        head = int(sum(tasks[other].time for other in before[row]))
        tail = int(sum(t.time for t, rows in zip(tasks, before, strict=True) if row in rows))
        span = range(max(1, -(-head // cycle_time)), count + 1 - max(tail - 1, 0) // cycle_time)
        windows.append([k for k in span if k in (task.allowed_stations or span)])
    return windows


def scores(
    solver: Callable[[Case, Parameters], Outcome],
    chosen: list[Case],
    parameters: Parameters,
    path: Path,
) -> list[Score]:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a+", newline="", encoding="utf-8") as file:
        file.seek(0)
        known = {name: Score(int(v), int(b), float(s)) for name, v, b, s in csv.reader(file)}
        for case in chosen:
            if case.name not in known:
                at, bound, seconds = solver(case, parameters)
                if not at:
                    raise RuntimeError(f"{case.name}: {solver.__name__} found no balance")
                known[case.name] = Score(checked_value(case, at), bound, round(seconds, 2))
                csv.writer(file).writerow([case.name, *known[case.name]])
                file.flush()
                print(solver.__name__, case.name, *known[case.name], file=sys.stderr)
    return [known[case.name] for case in chosen]


def table(chosen: list[Case], ours: list[Score], theirs: list[Score]) -> str:
    for case, one, other in zip(chosen, ours, theirs, strict=True):
        if max(one.bound, other.bound) > min(one.value, other.value):
            raise RuntimeError(f"{case.name}: a bound is false: {one}, {other}")
    rows = [
        "| kind | cases | better | equal | worse | mean difference "
        "| proven: Evenline | proven: CP-SAT | seconds: Evenline | seconds: CP-SAT |",
        "|---|" + "--:|" * 9,
    ]
    for kind in ("rules", "moves", "both", "takt", "all"):
        pairs = [
            (one, other)
            for case, one, other in zip(chosen, ours, theirs, strict=True)
            if kind in ("all", case.name.split()[-1])
        ]
        if pairs:
            gaps = [one.value / other.value - 1 for one, other in pairs]
            sides = list(zip(*pairs, strict=True))
            cells = [
                kind,
                len(pairs),
                sum(gap < 0 for gap in gaps),
                gaps.count(0),
                sum(gap > 0 for gap in gaps),
                f"{100 * statistics.mean(gaps):+.2f} %",
                *(sum(score.value == score.bound for score in side) for side in sides),
                *(f"{statistics.mean(score.seconds for score in side):.1f}" for side in sides),
            ]
            rows.append(f"| {' | '.join(map(str, cells))} |")
    return "\n".join(rows)


def print_gaps(chosen: list[Case], parameters: Parameters) -> None:
    gaps = []
    for case in chosen:
        at, bound, _ = evenline(case, parameters)
        gaps.append(100 * ((value := checked_value(case, at)) / bound - 1))
        print(f"{case.name}: {value}, bound {bound}, gap {gaps[-1]:.2f} %", flush=True)
    print(f"mean gap {statistics.mean(gaps):.2f} %")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0, help="another seed gives other cases")
    parser.add_argument("--only", default="", help="a regular expression for the cases' names")
    parser.add_argument("--results", type=Path, default=Path("build", "benchmarks"))
    parser.add_argument("--far", action="store_true", help="the gaps at limits of 20 to 60 moves")
    args = parser.parse_args()
    chosen = [case for case in cases(args.seed) if re.search(args.only, case.name)]
    parameters = Parameters(time_limit=args.time_limit, threads=args.threads)
    if args.far:
        print_gaps(list(far_moves(args.seed)), parameters)
        return
    setting = f"seed{args.seed}-{args.time_limit:g}s-{args.threads}threads"
    results = [
        scores(
            solver, chosen, parameters, args.results / f"restricted-{solver.__name__}-{setting}.csv"
        )
        for solver in (evenline, cpsat)
    ]
    print(table(chosen, *results))


if __name__ == "__main__":
    main()
