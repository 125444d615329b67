"""Traffic with all its rules as a model for CP-SAT or HiGHS, which need none of the prover's structure."""

import math

import numpy as np

from paperlib.fields import Array
from paperlib.sequencing.auto.structure import twin_order
from paperlib.sequencing.compiled_traffic import arrays, runway_types
from paperlib.sequencing.model import Sequencing, affordable_window, deviation_cost
from paperlib.sequencing.traffic import Traffic
from paperlib.solving.grid import numbers
from paperlib.solving.model import Model


class Formulation:
    """For traffic that is sorted by target. `waiting` is the sum of the times, less a constant."""

    window = staticmethod(affordable_window)

    def __init__(self, traffic: Traffic, model: Model, ceiling: float = math.inf) -> None:
        self.traffic, self.model = traffic, model
        low, high = self.window(traffic, ceiling)
        waits = [model.real(0, width) for width in high - low]
        self.time = [wait + first for wait, first in zip(waits, numbers(low), strict=True)]
        self.cost, self.waiting = deviation_cost(model, traffic, self.time, low, high - low), model.total(waits)
        compiled = arrays(traffic)
        leading = set(map(tuple, twin_order(compiled).tolist()))
        self.sequencing = Sequencing(
            model,
            self.time,
            (low, high),
            (traffic.separation, traffic.cross_separation),
            traffic.runways,
            lambda i, j: (i, j) in leading,
            allowed=None if traffic.allowed.all() and not runway_types(compiled).any() else traffic.allowed,
        )
        for first, second in traffic.precedence:
            model.add(self.time[second] - self.time[first] >= 0)
        self._keep_closures(low, high)
        if traffic.limits_shifts:
            self._limit_shifts()
        if traffic.stand_use.any():
            self.sequencing.limit_stands(traffic.stand_use > 0, traffic.free_stands)

    def _keep_closures(self, low: Array, high: Array) -> None:
        t, model = self.traffic, self.model
        for runway, closes, reopens in zip(t.closed_runway, numbers(t.closes), numbers(t.reopens), strict=True):
            for i in np.flatnonzero((low < reopens) & (high > closes)):
                if runway < len(choices := self.sequencing.runway[i]):
                    ahead = model.binary()
                    model.imply([choices[runway], ahead], closes - self.time[i])
                    model.imply([choices[runway], model.negate(ahead)], self.time[i] - reopens)

    def _limit_shifts(self) -> None:
        """An aircraft's shift is the number that overtake it, less the number that it overtakes."""
        model, most = self.model, self.traffic.max_shift
        time = [self.time[i] for i in np.argsort(self.traffic.place)]
        shifts: list[list[object]] = [[] for _ in time]
        for i in range(len(time)):
            for j in range(i + 1, min(len(time), i + 4 * most + 2)):  # further pairs follow from these
                overtakes = model.binary() if j - i < 2 * most else 0
                model.imply([overtakes], time[i] - time[j])
                model.imply([model.negate(overtakes)], time[j] - time[i])
                shifts[i].append(overtakes)
                shifts[j].append(-overtakes)
        for terms in shifts if most else ():
            model.add(model.total(terms) <= most)
            model.add(model.total(terms) >= -most)
