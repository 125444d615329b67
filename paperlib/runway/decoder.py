"""From an order and runways to the earliest times that respect separations and stands."""

from typing import NamedTuple

import numpy as np

from paperlib.fields import Array
from paperlib.runway.problem import Instance
from paperlib.sequencing.rules import runway_rows
from paperlib.sequencing.traffic import Plan
from paperlib.solving.compiled import EPS, kernel, relocate
from paperlib.solving.study import Outcome


class Arrays(NamedTuple):
    arrival: Array
    ready: Array
    target: Array
    deadline: Array
    weight: Array
    separation: Array
    runways: int
    free_stands: int
    reach: float  # the longest separation
    penalty: float  # per unit of time past a deadline


def arrays(instance: Instance) -> Arrays:
    a = instance
    runways, reach, penalty = (
        min(a.runways, len(a.ids)),
        float(a.separation.max()),
        float(4 * a.weight.sum() + 1),
    )
    return Arrays(
        a.arrival, a.ready, a.target, a.deadline, a.weight, a.separation, runways, a.free_stands, reach, penalty
    )


@kernel
def decode(a: Arrays, order: Array, lanes: Array, times: Array, links: Array, freed: Array, limit: float) -> float:
    """Fill `times` and give the penalised tardiness, or infinity once that exceeds `limit`.

    An arrival takes the stand that is free soonest. If none is, the next departure moves ahead of it in
    `order`. A runway of -1 is replaced by the one that serves soonest. `links` and `freed` are scratch.
    """
    size = len(order)
    for lane in range(a.runways):
        links[size + lane] = -1
    spare, head, tail, total = a.free_stands, 0, 0, 0.0
    for place in range(size):
        if a.arrival[order[place]] and spare == 0 and head == tail:
            later = place
            while a.arrival[order[later]]:
                later += 1
            relocate(order, later, place)
        j = order[place]
        release = a.ready[j]
        if a.arrival[j]:
            if spare:
                spare -= 1
            else:
                release = max(release, freed[head])
                head += 1
        time = np.inf
        for lane in range(a.runways) if lanes[j] < 0 else range(lanes[j], lanes[j] + 1):
            start, i = release, links[size + lane]
            while i >= 0 and times[i] + a.reach > start:
                start = max(start, times[i] + a.separation[i, j])
                i = links[i]
            if start < time:
                time, lanes[j] = start, lane
        times[j], links[j], links[size + lanes[j]] = time, links[size + lanes[j]], j
        if not a.arrival[j]:
            hole = tail
            while hole > head and freed[hole - 1] > time:
                freed[hole] = freed[hole - 1]
                hole -= 1
            freed[hole] = time
            tail += 1
        total += a.weight[j] * max(0.0, time - a.target[j]) + a.penalty * max(0.0, time - a.deadline[j])
        if total > limit:
            return np.inf
    return total


def timed(a: Arrays, order: Array, lanes: Array) -> tuple[Plan, bool]:
    """The plan for an order, and whether it meets every deadline."""
    times, links = np.zeros(len(order)), np.zeros(len(order) + a.runways, np.int64)
    decode(a, order, lanes, times, links, times.copy(), np.inf)
    return (times, lanes), bool((times <= a.deadline + EPS).all())


def first_come(instance: Instance) -> tuple[Plan, bool]:
    return timed(arrays(instance), np.argsort(instance.ready, kind="stable"), np.full(len(instance.ids), -1))


def costs(instance: Instance, times: Array) -> Array:
    return instance.weight * np.maximum(times - instance.target, 0)


@kernel
def turns(a: Arrays, keys: Array) -> Array:
    """Moments anywhere in the windows, so that every valid order has a genome. The square favours early ones."""
    return a.ready + keys[: len(a.ready)] ** 2 * (a.deadline - a.ready)


@kernel
def unpack(a: Arrays, keys: Array) -> tuple[Array, Array]:
    """The order of service, and each aircraft's runway from 0."""
    size = len(a.ready)
    return np.argsort(turns(a, keys)), np.minimum(keys[size:] * a.runways, a.runways - 1).astype(np.int64)


@kernel
def score_keys(a: Arrays, keys: Array) -> float:
    """The encoding of firefly and GA: 2n numbers in [0, 1]. The first n place each aircraft's turn in its
    window, and the rest pick its runway. A missed deadline ranks below any valid schedule."""
    order, lanes = unpack(a, keys)
    size = len(order)
    times = np.empty(size)
    total = decode(a, order, lanes, times, np.empty(size + a.runways, np.int64), np.empty(size), np.inf)
    if (times > a.deadline + EPS).any():
        total += (a.weight * np.maximum(a.deadline - a.target, 0)).sum()
    return total


@kernel
def score_population(a: Arrays, population: Array) -> Array:
    return np.array([score_keys(a, population[row]) for row in range(len(population))])


def keys_outcome(instance: Instance, keys: Array, evaluations: int, best_at: int) -> Outcome:
    a = arrays(instance)
    plan, valid = timed(a, *unpack(a, keys))
    return Outcome([runway_rows(instance.ids, *plan)] if valid else [], evaluations=evaluations, best_at=best_at)
