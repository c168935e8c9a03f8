"""The best balances of a tiny line with any rules, by trying every one. It shares no code with the
solver, and the model confirms each balance that it returns."""

from fractions import Fraction
from itertools import permutations, product

from core import Balance
from core.rules import KINDS, SUMS
from core.rules.pins import pins_of
from core.rules.stock import stock_limits
from core.rules.sums import amount_of
from core.rules.workers import most_workers
from tests.staffed_lines import splits


def best_balances(line, max_moves, most_people):
    """For each number of people that has one, a balance with the least cycle time, and among those
    with the fewest moves."""
    search, best = _Exhaustion(line), {}
    for stations in range(1, min(most_people, len(line.present) or most_people) + 1):
        for loads in search.loads(stations):
            moves, places = search.best_places(loads)
            if places is None or (max_moves is not None and moves > max_moves):
                continue
            for workers, persons, cycle_time in search.staffings(loads, most_people):
                if (rank := (cycle_time, moves)) < best.get(sum(workers), ((float("inf"),),))[0]:
                    best[sum(workers)] = rank, loads, workers, persons, places
    return {people: search.confirmed(*found) for people, found in best.items()}


class _Exhaustion:
    def __init__(self, line):
        self.line, self.tasks, self.bundle = line, line.tasks, line.options.bundle or 1
        self.names = [person.name for person in line.present] if line.team else [None]
        self.needs = {name: line.needs(name) for name in self.names}
        self.stock, self.pins = stock_limits(line), pins_of(line)
        self._fitting, self._times = {}, {}

    def loads(self, stations):
        """Each station's rows with their pieces, in every way that keeps the tasks' own rules."""
        line = self.line
        choices = [
            [each for each in splits(self.bundle, stations) if self._may_split(task, each)]
            for task in self.tasks
        ]
        for chosen in product(*choices):
            at = [[k for k, count in enumerate(each) if count] for each in chosen]
            loads = [
                tuple((row, count) for row, count in enumerate(counts) if count)
                for counts in zip(*chosen, strict=True)
            ]
            if all(map(self._fits, loads)) and self._is_ordered(at):
                pairs = [(at[row], task) for row, task in enumerate(self.tasks)]
                if all(
                    all(at[line.index[other]] == own for other in task.together_with)
                    and all(not set(at[line.index[other]]) & set(own) for other in task.apart_from)
                    for own, task in pairs
                ):
                    yield loads

    def _may_split(self, task, counts):
        at = [k for k, count in enumerate(counts) if count]
        is_side_by_side = at[-1] - at[0] < len(at) or self.line.options.layout == "free"
        return is_side_by_side and len(at) <= self.line.most_sharers(task)

    def _is_ordered(self, at):
        line, steps = self.line, {}
        for row in line.working_order:
            earliest = max((steps[before] for before in line.binding_links[row]), default=0)
            steps[row] = at[row][-1]
            if at[row][0] < earliest:
                steps[row] = 100 - at[row][0]
                if not line.is_u or steps[row] < earliest:
                    return False
        return True

    def _fits(self, load):
        if load not in self._fitting:
            line, options, rows = self.line, self.line.options, [row for row, _ in load]
            tasks = [self.tasks[row] for row in rows]
            self._fitting[load] = not rows or (
                len(rows) <= (options.max_tasks or len(rows))
                and (options.reach is None or rows[-1] - rows[0] <= options.reach)
                and all(
                    len({KINDS.value_of(line, task, column) for task in tasks} - {""}) <= most
                    for column, most in KINDS.limits(line)
                )
                and all(
                    sum(amount_of(task, column) for task in tasks) <= most
                    for column, most in SUMS.limits(line)
                )
            )
        return self._fitting[load]

    def best_places(self, loads):
        """The fewest moves, and places that have them; None if no places are allowed."""
        count, options = len(loads), [range(1, len(loads) + 1)]
        if self.line.options.open_or_close:
            named = {k for t in self.tasks for k in (*t.allowed_stations, t.current_station)}
            options = product(*[{None, *named, *self.pins.values()}] * count)
        best = len(self.tasks) + 1, None
        for places in options:
            kept = [place for place in places if place]
            if kept != sorted(set(kept)):
                continue
            placed = [
                (self.tasks[r], k) for k, load in zip(places, loads, strict=True) for r, _ in load
            ]
            if all(
                k in (task.allowed_stations or [k]) and k == self.pins.get(task.id, k)
                for task, k in placed
            ):
                staying = {task.id for task, k in placed if task.current_station in (None, k)}
                if len(self.tasks) - len(staying) < best[0]:
                    best = len(self.tasks) - len(staying), tuple(places)
        return best

    def staffings(self, loads, most_people):
        line, count = self.line, len(loads)
        largest = [
            most_workers(line, [self.tasks[row] for row, _ in load]) if line.has_crews else 1
            for load in loads
        ]
        for workers in product(*(range(1, most + 1) for most in largest)):
            crews = list(zip(loads, workers, strict=True))
            if sum(workers) <= most_people and all(
                sum(k for load, k in crews if limit.rows & dict(load).keys()) <= limit.most
                for limit in self.stock
            ):
                for persons in permutations(self.names, count) if line.team else [[None] * count]:
                    times = list(map(self._time, loads, persons, workers))
                    if None not in times:
                        yield workers, persons, max(times)

    def _time(self, *station):
        if station not in self._times:
            load, name, workers = station
            needs = [self.needs[name][row] for row, _ in load]
            self._times[station] = None
            if None not in needs:
                totals = (
                    sum(need * count for need, (_, count) in zip(each, load, strict=True))
                    for each in zip(*needs, strict=True)
                )
                self._times[station] = Fraction(max(totals, default=0)) / self.bundle / workers
        return self._times[station]

    def confirmed(self, rank, loads, workers, persons, places):
        by_id = [{self.tasks[row].id: count for row, count in load} for load in loads]
        staff = {"workers": workers, "persons": persons, "places": places}
        balance = Balance.of_pieces(self.line, by_id, **staff)
        if self.line.is_u:
            legs = Balance.of(self.line, balance.station_of).exit_leg
            balance = Balance.of_pieces(self.line, by_id, exit_leg=legs, **staff)
        assert not balance.violations
        assert (balance.exact_cycle_time, len(balance.moves)) == rank
        return balance
