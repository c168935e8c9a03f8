"""Enumerates the loads of one station with one size of crew, and makes a node of each."""

from core.solver.kernels.general.candidates import can_add, waits
from core.solver.kernels.general.model import (
    GeneralModel,
    Record,
    count_kinds,
    exceeds_kinds,
    moves_at,
    partners_at,
    whole,
)
from core.solver.kernels.general.nodes import BeamArrays, keep, worst_score
from core.solver.kernels.general.remainder import PRUNED, estimate, held, toggle
from core.solver.kernels.jit import inner
from core.solver.kernels.stopping import is_obsolete

# While neither it nor its level has a load, an enumeration may go on this many times as long.
_GRACE = 8


@inner
def _has_room(model: GeneralModel, beam: BeamArrays, j: int) -> bool:
    """Whether the needs after the first leave room for task j in the load."""
    need = 1
    while need < model.needs.shape[1]:
        if beam.resources[need].rest - beam.amounts[j, need] < beam.resources[need].least:
            return False
        need += 1
    return True


@inner
def _may_join(model: GeneralModel, beam: BeamArrays, j: int, crew: int) -> bool:
    """Whether a ready task breaks no rule in the load. Its time is the caller's to check."""
    task = model.tasks[j]
    return (
        (task.max_workers == 0) | (task.max_workers >= crew)
        and not exceeds_kinds(model, task)
        and _has_room(model, beam, j)
        and partners_at(model.tasks, model.links, task, beam.counters[0].station) == 0
    )


@inner
def _lacks_partner(model: GeneralModel, beam: BeamArrays, task: Record, position: int) -> bool:
    """Whether a task that must share the station is neither in it nor listed after `position`."""
    link = task.together
    while link < task.together_end:
        partner = model.tasks[model.links[link]]
        if (partner.at < 0) & (
            (partner.listing != beam.counters[0].listing) | (partner.position <= position)
        ):
            return True
        link += 1
    return False


@inner
def _need_not_wait(model: GeneralModel, task: Record, k: int) -> bool:
    """Whether moving the task forward to station k, if it fits there, keeps any balance valid and
    adds no move. A task that allows a larger crew may be needed at a later station."""
    is_free = (task.max_workers <= model.default_max_workers) & (task.together == task.together_end)
    adds_no_move = (task.anchor == k) | (task.last_current <= k)
    return is_free & adds_no_move and partners_at(model.tasks, model.links, task, whole(-1)) == 0


@inner
def _is_dominated(
    model: GeneralModel, beam: BeamArrays, crew: int, room: int, depth: int, passes: int
) -> bool:
    """Whether the load parts two tasks that must be together, or another load is as good: the same
    with a worker fewer, or with one more task."""
    counters, entries, settings = beam.counters[0], beam.entries, beam.settings[0]
    fewer = (crew > 1) & (settings.smallest_crew > 0)
    for need in range(model.timed if fewer else 0):
        spare = beam.resources[need].rest - beam.resources[need].least
        fewer &= spare >= model.capacity[crew, need] - model.capacity[crew - 1, need]
    for i in range(depth):
        task = model.tasks[entries[beam.frames[i].position].task]
        fewer |= _lacks_partner(model, beam, task, counters.listed)
    if fewer:
        return True
    for i in range(passes * settings.maximum_load):
        out = entries[beam.stack[i]]
        if (
            out.time <= room
            and _may_join(model, beam, out.task, crew)
            and _need_not_wait(model, model.tasks[out.task], counters.station)
        ):
            return True
    return False


@inner
def enumerate_loads(
    model: GeneralModel, beam: BeamArrays, crew: int, leaving: int, above: int, most_moves: int
) -> bool:
    """Keep the parent's loads whose bound on the moves is over `above` and at most `most_moves`.

    At least `leaving` tasks must leave this station. Returns whether to go on to more moves.
    """
    tasks, entries = model.tasks, beam.entries
    counters, settings = beam.counters[0], beam.settings[0]
    parent, k, level = beam.nodes[counters.parent], counters.station, counters.level + crew
    here, time, left = model.stations[k], beam.resources[0], model.workers - level
    slot = level % len(beam.levels)
    row, extra_workers = beam.levels[slot], level - k - 1
    for need in range(model.needs.shape[1]):
        beam.resources[need].least = beam.resources[need].rest - model.capacity[crew, need]
    room, moves, gain = model.capacity[crew, 0], whole(parent.moves), parent.gain
    # The most idle time that the load may end with.
    most = room - max(0, time.rest - held(time, left) // time.per)
    if (crew > 1) & (model.timed == 1) & (settings.smallest_crew > 0):
        most = min(most, room - model.capacity[crew - 1, 0] - 1)
    position = depth = passes = loads = whole(0)
    enabled, more_moves = whole(crew <= model.default_max_workers), False
    until = counters.steps + settings.step_limit + 3 * counters.listed
    poll, worst = counters.steps + 1024, worst_score(beam, slot)
    last_chance = until + (0 if settings.exact or row.count else _GRACE * settings.step_limit)
    while True:
        counters.steps += 1
        if counters.steps > poll:
            poll += 1024
            if is_obsolete(model.shared, model.value):
                last_chance = 0
        entry = entries[position]
        bound = moves + counters.ejections + max(leaving, here.extra_moves - entry.extra_moves)
        # The time that must still be added, for the rest to fit and for the score to count.
        short = row.lightest + settings.move_weight * bound - gain - worst
        least = max(room - most, int(min(short * entry.time_per_gain, 4e18)) if short > 0 else 0)
        alive = (most >= 0) & (here.due_count <= entry.dues) & (here.due <= room)
        alive = alive & ((enabled > 0) | (entry.max_workers >= crew))
        alive = alive and can_add(beam, position, least, room)
        if alive & (bound > most_moves):
            alive, more_moves = False, more_moves | (bound <= model.max_moves)
        if alive & ((counters.steps > last_chance) | ((counters.steps > until) & (loads > 0))):
            alive, counters.cut = False, 1
        if alive & (position == counters.listed):
            alive = False
            counters.steps += 2 + (passes + depth + len(model.kinds) + len(beam.resources)) // 4
            score = PRUNED
            if (bound > above) & (
                extra_workers + counters.extra_workers <= model.max_extra_workers
            ):
                score = (
                    estimate(model, beam, left, moves + here.extra_moves)
                    if counters.unplaced
                    else 0.0
                )
            if score < PRUNED and not _is_dominated(model, beam, crew, room, depth, passes):
                loads += 1
                score += settings.extra_worker_weight * (extra_workers + counters.extra_workers)
                row.lightest = min(row.lightest, score) if counters.unplaced else row.lightest
                score -= gain * (counters.unplaced > 0)
                row.least = min(row.least, score)
                score += settings.move_weight * (moves + here.extra_moves + counters.ejections)
                if (score < worst) | (counters.unplaced == 0):
                    keep(beam, level, slot, moves + here.extra_moves, score, gain)
                    worst = worst_score(beam, slot)
                    counters.steps += 6
        if alive:
            item = beam.items[entry.item]
            if (entry.joins and waits(model, beam, item)) or (
                entry.second and not waits(model, beam, beam.items[item.twin])
            ):
                position = entry.skip
                continue
            changing = (
                entry.time <= room
                and _may_join(model, beam, entry.task, crew)
                and not _lacks_partner(model, beam, tasks[entry.task], position)
            )
        elif depth:
            depth -= 1
            frame = beam.frames[depth]
            position, most, moves, passes = frame.position, frame.most, frame.moves, frame.passes
            enabled, gain = frame.enabled, frame.gain
            entry, changing = entries[position], True
        else:
            break
        task = tasks[entry.task]
        if changing:
            sign = toggle(model, beam, entry.task, k)
            count_kinds(model, task, sign)
            room -= sign * entry.time
            counters.steps += len(beam.resources) >> 3
            if alive:
                frame = beam.frames[depth]
                frame.position, frame.most, frame.moves = position, most, moves
                frame.passes, frame.enabled, frame.gain = passes, enabled, gain
                depth, position = depth + 1, position + 1
                enabled |= task.max_workers > 0
                gain += beam.items[entry.item].reward
                moves += moves_at(model.places, task, k) - task.forced_moves
                moves -= task.extra_moves * ((task.anchor >= 0) & (task.anchor < k))
                continue
            # Where time alone can keep the task out, the load must end with no room for it.
            plain = (model.needs.shape[1] == 1) & (settings.maximum_load > 0)
            for i in range(task.kinds, task.kinds_end):
                plain &= model.kinds[model.labels[i]].here > 0
            if plain and _need_not_wait(model, task, k):
                most = min(most, entry.time - 1)
        if task.together < task.together_end and tasks[model.links[task.together]].at == k:
            most = -1
        beam.stack[passes] = position
        position, passes = entry.skip, passes + 1
    spent = (counters.steps > until) & (loads > 0)
    counters.cut |= more_moves & spent
    return more_moves & (not spent)
