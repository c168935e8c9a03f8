"""Ask every bound and engine alone about many lines that are built around a valid balance.

python -m benchmarks.planted 100000
"""

import argparse
import sys
from collections import Counter
from multiprocessing import Pool

from core.solver import prepare
from tests.core.solver.planted_checks import check
from tests.planted_lines import planted_line


def outcome(seed: int) -> str:
    try:
        is_found = check(planted_line(seed, most_tasks=20 if seed % 5 == 0 else 12), seed)
    except AssertionError as error:
        print(f"seed {seed}: {error}", file=sys.stderr)
        return "false claims"
    return "found again" if is_found else "undecided within the steps"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("lines", type=int)
    parser.add_argument("--first-seed", type=int, default=1000)
    args = parser.parse_args()
    prepare()
    with Pool() as pool:
        seeds = range(args.first_seed, args.first_seed + args.lines)
        counts = Counter(pool.imap_unordered(outcome, seeds, 200))
    print(f"{counts.pop('false claims', 0)} false claims; {dict(counts)}")
    return int(counts.total() < args.lines)


if __name__ == "__main__":
    sys.exit(main())
