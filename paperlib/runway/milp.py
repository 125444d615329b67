"""The paper's MILP, with the stand limit made linear."""

import math
from functools import partial

import numpy as np

from paperlib.fields import Array
from paperlib.runway.decoder import costs
from paperlib.runway.problem import TIMES, Instance
from paperlib.sequencing.auto.solver import quick_plan
from paperlib.sequencing.exact import Frame, Posed, cheapest_by_milp
from paperlib.sequencing.model import Sequencing, affordable, interchangeable
from paperlib.sequencing.rules import runway_rows
from paperlib.solving.grid import numbers
from paperlib.solving.model import Answer, Model
from paperlib.solving.result import Schedule
from paperlib.solving.study import Outcome, Run

ALL_TIMES, RATES = (*TIMES, "separation"), ("weight",)


class Formulation:
    """Each variable counts from the start of its own window, so no row holds a large number."""

    def __init__(self, instance: Instance, model: Model, ceiling: float = math.inf, extras: bool = True) -> None:
        a, self.instance, self.model, self.extras = instance, instance, model, extras
        self.high = self.window(a, ceiling)[1]
        time = [model.real(0, last - ready) + ready for ready, last in zip(numbers(a.ready), self.high, strict=True)]
        terms = []
        for t, last, target, weight in zip(time, self.high, numbers(a.target), numbers(a.weight), strict=True):
            late = model.real(0, max(0, last - target))
            model.add(late >= t - target)
            terms.append(weight * late)
        self.cost = model.total(terms)
        separations = a.separation, np.zeros_like(a.separation)
        self.sequencing = Sequencing(model, time, (a.ready, self.high), separations, a.runways, self._leads, extras)
        if a.free_stands < a.arrival.sum():
            self.limit_stands()

    @staticmethod
    def window(a: Instance, ceiling: float) -> tuple[Array, Array]:
        """No schedule that costs more than `ceiling` is of interest, which narrows the windows."""
        return a.ready, np.clip(a.target + affordable(ceiling, a.weight), a.ready, a.deadline)

    def _leads(self, i: int, j: int) -> bool:
        """Of two interchangeable aircraft, the one with the earlier times may as well go first."""
        a = self.instance
        return bool(
            (a.arrival[i], a.weight[i]) == (a.arrival[j], a.weight[j])
            and all(getattr(a, name)[i] <= getattr(a, name)[j] for name in TIMES)
            and interchangeable(i, j, a.separation)
        )

    def limit_stands(self) -> None:
        self.sequencing.limit_stands(self.instance.arrival, self.instance.free_stands)

    def schedule(self, answer: Answer) -> Schedule:
        return runway_rows(self.instance.ids, *self.sequencing.plan(answer))


def solve(instance: Instance, run: Run, extras: bool = True) -> Outcome:
    """The `extras` are a ceiling from a narrow beam search, windows narrowed by it, dominance, symmetry breaking,
    dropped pairs and cuts on the stands."""
    frame = Frame(instance, ALL_TIMES, RATES, instance.traffic().horizon() if extras else None)
    start = quick_plan(frame.instance.traffic(), run.budget) if extras else None
    pose = partial(Posed, Formulation, frame.instance, ALL_TIMES, RATES, run.budget, milp=True, extras=extras)
    return cheapest_by_milp(frame, pose, costs, start, capped=True)
