"""An instance as compiled code sees it."""

from typing import NamedTuple

import numpy as np

from paperlib.fields import Array
from paperlib.landing.problem import Instance
from paperlib.solving.compiled import kernel


class Arrays(NamedTuple):
    earliest: Array
    target: Array
    latest: Array
    early_cost: Array
    late_cost: Array
    same: Array
    cross: Array
    runways: int
    reach: float  # the longest separation: aircraft further apart cannot affect each other


def arrays(instance: Instance) -> Arrays:
    a = instance
    reach = float(max(a.separation.max(), a.cross_separation.max() if a.runways > 1 else 0))
    runways = min(a.runways, len(a.ids))
    return Arrays(
        a.earliest,
        a.target,
        a.latest,
        a.early_cost,
        a.late_cost,
        a.separation,
        a.cross_separation,
        runways,
        reach,
    )


def costs(a: Arrays | Instance, times: Array) -> Array:
    return np.maximum((a.target - times) * a.early_cost, (times - a.target) * a.late_cost)


@kernel
def lag(a: Arrays, lanes: Array, i: int, j: int) -> float:
    return a.same[i, j] if lanes[i] == lanes[j] else a.cross[i, j]


@kernel
def soonest(a: Arrays, order: Array, place: int, lanes: Array, times: Array, j: int, start: float) -> float:
    """The first time from `start` at which j can follow the aircraft before `place`, which are in time order."""
    for k in range(place - 1, -1, -1):
        i = order[k]
        if times[i] + a.reach <= start:
            break
        start = max(start, times[i] + lag(a, lanes, i, j))
    return start
