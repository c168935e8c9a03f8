"""How time and memory grow with the line. Each seeded random line gets a process of its own.

python -m benchmarks.scaling    POSIX only
"""

import multiprocessing
import random
import resource
import threading
import time
from decimal import Decimal

from core import Goal, Line, Parameters, Progress, Task, solve

# Tasks, stations, and the mean number of predecessors. The second kind is much the harder.
CASES = (
    *((tasks, tasks * 3 // 25, 2) for tasks in (100, 1_000, 5_000, 10_000)),
    (10_000, 1_200, 20),
    *((tasks, tasks * 2 // 5, 2) for tasks in (100, 1_000, 10_000)),
)


def random_line(tasks: int, links: int) -> Line:
    """Times from 1.0 to 100.0; predecessors among the 25 × `links` tasks before."""
    rng = random.Random(tasks)

    def task(i: int) -> Task:
        earlier = range(max(i - 25 * links, 0), i)
        before = rng.sample(earlier, min(rng.randint(0, 2 * links), i))
        return Task(str(i), Decimal(rng.randint(10, 1000)) / 10, tuple(map(str, before)))

    return Line(tuple(map(task, range(tasks))), "s")


def stop_delay(line: Line, goal: Goal, after: float) -> float:
    """From Stop until the result is there; 0 if the search had ended by itself."""
    stop, asked = threading.Event(), []
    timer = threading.Timer(after, lambda: (asked.append(time.perf_counter()), stop.set()))
    timer.start()
    solve(line, goal, Parameters(threads=2), stop=stop)
    ended = time.perf_counter()
    timer.cancel()
    return ended - asked[0] if asked else 0.0


def measure(tasks: int, stations: int, links: int) -> str:
    solve(random_line(5, 1), Goal(stations=2))
    line, goal = random_line(tasks, links), Goal(stations=stations)
    steps: list[tuple[float, Decimal]] = []

    def note(progress: Progress) -> None:
        if progress.balance:
            steps.append((progress.seconds, progress.balance.cycle_time))

    result = solve(line, goal, Parameters(threads=2), note)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    final = steps[-1][1]
    near = next(seconds for seconds, value in steps if value <= final * Decimal("1.005"))
    delay = max(stop_delay(line, goal, result.seconds * share) for share in (0.02, 0.1, 0.3))
    return (
        f"| {tasks:,} | {line.link_count:,} | {stations:,} | {steps[0][0]:.2f} s | {near:.2f} s "
        f"| {result.seconds:.2f} s | {'yes' if result.optimal else 'no'} "
        f"| {100 * (final * stations / line.total_time - 1):.3f} % "
        f"| {delay:.2f} s | {megabytes} MB |"
    )


def main() -> None:
    print(
        "| tasks | links | stations | first balance | within 0.5 % of the last | end | proven "
        "| above the work bound | Stop takes | peak memory |\n" + "|--:" * 10 + "|"
    )
    for case in CASES:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            print(pool.apply(measure, case), flush=True)


if __name__ == "__main__":
    main()
