"""What each engine and bound of the default solver is worth: solve with it switched off.

python -m benchmarks.ablation [SAMPLE ...]

Each sample is first solved twice with everything on, with two seeds, which shows the noise.
"""

import argparse
import csv
import re
import shlex
import statistics
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from decimal import Decimal
from typing import NamedTuple
from unittest import mock

from benchmarks import restricted_cases
from benchmarks.restricted import solved_to_proof
from benchmarks.scaling import random_line
from core import Goal, Line, Options, Parameters, Result, read_line
from core.rules import SETTINGS
from core.solver import prepare, pruning
from core.solver.pruning import Pruning

Switch = Callable[[], AbstractContextManager[object]]
Cases = Iterator[tuple[Line, Goal]]


def without(entry: Pruning) -> Switch:
    sound_under = pruning.sound_under
    return lambda: mock.patch.object(pruning, "sound_under", lambda r: sound_under(r) - {entry})


def replaced(name: str, stand_in: object = lambda *_, **__: None) -> Switch:
    return lambda: mock.patch(f"core.solver.{name}", stand_in)


SWITCHES: dict[str, Switch] = {
    **{entry.name.lower().replace("_", " "): without(entry) for entry in Pruning},
    "Ryan–Foster branching": replaced("plain.partitioning._MOST_PAIRED_TASKS", 0),
    "guided local search": replaced("plain.primal.PrimalSearch._search_locally"),
    "annealing": replaced("general.rounds.Rounds._anneal"),
    "neighbourhood search": replaced("general.rounds.search_neighbourhoods"),
}


def suite(name: str, only: str = "") -> Callable[[], Cases]:
    """The cases of a suite whose file and stations, or flags, match the pattern."""

    def cases() -> Cases:
        with (restricted_cases.GRAPHS / f"{name}.csv").open(newline="") as file:
            for row in csv.DictReader(file):
                flags = row.get("flags") or f"--stations {row['stations']}"
                if re.search(only, f"{row['file']} {row.get('stations', flags)}"):
                    yield _case(row["file"], shlex.split(flags))

    return cases


def _case(file: str, words: list[str]) -> tuple[Line, Goal]:
    settings, goal = {setting.name: setting for setting in SETTINGS}, {}
    options: dict[str, object] = {}
    for flag, text in zip(words[::2], words[1::2], strict=True):
        if (name := flag[2:].replace("-", "_")) not in settings:
            goal[name] = Decimal(text) if name == "cycle_time" else int(text)
        elif name in options:
            options[name] += settings[name].read(text)
        else:
            options[name] = settings[name].read(text)
    return read_line(restricted_cases.GRAPHS / file, options=Options(**options)), Goal(**goal)


def drawn(make: Callable[[int], Iterator[restricted_cases.Case]]) -> Callable[[], Cases]:
    return lambda: ((case.line, case.goal) for case in make(0))


class Sample(NamedTuple):
    cases: Callable[[], Cases]
    seconds: float
    switches: str


SAMPLES = {
    "classic": Sample(
        suite("classic", r"^(?!.*ARC111\.IN2 2[0-6])"),
        1,
        "packing program, idle at the ends, state dominance, task dominance",
    ),
    "grid": Sample(
        suite("grid", r"n100_(134|238|294|429)\.alb (35|40|45)|n100_(373|70)\.alb (45|50)"),
        3,
        "Ryan–Foster branching, convex loads",
    ),
    "long plain lines": Sample(
        lambda: ((random_line(size, 2), Goal(stations=size * 2 // 5)) for size in (1000, 3000)),
        6,
        "guided local search",
    ),
    "real, with crews": Sample(
        suite("real", "workers-|garment-"), 4, "large crews, workers by kind, extra workers"
    ),
    "u-lines": Sample(suite("u-lines"), 1, "plain relaxation, packing of times"),
    "planted": Sample(suite("planted", r"^(?!.*moves)"), 3, "annealing, neighbourhood search"),
    "restrictions": Sample(drawn(restricted_cases.cases), 1, "station windows"),
    "far moves": Sample(
        drawn(restricted_cases.far_moves), 3, "lagrangian moves, neighbourhood search"
    ),
}


def row(label: str, results: list[Result], baseline: list[Result]) -> str:
    pairs = [(r, b) for r, b in zip(results, baseline, strict=True) if r.value and b.value]
    excess = statistics.mean(float(r.value / b.value - 1) for r, b in pairs)
    better, worse = (
        sum(r.value < b.value for r, b in pairs),
        sum(r.value > b.value for r, b in pairs),
    )
    return (
        f"| {label} | {sum(r.optimal for r in results)} | {better} | "
        f"{worse + len(results) - len(pairs)} | {100 * excess:+.3f} % "
        f"| {100 * statistics.mean(r.gap for r, _ in pairs):.3f} % "
        f"| {sum(r.seconds for r in results):.1f} s |"
    )


def measure(name: str, only: str, seed: int) -> None:
    sample = SAMPLES[name]
    cases, baseline = list(sample.cases()), []
    runs = [("nothing", nullcontext, seed), ("nothing, next seed", nullcontext, seed + 1)]
    runs += [(s, SWITCHES[s], seed) for s in sample.switches.split(", ") if re.search(only, s)]
    for label, switch, own_seed in runs:
        parameters = Parameters(time_limit=sample.seconds, threads=2, seed=own_seed)
        with switch():
            results = [solved_to_proof(line, goal, parameters) for line, goal in cases]
        baseline = baseline or results
        title = f"{name} ({len(cases)}, {sample.seconds} s) | {label}"
        print(row(title, results, baseline), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("samples", nargs="*", default=SAMPLES, help="; ".join(SAMPLES))
    parser.add_argument("--only", default="", help="a regular expression for the switches")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    prepare()
    print("| sample | without | proven | better | worse | value | gap | solving, in all |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for name in args.samples:
        measure(name, args.only, args.seed)


if __name__ == "__main__":
    main()
