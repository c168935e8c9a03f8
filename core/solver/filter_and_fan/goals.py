"""Runs the method for given stations, as in the paper, and repeatedly for a given cycle time."""

import contextlib
from collections.abc import Iterator

import numpy as np

from core.basics.goal import Parameters
from core.basics.limits import MAX_STATIONS
from core.solver.assignment.incumbent import Incumbent
from core.solver.assignment.instance import Ints
from core.solver.filter_and_fan import starts
from core.solver.filter_and_fan.construction import BACKWARD, FORWARD
from core.solver.filter_and_fan.encoding import model_of, tidied
from core.solver.filter_and_fan.interleaving import ahead, in_turn
from core.solver.filter_and_fan.one_direction import DirectedSearch
from core.solver.general.feasibility import first_assignment
from core.solver.hardware import thread_count
from core.solver.kernels.filter_and_fan.model import FanModel, StopFlags


def search(incumbent: Incumbent, parameters: Parameters) -> None:
    if incumbent.workers:
        _least_cycle_time(incumbent, parameters)
    else:
        _fewest_stations(incumbent, parameters)


def _least_cycle_time(incumbent: Incumbent, parameters: Parameters) -> None:
    instance, model = incumbent.instance, model_of(incumbent.instance, incumbent.workers)
    if model is None:
        first_assignment(incumbent)
        return

    def offer(assignment: Ints | None) -> None:
        if assignment is not None and (cycle := _cycle(incumbent, assignment)) <= incumbent.value:
            incumbent.offer(tidied(model, assignment, cycle, fill=True))

    initial = starts.today(instance, model, _stop(incumbent))
    if initial is None:
        initial = incumbent.best
    offer(initial)
    if incumbent.best is None:
        offer(starts.any_valid(instance, model, _stop(incumbent)))
        if incumbent.best is None:
            first_assignment(incumbent)
            offer(incumbent.best)
        # Under restrictions the construction may fail, and leave this as the only start.
        initial = incumbent.best if starts.is_restricted(instance) else None
    if incumbent.best is None or not incumbent.is_open:
        return
    with _both_directions(incumbent, model, parameters, initial, incumbent.bound) as assignments:
        for assignment in assignments:
            offer(assignment)
            # After a halt both directions end by themselves, and what they had found still counts.
            if incumbent.value <= incumbent.bound:
                break


def _fewest_stations(incumbent: Incumbent, parameters: Parameters) -> None:
    """From a first assignment, take one station away for as long as the cycle time is met."""
    instance, takt = incumbent.instance, incumbent.cycle_time

    def offer(model: FanModel, assignment: Ints | None) -> bool:
        if assignment is None or _cycle(incumbent, assignment) > takt:
            return False
        if instance.is_plain:
            assignment = np.unique(assignment, return_inverse=True)[1].astype(np.int64)
        incumbent.offer(assignment)
        incumbent.offer(tidied(model, assignment, takt, fill=False))
        return True

    # No rule names a station past the limit, and beyond it each task needs one at most.
    if model := model_of(instance, MAX_STATIONS + instance.size):
        offer(model, starts.today(instance, model, _stop(incumbent), takt))
        offer(model, starts.any_valid(instance, model, _stop(incumbent), takt))
    if incumbent.best is None:
        first_assignment(incumbent)
    while incumbent.best is not None and incumbent.is_open:
        if (model := model_of(instance, incumbent.value - 1)) is None:
            return
        initial = starts.today(instance, model, _stop(incumbent))
        if initial is None and starts.is_restricted(instance):
            initial = starts.any_valid(instance, model, _stop(incumbent))
        with _both_directions(incumbent, model, parameters, initial, takt) as assignments:
            if not any(offer(model, assignment) for assignment in assignments):
                return


@contextlib.contextmanager
def _both_directions(
    incumbent: Incumbent, model: FanModel, parameters: Parameters, initial: Ints | None, least: int
) -> Iterator[Iterator[Ints]]:
    """What the forward and the backward search find, in an order that threads do not change."""
    stop = _stop(incumbent)
    searches = [
        DirectedSearch(incumbent.instance, model, parameters, step, stop).run(initial, least)
        for step in (FORWARD, BACKWARD)
    ]
    with contextlib.ExitStack() as stack:
        if thread_count(parameters) > 1:
            searches = [
                stack.enter_context(ahead(one, lambda: stop.over.fill(1))) for one in searches
            ]
        yield in_turn(searches)


def _cycle(incumbent: Incumbent, assignment: Ints) -> int:
    return int(incumbent.instance.loads(assignment).max())


def _stop(incumbent: Incumbent) -> StopFlags:
    return StopFlags(incumbent.shared, np.zeros(1, np.int64))
