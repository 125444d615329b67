"""MILPs of the open shop: the paper's batch model, and a more compact one."""

import math
from itertools import combinations

import numpy as np

from paperlib.errors import InputError
from paperlib.fields import Array
from paperlib.openshop.bounds import horizons, least
from paperlib.openshop.decoder import arrays, schedule_rows, timed
from paperlib.openshop.problem import TIMES, Instance
from paperlib.solving.epsilon import EpsilonConstraint
from paperlib.solving.grid import grid_scale, numbers
from paperlib.solving.model import Answer, Expr, Model
from paperlib.solving.result import Schedule
from paperlib.solving.study import Outcome, Run

__all__ = ["paper_size"]


def paper_size(machines: int, jobs: int, batches: int) -> tuple[int, int]:
    """Variables and rows of the batch MILP, counted as the paper's Tables 1 and 2 count them."""
    m, n, b = machines, jobs, batches
    variables = 1 + n + n * m + n * m * (m - 1) // 2 + m * n * (n - 1) // 2 + n * m * b
    rows = 1 + 3 * n * m + 3 * n * m * (m - 1) // 2 + m * n * (n - 1) * (b * b + b + 1) // 2 + 3 * n * m * b + m * b
    return variables, rows


class Compact:
    """Order binaries as in the paper, but one integer per operation for its batch, and bounds from the loads."""

    def __init__(self, instance: Instance, model: Model, ceiling: float = math.inf) -> None:
        self.instance, self.model, self.arrays = instance, model, arrays(instance)
        a, ends = self.arrays, horizons(instance, ceiling)
        self.length = numbers(a.length)
        self.latest = np.maximum(ends[a.job] - a.length, 0)
        self.start = [self.variable(o) for o in range(len(a.job))]
        self.by_machine = [np.flatnonzero(a.machine == i).tolist() for i in range(len(a.period))]
        self.by_job = [np.flatnonzero(a.job == j).tolist() for j in range(len(a.due))]
        self.makespan = model.real(self.least_makespan(), ends.max())
        late = []
        for operations, end, due in zip(self.by_job, ends, a.due, strict=True):
            for o in operations:
                model.add(self.makespan >= self.start[o] + self.length[o])
            if due < end:
                late.append(model.real(0, end - due))
                for o in operations:
                    model.add(late[-1] >= self.start[o] + self.length[o] - numbers(due))
        self.tardiness = model.total(late)
        self.keep_breaks()
        self.keep_apart()

    def variable(self, o: int) -> Expr:
        return self.model.real(0, self.latest[o])

    def least_makespan(self) -> float:
        return least(self.instance)[0]

    def batches(self, o: int) -> int:
        return int(self.latest[o] // self.arrays.period[self.arrays.machine[o]]) + 1

    def within(self, o: int, batch: Expr) -> None:
        i = self.arrays.machine[o]
        opening = float(self.arrays.period[i]) * batch
        self.model.add(self.start[o] - opening >= 0)
        self.model.add(self.start[o] - opening <= float(self.arrays.available[i]) - self.length[o])

    def keep_breaks(self) -> None:
        for o in np.flatnonzero(np.isfinite(self.arrays.period[self.arrays.machine])).tolist():
            self.within(o, self.model.integer(0, self.batches(o) - 1))

    def keep_apart(self) -> None:
        for operations in self.by_machine + self.by_job:
            for o, p in combinations(operations, 2):
                self.order(o, p)

    def order(self, o: int, p: int) -> None:
        a, first = self.arrays, self.model.binary()
        for x, y, literal in ((o, p, first), (p, o, self.model.negate(first))):
            move = numbers(a.transport[a.job[x], a.machine[x], a.machine[y]]) if a.job[x] == a.job[y] else 0
            self.model.imply([literal], self.start[y] - self.start[x] - self.length[x] - move)

    def dispatch_order(self, answer: Answer) -> Array:
        """Decoding this order can only move operations earlier, and clears the solver's rounding."""
        return np.argsort([answer[start] for start in self.start], kind="stable")


class Batch(Compact):
    """The paper's model: a binary for each operation and batch, and a capacity row for each batch."""

    def least_makespan(self) -> float:
        return 0.0

    def keep_breaks(self) -> None:
        model = self.model
        for operations, available in zip(self.by_machine, self.arrays.available, strict=True):
            if not operations or available == math.inf:
                continue
            count = max(map(self.batches, operations))
            batch = {o: model.one_of([True] * count) for o in operations}
            for o in operations:
                self.within(o, model.total(k * chosen for k, chosen in enumerate(batch[o])))
            for k in range(count):
                model.add(model.total(self.length[o] * batch[o][k] for o in operations) <= float(available))


def solve(instance: Instance, run: Run, formulation: str = "batch") -> Outcome:
    """`formulation` is the paper's `batch` or our `compact`. A dispatch by due date gives the horizon."""
    from paperlib.solving.highs import LEAN, Highs

    if formulation not in ("batch", "compact"):
        raise InputError(f"formulation must be batch or compact, not {formulation!r}")
    a, model = arrays(instance), Highs(run.budget, **LEAN)
    ceiling = math.inf if run.front else instance.weigh(*timed(a, np.argsort(a.due[a.job], kind="stable"))[1])
    form = (Batch if formulation == "batch" else Compact)(instance, model, ceiling)
    weighted = instance.weigh(form.makespan, form.tardiness)

    def schedule(answer: Answer) -> Schedule:
        return schedule_rows(instance, timed(a, form.dispatch_order(answer))[0])

    if not run.front:
        return model.minimize(weighted).outcome(schedule)
    front = EpsilonConstraint(model, [form.makespan, form.tardiness])
    front.exhaust([1 / (grid_scale(*(getattr(instance, name) for name in TIMES)) or 10_000)])
    return front.outcome(schedule, weighted)
