"""Score the default method through the scoreboard, and print the rows of docs/benchmarks.md.

python benchmarks/suites.py            the four headline rows
python benchmarks/suites.py disguised  the same lines renumbered, reversed and times 7
python benchmarks/suites.py one-thread
"""

import argparse
import csv
import random
import shutil
import sys
import tempfile
from pathlib import Path

from warm import ROOT, SUITES, run_scoreboard, warm_command

sys.path.insert(0, str(ROOT))
from core import read_line

HEADER = (
    "| suite | limit | threads | cases | best known or better | better | proven | deviation "
    "| solving, in all | faults |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|"
)
DISGUISES = ("renumbered", "reversed", "times 7")
# Suite, seconds, threads, disguises.
GROUPS = {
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
    ],
    "one-thread": [("classic", 10, 1, ()), ("classic", 1, 1, ()), ("large", 10, 1, ())],
}


def disguised(suite: Path, disguises: tuple[str, ...], folder: Path) -> Path:
    """A copy of a suite whose cases give the stations. The best values stay, or scale."""
    rng, factor = random.Random(1), 7 if "times 7" in disguises else 1
    with suite.open(newline="") as file:
        cases = list(csv.DictReader(file))
    for name in dict.fromkeys(case["file"] for case in cases):
        line = read_line(suite.parent / name)
        rows = list(range(len(line.tasks)))
        if "renumbered" in disguises:
            rng.shuffle(rows)
        number = {row: place for place, row in enumerate(rows, 1)}
        links = [(number[a], number[b]) for b in rows for a in line.predecessor_rows[b]]
        text = [str(len(rows)), *(str(int(line.tasks[row].time) * factor) for row in rows)]
        text += [f"{b},{a}" if "reversed" in disguises else f"{a},{b}" for a, b in links]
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


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("group", nargs="?", choices=GROUPS, default="headline")
    parser.add_argument("--out", type=Path, default=ROOT / "build" / "benchmarks")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    faults = 0.0
    print(HEADER)
    with warm_command() as evenline, tempfile.TemporaryDirectory() as folder:
        for name, seconds, threads, disguises in GROUPS[args.group]:
            suite = SUITES / f"{name}.csv"
            if disguises:
                suite = disguised(suite, disguises, Path(folder))
            command = [*evenline, "solve", f"--time-limit={seconds}", f"--threads={threads}"]
            out = args.out / "-".join([name, *disguises, f"{seconds}s", f"{threads}t.csv"])
            score = run_scoreboard(suite, command, "--out", str(out))
            faults += score["faults"]
            print(
                f"| {', '.join([name, *disguises])} | {seconds} s | {threads} | {score['cases']} "
                f"| {score['best_known']} | {score['improved']} | {score['proven']} "
                f"| {score['deviation_pct']:.4f} % | {score['solve_s']:.0f} s "
                f"| {score['faults']} |",
                flush=True,
            )
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
