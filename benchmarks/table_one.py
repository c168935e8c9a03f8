"""Rerun Table I of Bautista and Pereira's paper through the scoreboard, and print it as Markdown.

python benchmarks/table_one.py            all 16 rows
python benchmarks/table_one.py --rows 16  the last row alone
"""

import argparse
import sys
from pathlib import Path

from warm import SUITES, run_scoreboard, warm_command

# Width, depth and starts; then the paper's count of best-known values and mean deviation in %.
PAPER = (
    (1, 1, 1, 131, 0.72),
    (10, 10, 1, 155, 0.52),
    (10, 10, 5, 157, 0.49),
    (10, 10, 10, 158, 0.45),
    (50, 10, 1, 151, 0.54),
    (50, 10, 5, 162, 0.45),
    (50, 10, 10, 167, 0.41),
    (50, 20, 1, 144, 0.60),
    (50, 20, 5, 162, 0.45),
    (50, 20, 10, 168, 0.39),
    (100, 10, 1, 153, 0.53),
    (100, 10, 5, 163, 0.42),
    (100, 10, 10, 167, 0.40),
    (100, 20, 1, 154, 0.52),
    (100, 20, 5, 164, 0.41),
    (100, 20, 10, 169, 0.38),
)
HEADER = (
    "| width | depth | starts | best known | paper | deviation | paper | s a case |\n"
    "|---:|---:|---:|---:|---:|---:|---:|---:|"
)


def main() -> int:
    numbers = range(1, len(PAPER) + 1)
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--suite", type=Path, default=SUITES / "classic.csv")
    parser.add_argument("--rows", type=int, nargs="+", choices=numbers, default=numbers)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    faults = 0.0
    print(HEADER)
    with warm_command() as evenline:
        for number in args.rows:
            width, depth, starts, best_known, deviation = PAPER[number - 1]
            flags = (
                f"solve --method filter-and-fan --width {width} --depth {depth} --starts {starts} "
                f"--threads {args.threads} --seed {args.seed} --time-limit 120"
            )
            score = run_scoreboard(args.suite, [*evenline, *flags.split()])
            faults += score["faults"]
            print(
                f"| {width} | {depth} | {starts} | {score['best_known']} | {best_known} "
                f"| {score['deviation_pct']:.2f} % | {deviation:.2f} % "
                f"| {score['solve_s'] / score['cases']:.3f} |",
                flush=True,
            )
    print(f"\n{faults:.0f} faults")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
