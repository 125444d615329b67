"""The paper's MILP: the multi-commodity flow of Hane et al. (1995), with spill per day and city pair."""

import math
from itertools import pairwise

import numpy as np

from paperlib.fields import Array
from paperlib.fleet.network import Network
from paperlib.fleet.problem import Instance
from paperlib.solving.budget import Budget, OutOfTime
from paperlib.solving.highs import Highs
from paperlib.solving.model import Answer, Expr
from paperlib.solving.study import Outcome, Run


class Formulation:
    def __init__(self, network: Network, model: Highs, relaxed: bool = False, allowed: Array | None = None) -> None:
        """`relaxed` gives the LP. `allowed`, by trip and type, narrows the choices. The variables `extra` add
        aircraft to a type, and are zero until they are given room."""
        self.network, self.model, a = network, model, network.instance
        self.allowed = network.allowed if allowed is None else allowed
        self.choice: list[list[Expr]] = []
        for row in self.allowed:
            self.choice.append([model.real(0, 1) if fine else 0 for fine in row] if relaxed else model.one_of(row))
            if relaxed:
                model.add(model.total(self.choice[-1]) == 1)
        self.extra = [model.real(0, 0) for _ in a.fleets]
        for f in np.flatnonzero(self.allowed.any(axis=0)):
            self._flow(int(f))
        self.flights = [network.trip_of[network.market == m] for m in range(len(a.markets))]
        self.spill = [model.real(0, demand) for demand in a.demand]
        for m, demand in enumerate(a.demand.tolist()):
            model.add(self.spill[m] + self.carried(m, a.seats) >= demand)
        operating = [float(network.cost[t, f]) * self.choice[t][f] for t, f in np.argwhere(self.allowed)]
        self.cost = model.total(
            operating + [fare * spill for fare, spill in zip(a.fare.tolist(), self.spill, strict=True)]
        )

    def carried(self, market: int, seats: Array) -> Expr:
        sizes = seats.tolist()
        return self.model.total(
            size * x for t in self.flights[market] for size, x in zip(sizes, self.choice[t], strict=True)
        )

    def _flow(self, f: int) -> None:
        """Balance at each node, and the count at midnight. Nodes that this type cannot use are left out, and
        those that it only enters or only leaves join their neighbours."""
        model, nodes = self.model, self.network.layers[f]
        trips = np.flatnonzero(self.allowed[:, f])
        entering: list[list[Expr]] = [[] for _ in range(nodes.first[-1])]
        leaving: list[list[Expr]] = [[] for _ in range(nodes.first[-1])]
        for t in trips:
            entering[nodes.head[t]].append(self.choice[t][f])
            leaving[nodes.tail[t]].append(self.choice[t][f])
        counted = [int(nodes.nights[t]) * self.choice[t][f] for t in trips if nodes.nights[t]]
        for start, end in pairwise(nodes.first):
            balances: list[list[Expr]] = []
            closed = True
            for node in range(start, end):
                if (entering[node] and closed) or (leaving[node] and not balances):
                    balances.append([])
                if entering[node] or leaving[node]:
                    balances[-1] += entering[node] + [-1 * x for x in leaving[node]]
                    closed = bool(leaving[node])
            ground = [model.real(0, len(trips)) for _ in balances]
            for k, terms in enumerate(balances):
                model.add(model.total([*terms, ground[k - 1] - ground[k]] if len(ground) > 1 else terms) == 0)
            counted += ground[-1:]
        model.add(model.total(counted) - self.extra[f] <= int(self.network.instance.count[f]))

    def shares(self, answer: Answer) -> Array:
        return np.array([[answer[x] for x in row] for row in self.choice], float)

    def types(self, answer: Answer) -> Array:
        return self.shares(answer).argmax(axis=1)


def shortage(network: Network, budget: Budget) -> list[str]:
    """For an infeasible case: the fewest aircraft that would have to be added, if that is found in time."""
    model = Highs(budget)
    try:
        form = Formulation(network, model)
        for extra in form.extra:
            model.restrict(extra, 0, math.inf)
        answer = model.minimize(model.total(form.extra))
    except OutOfTime:
        return []
    if not answer.found:
        return ["No number of aircraft would do: the types allowed on the flights cannot balance."] * answer.proven
    a, added = network.instance, [round(answer[extra]) for extra in form.extra]
    listed = ", ".join(f"{count} more of {name}" for name, count in zip(a.fleets, added, strict=True) if count)
    least = "the least number needed is" if answer.proven else "enough would be"
    return [f"Too few aircraft of the right types: {least} {a.count.sum() + sum(added)}, with {listed}."]


def solve(instance: Instance, run: Run, gap: float = 0.0) -> Outcome:
    """Branch and bound, which stops at the relative `gap`; the paper stops at 0.02."""
    network = Network(instance)
    form = Formulation(network, Highs(run.budget, gap))
    answer = form.model.minimize(form.cost)
    if answer.proven and not answer.found:
        return Outcome(proven=True, reasons=shortage(network, run.budget.part(10)))
    return answer.outcome(lambda found: network.schedule(form.types(found)))
