"""The front of `auto`: search at many prices of time, and trace each sequence's own trade-off curve."""

import math
from itertools import chain, count

import numpy as np
from numpy.random import Generator

from paperlib.fields import Array
from paperlib.landing.milp import front_outcome, point_of
from paperlib.sequencing.auto.formulation import Formulation
from paperlib.sequencing.auto.moves import perturb
from paperlib.sequencing.auto.searcher import Searcher
from paperlib.sequencing.exact import Frame, Posed
from paperlib.sequencing.traffic import CLOSURE_TIMES, RATES, TIMES, Plan
from paperlib.solving.epsilon import EpsilonConstraint
from paperlib.solving.frame import all_whole
from paperlib.solving.grid import grid_scale
from paperlib.solving.model import Answer
from paperlib.solving.portfolio import Archive, Incumbent, Worker, attempt, pause, race
from paperlib.solving.study import Outcome, Run

EXACT = 8  # up to this many aircraft the MILP may finish the front in time


class Tracer:
    def __init__(self, searcher: Searcher, tick: float = 1.0) -> None:
        """`tick` is the instance's unit of time in the user's, whose whole numbers the points fall on."""
        self.searcher = searcher
        # Every point is checked pair by pair before it is returned, so large cases get fewer points.
        self.archive: Archive[Plan] = Archive(2, int(np.clip(4e7 / searcher.size**2, 10, 200)))
        whole = all_whole(*(getattr(searcher.traffic, name) for name in (*TIMES, *CLOSURE_TIMES)))
        self.unit = 1 / max(1, round(tick * (grid_scale([tick]) or 0))) if whole else 0.0
        self.prices = searcher.structure.steepest * np.r_[1e-7, np.geomspace(0.02, 3, 14), 100]

    def step(self) -> float:
        """The spacing of points in total time: a power of two, so that it rarely changes."""
        span = max(np.ptp(self.archive.points[:, 1]), 1e-3) / self.archive.capacity
        return max(self.unit, (self.unit or 1) * 2 ** math.ceil(math.log2(span / (self.unit or 1))))

    def add(self, rows: Array, lanes: Array) -> None:
        points = np.column_stack([self.searcher.traffic.costs(rows).sum(axis=1), rows.sum(axis=1)])
        self.archive.add(points, ((row.copy(), lanes) for row in rows))

    def trace(self, plan: Plan, order: Array | None = None) -> None:
        """Times between two timings of one sequence are valid too, which fills the curve at even steps."""
        rows = self.searcher.timings(plan, self.prices, order)
        if not len(rows):
            return
        self.add(rows, plan[1])
        totals, first = np.unique(rows.sum(axis=1), return_index=True)
        step = self.step()
        caps = step * np.arange(math.ceil(totals[0] / step), math.ceil(totals[-1] / step))
        if len(totals) > 1 and 0 < len(caps) <= 4 * self.archive.capacity:
            upper = np.searchsorted(totals, caps, side="right").clip(1, len(totals) - 1)
            share = ((caps - totals[upper - 1]) / (totals[upper] - totals[upper - 1])).clip(0, 1)[:, None]
            between = (1 - share) * rows[first[upper - 1]] + share * rows[first[upper]]
            self.add(self.searcher.valid_rows(between, plan[1]), plan[1])

    def search(self, rng: Generator) -> Worker:
        searcher, anchors = self.searcher, self.prices[[-1, 0, 3, 6, 8, 10, 11, 12, 14]]
        for step in count():
            price = rng.choice(anchors if searcher.size > 50 else self.prices) if step else anchors[0]
            plan = self.archive.best(np.array([1, price]))
            for _ in range(1 + searcher.size // 100):
                plan = searcher.improve(plan, price, step // 4, rng)
                yield
            if searcher.valid(plan):
                self.trace(plan)
            for _ in range(200 // searcher.size):  # neighbours reach the points that no price supports
                self.trace(*self._neighbour(rng))

    def _neighbour(self, rng: Generator) -> tuple[Plan, Array]:
        plans = self.archive.plans
        times, lanes = plans[rng.integers(len(plans))]
        order, lanes = self.searcher.order((times, lanes)), lanes.copy()
        perturb(rng, order, lanes, self.searcher.arrays.runways, 0, len(order), 5)
        return (times, lanes), order


def solve_front(searcher: Searcher, best: Incumbent[Plan], run: Run, frame: Frame) -> Outcome:
    """The searcher's traffic is the one that `frame` restated."""
    assert best.plan is not None
    tracer = Tracer(searcher, frame.time.size)
    tracer.add(best.plan[0][None], best.plan[1])
    tracer.trace(best.plan)
    exact: list[Outcome] = []

    def prove() -> Worker:
        yield from pause(20)
        posed = Posed(Formulation, searcher.traffic, TIMES, RATES, run.budget.part(run.budget.length), milp=True)
        if not posed.model.sound:
            return

        def found(answer: Answer) -> None:
            if plan := posed.plan(answer):
                tracer.trace(plan)

        front = EpsilonConstraint(posed.model, [posed.form.cost, posed.form.waiting], found)
        front.exhaust([max(tracer.step(), np.ptp(tracer.archive.points[:, 1]) / 60) / posed.tick])
        front.lexicographic(1, [math.inf, math.inf])
        for plan in tracer.archive.plans:
            front.hold(point_of(posed, plan))
        if (outcome := front_outcome(frame, posed, front)).proven:
            exact.append(outcome)
            run.budget.stop()

    first, second = map(tracer.search, run.rng.spawn(2))
    race(run.budget, first, chain(attempt(prove()) if searcher.size <= EXACT else (), second))
    if exact:
        return exact[0]
    return Outcome([frame.rows(plan) for plan in tracer.archive.trim()], bound=best.bound)
