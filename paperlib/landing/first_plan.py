"""A first schedule for the MILP to fall back on. Unlike first come, first served, it also tries landing early."""

import numpy as np

from paperlib.fields import Array
from paperlib.landing.compiled_instance import Arrays, soonest
from paperlib.solving.compiled import kernel


@kernel
def construct(a: Arrays, order: Array, aim: Array, times: Array, lanes: Array) -> None:
    """Land the aircraft in `order`, each at its `aim` or as soon after as a runway allows."""
    for place in range(len(order)):
        j, best, choice = order[place], np.inf, 0
        for lane in range(a.runways):
            lanes[j] = lane
            time = soonest(a, order, place, lanes, times, j, aim[j])
            if time < best:
                best, choice = time, lane
            if best == aim[j]:
                break
        times[j], lanes[j] = best, choice


def first_plan(a: Arrays) -> tuple[Array, Array]:
    """First come, first served at the targets; failing that, the most urgent first and as early as can be.

    Times and runways. The times are separated, but some may be past their windows.
    """
    plans, overruns = [], []
    for key, aim in ((a.target, a.target), (a.target, a.earliest), (a.latest, a.earliest)):
        plans.append((np.zeros(len(key)), np.zeros(len(key), np.int64)))
        construct(a, np.argsort(key, kind="stable"), aim, *plans[-1])
        overruns.append(np.maximum(plans[-1][0] - a.latest, 0).sum())
        if not overruns[-1]:
            break
    return plans[int(np.argmin(overruns))]
