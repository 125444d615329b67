"""One step of the dynamic programme: each label grows by one aircraft, in order of time.

Invariant: if a schedule below the ceiling exists, a best one extends a label that is kept, or costs at least the
tally's `lost`. A child is dropped without loss if its estimate is above the ceiling, or if a better one is made too.
"""

from typing import Any, NamedTuple

import numpy as np

from paperlib.fields import Array
from paperlib.sequencing.auto.labels import Layer, is_done, same_set, sort_rows
from paperlib.sequencing.auto.paths import tick_of
from paperlib.sequencing.auto.relaxation import Outlook
from paperlib.sequencing.auto.structure import Order
from paperlib.sequencing.compiled_traffic import Arrays, cost_at, next_open
from paperlib.solving.compiled import inlined, kernel
from paperlib.tolerance import EPS

MOST_TIMES = 2000  # tried for one early aircraft on one runway
TALLY = np.dtype(
    [
        ("parent", "i8"),  # the next to extend
        ("children", "i8"),  # how many there are
        ("last_try", "i8"),  # a parent whose children are cut short if they have no room again
        ("work", "i8"),
        ("ceiling", "f8"),  # an estimate above this cannot improve on the best schedule
        ("cutoff", "f8"),  # one above this has no room in the beam
        ("lost", "f8"),  # the least estimate of all that was left out for want of room or time
    ]
)


class Beam(NamedTuple):
    """How thoroughly labels are extended."""

    choices: int  # the most aircraft that are tried next
    stride: float  # between the times tried ahead of a target
    complete: bool  # whether those are all the times that a best schedule needs


@inlined
def _may_go(a: Arrays, order: Order, layer: Layer, label: int, j: int, place: int) -> bool:
    """Whether the rules on order let aircraft j take the next place."""
    if a.stand_use[j] > layer.labels[label].free_stands or abs(a.place[j] - place) > a.max_shift:
        return False
    if place >= a.max_shift:
        overdue = order.by_place[place - a.max_shift]
        if overdue != j and not is_done(layer, label, overdue):
            return False
    for k in range(order.leaders_from[j], order.leaders_from[j + 1]):  # noqa: SIM110 (numba has no generators here)
        if not is_done(layer, label, order.leaders[k]):
            return False
    return True


@inlined
def _kind_opens(a: Arrays, order: Order, layer: Layer, label: int, j: int) -> float:
    """The first time that any other aircraft of j's kind could use."""
    opens = np.inf
    for i in range(layer.labels[label].first_left, order.last_of_kind[a.kind[j]] + 1):
        if order.opens_from[i] >= opens:
            break
        if i != j and a.kind[i] == a.kind[j] and not is_done(layer, label, i):
            opens = min(opens, a.earliest[i])
    return opens


@inlined
def _aim(a: Arrays, j: int) -> float:
    """From here on, aircraft j gains nothing by waiting."""
    return a.target[j] if a.early_cost[j] > 0 else a.earliest[j]


@inlined
def _list_choices(
    a: Arrays, order: Order, layer: Layer, label: int, place: int, most: int, choices: Array
) -> tuple[int, float, bool]:
    """Fill `choices` with the aircraft that may go next. Gives their number, a time limit, and whether any is left out.

    The next movement need not be after the limit: by then another aircraft could have come and gone, at no more cost
    than later. That does not hold for one that takes a stand, nor where shifts are limited.
    """
    count, limit = 0, np.inf
    for j in range(layer.labels[label].first_left, len(a.kind)):
        if order.opens_from[j] > limit:
            break
        if is_done(layer, label, j) or a.earliest[j] > limit or not _may_go(a, order, layer, label, j, place):
            continue
        if count == most:
            return count, limit, True
        choices[count], count = j, count + 1
        limit = min(limit, a.latest[j] + EPS)
        for row in range(a.runways if a.stand_use[j] <= 0 and a.max_shift >= len(a.kind) - 1 else 0):
            if a.allowed[j, row]:
                time = next_open(a, row, max(layer.release[label, row, a.kind[j]], _aim(a, j)))
                limit = min(limit, time + max(order.wake[a.kind[j]] - EPS, EPS))
    return count, limit, False


@inlined
def _covered_from(a: Arrays, layer: Layer, cheaper: int, label: int, j: int, row: int) -> float:
    """From this time on, adding j to the `cheaper` label of the same set gives all that adding it to `label` does."""
    kind = a.kind[j]
    time = layer.release[cheaper, row, kind]
    for other in range(a.runways):
        for k in range(len(a.same)):
            if layer.release[cheaper, other, k] > layer.release[label, other, k]:
                behind = a.same[kind, k] if other == row else a.cross[kind, k]
                time = max(time, layer.release[cheaper, other, k] - behind)
    return time


@inlined
def _priced_rest(a: Arrays, order: Order, outlook: Outlook, layer: Layer, label: int) -> float:
    """The relaxation's bound on the aircraft left: their rewards, and each runway's best path from its release."""
    grid, own = outlook.grid, layer.labels[label]
    total, turn = own.unearned, grid.ticks
    for row in range(a.runways):
        best = 0.0
        for kind in range(len(a.same)):
            tick = tick_of(grid, layer.release[label, row, kind])
            way = outlook.ways[order.runway_type[row], tick, grid.group[kind]]
            if way.value < best:
                best = min(best, way.other_value if is_done(layer, label, way.first) else way.value)
            if grid.exclusive[kind]:
                turn = min(turn, tick)
        total += best
    return total - outlook.tolls.crowding[turn] - own.free_stands * outlook.tolls.stands[tick_of(grid, own.time)]


@inlined
def _overdue(a: Arrays, outlook: Outlook, layer: Layer, label: int) -> tuple[float, float]:
    """What the aircraft left cost if each goes next, and how much of that exceeds their rewards."""
    own, total, unpriced = layer.labels[label], 0.0, 0.0
    stand = outlook.tolls.stands[tick_of(outlook.grid, own.time)]
    for i in range(own.first_left, len(a.kind)):
        if a.target[i] >= own.time + a.reach:
            break
        if not is_done(layer, label, i):
            time = np.inf
            for row in range(a.runways):
                if a.allowed[i, row]:
                    time = min(time, next_open(a, row, layer.release[label, row, a.kind[i]]))
            if time > a.latest[i] + EPS:
                return np.inf, np.inf
            cost = a.late_cost[i] * max(0.0, time - a.target[i])
            total += cost
            unpriced += max(0.0, cost + min(a.stand_use[i], 0) * stand - outlook.tolls.reward[i])
    return total, unpriced


@inlined
def _mirrors_last_row(order: Order, layer: Layer, label: int, row: int) -> bool:
    same = row > 0 and order.runway_type[row] == order.runway_type[row - 1]
    for k in range(layer.release.shape[2] if same else 0):
        same &= layer.release[label, row, k] == layer.release[label, row - 1, k]
    return bool(same)


@inlined
def _add_child(
    a: Arrays,
    order: Order,
    outlook: Outlook,
    parents: Layer,
    children: Layer,
    tally: Any,
    j: int,
    row: int,
    time: float,
    opens: float,
) -> None:
    """Extend the tally's parent by aircraft j, if the child's estimate allows. `opens` is `_kind_opens`."""
    p, c, kind = tally.parent, tally.children, a.kind[j]
    parent, child = parents.labels[p], children.labels[c]
    child.cost, child.time = parent.cost + cost_at(a, j, time), time
    child.unearned, child.free_stands = parent.unearned - outlook.tolls.reward[j], parent.free_stands - a.stand_use[j]
    for word in range(parents.done.shape[1]):
        children.done[c, word] = parents.done[p, word]
    children.done[c, j >> 6] |= 1 << (j & 63)
    for other in range(a.runways):
        for k in range(len(a.same)):
            behind = a.same[kind, k] if other == row else a.cross[kind, k]
            children.release[c, other, k] = max(parents.release[p, other, k], time + behind)
        children.release[c, other, kind] = max(children.release[c, other, kind], opens)
    tally.work += 4 + a.runways * len(a.same)
    rest = _priced_rest(a, order, outlook, children, c)
    estimate = max(parent.estimate, child.cost + rest)
    if estimate <= tally.cutoff:
        child.first_left = parent.first_left
        while child.first_left < len(a.kind) and is_done(children, c, child.first_left):
            child.first_left += 1
        plain, unpriced = _overdue(a, outlook, children, c)
        estimate = max(estimate, child.cost + max(plain, rest + unpriced))
    if estimate > tally.cutoff or estimate == np.inf:
        if estimate <= tally.ceiling:
            tally.lost = min(tally.lost, estimate)
        return
    child.estimate, child.aircraft, child.runway, child.parent = estimate, j, parents.runway[p, row], p
    child.signature = parent.signature ^ (((j + 1) * 2654435761) ** 2 >> 20)
    for other in range(a.runways):
        children.runway[c, other] = parents.runway[p, other]
    sort_rows(a, order, children, c)
    tally.children += 1
    tally.work += 100


@inlined
def _try_times(
    a: Arrays, order: Order, outlook: Outlook, beam: Beam, parents: Layer, children: Layer, tally: Any,
    j: int, row: int, limit: float,
) -> bool:  # fmt: skip
    """Add j on one runway at each time worth trying: as soon as it can go, and later while that saves cost.

    False if the children have no room.
    """
    p, aim = tally.parent, _aim(a, j)
    time = next_open(a, row, max(parents.release[p, row, a.kind[j]], a.earliest[j]))
    limit = min(limit, a.latest[j] + EPS)
    if time < aim:  # no earlier than the ceiling can pay for
        spare = (tally.ceiling - parents.labels[p].cost) / a.early_cost[j]
        time = next_open(a, row, max(time, aim - np.ceil(spare)))
    for cheaper in range(p - 1, max(-1, p - (40 if time < aim else 0)), -1):
        if limit < time or not same_set(parents, cheaper, p):
            break
        if parents.labels[cheaper].cost <= parents.labels[p].cost:
            limit = min(limit, _covered_from(a, parents, cheaper, p, j, row) - EPS)
    if time > limit:
        return True
    stride = max(beam.stride, np.ceil((aim - time) / MOST_TIMES))
    if time < aim and (stride > beam.stride or not beam.complete):
        tally.lost = min(tally.lost, parents.labels[p].estimate)
    opens = _kind_opens(a, order, parents, p, j)
    while time <= limit:
        if tally.children == len(children.labels):
            return False
        _add_child(a, order, outlook, parents, children, tally, j, row, time, opens)
        if time >= aim:
            break
        time = next_open(a, row, aim - stride * (np.ceil((aim - time) / stride - EPS) - 1))
    return True


@kernel
def extend(
    a: Arrays, order: Order, outlook: Outlook, beam: Beam, parents: Layer, children: Layer, tallies: Array,
    place: int, most_work: int,
) -> bool:  # fmt: skip
    """Extend parents, which are sorted by set and cost, until all are done or the work is. False if room ran out."""
    tally, choices = tallies[0], np.empty(beam.choices, np.int64)
    while tally.parent < len(parents.labels) and tally.work < most_work:
        p, before = tally.parent, tally.children
        count, limit, more = _list_choices(a, order, parents, p, place, beam.choices, choices)
        if more:
            tally.lost = min(tally.lost, parents.labels[p].estimate)
        for row in range(a.runways):
            for k in range(0 if _mirrors_last_row(order, parents, p, row) else count):
                j = choices[k]
                if a.allowed[j, row] and not _try_times(
                    a, order, outlook, beam, parents, children, tally, j, row, limit
                ):
                    if p == tally.last_try:
                        tally.parent, tally.lost = p + 1, min(tally.lost, parents.labels[p].estimate)
                    else:
                        tally.children = before
                    return False
        tally.parent += 1
        tally.work += 20 * count
    return True
