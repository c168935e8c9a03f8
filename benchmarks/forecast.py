"""How right and how quick the simulation is.

    python benchmarks/forecast.py [exact] [coverage] [scaling] [peers] [window]

`exact` and `coverage` need throughput.csv, whose values come from Markov chains. `peers` needs
SimPy and Ciw. Set QT_QPA_PLATFORM=offscreen to run `window` with no display.
"""

import csv
import os
import random
import statistics
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from core import Balance, Line, Options, Task
from core.forecast import steps
from core.forecast.setup import Setup
from core.forecast.simulation.estimate import usual_units, warm_up_units
from core.forecast.simulation.running import simulate_buffered
from core.model.flow import Flow

SUITE = Path(__file__).resolve().parents[2] / "shared/benchmarks/throughput.csv"
VARIATION, PLACES = 0.2, 1


def exact_cases() -> Iterator[tuple[Setup, float]]:
    with SUITE.open(newline="") as file:
        for case in csv.DictReader(file):
            share = f"{100 / int(case['erlang_k']) ** 0.5:.4f} %"
            means = enumerate(case["station_means"].split())
            tasks = [Task(str(number), Decimal(mean), extra=(share,)) for number, mean in means]
            line = Line(tasks, extra_columns=("deviation",))
            flow = Flow(buffers=(int(case["buffer_between"]),))
            yield (
                Setup(Balance(line, tuple((t.id,) for t in tasks)), flow),
                float(case["throughput"]),
            )


def invented(stations: int, models: int = 0) -> Setup:
    """Five tasks a station, each of 10 to 14 s."""
    draw, names = random.Random(1), tuple("ABCDEF"[:models])
    tasks = [
        Task(str(n), draw.randint(10, 14), extra=tuple(str(draw.randint(8, 16)) for _ in names))
        for n in range(5 * stations)
    ]
    options = Options(mix=tuple((name, Decimal(100)) for name in names))
    line = Line(tasks, "s", extra_columns=names, options=options)
    balance = Balance.of(line, {task.id: n // 5 + 1 for n, task in enumerate(tasks)})
    return Setup(balance, Flow(variation=Decimal(round(100 * VARIATION)), buffers=(PLACES,)))


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def exact() -> None:
    errors = [
        abs(1 / simulate_buffered(setup, usual_units(setup)).cycle_time.value / throughput - 1)
        for setup, throughput in exact_cases()
    ]
    print(f"{len(errors)} cases: mean error {statistics.mean(errors):.2%}, most {max(errors):.2%}")


def _over_seeds(case: tuple[Setup, float]) -> tuple[float, float]:
    """Return the share of the intervals that hold the exact value, and the largest error."""
    setup, throughput = case
    seeded = (replace(setup, seed=seed) for seed in range(200))
    means = [simulate_buffered(each, usual_units(each)).cycle_time for each in seeded]
    held = statistics.mean(mean.low <= 1 / throughput <= mean.high for mean in means)
    return held, max(abs(1 / mean.value / throughput - 1) for mean in means)


def coverage() -> None:
    with ProcessPoolExecutor() as pool:
        held, errors = zip(*pool.map(_over_seeds, exact_cases()), strict=True)
    print(f"{len(held)} cases, 200 seeds: the interval holds the value in", end=" ")
    print(f"{min(held):.1%} to {max(held):.1%}, {statistics.mean(held):.1%} in all;", end=" ")
    print(f"the largest error is {max(errors):.2%}")


def scaling() -> None:
    print("| stations | tasks | units | seconds | most memory |\n|---|---|---|---|---|")
    for stations, units in (20, 100_000), (20, 1_000_000), (20, 10_000_000), (200, 100_000):
        run = partial(simulate_buffered, invented(stations), units)
        seconds = timed(run)[1]
        tracemalloc.start()
        run()
        memory = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(f"| {stations} | {5 * stations} | {units:,} | {seconds:.2f} | {memory:.1f} MB |")


def _task_times(setup: Setup) -> list[Callable[[], float]]:
    shape, line = VARIATION**-2, setup.balance.line

    def station_time(scales: list[float]) -> float:
        return sum([random.gammavariate(shape, scale) for scale in scales])

    scales = ([float(line.time_of(task)) / shape for task in ids] for ids in setup.balance.stations)
    return [partial(station_time, each) for each in scales]


def _simpy(setup: Setup, units: int) -> list[float]:
    import simpy

    clock, finished, times = simpy.Environment(), [], _task_times(setup)
    stores = [None, *(simpy.Store(clock, PLACES) for _ in times[1:]), None]
    is_over = clock.event()

    def work(draw: Callable[[], float], before: Any, after: Any) -> Iterator[Any]:
        while len(finished) < units:
            if before:
                yield before.get()
            yield clock.timeout(draw())
            if after:
                yield after.put(1)
            else:
                finished.append(clock.now)
        if not after:
            is_over.succeed()

    for number, draw in enumerate(times):
        clock.process(work(draw, *stores[number : number + 2]))
    clock.run(is_over)
    return finished


def _ciw(setup: Setup, units: int) -> list[float]:
    import ciw

    class Drawn(ciw.dists.Distribution):
        def __init__(self, draw: Callable[[], float]) -> None:
            self.sample = lambda t=None, ind=None: draw()

    times = _task_times(setup)
    count, pace = len(times), float(setup.balance.cycle_time) / 2
    # Units arrive twice as fast as they can be made, and those that find no room are lost.
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Deterministic(pace), *[None] * (count - 1)],
        service_distributions=list(map(Drawn, times)),
        routing=[[float(to == at + 1) for to in range(count)] for at in range(count)],
        number_of_servers=[1] * count,
        queue_capacities=[5, *[PLACES] * (count - 1)],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_customers(units, method="Complete")
    records = simulation.get_all_records(only=["service"])
    return sorted(record.exit_date for record in records if record.node == count)


def peers() -> None:
    setup, units = invented(20), 1_000_000
    estimate, seconds = timed(partial(simulate_buffered, setup, units))
    own = (units + warm_up_units(setup, units)) / seconds
    print("| | units a second | Evenline's lead | cycle time |\n|---|---|---|---|")
    print(f"| Evenline | {own:,.0f} | | {estimate.cycle_time.value:.2f} s |")
    for name, peer, units in ("SimPy", _simpy, 30_000), ("Ciw", _ciw, 5_000):
        random.seed(1)
        finished, seconds = timed(partial(peer, setup, units))
        cycle = (finished[-1] - finished[units // 10]) / (len(finished) - 1 - units // 10)
        print(
            f"| {name} | {units / seconds:,.0f} | {own * seconds / units:.0f} × | {cycle:.2f} s |"
        )


def window() -> None:
    """Time the page from an edit to each of its answers, and the longest wait of the window."""
    os.environ["EVENLINE_HOME"] = tempfile.mkdtemp()
    from core.model.draft import Draft
    from core.model.scenario import Project, Scenario
    from gui.shell.app import create_application
    from gui.shell.window import MainWindow

    application, main = create_application(), MainWindow()
    page, document = main.results.output, main.document
    main.show()
    main.runner.prepare()
    main.results.tabs.setCurrentWidget(page)

    def measure(name: str, edit: Callable[[], object]) -> None:
        began = time.perf_counter()
        edit()
        took = last = time.perf_counter()
        first, longest = None, 0.0
        while not main.runner.forecaster.is_done:
            application.processEvents()
            now = time.perf_counter()
            longest, last = max(longest, now - last), now
            if not first and (page.job.forecast.estimate or page.job.forecast.sequencing):
                first = now
            time.sleep(0.001)
        figures = took - began, (first or last) - began, last - began, longest
        print(f"| {name} |", *(f"{seconds:.2f} s |" for seconds in figures))

    print("| line | the edit | first answer | all | longest pause |\n|---|---|---|---|---|")
    plain, mixed = invented(20), invented(20, 6)
    conveyor = Flow(variation=Decimal(20), window=mixed.balance.cycle_time + 8)
    for name, setup in (
        ("start", plain),
        ("buffers", plain),
        ("conveyor", replace(mixed, flow=conveyor)),
    ):
        line = setup.balance.line
        scenario = Scenario(options=line.options, balance=setup.balance)
        document.load(Project(Draft.of(line), scenario))
        main.results.tabs.setCurrentWidget(page)
        measure(name, partial(document.change, name, flow=setup.flow))
    main.discard_and_close()


if __name__ == "__main__":
    steps.warm_up()
    parts = {each.__name__: each for each in (exact, coverage, scaling, peers, window)}
    for name in sys.argv[1:] or parts:
        parts[name]()
