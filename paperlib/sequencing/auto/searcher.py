"""The compiled local search, as the workers of `auto` call it."""

import numpy as np
from numpy.random import Generator

from paperlib.fields import Array
from paperlib.sequencing.auto.annealing import Schedule, Structure, cut_out, improve, separated
from paperlib.sequencing.auto.structure import neighbours_suffice
from paperlib.sequencing.auto.timing import retime
from paperlib.sequencing.compiled_traffic import arrays
from paperlib.sequencing.traffic import Plan, Traffic
from paperlib.solving.portfolio import Incumbent
from paperlib.tolerance import DRIFT

WORK = 1_000_000  # aircraft timed in one step: about 20 ms


class Searcher:
    def __init__(self, traffic: Traffic) -> None:
        self.traffic, self.arrays, self.size = traffic, arrays(traffic), len(traffic.ids)
        a = self.arrays
        independent = a.runways == 1 or not (a.cross.any() or traffic.ordered)
        steepest = float(max(a.early_cost.max(), a.late_cost.max(), 1e-3))
        prompt = not (traffic.pays_to_wait or len(a.precedence) or traffic.limits_shifts)
        triangular = independent and neighbours_suffice(a)
        self.structure = Structure(traffic.ordered, prompt, independent, triangular, steepest)

    def cost(self, plan: Plan) -> float:
        return float(self.traffic.costs(plan[0]).sum())

    def order(self, plan: Plan) -> Array:
        """By time. At one moment, those that free a stand go first."""
        return np.lexsort((self.arrays.place, self.arrays.stand_use, plan[0]))

    def valid(self, plan: Plan) -> bool:
        a, (times, runways), order = self.arrays, plan, self.order(plan)
        return bool(
            ((a.earliest - DRIFT <= times) & (times <= a.latest + DRIFT)).all()
            and a.allowed[np.arange(self.size), runways].all()
            and (times[a.precedence[:, 0]] <= times[a.precedence[:, 1]] + DRIFT).all()
            and a.stand_use[order].cumsum().max() <= a.free_stands
            and np.abs(a.place[np.lexsort((a.place, times))] - np.arange(self.size)).max() <= a.max_shift
            and separated(a, Schedule(order, times, runways))
        )

    def offer(self, best: Incumbent[Plan], plan: Plan) -> None:
        """Take from a valid plan each stretch of time in which it is no worse than the best one."""
        with best.lock:
            if best.plan is not None and self.valid(blend := self._blend(best.plan, plan)):
                best.offer(self.cost(blend), blend, ties=True)
            best.offer(self.cost(plan), plan)

    def _blend(self, held: Plan, plan: Plan) -> Plan:
        """Differences that are further apart than any separation do not affect each other."""
        changed = np.flatnonzero((plan[0] != held[0]) | (plan[1] != held[1]))
        first, last = np.sort([plan[0][changed], held[0][changed]], axis=0)
        order = np.argsort(first)
        changed, first, last = changed[order], first[order], np.maximum.accumulate(last[order])
        stretch = np.cumsum(first > np.r_[-np.inf, last[:-1]] + self.arrays.reach)
        gains = np.bincount(stretch, (self.traffic.costs(held[0]) - self.traffic.costs(plan[0]))[changed])
        taken = np.isin(np.arange(self.size), changed[gains[stretch] >= 0])
        return np.where(taken, plan[0], held[0]), np.where(taken, plan[1], held[1])

    def improve(self, plan: Plan, price: float, step: int, rng: Generator) -> Plan:
        """One step. Early steps sweep the schedule lightly; later ones anneal each window for longer."""
        trial = Schedule(self.order(plan), plan[0].copy(), plan[1].copy())
        depth = int(min(600, 8 + 300 * step / self.size) * (0.3 + rng.random()))
        improve(self.arrays, self.structure, trial, price, WORK, depth, rng)
        return trial.times, trial.runways

    def timings(self, plan: Plan, prices: Array, order: Array | None = None) -> Array:
        """The best times for a plan's sequence, or for another `order`, at each price of time where they are valid."""
        order = self.order(plan) if order is None else order
        window = cut_out(self.arrays, self.structure, Schedule(order, *plan), 0, self.size, float(prices.max()), 0.0)
        rows = np.empty((len(prices), self.size))
        for row, price in zip(rows, prices, strict=True):
            retime(window._replace(price=float(price)), np.arange(self.size), plan[1][order], row, np.inf)
        return self.valid_rows(rows[:, np.argsort(order)], plan[1])

    def valid_rows(self, rows: Array, runways: Array) -> Array:
        """Those of some separated timings that keep the other rules too."""
        a = self.arrays
        if self.structure.ordered or len(a.closes) or not a.allowed.all():
            return rows[[self.valid((row.copy(), runways)) for row in rows]]
        return rows[(rows <= a.latest + DRIFT).all(axis=1)]
