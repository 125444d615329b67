"""The paper's three-objective MILP, and its front by the epsilon constraint."""

from itertools import combinations

import numpy as np

from paperlib.fields import Array
from paperlib.gates.decoder import arrays, evaluate, schedule_rows
from paperlib.gates.problem import TIMES, Instance
from paperlib.solving.epsilon import EpsilonConstraint
from paperlib.solving.grid import grid_scale, numbers
from paperlib.solving.model import Answer, Model
from paperlib.solving.study import Outcome, Run


class Formulation:
    """`objectives` are imbalance, delay and the negated preference."""

    def __init__(self, instance: Instance, model: Model) -> None:
        self.instance, self.model, self.arrays = instance, model, arrays(instance)
        a = self.arrays
        self.latest = np.minimum(a.latest, a.release.max() + a.duration.sum() - a.duration)
        self.start = [model.real(*window) for window in zip(a.release, self.latest, strict=True)]
        self.gate = [model.one_of(row) for row in a.allowed]
        self.keep_apart()
        spreads, passengers = [], numbers(a.passengers)
        for period in np.unique(a.period):
            members = np.flatnonzero(a.period == period)
            total = a.passengers[members].sum()
            mean = total / len(instance.gates)
            most, fewest = model.real(max(mean, a.passengers[members].max()), total), model.real(0, mean)
            for k in range(len(instance.gates)):
                load = model.total(passengers[j] * self.gate[j][k] for j in members)
                model.add(most - load >= 0)
                model.add(fewest - load <= 0)
            spreads.append(most - fewest)
        rows = zip(numbers(a.worth), self.gate, strict=True)
        self.objectives = [
            model.total(spreads),
            model.total(self.start) - numbers(a.arrival.sum()),
            model.total(-worth * chosen for row in rows for worth, chosen in zip(*row, strict=True)),
        ]

    def keep_apart(self) -> None:
        """Two flights take turns if they share a gate, or are rivals on neighbouring gates."""
        a, model, gate = self.arrays, self.model, self.gate
        duration = numbers(a.duration)
        for i, j in combinations(range(len(gate)), 2):
            if self.latest[i] + duration[i] <= a.release[j] or self.latest[j] + duration[j] <= a.release[i]:
                continue
            turns = []
            for x, y in ((i, j), (j, i)):
                if a.release[x] + duration[x] <= self.latest[y] + 1e-9:
                    turns.append(model.binary())
                    model.imply(turns[-1:], self.start[y] - self.start[x] - duration[x])
            for k in np.flatnonzero(a.allowed[i]):
                near = [k, *np.flatnonzero(self.instance.neighbours[k])] if a.rivals[i, j] else [k]
                model.add(gate[i][k] + model.total(gate[j][h] for h in near) - model.total(turns) <= 1)

    def plan(self, answer: Answer) -> tuple[Array, Array]:
        """The answer's point and plan, with every flight as early as its order of service allows."""
        middles = np.array([answer[start] for start in self.start]) + self.arrays.duration / 2
        gates = np.array([[answer.chosen(row) for row in self.gate]])
        scores, plans = evaluate(self.arrays, np.argsort(middles, kind="stable"), gates)
        return scores[0, :3], plans[0]


def solve(instance: Instance, run: Run, points: int | None = None) -> Outcome:
    """The whole front, or with `points` a grid of that many break points per objective (the paper has 11)."""
    from paperlib.solving.highs import LEAN, Highs

    form = Formulation(instance, Highs(run.budget, **LEAN))
    front = EpsilonConstraint(form.model, form.objectives)
    if points:
        front.grid(points)
    else:
        scales = grid_scale(*(getattr(instance, name) for name in TIMES)), grid_scale(form.arrays.worth)
        front.exhaust([0.5 / (scale or 10_000) for scale in scales])
    return front.outcome(lambda answer: schedule_rows(instance, form.plan(answer)[1]))
