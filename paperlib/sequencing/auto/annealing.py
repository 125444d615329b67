"""The local search of `auto`: anneal one window of consecutive aircraft at a time, with exact timing.

Keeping only the windows that improve makes the gains add up, which annealing a long schedule whole does not.
"""

import numpy as np
from numpy.random import Generator

from paperlib.fields import Array
from paperlib.landing.auto.structure import Structure
from paperlib.landing.auto.timing import (
    EARLIEST,
    EARLY,
    HIGH,
    LATE,
    LOW,
    TARGET,
    Window,
    charge,
    make_window,
    retime,
)
from paperlib.landing.bounds import construct as construct
from paperlib.landing.compiled_instance import Arrays, cost_at, lag
from paperlib.sequencing.moves import perturb
from paperlib.solving.compiled import EPS, below, copy, kernel, sort_by, tolerance
from paperlib.tolerance import DRIFT


@kernel
def separated(a: Arrays, order: Array, times: Array, lanes: Array) -> bool:
    """Whether all pairs keep their distance; `order` sorts the times."""
    for place in range(len(order)):
        j = order[place]
        for k in range(place - 1, -1, -1):
            i = order[k]
            gap = times[j] - times[i]
            if gap >= a.reach:
                break
            if gap < lag(a, lanes, i, j) - DRIFT and -gap < lag(a, lanes, j, i) - DRIFT:
                return False
    return True


@kernel
def cut_out(
    a: Arrays, s: Structure, order: Array, times: Array, first: int, last: int, lanes: Array, price: float
) -> Window:
    """The aircraft at places `first` to `last`, fenced in by those that stay where they are."""
    size = last - first
    traits, lags = np.empty((size, a.runways, 6)), np.empty((2, size, size))
    for p in range(size):
        j = order[first + p]
        for q in range(size):
            lags[0, p, q], lags[1, p, q] = a.same[j, order[first + q]], a.cross[j, order[first + q]]
        for lane in range(a.runways):
            low, high = a.earliest[j], a.latest[j]
            for k in range(first - 1, -1, -1):
                i = order[k]
                if times[i] + a.reach <= low:
                    break
                apart = a.same if lanes[i] == lane else a.cross
                if apart[i, j] + apart[j, i] > 0:
                    low = max(low, times[i] + apart[i, j])
            for i in order[last:]:
                if times[i] - a.reach >= high:
                    break
                apart = a.same if lanes[i] == lane else a.cross
                if apart[i, j] + apart[j, i] > 0:
                    high = min(high, times[i] - apart[j, i])
            row = traits[p, lane]
            row[LOW], row[HIGH], row[TARGET], row[EARLIEST] = low, high, a.target[j], a.earliest[j]
            row[EARLY], row[LATE] = a.early_cost[j], a.late_cost[j]
    penalty = 4 * (s.steepest + price) * min(len(order) + 1, 500)
    return make_window(traits, lags, a.reach, price, penalty, s.independent, s.triangular)


@kernel
def _widen(a: Arrays, order: Array, times: Array, lanes: Array, edge: int, step: int, most: int) -> int:
    """Move a window's edge outward until no tight separation crosses it."""
    for moved in range(most):
        if edge <= 0 or edge >= len(order):
            break
        tight = moved < 2
        for p in range(max(0, edge - a.runways), edge):
            for q in range(edge, min(len(order), edge + a.runways)):
                tight |= times[order[q]] - times[order[p]] < lag(a, lanes, order[p], order[q]) + EPS
        if not tight:
            break
        edge += step
    return edge


@kernel
def anneal(
    w: Window,
    order: Array,
    lanes: Array,
    times: Array,
    low: int,
    high: int,
    moves: int,
    heat: float,
    rng: Generator,
) -> float:
    """Rearrange the places `low` to `high`, leave the best arrangement met, and give its objective."""
    runways = w.traits.shape[1]
    best = value = retime(w, order, lanes, times, np.inf)
    now_order, now_lanes = order.copy(), lanes.copy()
    new_order, new_lanes, new_times = order.copy(), lanes.copy(), times.copy()
    for move in range(moves):
        perturb(rng, new_order, new_lanes, runways, low, high, 4 + 2 * runways)
        limit = value + tolerance(rng, heat * 0.03 ** (move / moves))
        trial = retime(w, new_order, new_lanes, new_times, limit)
        if trial > limit:
            copy(now_order, new_order)
            copy(now_lanes, new_lanes)
            continue
        value = trial
        if w.independent:
            sort_by(new_order, new_times)
        copy(new_order, now_order)
        copy(new_lanes, now_lanes)
        if value <= best + EPS:
            best = value
            copy(new_order, order)
            copy(new_lanes, lanes)
            copy(new_times, times)
    return best


@kernel
def improve(
    a: Arrays,
    s: Structure,
    order: Array,
    times: Array,
    lanes: Array,
    price: float,
    work: int,
    depth: int,
    rng: Generator,
) -> None:
    """Anneal random windows until about `work` aircraft have been timed. `depth` is moves per aircraft."""
    count, fast = len(order), s.independent and s.triangular
    while work > 0:
        centre = below(rng, count)
        for _ in range(20):  # look for an aircraft that costs something, and best for one that misses its window
            other = below(rng, count)
            if times[order[other]] > a.latest[order[other]] + EPS:
                centre = other
                break
            if price == 0 and cost_at(a, order[centre], times[order[centre]]) == 0:
                centre = other
        core = min(count, 6 + below(rng, 14 + 2 * a.runways + depth // 40))
        low = max(0, min(count - core, centre - core // 2))
        first = _widen(a, order, times, lanes, low, -1, 24 if fast else 8)
        last = _widen(a, order, times, lanes, low + core, 1, 32 if fast else 10)
        w = cut_out(a, s, order, times, first, last, lanes, price)
        members = order[first:last].copy()
        new_lanes, new_times, before, slope = np.empty(len(members), np.int64), np.empty(len(members)), 0.0, 0.0
        for p, j in enumerate(members):
            new_lanes[p] = lanes[j]
            before += charge(w, p, lanes[j], times[j])
            slope += (a.late_cost[j] + a.early_cost[j] + 2 * price + 1e-3 * s.steepest) / (2 * len(members))
        heat = slope * a.reach * 0.05 * 25 ** rng.random()
        new_order = np.arange(len(members))
        after = anneal(w, new_order, new_lanes, new_times, low - first, low - first + core, depth * core, heat, rng)
        work -= depth * core * len(members) * (1 if fast else 5)
        if after <= before + EPS:
            old_times, old_lanes, old_order = times.copy(), lanes.copy(), order.copy()
            for p, j in enumerate(members):
                times[j], lanes[j], order[first + p] = new_times[p], new_lanes[p], members[new_order[p]]
            sort_by(order, times)
            if not separated(a, order, times, lanes):  # the fence is only a penalty
                copy(old_times, times)
                copy(old_lanes, lanes)
                copy(old_order, order)
