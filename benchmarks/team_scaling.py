"""Long invented lines with a team and every rule: the first balance, Stop, and the memory.

    python -m benchmarks.team_scaling 300 60

Each line is built around a valid balance, with every limit as low as that allows. Linux only.
"""

import argparse
import math
import re
import time
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from core import Balance, Goal, Parameters, Progress, solve
from core.solver import prepare
from tests.planted_floors import NEW, OLD, planted_floor

_EVERY_RULE = {*OLD, *NEW} - {"crews", "u", "free"}
MIXES = {
    "every rule": _EVERY_RULE,
    "no current stations": _EVERY_RULE - {"moves"},
    "carried bundles": _EVERY_RULE | {"free"},
    "whole tasks": _EVERY_RULE - {"bundle"},
}


class StopAt:
    def __init__(self, moment: float) -> None:
        self.moment = moment

    def is_set(self) -> bool:
        return time.perf_counter() >= self.moment


def megabytes() -> int:
    """The peaks of this process and of its children, added up."""
    lists = Path("/proc/self/task").glob("*/children")
    processes = ["self", *(child for each in lists for child in each.read_text().split())]
    texts = (Path("/proc", each, "status").read_text() for each in processes)
    return sum(int(peak) for text in texts for peak in re.findall(r"VmHWM:\s*(\d+)", text)) >> 10


def measure(planted: Balance, goal: Goal, seconds: float, threads: int) -> str:
    began, found = time.perf_counter(), []

    def watch(progress: Progress) -> None:
        if progress.balance:
            found.append(time.perf_counter() - began)

    stop = StopAt(began + seconds)
    parameters = Parameters(time_limit=1.2 * seconds, threads=threads)
    result = solve(planted.line, goal, parameters, watch, stop)
    late = time.perf_counter() - stop.moment
    first = f"{found[0]:.2f} s" if found else "none"
    ended = f"{late:.2f} s after Stop" if late > 0 else f"after {seconds + late:.2f} s"
    known = planted.cycle_time if goal.stations else planted.people
    return (
        f"first balance {first}, ended {ended}, value {result.value} (planted {known}), "
        f"bound {result.lower_bound}, {megabytes()} MB"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tasks", type=int)
    parser.add_argument("people", type=int)
    parser.add_argument("--seconds", type=float, default=10, help="until Stop")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    prepare()
    for title, names in MIXES.items():
        planted, goal = planted_floor(args.seed, names, args.tasks, args.people)
        takt = replace(goal, stations=None, cycle_time=Decimal(math.ceil(planted.cycle_time)))
        for asked, each in (("people", goal), ("takt", takt)):
            print(
                f"{title}, {asked}: {measure(planted, each, args.seconds, args.threads)}",
                flush=True,
            )


if __name__ == "__main__":
    main()
