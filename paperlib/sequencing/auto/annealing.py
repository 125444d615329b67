"""The local search: anneal one window of consecutive aircraft at a time, with exact timing.

Keeping only the windows that improve makes the gains add up, which annealing a long schedule whole does not.
Invariant: the schedule is separated and `order` sorts its times. Any other rule may be broken, at a penalty.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from paperlib.fields import Array
from paperlib.sequencing.auto.moves import perturb
from paperlib.sequencing.auto.timing import MOVEMENT, Window, retime, workspace
from paperlib.sequencing.compiled_traffic import Arrays, cost_at, lag, next_open
from paperlib.solving.compiled import below, copy, inlined, kernel, relocate, sort_by, tolerance
from paperlib.tolerance import DRIFT, EPS


class Structure(NamedTuple):
    ordered: bool  # some rule is about the order, so times must follow it across runways too
    prompt: bool  # nothing is gained by waiting, and of the rules on order only the stands apply
    independent: bool  # each runway can be timed alone
    triangular: bool  # separating neighbours separates all pairs
    steepest: float  # the largest cost per unit of time


class Schedule(NamedTuple):
    order: Array
    times: Array  # by aircraft
    runways: Array


class OrderRules(NamedTuple):
    """What the timing does not see, for a window's aircraft."""

    apply: bool
    allowed: Array
    place: Array  # in target order, counted from the window's start
    max_shift: int
    precedence: Array
    position: Array  # room to work in


@kernel
def separated(a: Arrays, plan: Schedule) -> bool:
    """Whether all pairs keep their distance, and no closed runway is used."""
    for place, j in enumerate(plan.order):
        if next_open(a, plan.runways[j], plan.times[j]) > plan.times[j] + DRIFT:
            return False
        for k in range(place - 1, -1, -1):
            i = plan.order[k]
            gap, together = plan.times[j] - plan.times[i], plan.runways[i] == plan.runways[j]
            if gap >= a.reach:
                break
            if gap < lag(a, i, j, together) - DRIFT and -gap < lag(a, j, i, together) - DRIFT:
                return False
    return True


@inlined
def _fence(a: Arrays, s: Structure, plan: Schedule, first: int, last: int, j: int, runway: int) -> tuple[float, float]:
    """The times that the aircraft before the place `first`, and from `last` on, leave to j on a runway."""
    low, high = a.earliest[j], a.latest[j]
    for k in range(first - 1, -1, -1):
        i = plan.order[k]
        if plan.times[i] + a.reach <= low:
            break
        together = plan.runways[i] == runway
        if s.ordered or lag(a, i, j, together) + lag(a, j, i, together) > 0:
            low = max(low, plan.times[i] + lag(a, i, j, together))
    for k in range(last, len(plan.order)):
        i = plan.order[k]
        if plan.times[i] - a.reach >= high:
            break
        together = plan.runways[i] == runway
        if s.ordered or lag(a, i, j, together) + lag(a, j, i, together) > 0:
            high = min(high, plan.times[i] - lag(a, j, i, together))
    return low, high


@kernel
def cut_out(a: Arrays, s: Structure, plan: Schedule, first: int, last: int, price: float, drift: float) -> Window:
    """The aircraft at places `first` to `last`, fenced in by those that stay where they are.

    Each keeps to one side of a closure: the one that is nearer to its present time plus `drift`.
    """
    movements = np.empty((last - first, a.runways), MOVEMENT)
    for p, j in enumerate(plan.order[first:last]):
        for runway in range(a.runways):
            low, high = _fence(a, s, plan, first, last, j, runway)
            for c in range(len(a.closes)):
                if a.closed_runway[c] == runway:
                    nearer = plan.times[j] + drift <= (a.closes[c] + a.reopens[c]) / 2
                    if low <= a.closes[c] and (nearer or high < a.reopens[c]):
                        high = min(high, a.closes[c])
                    else:
                        low = max(low, a.reopens[c])
            own = movements[p, runway]
            own.low, own.high, own.earliest, own.target = low, high, a.earliest[j], a.target[j]
            own.early_cost, own.late_cost, own.kind = a.early_cost[j], a.late_cost[j], a.kind[j]
            own.stand_use = a.stand_use[j]
    penalty = 4 * (s.steepest + price) * min(len(plan.order) + 1, 500)
    free_stands = a.free_stands
    for j in plan.order[:first]:
        free_stands -= a.stand_use[j]
    shape = s.prompt, free_stands, s.independent, s.triangular
    return Window(movements, a.same, a.cross, a.reach, price, penalty, *shape, *workspace(last - first))


@kernel
def _order_rules(a: Arrays, s: Structure, order: Array, first: int, last: int) -> OrderRules:
    size, apply = last - first, s.ordered
    allowed, place = np.empty((size, a.runways), np.bool_), np.empty(size, np.int64)
    position, pairs, count = np.empty(len(order), np.int64), np.empty_like(a.precedence), 0
    for k, j in enumerate(order):
        position[j] = k - first
    for p, j in enumerate(order[first:last]):
        place[p] = a.place[j] - first
        for runway in range(a.runways):
            allowed[p, runway] = a.allowed[j, runway]
            apply |= not a.allowed[j, runway]
    for k in range(len(pairs)):
        one, other = position[a.precedence[k, 0]], position[a.precedence[k, 1]]
        if min(one, other) >= 0 and max(one, other) < size:
            pairs[count, 0], pairs[count, 1] = one, other
            count += 1
    return OrderRules(apply, allowed, place, a.max_shift, pairs[:count], position)


@inlined
def _fine(w: Window, rules: OrderRules, order: Array, runways: Array) -> float:
    """The penalty for each runway that is not allowed, stand that is lacking, place too far and pair out of turn."""
    if not rules.apply:
        return 0.0
    breaches, free = 0, w.free_stands
    for position in range(len(order)):
        j = order[position]
        rules.position[j] = position
        free -= w.movements[j, 0].stand_use
        breaches += (not rules.allowed[j, runways[j]]) + max(0, -free)
        breaches += max(0, abs(rules.place[j] - position) - rules.max_shift)
    for k in range(len(rules.precedence)):
        breaches += rules.position[rules.precedence[k, 0]] > rules.position[rules.precedence[k, 1]]
    return breaches * w.penalty * (w.reach + 1)


@inlined
def _free_stands_first(w: Window, order: Array) -> None:
    """Where an arrival would find no stand, the next departure moves ahead of it."""
    free = w.free_stands
    for place in range(len(order)):
        if w.movements[order[place], 0].stand_use > free:
            for later in range(place + 1, len(order)):
                if w.movements[order[later], 0].stand_use < 0:
                    relocate(order, later, place)
                    break
        free -= w.movements[order[place], 0].stand_use


@kernel
def _widen(a: Arrays, plan: Schedule, edge: int, step: int, most: int) -> int:
    """Move a window's edge outward until no tight separation crosses it."""
    for moved in range(most):
        if edge <= 0 or edge >= len(plan.order):
            break
        tight = moved < 2
        for i in plan.order[max(0, edge - a.runways) : edge]:
            for j in plan.order[edge : edge + a.runways]:
                tight |= plan.times[j] - plan.times[i] < lag(a, i, j, plan.runways[i] == plan.runways[j]) + EPS
        if not tight:
            break
        edge += step
    return edge


@kernel
def _anneal(
    w: Window, rules: OrderRules, best: Schedule, low: int, high: int, moves: int, heat: float, rng: Generator
) -> float:
    """Rearrange the places `low` to `high`, leave the `best` arrangement met, and give its objective."""
    runways, least, value = w.movements.shape[1], np.inf, np.inf
    now_order, now_runways = best.order.copy(), best.runways.copy()
    new_order, new_runways, new_times = best.order.copy(), best.runways.copy(), best.times.copy()
    for move in range(moves + 1):
        if move:
            perturb(rng, new_order, new_runways, runways, low, high, 4 + 2 * runways)
        if move and rules.apply:
            _free_stands_first(w, new_order)
        limit = value + tolerance(rng, heat * 0.03 ** (move / moves))
        trial = _fine(w, rules, new_order, new_runways)
        if trial <= limit:
            trial += retime(w, new_order, new_runways, new_times, limit - trial)
        if trial > limit:
            copy(now_order, new_order)
            copy(now_runways, new_runways)
            continue
        value = trial
        if w.independent or w.prompt:
            sort_by(new_order, new_times)
        copy(new_order, now_order)
        copy(new_runways, now_runways)
        if value <= least + EPS:
            least = value
            copy(new_order, best.order)
            copy(new_runways, best.runways)
            copy(new_times, best.times)
    return least


@kernel
def _trouble_spot(a: Arrays, plan: Schedule, price: float, rng: Generator) -> int:
    """A random place: if one is found, that of an aircraft which misses its window, or else costs something."""
    centre = below(rng, len(plan.order))
    for _ in range(20):
        other = below(rng, len(plan.order))
        j, present = plan.order[other], plan.order[centre]
        if plan.times[j] > a.latest[j] + EPS:
            return other
        if price == 0 and cost_at(a, present, plan.times[present]) == 0:
            centre = other
    return centre


@kernel
def improve(a: Arrays, s: Structure, plan: Schedule, price: float, work: int, depth: int, rng: Generator) -> None:
    """Anneal random windows until about `work` aircraft have been timed. `depth` is moves per aircraft."""
    count, fast = len(plan.order), s.independent and s.triangular
    while work > 0:
        core = min(count, 6 + below(rng, 14 + 2 * a.runways + depth // (5 if s.prompt else 40)))
        low = max(0, min(count - core, _trouble_spot(a, plan, price, rng) - core // 2))
        first = low if s.prompt else _widen(a, plan, low, -1, 24 if fast else 8)
        last = _widen(a, plan, low + core, 1, 100 if s.prompt else 32 if fast else 10)
        last = min(count, low + core + 60) if s.prompt and s.ordered else last
        w = cut_out(a, s, plan, first, last, price, a.reach * 8 * (rng.random() - 0.5) * below(rng, 2))
        rules, members = _order_rules(a, s, plan.order, first, last), plan.order[first:last].copy()
        part = Schedule(np.arange(len(members)), np.empty(len(members)), np.empty(len(members), np.int64))
        before, slope = 0.0, 0.0
        for p, j in enumerate(members):
            time, part.runways[p] = plan.times[j], plan.runways[j]
            before += cost_at(a, j, time) + price * (time - a.earliest[j]) + w.penalty * max(0.0, time - a.latest[j])
            slope += (a.late_cost[j] + a.early_cost[j] + 2 * price + 1e-3 * s.steepest) / (2 * len(members))
        before += _fine(w, rules, part.order, part.runways)
        heat = slope * a.reach * 0.05 * 25 ** rng.random()
        after = _anneal(w, rules, part, low - first, low - first + core, depth * core, heat, rng)
        work -= depth * core * len(members) * (1 if fast or s.prompt else 4) + count
        if after <= before + EPS:
            trial = Schedule(plan.order.copy(), plan.times.copy(), plan.runways.copy())
            for p, j in enumerate(members):
                trial.times[j], trial.runways[j] = part.times[p], part.runways[p]
                trial.order[first + p] = members[part.order[p]]
            sort_by(trial.order, trial.times)
            if separated(a, trial):  # the fence is only a penalty
                copy(trial.order, plan.order)
                copy(trial.times, plan.times)
                copy(trial.runways, plan.runways)
