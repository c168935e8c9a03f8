"""The CP-SAT model of a trial, with one function for each rule."""

from bisect import bisect_right
from collections import Counter
from itertools import accumulate, pairwise

from ortools.sat.python.cp_model import Domain, IntVar, LinearExpr

from core.solver.cp_sat.trial import CpTrial
from core.solver.cp_sat.variables import Value, Variables, total

weighted = LinearExpr.weighted_sum
# Up to so many tasks × people × positions, clauses repeat which person has which task where.
_MOST_TRIPLES = 15_000


def model_of(trial: CpTrial) -> Variables:
    v = Variables(trial)
    for rule in (
        *(_pieces, _people, _neighbours, _people_at_their_tasks, _precedence, _loads, _crews),
        *(_zoning, _sums, _reach, _kinds_and_stock, _places, _allowed_stations, _moves),
        _work_on_each_side,
    ):
        rule(v)
    v.model.minimize(v.moves if trial.lowers_moves else v.cycle_time)
    v.hint()
    return v


def _pieces(v: Variables) -> None:
    """Each piece is done once, and a task has only so many sharers."""
    for task, doers in v.doers.items():
        v.model.add(total([v.pieces[holder][task] for holder in doers]) == v.left[task])
        if v.problem.bundle > 1:
            most = v.problem.most_sharers[task] - len(v.fixed_at[task])
            v.model.add_linear_constraint(total(list(doers.values())), 1, most)


def _people(v: Variables) -> None:
    """Each position has one person of the team. Where the order is free, only their count is."""
    if not v.problem.has_team:
        return
    works = {person: v.flag() for person in v.holders}
    v.model.add(total(list(works.values())) == len(v.positions))
    for person, own in v.does.items():
        for does in own.values():
            v.model.add_implication(does, works[person])
    if v.problem.is_free and not v.trial.is_numbered:
        return
    v.stands = {person: {s: v.flag() for s in v.positions} for person in v.holders}
    v.at = {task: {s: v.flag() for s in v.positions} for task in v.left}
    for person, stands in v.stands.items():
        v.model.add_exactly_one([~works[person], *stands.values()])
    for position in v.positions:
        v.model.add_exactly_one(stands[position] for stands in v.stands.values())


def _neighbours(v: Variables) -> None:
    """A task is at every position from its first to its last."""
    if v.problem.is_free:
        return
    for task, fixed in enumerate(v.fixed_at):
        if task not in v.left:
            v.first[task], v.last[task] = fixed[0], fixed[-1]
        elif v.problem.most_sharers[task] == 1:
            v.first[task] = v.last[task] = v.one_of(v.positions, v.at[task])
            v.model.add_exactly_one(v.at[task].values())
        else:
            first = v.first[task] = v.one_of([*v.positions, *fixed[:1]], {})
            last = v.last[task] = v.one_of([*v.positions, *fixed[-1:]], {})
            for position, there in (*v.at[task].items(), *((s, True) for s in fixed)):
                v.model.add(first <= position).only_enforce_if(there)
                v.model.add(last >= position).only_enforce_if(there)
            for flags in (v.at[task], v.doers[task]):
                v.model.add(total(list(flags.values())) + len(fixed) == last - first + 1)


def _people_at_their_tasks(v: Variables) -> None:
    """A person does a task just if the two are at one position."""
    is_small = len(v.left) * len(v.stands) * len(v.positions) <= _MOST_TRIPLES
    for person, stands in v.stands.items():
        if not v.problem.is_free:
            position = v.one_of([*v.positions, -1], stands)
            for task, does in v.does[person].items():
                if v.first[task] is v.last[task]:
                    v.model.add(v.first[task] == position).only_enforce_if(does)
                else:
                    v.model.add(v.first[task] <= position).only_enforce_if(does)
                    v.model.add(v.last[task] >= position).only_enforce_if(does)
        for task, at in v.at.items() if is_small or v.problem.is_free else ():
            for s, here in stands.items():
                if task not in v.does[person]:
                    v.model.add_bool_or([~here, ~at[s]])
                else:
                    does = v.does[person][task]
                    v.model.add_bool_or([~here, ~at[s], does])
                    v.model.add_bool_or([~here, at[s], ~does])
                    if v.problem.most_sharers[task] == 1:
                        v.model.add_bool_or([here, ~at[s], ~does])


def _precedence(v: Variables) -> None:
    """In a U, the way of a unit has two steps for each position."""
    first, last = v.first, v.last
    if v.problem.is_u:
        end = 2 * v.trial.positions - 1
        first = last = {task: v.model.new_int_var(0, end, "") for task in v.first}
        for task, step in first.items():
            leaves = v.leaves[task] = v.flag()
            v.model.add(step == v.first[task]).only_enforce_if(~leaves)
            v.model.add(step == end - v.first[task]).only_enforce_if(leaves)
    for before, after in v.problem.links:
        if v.problem.is_u or before in v.left or after in v.left:
            v.model.add(last[before] <= first[after])


def _loads_of(v: Variables, holder: int) -> list[LinearExpr]:
    """The mean, and each model over the peak. Take rates and speeds are in the ticks."""
    return [weighted(list(v.pieces[holder].values()), work) for work in v.work_of(holder)]


def _loads(v: Variables) -> None:
    for holder in v.holders:
        for load in _loads_of(v, holder):
            v.model.add(load <= v.problem.largest_crew * v.cycle_time)


def _crews(v: Variables) -> None:
    """The line may end early: the positions after it have no workers."""
    problem, model = v.problem, v.model
    if problem.largest_crew == 1:
        return
    sizes = list(range(problem.largest_crew + 1))
    for position, station in v.fixed.items():
        v.workers[position] = station.workers
    for position, own in v.does.items():
        has = {size: v.flag() for size in sizes}
        workers = v.workers[position] = v.one_of(sizes, has)
        for load in _loads_of(v, position):
            for size in sizes[1:-1]:
                model.add(load <= size * v.cycle_time).only_enforce_if(has[size])
        for task, does in own.items():
            most = problem.max_workers[task] or problem.largest_crew
            model.add_linear_constraint(workers, 1, most).only_enforce_if(does)
        stating = [~does for task, does in own.items() if problem.max_workers[task]]
        model.add(workers <= problem.default_max_workers).only_enforce_if(stating)
    crews = [v.workers[position] for position in range(v.trial.positions)]
    model.add(total(crews) <= v.trial.people)
    for one, following in pairwise(crews):
        model.add(following <= problem.largest_crew * one)


def _zoning(v: Variables) -> None:
    for does in v.does.values():
        for one, other in v.problem.together:
            if one in does or other in does:
                v.model.add(does.get(one, 0) == does.get(other, 0))
        for one, other in v.problem.apart:
            if one in does and other in does:
                v.model.add_at_most_one(does[one], does[other])


def _sums(v: Variables) -> None:
    """The limit on a person's tasks is one of these."""
    for amounts, most in v.problem.sums:
        for does in v.does.values():
            v.model.add(weighted(list(does.values()), [amounts[task] for task in does]) <= most)


def _reach(v: Variables) -> None:
    if (reach := v.problem.reach) is not None:
        for own in v.does.values():
            top = v.model.new_int_var(0, v.problem.size - 1 - reach, "")
            for task, does in own.items():
                v.model.add_linear_constraint(top, task - reach, task).only_enforce_if(does)


def _kinds_and_stock(v: Variables) -> None:
    problem, model = v.problem, v.model
    machines: dict[int, list[Value]] = {kind: [] for kind in problem.stock}
    for station in v.fixed.values():
        for kind in machines.keys() & {k for task in station.pieces for k in problem.kinds[task]}:
            machines[kind].append(station.workers)
    for holder, own in v.does.items():
        has = {kind: v.flag() for kind in sorted({k for task in own for k in problem.kinds[task]})}
        for task, does in own.items():
            for kind in problem.kinds[task]:
                model.add_implication(does, has[kind])
        for kinds, most in problem.kind_limits:
            model.add(total([has[kind] for kind in kinds if kind in has]) <= most)
        for kind in sorted(machines.keys() & has.keys()):
            needed = has[kind]
            if problem.largest_crew > 1:
                needed = model.new_int_var(0, problem.largest_crew, "")
                model.add(needed >= v.workers[holder]).only_enforce_if(has[kind])
            machines[kind].append(needed)
    for kind, needs in machines.items():
        model.add(total(needs) <= problem.stock[kind])


def _places(v: Variables) -> None:
    """The places rise along the line. A new station repeats the place before it."""
    problem, model = v.problem, v.model
    if not (problem.has_places and v.trial.is_numbered):
        return
    ends = (runs[-1][1] for runs in problem.allowed.values() if runs)
    highest = max([*ends, *problem.current.values(), *(s.place for s in v.fixed.values()), 0])
    before: Value = -1
    for position in range(v.trial.positions):
        place = v.place[position] = model.new_int_var(-1, highest, "")
        is_new = v.is_new[position] = v.flag()
        model.add(place == before).only_enforce_if(is_new)
        model.add(place > before).only_enforce_if(~is_new)
        if station := v.fixed.get(position):
            model.add(is_new == int(station.place < 0))
            model.add(place == station.place).only_enforce_if(~is_new)
        before = place


def _allowed_stations(v: Variables) -> None:
    """Pins are among these."""
    for task, runs in v.problem.allowed.items():
        allowed = Domain.from_intervals([list(run) for run in runs])
        for position, there in v.at.get(task, {}).items():
            if v.place:
                v.model.add_implication(there, ~v.is_new[position])
                v.model.add_linear_expression_in_domain(v.place[position], allowed).only_enforce_if(
                    there
                )
            elif not allowed.contains(position):
                v.model.add(there == 0)


def _moves(v: Variables) -> None:
    """A task stays if it has a piece at its current place."""
    problem, model = v.problem, v.model
    if not v.trial.counts_moves:
        return
    stands_at = _positions_of_places(v) if v.place else {}
    stays: list[Value] = []
    for task, home in problem.current.items():
        if any(v.fixed[position].place == home for position in v.fixed_at[task]):
            stays.append(1)
        elif task in v.left and not v.place:
            stays.append(v.at[task].get(home, 0))
        elif task in v.left:
            stays.append(stay := v.flag())
            model.add_bool_or([~stay, *stands_at[home].values()])
            for position, here in stands_at[home].items():
                model.add(stay == v.at[task].get(position, 0)).only_enforce_if(here)
    v.moves = model.new_int_var(0, min(problem.max_moves or 0, len(problem.current)), "")
    model.add(v.moves + total(stays) == len(problem.current))


def _positions_of_places(v: Variables) -> dict[int, dict[int, IntVar]]:
    """For each of today's places, a flag for each position that it can have. Closing a place moves
    all its tasks, so only a few of those on each side of it can close."""
    homes, sizes = zip(*sorted(Counter(v.problem.current.values()).items()), strict=True)

    def least_open(sizes: tuple[int, ...]) -> int:
        return len(sizes) - bisect_right(list(accumulate(sorted(sizes))), v.problem.max_moves or 0)

    flags: dict[int, dict[int, IntVar]] = {}
    for index, home in enumerate(homes):
        span = range(least_open(sizes[:index]), v.trial.positions - least_open(sizes[index + 1 :]))
        flags[home] = {position: v.flag() for position in v.positions if position in span}
        v.model.add_at_most_one(flags[home].values())
        for position, here in flags[home].items():
            v.model.add_implication(here, ~v.is_new[position])
            v.model.add(v.place[position] == home).only_enforce_if(here)
            v.model.add(v.place[position] != home).only_enforce_if(~here, ~v.is_new[position])
    return flags


def _work_on_each_side(v: Variables) -> None:
    """The stations on each side of a cut hold all the work there. The loads imply this, but the
    search would not see it."""
    problem, model = v.problem, v.model
    if problem.has_team or problem.is_free or problem.bundle > 1 or problem.largest_crew > 1:
        return
    work = problem.work[0, list(v.left), 0].tolist()
    for count, position in enumerate(v.positions[:-1], 1):
        flags = [v.flag() for _ in v.left]
        for task, is_before in zip(v.left, flags, strict=True):
            model.add(v.first[task] <= position).only_enforce_if(is_before)
            model.add(v.first[task] > position).only_enforce_if(~is_before)
        before = weighted(flags, work)
        model.add(before <= count * v.cycle_time)
        model.add(sum(work) - before <= (len(v.positions) - count) * v.cycle_time)
