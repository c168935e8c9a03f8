"""How much slower the kernels that a bundle ships are than those compiled for this processor.

    python benchmarks/portable_kernels.py ../shared/benchmarks/classic.csv [--every N]

Both kinds solve the same cases with one thread, in turns. A case counts if both end before the
time limit, for then they have done the same work. The times are CPU seconds.
"""

import argparse
import csv
import multiprocessing
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from core import Goal, Method, Parameters, Status, read_line, solve
from core.solver import kernel_cache, prepare


def start_worker(settings: dict[str, str]) -> None:
    os.environ.update(settings)
    prepare()


def cpu_seconds(path: Path, stations: int, parameters: Parameters) -> float | None:
    line = read_line(path)
    began = time.process_time()
    result = solve(line, Goal(stations=stations), parameters)
    return None if result.status is Status.TIME_LIMIT else time.process_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--every", type=int, default=3, help="take every Nth case")
    parser.add_argument("--time-limit", type=float, default=2)
    arguments = parser.parse_args()
    rows = csv.DictReader(arguments.suite.read_text().splitlines())
    cases = [(arguments.suite.parent / row["file"], int(row["stations"])) for row in rows]
    fresh = multiprocessing.get_context("spawn")
    with (
        ProcessPoolExecutor(1, fresh, start_worker, ({},)) as native,
        ProcessPoolExecutor(1, fresh, start_worker, (kernel_cache.PORTABLE_CPU,)) as portable,
    ):
        for method in Method:
            parameters = Parameters(method=method, threads=1, time_limit=arguments.time_limit)
            pairs = []
            for case in cases[:: arguments.every]:
                first = native.submit(cpu_seconds, *case, parameters).result()
                if first and (second := portable.submit(cpu_seconds, *case, parameters).result()):
                    pairs.append((first, second))
            first, second = map(sum, zip(*pairs, strict=True))
            print(
                f"{method}: {len(pairs)} cases, native {first:.2f} s, portable {second:.2f} s, "
                f"{100 * (second / first - 1):+.1f} %",
                flush=True,
            )


if __name__ == "__main__":
    main()
