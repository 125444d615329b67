"""The relaxed problem of one runway: a shortest path over time, in which each aircraft served earns a reward.

Time is cut into ticks, and a movement is an aircraft at a tick. A path keeps the separation between neighbours and
never serves an aircraft twice in a row, but may serve it again later, or not at all. Only movements that earn more
than they cost take part. Those of a real schedule form such a path, since all its pairs are separated. So no real
runway's costs less rewards are below the shortest path's, whatever the rewards.
"""

from typing import NamedTuple

import numpy as np

from paperlib.fields import Array
from paperlib.sequencing.compiled_traffic import Arrays, cost_at, next_open
from paperlib.solving.compiled import inlined, kernel
from paperlib.tolerance import EPS

NOBODY = -1
# The best path from some tick on, and the best that starts with another aircraft. The empty path has the value 0.
WAYS = np.dtype(
    [("value", "f8"), ("other_value", "f8")] + [(name, "i4") for name in ("first", "tick", "other", "other_tick")],
    align=True,
)


class Grid(NamedTuple):
    """Tick k stands for the times from `start` + k × `step` to `spread` later."""

    start: float
    step: float
    spread: float  # 0 where the ticks are the only times that a best schedule needs
    ticks: int
    group: Array  # for each kind; very many kinds are merged into a few groups
    gap: Array  # [leader's group, follower's group] in ticks, at least 1
    exclusive: Array  # the kinds of which no two move within `exclusion` ticks, on whichever runways
    exclusion: int


class Tolls(NamedTuple):
    """The prices of the rules that a path does not know."""

    reward: Array  # for each aircraft: that it moves exactly once
    crowding: Array  # [tick]: the sum of the prices on the stretches of `exclusion` ticks that end here or later
    stands: Array  # [tick]: the sum of the prices on a stand from here on


@inlined
def tick_of(grid: Grid, time: float) -> int:
    """`grid.ticks` stands for all times past the grid."""
    return int(min(max((time - grid.start) / grid.step + EPS, 0.0), grid.ticks))


@inlined
def _net_cost(a: Arrays, grid: Grid, tolls: Tolls, i: int, tick: int) -> float:
    begins = grid.start + tick * grid.step
    cost = cost_at(a, i, min(max(a.target[i], begins), begins + grid.spread)) - tolls.reward[i]
    if grid.exclusive[a.kind[i]]:
        cost += tolls.crowding[tick] - tolls.crowding[min(tick + grid.exclusion, grid.ticks)]
    return cost + a.stand_use[i] * tolls.stands[tick]


@inlined
def _onward(grid: Grid, ways: Array, group: int, i: int, tick: int) -> tuple[float, int, int]:
    """The value, first aircraft and first tick of the best path that can follow aircraft i."""
    value, first, when = 0.0, NOBODY, 0
    for follower in range(len(grid.gap)):
        way = ways[min(tick + grid.gap[group, follower], grid.ticks), follower]
        if way.first != i:
            if way.value < value:
                value, first, when = way.value, way.first, way.tick
        elif way.other_value < value:
            value, first, when = way.other_value, way.other, way.other_tick
    return value, first, when


@inlined
def _offer(ways: Array, tick: int, group: int, i: int, value: float) -> None:
    way = ways[tick, group]
    if value < way.value:
        if way.first != i:
            way.other_value, way.other, way.other_tick = way.value, way.first, way.tick
        way.value, way.first, way.tick = value, i, tick
    elif value < way.other_value and way.first != i:
        way.other_value, way.other, way.other_tick = value, i, tick


@kernel
def shortest_path(
    a: Arrays,
    grid: Grid,
    tolls: Tolls,
    runway: int,
    waiting: Array,
    first: Array,
    last: Array,
    ways: Array,
    path: Array,
) -> tuple[float, int]:
    """Fill `ways[tick, group of the first aircraft]` backward in time, and `path` with rows of aircraft and tick.

    Aircraft i can earn only from the tick `first[i]` to `last[i]`, and `waiting` lists them by falling `last`.
    Gives the value and the length of the best path.
    """
    groups, active, count, joined = len(grid.gap), np.empty(len(waiting), np.int64), 0, 0
    for group in range(groups):
        way = ways[grid.ticks, group]
        way.value, way.other_value, way.first, way.other = 0.0, 0.0, NOBODY, NOBODY
    for tick in range(grid.ticks - 1, -1, -1):
        for group in range(groups):
            ways[tick, group] = ways[tick + 1, group]
        while joined < len(waiting) and last[waiting[joined]] >= tick:
            active[count] = waiting[joined]
            count, joined = count + 1, joined + 1
        begins = grid.start + tick * grid.step
        if next_open(a, runway, begins) > begins + grid.spread:
            continue
        for slot in range(count - 1, -1, -1):
            i = active[slot]
            if first[i] > tick:
                count -= 1
                active[slot] = active[count]
                continue
            cost = _net_cost(a, grid, tolls, i, tick)
            if cost < 0:
                group = grid.group[a.kind[i]]
                _offer(ways, tick, group, i, cost + _onward(grid, ways, group, i, tick)[0])
    value, i, tick, length = 0.0, NOBODY, 0, 0
    for group in range(groups):
        if ways[0, group].value < value:
            value, i, tick = ways[0, group].value, ways[0, group].first, ways[0, group].tick
    while i != NOBODY:
        path[length, 0], path[length, 1] = i, tick
        length += 1
        _, i, tick = _onward(grid, ways, grid.group[a.kind[i]], i, tick)
    return value, length
