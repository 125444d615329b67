"""The best times for a given sequence and runways.

The objective is cost + `price` × time, so one routine serves every point of landing's front. A time beyond an
aircraft's upper limit costs `penalty` per unit, which lets a search climb out of infeasibility.
"""

from typing import Any, NamedTuple

import numpy as np

from paperlib.fields import Array
from paperlib.solving.compiled import inlined, kernel
from paperlib.tolerance import EPS, GAP

BAND = 64  # the furthest place at which one aircraft can push another; beyond it times are valid but not best
MOVEMENT = np.dtype(  # an aircraft on a runway
    [(name, "f8") for name in ("low", "high", "earliest", "target", "early_cost", "late_cost")]
    + [("kind", "i8"), ("stand_use", "i8")]
)
SLOT = np.dtype(  # a place in the sequence that is being timed
    [
        ("aircraft", "i8"),
        ("runway", "i8"),
        ("kind", "i8"),
        ("time", "f8"),
        ("offset", "f8"),  # on a chain: the sum of the separations up to here
        ("last_so_far", "f8"),  # when prompt: the latest time up to here
        ("load", "f8"),  # in a network: the push toward earlier times that it bears
        ("pushed_by", "i8"),  # the place from which the latest search reached it,
        ("search", "i8"),  # and the number of that search
    ]
)
CORNER = np.dtype([("time", "f8"), ("rise", "f8")])  # where the slope of a convex function rises, and by how much


class Window(NamedTuple):
    """Some aircraft, numbered from 0, with everything that their timing depends on, and room to work in."""

    movements: Array  # [aircraft, runway]; `low` and `high` allow for the aircraft outside the window
    same: Array  # separations by kind
    cross: Array
    reach: float
    price: float
    penalty: float
    prompt: bool  # nothing is gained by waiting, and of the rules on order only the stands apply
    free_stands: int  # when the window starts
    independent: bool  # each runway can be timed alone
    triangular: bool  # separating neighbours separates all pairs
    slots: Array
    corners: Array
    push: Array  # [place, distance to an earlier place]: what is passed along that separation
    reached: Array  # the places that the latest search found


@kernel
def workspace(size: int) -> tuple[Array, Array, Array, Array]:
    """The last four fields of a window."""
    slots, corners = np.empty(size, SLOT), np.empty(2 * size, CORNER)
    return slots, corners, np.empty((size, min(BAND, size + 2))), np.empty(size, np.int64)


@inlined
def retime(w: Window, order: Array, runways: Array, times: Array, limit: float) -> float:
    """Fill `times` and give their objective, or give up with infinity once it must exceed `limit`."""
    if w.prompt:
        return _time_promptly(w, order, runways, times, limit)
    total = 0.0
    for runway in range(w.movements.shape[1] if w.independent else 1):
        size = 0
        for j in order:
            if runways[j] == runway or not w.independent:
                slot = w.slots[size]
                slot.aircraft, slot.runway, slot.kind = j, runways[j], w.movements[j, 0].kind
                size += 1
        if w.independent and w.triangular:
            _time_chain(w, size)
        elif not _time_network(w, size, limit - total):
            return np.inf
        for place in range(size):
            times[w.slots[place].aircraft] = w.slots[place].time
            total += _charge(w, place)
        if total > limit:
            return np.inf
    return total


@inlined
def _movement(w: Window, place: int) -> Any:
    return w.movements[w.slots[place].aircraft, w.slots[place].runway]


@inlined
def _lag(w: Window, earlier: int, later: int) -> float:
    leader, follower = w.slots[earlier], w.slots[later]
    return (
        w.same[leader.kind, follower.kind] if leader.runway == follower.runway else w.cross[leader.kind, follower.kind]
    )


@inlined
def _charge(w: Window, place: int) -> float:
    """One aircraft's objective. Time is priced from its earliest time, so that the sum only grows."""
    own, time = _movement(w, place), w.slots[place].time
    cost = max((time - own.target) * own.late_cost, (own.target - time) * own.early_cost)
    return cost + w.price * (time - own.earliest) + w.penalty * max(0.0, time - own.high)


@inlined
def _add_corner(corners: Array, count: int, time: float, rise: float) -> int:
    hole = count
    while hole and corners[hole - 1].time > time:
        corners[hole] = corners[hole - 1]
        hole -= 1
    corners[hole].time, corners[hole].rise = time, rise
    return count + 1


@inlined
def _time_promptly(w: Window, order: Array, runways: Array, times: Array, limit: float) -> float:
    """Each aircraft as soon as it can go. It may pass one on another runway that needs no separation from it.

    An arrival takes the stand that is free soonest: `corners` lists when, from `taken` to `freed` in order of time.
    """
    total, spare, taken, freed = 0.0, w.free_stands, 0, 0
    for place in range(len(order)):
        j, slot = order[place], w.slots[place]
        own = w.movements[j, runways[j]]
        slot.aircraft, slot.runway, slot.kind, time = j, runways[j], own.kind, own.low
        if own.stand_use > 0 and spare > 0:
            spare -= 1
        elif own.stand_use > 0 and taken < freed:
            time, taken = max(time, w.corners[taken].time), taken + 1
        for ahead in range(place - 1, -1, -1):
            if w.slots[ahead].last_so_far + w.reach <= time:
                break
            behind = _lag(w, ahead, place)
            if behind > 0 or _lag(w, place, ahead) > 0:
                time = max(time, w.slots[ahead].time + behind)
        if own.stand_use < 0:
            freed = taken + _add_corner(w.corners[taken:], freed - taken, time, 0.0)
        slot.time, slot.last_so_far = time, max(time, w.slots[place - 1].last_so_far) if place else time
        times[j], total = time, total + _charge(w, place)
        if total > limit:
            return np.inf
    return total


@inlined
def _time_chain(w: Window, size: int) -> None:
    """One runway where only neighbours matter. Less their offsets, the times must not fall: isotonic regression.

    Invariant: the sorted `corners` describe the least cost of the aircraft so far, as a function of a limit on the
    last one's time. It is convex, and flat beyond the last corner, which is therefore that aircraft's best time.
    """
    corners, count, offset, floor = w.corners, 0, 0.0, -np.inf
    for place in range(size):
        own, slot = _movement(w, place), w.slots[place]
        offset += _lag(w, place - 1, place) if place else 0.0
        floor = max(floor, own.low - offset)
        count = _add_corner(corners, count, own.target - offset, own.early_cost + own.late_cost)
        last_slope = own.late_cost + w.price
        if own.high - offset < corners[count - 1].time:
            count = _add_corner(corners, count, own.high - offset, w.penalty)
            last_slope += w.penalty
        while count and corners[count - 1].rise <= last_slope:  # cut off the part that rises
            count -= 1
            last_slope -= corners[count].rise
        if count:
            corners[count - 1].rise -= last_slope
        slot.time, slot.offset = max(floor, corners[count - 1].time) if count else floor, offset
    limit = np.inf
    for place in range(size - 1, -1, -1):
        slot = w.slots[place]
        limit = min(limit, slot.time)
        slot.time = limit + slot.offset


@inlined
def _time_network(w: Window, size: int, limit: float) -> bool:
    """Any separations. Aircraft join one by one; a late one pushes the others earlier while that pays.

    The pushes are a flow along the separations that are tight, the dual of the timing LP. When the newcomer's push
    can no longer be routed to an aircraft that resists it, all those that it reaches move together.
    Invariant: before each newcomer, the aircraft so far are at their best times. False once these exceed `limit`.
    """
    total, search = 0.0, 0
    for newcomer in range(size):
        _join(w, newcomer)
        total += _charge(w, newcomer)
        for _ in range(20 * size):
            excess = -_resistance(w, newcomer)
            if excess <= EPS:
                break
            search += 1
            count, bearer = _search(w, newcomer, search)
            if bearer >= 0:
                _pass_on(w, newcomer, bearer, min(excess, _resistance(w, bearer)))
                continue
            shift = _room(w, count, search)
            if shift <= EPS:
                break
            for k in range(count):
                w.slots[w.reached[k]].time -= shift
            total -= excess * shift
        if total > limit + GAP:
            return False
    return True


@inlined
def _join(w: Window, place: int) -> None:
    """Put an aircraft at its own best time, or as soon after as those ahead allow."""
    own, slot = _movement(w, place), w.slots[place]
    time = max(own.low, min(own.target, own.high)) if own.early_cost > w.price else own.low
    for ahead in range(place - 1, -1, -1):
        if w.slots[ahead].time + w.reach <= time:
            break
        time = max(time, w.slots[ahead].time + _lag(w, ahead, place))
    slot.time, slot.load, slot.search = time, 0.0, 0
    for distance in range(min(w.push.shape[1], place + 1)):
        w.push[place, distance] = 0.0


@inlined
def _resistance(w: Window, place: int) -> float:
    """How much more push toward earlier times an aircraft bears before it moves. Below zero, it wants to move."""
    own, slot = _movement(w, place), w.slots[place]
    if slot.time <= own.low + EPS:
        return np.inf
    slope = -own.late_cost if slot.time > own.target + EPS else own.early_cost
    return slope - w.price - (w.penalty if slot.time > own.high + EPS else 0.0) - slot.load


@inlined
def _search(w: Window, newcomer: int, search: int) -> tuple[int, int]:
    """Breadth first: back along tight separations, and forward against pushes.

    Gives the number of places `reached`, and the first that resists, or -1.
    """
    slots, band, visited, count = w.slots, w.push.shape[1], 0, 1
    w.reached[0], slots[newcomer].search = newcomer, search
    while visited < count:
        here = w.reached[visited]
        visited += 1
        if here != newcomer and _resistance(w, here) > EPS:
            return count, here
        for ahead in range(here - 1, max(-1, here - band), -1):
            gap = slots[here].time - slots[ahead].time
            if gap > w.reach + EPS:
                break
            if slots[ahead].search != search and gap <= _lag(w, ahead, here) + EPS:
                w.reached[count], slots[ahead].pushed_by, slots[ahead].search = ahead, here, search
                count += 1
        for behind in range(here + 1, min(newcomer, here + band)):
            if slots[behind].time - slots[here].time > w.reach + EPS:
                break
            if slots[behind].search != search and w.push[behind, behind - here] > EPS:
                w.reached[count], slots[behind].pushed_by, slots[behind].search = behind, here, search
                count += 1
    return count, -1


@inlined
def _pass_on(w: Window, newcomer: int, bearer: int, amount: float) -> None:
    """Route push along the path that the search found. Forward, it can only cancel what was passed back."""
    here = bearer
    while here != newcomer:
        source = w.slots[here].pushed_by
        if source < here:
            amount = min(amount, w.push[here, here - source])
        here = source
    here = bearer
    while here != newcomer:
        source = w.slots[here].pushed_by
        w.push[max(here, source), abs(here - source)] += amount if source > here else -amount
        here = source
    w.slots[bearer].load += amount
    w.slots[newcomer].load -= amount


@inlined
def _room(w: Window, count: int, search: int) -> float:
    """How far the aircraft reached can move earlier before a slope changes or a separation becomes tight."""
    shift = np.inf
    for k in range(count):
        here = w.reached[k]
        own, time = _movement(w, here), w.slots[here].time
        for corner in (own.low, own.target, own.high):
            if time > corner + EPS:
                shift = min(shift, time - corner)
        for ahead in range(here - 1, -1, -1):
            gap = time - w.slots[ahead].time
            if gap - w.reach >= shift:
                break
            if w.slots[ahead].search != search:
                shift = min(shift, gap - _lag(w, ahead, here))
    return shift
