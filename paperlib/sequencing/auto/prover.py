"""The prover: better prices and ever wider passes of the dynamic programme, in turn, until one leaves nothing out."""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from paperlib.sequencing.auto.labels import Beam
from paperlib.sequencing.auto.relaxation import Relaxation, usual_separation
from paperlib.sequencing.auto.searcher import Searcher
from paperlib.sequencing.auto.structure import every_schedule_is_a_sequence, order_of
from paperlib.sequencing.auto.sweep import Sweep, widest
from paperlib.sequencing.traffic import Plan
from paperlib.solving.frame import all_whole
from paperlib.solving.portfolio import Incumbent, Worker
from paperlib.tolerance import GAP, RELATIVE_GAP

WORK = 4_000_000  # in one step: about 20 ms
ROUGH, FINE = 12, 200  # ticks to a usual separation


class Prover:
    """For restated traffic that is sorted by target."""

    def __init__(self, searcher: Searcher, best: Incumbent[Plan]) -> None:
        a = self.arrays = searcher.arrays
        self.searcher, self.best, self.order = searcher, best, order_of(a)
        self.whole = all_whole(a.earliest, a.target, a.latest, a.same, a.cross, a.closes, a.reopens)
        self.whole_costs = self.whole and all_whole(a.early_cost, a.late_cost)
        self.early_costs = bool(((a.early_cost > 0) & (a.earliest < a.target)).any())
        self.sound = every_schedule_is_a_sequence(a)
        self.can_finish = self.sound and (self.whole or not self.early_costs)
        self.dearest = float(np.maximum(*map(searcher.traffic.costs, (a.earliest, a.latest))).sum())

    def run(self) -> Worker:
        spent = 0
        for work in self._stages():
            if (spent := spent + work) >= WORK or self.best.proven:
                spent = 0
                yield

    def first_pass(self) -> Iterator[int]:
        """A narrow beam without prices."""
        size = self.searcher.size
        yield from self._sweep(self._relaxation(ROUGH), 500 if size <= 12 else 2 + 1000 // size, rough=size > 12)

    def _stages(self) -> Iterator[int]:
        yield from self.first_pass()
        rough = self._relaxation(ROUGH)
        yield from self._ascend(rough, 120, 1.5, 0.01)
        yield from self._sweep(rough, 60, rough=True)
        fine = self._relaxation(FINE)
        fine.adopt(rough)
        yield from self._ascend(fine, 120, 0.2, 0.005)
        yield from self._sweep(fine, 300, rough=True)
        for turn in count():
            yield from self._ascend(fine, 200, 0.5 if turn % 2 else 0.05, 0.002)
            width = min(1500 * 4**turn, widest(self.arrays))
            if self.early_costs and self.arrays.runways > 1:
                yield from self._sweep(fine, width, rough=True)
            yield from self._sweep(fine, width, rough=not self.can_finish)
            if width == widest(self.arrays):
                return

    def _relaxation(self, fineness: float) -> Relaxation:
        plan = self.best.plan
        return Relaxation(self.arrays, self.whole, self.arrays.target if plan is None else plan[0], fineness)

    def _ascend(self, relaxation: Relaxation, steps: int, first: float, last: float) -> Iterator[int]:
        for work in relaxation.ascend(steps, first, last):
            self._prove(relaxation.bound, relaxation)
            yield work

    def _sweep(self, relaxation: Relaxation, width: int, rough: bool) -> Iterator[int]:
        """A `rough` pass tries few aircraft and few early times, and leaves the exact timing for afterwards."""
        stride = usual_separation(self.arrays) / 6 if rough else 1.0
        stride = float(math.ceil(stride) if self.whole else stride)
        choices = 8 + 2 * self.arrays.runways + int(math.sqrt(width)) if rough else self.searcher.size
        sweep = Sweep(
            self.arrays, self.order, relaxation.outlook(), Beam(choices, stride, self.whole and stride == 1), width
        )
        sweep.lower_ceiling(self._ceiling(relaxation))
        for work in sweep.run():
            yield work
            sweep.lower_ceiling(self._ceiling(relaxation))
            if self.sound:
                self._prove(sweep.bound, relaxation)
        if plan := sweep.plan:
            self.best.offer(self.searcher.cost(plan), plan)
            for times in self.searcher.timings(plan, np.zeros(1)) if self.early_costs else ():
                self.best.offer(self.searcher.cost((times, plan[1])), (times.copy(), plan[1]))
        if self.sound:
            self._prove(sweep.bound, relaxation)

    def _noise(self, relaxation: Relaxation) -> float:
        """What sums of prices may be off by."""
        return RELATIVE_GAP * (relaxation.magnitude + (self.best.value if self.best.plan else self.dearest)) / 4

    def _ceiling(self, relaxation: Relaxation) -> float:
        """The most that a better schedule can cost."""
        if self.best.plan is None:
            return self.dearest + self._noise(relaxation) + GAP
        return self.best.value - (1 - GAP if self.whole_costs else GAP / 2) + self._noise(relaxation)

    def _prove(self, bound: float, relaxation: Relaxation) -> None:
        with self.best.lock:
            if bound > self._ceiling(relaxation):
                self.best.prove(self.best.value)
            elif bound > 0:
                bound -= self._noise(relaxation)
                self.best.prove(min(math.ceil(bound - GAP) if self.whole_costs else bound, self.best.value))
