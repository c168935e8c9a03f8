"""Score the default method through the scoreboard, and print the rows of docs/benchmarks.md.

python benchmarks/suites.py            the four headline rows
python benchmarks/suites.py disguised  the same lines renumbered, reversed and times 7
python benchmarks/suites.py one-thread grid quick real teams
python benchmarks/suites.py long       ARC111 on 20 to 26 stations, at ten minutes each
python benchmarks/suites.py speed-up   the hard cases of 100 tasks, on one thread and on two
"""

import argparse
import csv
import random
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from warm import ROOT, SUITES, has_rules, run_scoreboard, warm_command

sys.path.insert(0, str(ROOT))
from core import read_line

HEADER = (
    "| suite | limit | threads | cases | best known or better | better | proven | deviation "
    "| gap | solving, in all | faults |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|"
)
DISGUISES = ("renumbered", "reversed", "times 7")
PARTS: dict[str, Callable[[dict[str, str]], bool]] = {
    "100 tasks": lambda case: "n100_" in case["file"],
    "1,000 tasks": lambda case: "n1000_" in case["file"],
    "open": lambda case: case["lower"] != case["upper"],
    "ARC111 on 20 to 26": lambda case: (
        "ARC111" in case["file"] and 20 <= int(case["stations"]) <= 26
    ),
}
# Suite, seconds, threads, parts and disguises.
GROUPS: dict[str, list[tuple[str, float, int, tuple[str, ...]]]] = {
    "headline": [
        ("classic", 10, 2, ()),
        ("classic", 1, 2, ()),
        ("large", 10, 2, ()),
        ("fewest-stations", 10, 2, ()),
    ],
    "disguised": [
        *(("classic", 1, 2, (disguise,)) for disguise in DISGUISES),
        ("classic", 10, 2, DISGUISES),
        ("large", 10, 2, DISGUISES),
        ("grid", 10, 2, ("100 tasks", *DISGUISES)),
    ],
    "one-thread": [("classic", 10, 1, ()), ("classic", 1, 1, ()), ("large", 10, 1, ())],
    "grid": [("grid", 10, 2, ("100 tasks",)), ("grid", 10, 2, ("1,000 tasks",))],
    "quick": [("classic", 0.1, 2, ())],
    "real": [(name, 10, 2, ()) for name in ("real", "u-lines", "planted")],
    "teams": [*((name, 10, 2, ()) for name in ("team", "sharing", "floor")), ("floor", 1, 2, ())],
    "long": [("classic", 600, 2, ("ARC111 on 20 to 26",))],
    "speed-up": [("grid", 10, threads, ("100 tasks", "open")) for threads in (1, 2)],
}


def variant(suite: Path, changes: tuple[str, ...], folder: Path) -> Path:
    """A copy of a suite whose cases give the stations: a part of it, or in disguise."""
    cases = rows_of(suite)
    for part in PARTS.keys() & changes:
        cases = list(filter(PARTS[part], cases))
    rng, factor = random.Random(1), 7 if "times 7" in changes else 1
    for name in dict.fromkeys(case["file"] for case in cases):
        line = read_line(suite.parent / name)
        rows = list(range(len(line.tasks)))
        if "renumbered" in changes:
            rng.shuffle(rows)
        number = {row: place for place, row in enumerate(rows, 1)}
        links = [(number[a], number[b]) for b in rows for a in line.predecessor_rows[b]]
        text = [str(len(rows)), *(str(int(line.tasks[row].time) * factor) for row in rows)]
        text += [f"{b},{a}" if "reversed" in changes else f"{a},{b}" for a, b in links]
        (folder / f"{Path(name).stem}.IN2").write_text("\n".join([*text, "-1,-1\n"]))
    shutil.copy(suite.with_name("scoreboard.py"), folder)
    copy = folder / suite.name
    with copy.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(cases[0]))
        writer.writeheader()
        for case in cases:
            scaled = {key: int(case[key]) * factor for key in ("lower", "upper")}
            writer.writerow(case | scaled | {"file": f"{Path(case['file']).stem}.IN2"})
    return copy


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def speed_up(alone: Path, together: Path) -> str:
    """Over the cases that both runs prove, and that take the first a second or more."""
    seconds = [
        (float(one["seconds"]), float(two["seconds"]))
        for one, two in zip(rows_of(alone), rows_of(together), strict=True)
        if all(row["value"] and row["value"] == row["lower_bound"] for row in (one, two))
        and float(one["seconds"]) >= 1
    ]
    first, second = (sum(pair[run] for pair in seconds) for run in range(2))
    return f"{len(seconds)} proofs: {first:.1f} s on one thread, {second:.1f} s on two"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("groups", nargs="*", default=["headline"], help=", ".join(GROUPS))
    parser.add_argument("--out", type=Path, default=ROOT / "build" / "benchmarks")
    parser.add_argument("--every", default="1", help="take every Nth case")
    parser.add_argument("--seconds", type=float, help="instead of each row's own limit")
    args = parser.parse_args()
    if unknown := set(args.groups) - GROUPS.keys():
        parser.error(f"no such group: {', '.join(unknown)}")
    args.out.mkdir(parents=True, exist_ok=True)
    faults = 0.0
    print(HEADER)
    with warm_command() as evenline, tempfile.TemporaryDirectory() as folder:
        for group in args.groups:
            outs = []
            for name, seconds, threads, changes in GROUPS[group]:
                suite, seconds = SUITES / f"{name}.csv", args.seconds or seconds
                if changes:
                    suite = variant(suite, changes, Path(folder))
                command = [*evenline, "solve", f"--time-limit={seconds}", f"--threads={threads}"]
                outs.append(args.out / "-".join([name, *changes, f"{seconds}s", f"{threads}t.csv"]))
                flags = [f"--every={args.every}", f"--timeout={seconds + 300}"]
                flags += [] if has_rules(suite) else [f"--out={outs[-1]}"]
                score = run_scoreboard(suite, command, *flags)
                faults += score["faults"]
                print(
                    f"| {', '.join([name, *changes])} | {seconds} s | {threads} | {score['cases']} "
                    f"| {score['best_known']} | {score['improved']} | {score['proven']} "
                    f"| {score['deviation_pct']:.4f} % | {score['gap_pct']:.3f} % "
                    f"| {score['solve_s']:.0f} s | {score['faults']} |",
                    flush=True,
                )
            if group == "speed-up":
                print(speed_up(*outs), file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
