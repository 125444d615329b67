"""Peers for landing and runway, written from the problem's definition. They use none of the library's solvers.

Each takes whole-number times and no optional rule, and tells `progress` of every better cost and when it came.
"""

from dataclasses import dataclass
from functools import reduce
from itertools import combinations, product
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from paperlib import landing
from paperlib.solving.budget import Budget
from paperlib.solving.study import Outcome, Progress

CENTS = 100


@dataclass(frozen=True)
class Case:
    """Either study's instance as lists of whole numbers, with costs in cents."""

    earliest: list[int]
    target: list[int]
    latest: list[int]
    early: list[int]
    late: list[int]
    same: list[list[int]]
    cross: list[list[int]]
    stand_use: list[int]
    free_stands: int

    @classmethod
    def of(cls, a: Any) -> "Case":
        zeros = np.zeros(len(a.ids))
        if isinstance(a, landing.Instance):
            fields = a.earliest, a.target, a.latest, a.early_cost * CENTS, a.late_cost * CENTS, a.separation
            fields += a.cross_separation, zeros, np.zeros(())  # type: ignore[assignment]
        else:
            use = zeros if a.stands is None else np.where(a.arrival, 1, -1)
            fields = a.ready, a.target, a.deadline, zeros, a.weight * CENTS, a.separation
            fields += 0 * a.separation, use, np.array(a.free_stands)  # type: ignore[assignment]
        if not all(np.allclose(values, np.round(values), rtol=0) for values in fields):
            raise ValueError("the peers take whole-number times and costs in cents only")
        return cls(*(np.round(values).astype(int).tolist() for values in fields))

    def alike(self, i: int, j: int) -> bool:
        others = [k for k in range(len(self.target)) if k not in (i, j)]
        return self.stand_use[i] == self.stand_use[j] and all(
            gaps[i][j] == gaps[j][i] and all((gaps[i][k], gaps[k][i]) == (gaps[j][k], gaps[k][j]) for k in others)
            for gaps in (self.same, self.cross)
        )

    def goes_first(self, i: int, j: int) -> bool:
        """The textbook order within a class: earlier in every way, as cheap to advance and as dear to delay."""
        sooner = all(times[i] <= times[j] for times in (self.earliest, self.target, self.latest))
        return i < j and sooner and self.early[i] <= self.early[j] and self.late[i] >= self.late[j] and self.alike(i, j)


def _rows(instance: Any, slots: list[tuple[int, int]]) -> list[dict[str, Any]]:
    return [{"id": i, "runway": r + 1, "time": t} for i, (r, t) in zip(instance.ids, slots, strict=True)]


def _in_file_order(c: Case, runways: int) -> list[tuple[int, int]]:
    """A hint: each aircraft on the runway that serves it soonest."""
    slots: list[tuple[int, int]] = []
    for j, first in enumerate(c.earliest):
        times = [
            max([first] + [t + (c.same if r == lane else c.cross)[i][j] for i, (r, t) in enumerate(slots)])
            for lane in range(runways)
        ]
        slots.append((times.index(min(times)), min(times)))
    return slots


def cp_sat(instance: Any, budget: Budget, seed: int, progress: Progress) -> Outcome:
    """An order and a shared-runway flag for each close pair, and cumulatives for the runways and the stands."""
    c, model, runways = Case.of(instance), cp_model.CpModel(), range(instance.runways)
    time = [model.new_int_var(first, last, "") for first, last in zip(c.earliest, c.latest, strict=True)]
    uses = [[model.new_bool_var("") for _ in runways] for _ in time]
    for flags in uses:
        model.add_exactly_one(flags)
    model.add(uses[0][0] == 1)
    start = _in_file_order(c, len(runways))
    for (lane, moment), variable, flags in zip(start, time, uses, strict=True):
        model.add_hint(variable, moment)
        model.add_hint(flags[lane], True)
    for i, j in combinations(range(len(time)), 2):
        if any(c.latest[a] + max(c.same[a][b], c.cross[a][b]) <= c.earliest[b] for a, b in ((i, j), (j, i))):
            continue
        if c.cross[i][j] > c.same[i][j] or c.cross[j][i] > c.same[j][i]:
            raise ValueError("this peer needs separations that are no longer across runways than on one")
        first, shared = model.new_bool_var(""), model.new_bool_var("")
        for one, other in zip(uses[i], uses[j], strict=True):
            model.add_bool_or(~one, ~other, shared)
            model.add_bool_or(~one, other, ~shared)
        for a, b, ahead in ((i, j, first), (j, i, ~first)):
            model.add(time[b] >= time[a] + c.cross[a][b]).only_enforce_if(ahead)
            model.add(time[b] >= time[a] + c.same[a][b]).only_enforce_if(ahead, shared)
        if c.goes_first(i, j):
            model.add(first == 1)
    if any(c.stand_use):
        dawn, dusk = min(c.earliest) - 1, max(c.latest) + 1
        spans = [(moment, dusk) if use > 0 else (dawn, moment) for moment, use in zip(time, c.stand_use, strict=True)]
        stays = [model.new_interval_var(a, model.new_int_var(0, dusk - dawn, ""), b, "") for a, b in spans]
        model.add_cumulative(stays, [1] * len(stays), c.free_stands + c.stand_use.count(-1))
    least = [min(row[:i] + row[i + 1 :], default=0) for i, row in enumerate(c.same)]
    busy = [model.new_fixed_size_interval_var(moment, gap, "") for moment, gap in zip(time, least, strict=True)]
    model.add_cumulative(busy, [1] * len(busy), len(runways))
    costs = []
    for i, variable in enumerate(time):
        early, late = (model.new_int_var(0, c.latest[i] - min(c.earliest[i], c.target[i]), "") for _ in range(2))
        model.add(variable == c.target[i] - early + late)
        costs.append(c.early[i] * early + c.late[i] * late)
    model.minimize(sum(costs))

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            progress(budget.elapsed, self.objective_value / CENTS, self.best_objective_bound / CENTS)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.random_seed = 2, seed
    solver.parameters.max_time_in_seconds = budget.remaining
    status = solver.solve(model, Listener())
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Outcome()
    slots = [([*map(solver.value, flags)].index(1), solver.value(t)) for flags, t in zip(uses, time, strict=True)]
    return Outcome([_rows(instance, slots)], status == cp_model.OPTIMAL)


def didp(instance: Any, budget: Budget, seed: int, progress: Progress) -> Outcome:
    """A dynamic programme under didppy's complete beam search, for cases in which being early costs nothing.

    The state is the aircraft left, and when each runway is next free for each class, where sooner is better.
    """
    import didppy as dp

    c, model, size = Case.of(instance), dp.Model(), len(instance.ids)
    kind = [next(k for k in range(i + 1) if k == i or c.alike(k, i)) for i in range(size)]
    other = {k: max(i for i in range(size) if kind[i] == k) for k in kind}  # for the separation within a class
    aircraft = model.add_object_type(number=size)
    left = model.add_set_var(object_type=aircraft, target=list(range(size)))
    free = {key: model.add_int_resource_var(0, less_is_better=True) for key in product(range(instance.runways), other)}
    stands, moves = model.add_int_var(c.free_stands), {}
    model.add_base_case([left.is_empty()])
    overdue = []
    for j in range(size):
        soonest = reduce(dp.min, (free[r, kind[j]] for r in range(instance.runways)))
        model.add_state_constr(~left.contains(j) | (soonest <= c.latest[j]))
        overdue.append(left.contains(j).if_then_else(c.late[j] * dp.max(0, soonest - c.target[j]), 0))
        leaders = model.create_set_const(aircraft, [i for i in range(j) if c.goes_first(i, j)])
        for r in range(instance.runways):
            time = dp.max(free[r, kind[j]], c.earliest[j])
            effects: list[Any] = [(left, left.remove(j)), (stands, stands - c.stand_use[j])]
            for (q, k), then in free.items():
                effects.append(
                    (then, dp.max(then, time + (c.same if q == r else c.cross)[j][k if k != j else other[k]]))
                )
            ready = [left.contains(j), left.isdisjoint(leaders), time <= c.latest[j], stands >= c.stand_use[j]]
            cost = c.late[j] * dp.max(0, time - c.target[j]) + dp.IntExpr.state_cost()
            model.add_transition(dp.Transition(name=f"{j} {r}", cost=cost, effects=effects, preconditions=ready))
            moves[f"{j} {r}"] = j, r, time
    model.add_dual_bound(sum(overdue))
    solver, finished = dp.CABS(model, time_limit=budget.remaining, threads=2, quiet=True), False
    while not finished:
        solution, finished = solver.search_next()
        if solution.cost is not None:
            progress(budget.elapsed, solution.cost / CENTS, 0)
    if solution.cost is None:
        return Outcome()
    slots, state = [(0, 0)] * size, model.target_state
    for transition in solution.transitions:
        j, r, time = moves[transition.name]
        slots[j], state = (r, time.eval(state, model)), transition.apply(state, model)
    return Outcome([_rows(instance, slots)], solution.is_optimal)


PEERS = {"peer": cp_sat, "didp": didp}
