"""`auto` for landing and runway: the prover on one core, and local search on the other.

Where the prover lacks the structure that it needs, or a small case is still open after a while, the second core also
tries an exact solver on groups.
"""

from collections.abc import Callable
from itertools import chain, count, islice, takewhile

import numpy as np
from numpy.random import Generator

from paperlib.fields import Array
from paperlib.sequencing.auto.groups import SMALL, GroupProver
from paperlib.sequencing.auto.prover import Prover
from paperlib.sequencing.auto.searcher import Searcher
from paperlib.sequencing.exact import Frame
from paperlib.sequencing.first_come import first_come
from paperlib.sequencing.traffic import RATES, TIMES, Plan, Traffic
from paperlib.solving.budget import STEPS_PER_SECOND, Budget
from paperlib.solving.portfolio import Incumbent, Worker, attempt, race
from paperlib.solving.result import Schedule
from paperlib.solving.study import Outcome, Run

PATIENCE = 0.3  # the share of the budget that the prover has before the exact solver joins in
SHORT = 200  # aircraft


class SortedFrame(Frame):
    """Traffic in units of its own, and sorted by target. `rows` are in the user's order."""

    def __init__(self, traffic: Traffic, front: bool = False) -> None:
        super().__init__(traffic, TIMES, RATES, traffic.horizon(front))
        order = _by_target(self.instance)
        self.instance, self._position = self.instance.subset(order), np.argsort(order)

    def rows(self, plan: Plan) -> Schedule:
        return super().rows((plan[0][self._position], plan[1][self._position]))

    def reporter(self, run: Run) -> Callable[[float, float], None] | None:
        """Tells the run's `progress` of a cost and a bound, in the user's units."""
        progress, unit = run.progress, self.time.size * self.rate.size
        if progress is None:
            return None
        return lambda cost, bound: progress(run.budget.elapsed, cost * unit + self.offset, bound * unit + self.offset)


def _by_target(traffic: Traffic) -> Array:
    """Among equal targets, those go first that an exchange would put first."""
    return np.lexsort((traffic.latest, traffic.earliest, -traffic.late_cost, traffic.target))


def solve(traffic: Traffic, run: Run) -> Outcome:
    frame = SortedFrame(traffic)
    best = cheapest(Searcher(frame.instance), Incumbent(run.budget, report=frame.reporter(run)), run.rng)
    return frame.restored(best.outcome(frame.rows))


def cheapest(searcher: Searcher, best: Incumbent[Plan], rng: Generator) -> Incumbent[Plan]:
    """Improve `best` within its budget."""
    budget, start = best.budget, first_come(searcher.traffic)
    if searcher.valid(start):
        best.offer(searcher.cost(start), start)
    if best.proven:
        return best
    prover = Prover(searcher, best, start)
    first, second = (_anneal(searcher, best, start, child) for child in rng.spawn(2))
    search, patience = _alternate(prover, second), budget.length * PATIENCE * prover.can_finish
    if budget.repeatable:
        opening: Worker = islice(search, 3 + round(patience * STEPS_PER_SECOND))
    else:
        opening = takewhile(lambda _: budget.elapsed < max(patience, min(0.5, searcher.size / 100)), search)
    structured = prover.can_finish and prover.few_kinds and not len(searcher.arrays.precedence)
    groups = () if structured and searcher.size > SMALL else attempt(GroupProver(searcher, best).run())
    race(budget, chain(prover.run(), first), chain(opening, groups, search))
    return best


def _alternate(prover: Prover, annealing: Worker) -> Worker:
    """Annealing while it gains, then a beam search, each wider than the last.

    Without prices a beam cannot tell when to be early, and is worth one narrow try at most.
    """
    best, size = prover.best, prover.searcher.size

    def beam_search(width: int) -> Worker:
        for _ in prover.beam_search(width):
            yield
            yield from islice(annealing, 0 if prover.few_kinds else 2)

    if not prover.early_costs or best.plan is None:
        yield from beam_search(2 + 1000 // (size + 50))
    width = 10 + 3000 // (size + 50)
    patience = least_patience = 1 + min(size // 50, 10)
    while True:
        idle = spent = 0
        while (idle < patience and spent < 2 * patience) or not prover.priced:
            before = best.value
            yield next(annealing)
            idle, spent = 0 if best.value < before else idle + 1, spent + 1
        before, steps = best.value, 0
        for _ in beam_search(width):
            steps += 1
            yield
        patience = least_patience + (steps // 8 if best.value < before else steps // 2)
        width = min(3 * width, prover.widest)


def quick_plan(traffic: Traffic, budget: Budget) -> Plan | None:
    """Some valid schedule for restated traffic, if a narrow beam finds one."""
    order = _by_target(traffic)
    searcher, best = Searcher(traffic.subset(order)), Incumbent[Plan](Budget())
    if searcher.valid(start := first_come(searcher.traffic)):
        best.offer(searcher.cost(start), start)
    for _ in Prover(searcher, best, start).beam_search(2 + 2000 // len(order)):
        if budget.over:
            break
    return None if best.plan is None else (best.plan[0][np.argsort(order)], best.plan[1][np.argsort(order)])


def _anneal(searcher: Searcher, best: Incumbent[Plan], start: Plan, rng: Generator) -> Worker:
    """Improve the best plan. A short queue is held in shape by its first moves, so there fresh starts take turns."""
    plan, afresh = start, searcher.structure.prompt and searcher.size <= SHORT
    for step in count():
        plan = searcher.improve(best.plan or plan, 0.0, step, rng)
        if searcher.valid(plan):
            searcher.offer(best, plan)
        yield
        if afresh and step % 4 == 3:
            yield from _start_afresh(searcher, best, start, rng)


def _start_afresh(searcher: Searcher, best: Incumbent[Plan], plan: Plan, rng: Generator) -> Worker:
    """Go on while the plan gains, and for longer if it comes near the best."""
    idle = 0
    for step in count():
        before, plan = searcher.cost(plan), searcher.improve(plan, 0.0, step, rng)
        if searcher.valid(plan):
            searcher.offer(best, plan)
        yield
        idle = 0 if searcher.cost(plan) < before * 0.995 else idle + 1
        if idle > (5 if searcher.cost(plan) < 1.05 * best.value else 0):
            return
