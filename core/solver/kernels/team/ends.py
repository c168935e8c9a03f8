"""The loads that prices allow at an end of what is left of a line."""

from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Ints, bit_count, lowest_bit
from core.solver.kernels.stopping import is_obsolete
from core.solver.kernels.team.loads import search_loads
from core.solver.kernels.team.model import VALUE, GroupLoads, LoadRules, Space, total_over
from core.solver.kernels.team.prices import FREE, TOP, Remainder, slack_of

# The rank of a load that is refuted.
STRUCK = -(2**62)


@kernel
def list_ends(
    space: Space,
    rules: LoadRules,
    rest: Remainder,
    stations: int,
    side: int,
    work: int,
    pair_cost: float,
    into: GroupLoads,
) -> tuple[int, bool]:
    """List the loads that the station at a side may have. Returns their count, and whether they
    are all. Each group gets so much work, and an even share of the room.

    A load's number is its rank: the slack that it leaves, less a cost for each pair of tasks left
    that links put in order. Prices don't see that loads must form a line, and so flatter those.
    """
    slack, least = slack_of(rest.left, rest.prices, rest.staff, stations)
    count, groups, is_whole = 0, 0, True
    pairs = _ordered_pairs(space.followers[side], rest.left, rest.left)
    for group in range(len(rest.staff)):
        groups += rest.staff[group, FREE] > 0
    for group in range(len(rest.staff)):
        if is_obsolete(space.shared, space.state[VALUE]):
            return count, False
        if not rest.staff[group, FREE]:
            continue
        end, groups = count + (len(into.groups) - count) // groups, groups - 1
        own = GroupLoads(into.tasks[count:end], into.groups[count:end], into.numbers[count:end])
        needed = max(rest.staff[group, TOP], least) - slack
        found, ceiling = search_loads(
            space, rules, group, rest.left, rest.prices, side, needed - 1, work, own
        )
        for load in range(found):
            gone = _ordered_pairs(space.followers[side], own.tasks[load], rest.left)
            own.numbers[load] -= needed + int(pair_cost * (pairs - gone))
        count, is_whole = count + found, is_whole and ceiling < needed
    return count, is_whole


@inner
def _ordered_pairs(followers: Ints, tasks: Ints, left: Ints) -> int:
    """Those of one of the tasks, and one that is left and follows it."""
    pairs = 0
    for word in range(len(tasks)):
        bits = tasks[word]
        while bits:
            row, bits = followers[64 * word + lowest_bit(bits)], bits & (bits - 1)
            for other in range(len(left)):
                pairs += bit_count(row[other] & left[other])
    return pairs


@kernel
def strike_out(siblings: GroupLoads, group: int, prices: Ints, slack: int) -> None:
    """The prices that refute one load of a group, with this slack, may refute others of it."""
    for load in range(len(siblings.groups)):
        if siblings.groups[load] == group and slack + total_over(siblings.tasks[load], prices) < 0:
            siblings.numbers[load] = STRUCK
