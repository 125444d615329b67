"""The prover: better prices and ever wider passes of the dynamic programme, in turn, until one leaves nothing out.

The same passes, made rough and run to the end, are a beam search.
"""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from paperlib.sequencing.auto.extension import MOST_TIMES, Beam
from paperlib.sequencing.auto.relaxation import MOST_GROUPS, Outlook, Relaxation, usual_separation
from paperlib.sequencing.auto.searcher import Searcher
from paperlib.sequencing.auto.structure import every_schedule_is_a_sequence, order_of
from paperlib.sequencing.auto.sweep import Sweep, widest
from paperlib.sequencing.traffic import Plan
from paperlib.solving.frame import all_whole
from paperlib.solving.portfolio import Incumbent, Worker
from paperlib.tolerance import GAP, RELATIVE_GAP

WORK = 4_000_000  # in one step: about 20 ms
FINENESS = 150  # ticks to a usual separation, at most
MOST_CHOICES = 200  # of the next aircraft
TIMING_LOSS = 0.1  # what rough times may add to a cost, before they are made exact


class Prover:
    """For restated traffic that is sorted by target. The `start` need not be valid."""

    def __init__(self, searcher: Searcher, best: Incumbent[Plan], start: Plan) -> None:
        a = self.arrays = searcher.arrays
        self.searcher, self.best, self.order = searcher, best, order_of(a)
        self.whole = all_whole(a.earliest, a.target, a.latest, a.same, a.cross, a.closes, a.reopens)
        self.whole_costs = self.whole and all_whole(a.early_cost, a.late_cost)
        self.early_costs = searcher.traffic.pays_to_wait
        self.sound = every_schedule_is_a_sequence(a)
        self.can_finish = self.sound and (
            not self.early_costs or (self.whole and usual_separation(a) <= MOST_TIMES / 2)
        )
        self.few_kinds = len(a.same) <= MOST_GROUPS  # if not, labels are large and prices weak
        self.dearest = float(np.maximum(*map(searcher.traffic.costs, (a.earliest, a.latest))).sum())
        self.widest = widest(a)
        self.relaxation = Relaxation(a, self.whole, np.minimum(start[0], a.latest), FINENESS)
        self.outlook: Outlook = self.relaxation.unpriced()
        self.priced = False

    def run(self) -> Worker:
        return _in_steps(self._stages())

    def beam_search(self, width: int) -> Worker:
        """A pass that tries few aircraft and few early times. It is guided by the latest prices."""
        stride = usual_separation(self.arrays) / (6 if self.arrays.runways > 1 else 24)
        choices = 8 + 2 * self.arrays.runways + int(math.sqrt(width))
        beam = Beam(choices, float(math.ceil(stride) if self.whole else stride), complete=False)
        return _in_steps(self._sweep(beam, width, proving=False))

    def _stages(self) -> Iterator[int]:
        exact = Beam(MOST_CHOICES, 1.0, self.whole)
        if self.can_finish:  # a small or quiet case needs no prices
            yield from self._sweep(exact, 300, proving=True)
        for turn in count():
            steps, first, last = (80, 0.7, 0.02) if not turn else (min(100 * (turn + 1), 400), 0.6 / turn, 0.003)
            for work in self.relaxation.ascend(steps, first, last):
                self._prove(self.relaxation.bound)
                yield work
            self.outlook, self.priced = self.relaxation.outlook(), True
            width = min(1000 * 3**turn, self.widest)
            if self.can_finish:
                yield from self._sweep(exact, width, proving=True)
            if width == self.widest and turn > 3:
                return

    def _sweep(self, beam: Beam, width: int, proving: bool) -> Iterator[int]:
        """When `proving`, nothing above what has been left out can raise the bound, so that goes too."""
        sweep = Sweep(self.arrays, self.order, self.outlook, beam, min(width, self.widest))
        slack = 1 + TIMING_LOSS * (self.early_costs and not proving)
        sweep.lower_ceiling(self._ceiling() * slack)
        for work in sweep.run():
            yield work
            sweep.lower_ceiling(min(self._ceiling() * slack, sweep.lost if proving else math.inf))
            if self.sound:
                self._prove(sweep.bound)
            if proving and sweep.lost < self.best.bound:
                return
        if plan := sweep.plan:
            self.searcher.offer(self.best, plan)
            for times in self.searcher.timings(plan, np.zeros(1)) if self.early_costs else ():
                self.searcher.offer(self.best, (times.copy(), plan[1]))
        if self.sound:
            self._prove(sweep.bound)

    def _noise(self) -> float:
        """What sums of prices may be off by."""
        return RELATIVE_GAP * (self.relaxation.magnitude + min(self.best.value, self.dearest)) / 4

    def _ceiling(self) -> float:
        """The most that a better schedule can cost."""
        if self.best.plan is None:
            return self.dearest + self._noise() + GAP
        return self.best.value - (1 - GAP if self.whole_costs else GAP / 2) + self._noise()

    def _prove(self, bound: float) -> None:
        with self.best.lock:
            if bound > self._ceiling():
                self.best.prove(self.best.value)
            elif bound > 0:
                bound -= self._noise()
                self.best.prove(min(math.ceil(bound - GAP) if self.whole_costs else bound, self.best.value))


def _in_steps(works: Iterator[int]) -> Worker:
    spent = 0
    for work in works:
        if (spent := spent + work) >= WORK:
            spent = 0
            yield
    yield
