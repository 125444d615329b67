"""A lower bound from groups of aircraft, each solved exactly as if the others did not exist.

Costs are never negative, so the groups' optima add up to a bound. Groups are cut where the best schedule has
its widest gaps; if none of them can be improved alone, that schedule is optimal.
"""

import math
from dataclasses import dataclass

import numpy as np

from paperlib.fields import Array
from paperlib.sequencing.auto.formulation import Formulation
from paperlib.sequencing.auto.searcher import Searcher
from paperlib.sequencing.exact import Posed
from paperlib.sequencing.traffic import RATES, TIMES, Plan
from paperlib.solving.budget import Budget
from paperlib.solving.portfolio import Incumbent, Worker
from paperlib.tolerance import closes

FIRST_SIZE = 10
SMALL = 50  # up to here a proof is worth a whole core


def split(members: Array, first: Array, last: Array, size: int) -> list[Array]:
    """Cut at the widest gaps between the spans [first, last] until no group exceeds `size`."""
    groups, pending = [], [members]
    while pending:
        group = pending.pop()
        if len(group) <= size:
            groups.append(group)
            continue
        gaps = np.minimum.accumulate(first[group][::-1])[-2::-1] - np.maximum.accumulate(last[group])[:-1]
        edge = size // 4
        cut = 1 + edge + int(np.argmax(gaps[edge : len(gaps) - edge]))
        pending += [group[cut:], group[:cut]]
    return groups


@dataclass
class GroupProver:
    searcher: Searcher
    best: Incumbent[Plan]

    def run(self) -> Worker:
        """Raise the bound with ever larger groups."""
        best, budget, target = self.best, self.best.budget, self.searcher.traffic.target
        count = len(target)
        allowance = budget.length * (1 if count <= SMALL else 0.3)
        stage = budget if budget.repeatable else budget.part(allowance)
        settled: dict[bytes, float] = {}
        size = FIRST_SIZE
        while not stage.over:
            plan = best.plan
            times = target if plan is None else plan[0]
            shares = np.full(count, math.inf) if plan is None else self.searcher.traffic.costs(times)
            order = np.argsort(times, kind="stable")
            groups = split(order, np.minimum(times, target), np.maximum(times, target), size)
            total, stalled = 0.0, False
            for group in groups:
                key, share = np.sort(group).tobytes(), float(shares[group].sum())
                if share > 0 and key not in settled and not stage.over:
                    part = stage.part(allowance / (1 if len(groups) == 1 else 8))
                    settled[key], proven = self._bound(np.sort(group), share, part)
                    stalled |= not proven and not closes(settled[key], share)
                    yield
                total += settled.get(key, 0.0)
                best.prove(total)
            if len(groups) == 1 or (count > SMALL and (stalled or size >= 2 * SMALL)):
                return
            size = count if stalled else size * 3 // 2

    def _bound(self, members: Array, ceiling: float, budget: Budget) -> tuple[float, bool]:
        posed = Posed(Formulation, self.searcher.traffic.subset(members), TIMES, RATES, budget, ceiling)
        answer = posed.cheapest()
        if (
            answer.found
            and len(members) == self.searcher.size
            and (plan := posed.plan(answer))
            and self.searcher.valid(plan)
        ):
            ceiling = min(ceiling, cost := self.searcher.cost(plan))
            self.best.offer(cost, plan)
        return max(0.0, answer.limit_for(ceiling, posed.unit)), answer.proven
