"""The compiled search, as the workers of `auto` call it."""

from typing import TypeAlias

import numpy as np
from numpy.random import Generator

from paperlib.fields import Array
from paperlib.landing.auto import search
from paperlib.landing.auto.structure import detect
from paperlib.landing.auto.timing import retime
from paperlib.landing.bounds import first_plan
from paperlib.landing.compiled_instance import arrays, costs
from paperlib.landing.problem import Instance
from paperlib.tolerance import DRIFT

Plan: TypeAlias = tuple[Array, Array]  # times, and runways from 0
WORK = 1_000_000  # aircraft timed in one step: about 20 ms


class Searcher:
    def __init__(self, instance: Instance) -> None:
        self.arrays = arrays(instance)
        self.structure = detect(self.arrays)
        self.size = len(instance.ids)

    def start(self) -> Plan:
        return first_plan(self.arrays)

    def cost(self, plan: Plan) -> float:
        return float(costs(self.arrays, plan[0]).sum())

    def valid(self, plan: Plan) -> bool:
        return bool((plan[0] <= self.arrays.latest + DRIFT).all()) and search.separated(
            self.arrays, _order(plan), *plan
        )

    def improve(self, plan: Plan, price: float, step: int, rng: Generator) -> Plan:
        """One step. Early steps sweep the schedule lightly; later ones anneal each window for longer."""
        times, lanes = plan[0].copy(), plan[1].copy()
        depth = int(min(600, 8 + 300 * step / self.size) * (0.3 + rng.random()))
        search.improve(self.arrays, self.structure, _order(plan), times, lanes, price, WORK, depth, rng)
        return times, lanes

    def timings(self, plan: Plan, prices: Array) -> Array:
        """The best times for a plan's sequence at each price of time, where they keep the windows."""
        order = _order(plan)
        window = search.cut_out(self.arrays, self.structure, order, plan[0], 0, self.size, plan[1], prices.max())
        rows = np.empty((len(prices), self.size))
        for row, price in zip(rows, prices, strict=True):
            retime(window._replace(price=price), np.arange(self.size), plan[1][order], row, np.inf)
        rows = rows[:, np.argsort(order)]
        return rows[(rows <= self.arrays.latest + DRIFT).all(axis=1)]


def _order(plan: Plan) -> Array:
    return np.argsort(plan[0], kind="stable")
