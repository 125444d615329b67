"""The best landing times for a given sequence and runways.

The objective is cost + `price` × landing time, so one routine serves every point of the front. A time
beyond an aircraft's upper limit costs `penalty` per unit, which lets a search climb out of infeasibility.
"""

from typing import NamedTuple

import numpy as np

from paperlib.fields import Array
from paperlib.solving.compiled import EPS, kernel
from paperlib.tolerance import GAP

BAND = 64  # the furthest place at which one aircraft can push another; beyond it times are valid but not best
LOW, TARGET, HIGH, EARLY, LATE, TIME, LOAD = range(7)
EARLIEST = TIME  # among the traits, the aircraft's own earliest time


class Window(NamedTuple):
    """Some aircraft, numbered from 0, with everything that their timing depends on."""

    traits: Array  # [aircraft, runway, LOW..EARLIEST]; the limits include the aircraft outside the window
    lags: Array  # [on different runways, leader, follower]
    reach: float
    price: float
    penalty: float
    independent: bool  # no separation between runways
    triangular: bool  # separating neighbours separates all pairs
    state: Array  # scratch: [place, LOW..LOAD]
    flow: Array  # scratch: [place, distance to an earlier place]
    links: Array  # scratch: [4, place]


@kernel
def make_window(
    traits: Array, lags: Array, reach: float, price: float, penalty: float, independent: bool, triangular: bool
) -> Window:
    size = len(traits)
    state, flow = np.empty((size, 7)), np.empty((2 * size + 2, min(BAND, size + 2)))
    links = np.empty((4, size), np.int64)
    return Window(traits, lags, reach, price, penalty, independent, triangular, state, flow, links)


@kernel
def retime(w: Window, order: Array, lanes: Array, times: Array, limit: float) -> float:
    """Fill `times` and give their objective, or give up with infinity once it must exceed `limit`."""
    members = w.links[3]
    total = 0.0
    for lane in range(w.traits.shape[1] if w.independent else 1):
        size = 0
        for j in order:
            if lanes[j] == lane or not w.independent:
                members[size] = j
                size += 1
        if w.independent and w.triangular:
            total += _chain(w, size, lane, times)
        else:
            total += _network(w, size, lanes, times, limit - total)
        if total > limit:
            return np.inf
    return total


@kernel
def charge(w: Window, j: int, lane: int, time: float) -> float:
    """One aircraft's objective. Time is priced from its earliest time, so that the sum only grows."""
    traits = w.traits
    late = time - traits[j, lane, TARGET]
    cost = max(late * traits[j, lane, LATE], -late * traits[j, lane, EARLY])
    return cost + w.price * (time - traits[j, lane, EARLIEST]) + w.penalty * max(0.0, time - traits[j, lane, HIGH])


@kernel
def _chain(w: Window, size: int, lane: int, times: Array) -> float:
    """One runway where only neighbours matter: isotonic regression, by a sorted stack of slope changes."""
    traits, lags, stack, state, members = w.traits, w.lags, w.flow, w.state, w.links[3]
    top, offset, floor = 0, 0.0, -np.inf
    for k in range(size):
        j = members[k]
        if k:
            offset += lags[0, members[k - 1], j]
        floor = max(floor, traits[j, lane, LOW] - offset)
        excess = traits[j, lane, LATE] + w.price
        for corner in (TARGET, HIGH):
            point, weight = traits[j, lane, corner] - offset, traits[j, lane, EARLY] + traits[j, lane, LATE]
            if corner == HIGH:
                if point >= stack[top - 1, 0]:
                    break
                weight = w.penalty
                excess += weight
            hole = top
            while hole and stack[hole - 1, 0] > point:
                stack[hole, 0], stack[hole, 1] = stack[hole - 1, 0], stack[hole - 1, 1]
                hole -= 1
            stack[hole, 0], stack[hole, 1] = point, weight
            top += 1
        while top and stack[top - 1, 1] <= excess:
            top -= 1
            excess -= stack[top, 1]
        if top:
            stack[top - 1, 1] -= excess
        state[k, TIME], state[k, LOAD] = max(floor, stack[top - 1, 0]) if top else floor, offset
    total, shifted = 0.0, np.inf
    for k in range(size - 1, -1, -1):
        shifted = min(shifted, state[k, TIME])
        times[members[k]] = shifted + state[k, LOAD]
        total += charge(w, members[k], lane, times[members[k]])
    return total


@kernel
def _spare(state: Array, k: int, price: float, penalty: float) -> float:
    """How much more push toward earlier times the aircraft at place k resists before it moves."""
    time = state[k, TIME]
    if time <= state[k, LOW] + EPS:
        return np.inf
    resistance = -state[k, LATE] if time > state[k, TARGET] + EPS else state[k, EARLY]
    return resistance - price - (penalty if time > state[k, HIGH] + EPS else 0.0) - state[k, LOAD]


@kernel
def _network(w: Window, size: int, lanes: Array, times: Array, limit: float) -> float:
    """Any separations. Aircraft join one by one; a late one pushes the others earlier while that pays.

    The pushes are a flow along the separations that are tight, the dual of the timing LP. When the newcomer's
    push can no longer be routed to an aircraft that resists it, all those that it reaches move together.
    """
    traits, lags, state, flow, reach = w.traits, w.lags, w.state, w.flow, w.reach
    queue, parent, seen, members = w.links[0], w.links[1], w.links[2], w.links[3]
    total, stamp, band = 0.0, 0, flow.shape[1]
    for k in range(size):
        j = members[k]
        for trait in range(5):
            state[k, trait] = traits[j, lanes[j], trait]
        time = state[k, LOW]
        if state[k, EARLY] > w.price:
            time = max(time, min(state[k, TARGET], state[k, HIGH]))
        for i in range(k - 1, -1, -1):
            if state[i, TIME] + reach <= time:
                break
            time = max(time, state[i, TIME] + lags[int(lanes[members[i]] != lanes[j]), members[i], j])
        state[k, TIME], state[k, LOAD], seen[k] = time, 0.0, 0
        for distance in range(min(band, k + 1)):
            flow[k, distance] = 0.0
        total += charge(w, j, lanes[j], time)

        for _ in range(20 * size):
            excess = -_spare(state, k, w.price, w.penalty)
            if excess <= EPS:
                break
            stamp += 1
            queue[0], seen[k] = k, stamp
            head, tail, sink = 0, 1, -1
            while head < tail:
                u = queue[head]
                head += 1
                if u != k and _spare(state, u, w.price, w.penalty) > EPS:
                    sink = u
                    break
                for v in range(u - 1, max(-1, u - band), -1):
                    gap = state[u, TIME] - state[v, TIME]
                    if gap > reach + EPS:
                        break
                    apart = int(lanes[members[v]] != lanes[members[u]])
                    if seen[v] != stamp and gap <= lags[apart, members[v], members[u]] + EPS:
                        queue[tail], parent[v], seen[v] = v, u, stamp
                        tail += 1
                for v in range(u + 1, min(k, u + band)):
                    if state[v, TIME] - state[u, TIME] > reach + EPS:
                        break
                    if seen[v] != stamp and flow[v, v - u] > EPS:
                        queue[tail], parent[v], seen[v] = v, u, stamp
                        tail += 1
            if sink >= 0:
                _augment(state, flow, parent, k, sink, min(excess, _spare(state, sink, w.price, w.penalty)))
                continue
            shift = _room(w, tail, stamp, lanes)
            if shift <= EPS:
                break
            for q in range(tail):
                state[queue[q], TIME] -= shift
            total -= excess * shift
        if total > limit + GAP:
            return np.inf
    total = 0.0
    for k in range(size):
        times[members[k]] = state[k, TIME]
        total += charge(w, members[k], lanes[members[k]], state[k, TIME])
    return total


@kernel
def _augment(state: Array, flow: Array, parent: Array, source: int, sink: int, amount: float) -> None:
    v = sink
    while v != source:
        if parent[v] < v:
            amount = min(amount, flow[v, v - parent[v]])
        v = parent[v]
    v = sink
    while v != source:
        flow[max(v, parent[v]), abs(v - parent[v])] += amount if parent[v] > v else -amount
        v = parent[v]
    state[sink, LOAD] += amount
    state[source, LOAD] -= amount


@kernel
def _room(w: Window, count: int, stamp: int, lanes: Array) -> float:
    """How far the queued aircraft can move earlier before a slope changes or a separation becomes tight."""
    state, lags, queue, seen, members = w.state, w.lags, w.links[0], w.links[2], w.links[3]
    shift = np.inf
    for u in queue[:count]:
        for corner in (LOW, TARGET, HIGH):
            if state[u, TIME] > state[u, corner] + EPS:
                shift = min(shift, state[u, TIME] - state[u, corner])
        for v in range(u - 1, -1, -1):
            gap = state[u, TIME] - state[v, TIME]
            if gap - w.reach >= shift:
                break
            if seen[v] != stamp:
                shift = min(shift, gap - lags[int(lanes[members[v]] != lanes[members[u]]), members[v], members[u]])
    return shift
