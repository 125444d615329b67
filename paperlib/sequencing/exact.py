"""A case of either runway study in units of its own, and its model as an exact solver gets it.

`times` names an instance's fields: the first time, the target and the last time, then the separations.
`rates` names its costs per unit of time.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from paperlib.checking import runway_rules
from paperlib.fields import Array
from paperlib.sequencing.rules import runway_rows
from paperlib.sequencing.traffic import CLOSURE_TIMES, Plan
from paperlib.solving.budget import Budget
from paperlib.solving.exact import cp_sat_loads, exact_model
from paperlib.solving.frame import (
    Scale,
    all_whole,
    changed,
    cost_divisor,
    in_users_units,
    positive,
    scale_of,
    time_divisor,
)
from paperlib.solving.model import Answer
from paperlib.solving.portfolio import Incumbent
from paperlib.solving.result import Schedule
from paperlib.solving.study import Outcome
from paperlib.tolerance import EXACT_SUM, RELATIVE_SOLVER_GAP, SOLVER_GAP, WHOLE


class Frame:
    """`instance` is the restated case. Some best schedule lies within `horizon`, so limits beyond it are moved in."""

    def __init__(
        self,
        given: Any,
        times: Sequence[str],
        rates: Sequence[str],
        horizon: tuple[Array, Array] | None,
        time: Scale | None = None,
    ) -> None:
        first, target, last, *gaps = (getattr(given, name) for name in times)
        prices = [getattr(given, name) for name in rates]
        self.ids, self.anchors = given.ids, (first, last, target)
        self.offset = float(np.maximum(first - target, 0) @ prices[-1])  # lateness that no schedule avoids
        self.offset += float(np.maximum(target - last, 0) @ prices[0]) if len(prices) > 1 else 0.0  # and earliness
        low, high = horizon or (first, last)
        opens, closes = first < low - 1, last > high + 1  # such a limit, as 999999999, need not be on the grid
        first, last = np.where(opens, low, first), np.where(closes, high, last)
        moments = [first[~opens], last[~closes], target[(first <= target) & (target <= last)]]
        edges = {name: getattr(given, name) for name in CLOSURE_TIMES if hasattr(given, name)}
        start, end = first.min(), last.max()
        moments += [edge[(start <= edge) & (edge <= end)] for edge in edges.values()]
        self.time, self.rate = time or scale_of(gaps, moments, times=True), scale_of(prices)
        first, last = self.time.moments(first), self.time.deadlines(last)
        values = [first, np.clip(self.time.moments(target), first, last), last, *map(self.time.amounts, gaps)]
        values += map(self.rate.amounts, prices)
        fields = dict(zip((*times, *rates), values, strict=True))
        for name, edge in edges.items():  # one outside all the windows need not be on the grid, and must stay outside
            fields[name] = np.select(
                [edge < start, edge > end], [first.min() - 1, last.max() + 1], self.time.moments(edge)
            )
        self.instance = changed(given, fields)
        self.doubt = 2 * self.time.doubt * float(np.max(prices, axis=0).sum())

    def rows(self, plan: Plan) -> Schedule:
        return runway_rows(self.ids, np.minimum(self.time.restored(plan[0], self.anchors), self.anchors[1]), plan[1])

    def restored(self, outcome: Outcome) -> Outcome:
        """An outcome of the restated case whose schedules are `rows` already."""
        outcome = replace(outcome, inexact=outcome.inexact or (self.time.size > 1 and not self.time.whole))
        return in_users_units(outcome, self.time.size * self.rate.size, self.doubt, self.offset)


class Posed:
    """A restated case as a model. One unit of the model's cost is `unit` of the case's, and one of time is `tick`.

    `formulation(instance, model, ceiling, **options)` has `cost` and `sequencing`, and its `window(instance, ceiling)`
    gives the times that a schedule within the ceiling can use. CP-SAT gets whole-number data, unless `milp` is asked
    for; whole-number times then lose nothing, because the timing LP of any sequence has whole vertices.
    """

    def __init__(
        self,
        formulation: Any,
        instance: Any,
        times: Sequence[str],
        rates: Sequence[str],
        budget: Budget,
        ceiling: float = math.inf,
        milp: bool = False,
        **options: bool,
    ) -> None:
        self.instance, self.ceiling = instance, ceiling
        edges = [name for name in CLOSURE_TIMES if hasattr(instance, name)]
        fields = {name: getattr(instance, name) for name in (*times, *edges, *rates)}
        self.limits, self.gaps = (fields[times[0]], fields[times[2]]), [fields[name] for name in times[3:]]
        low, high = formulation.window(instance, ceiling)
        durations, prices = positive(*self.gaps), positive(*(fields[name] for name in rates))
        self.whole = all_whole(*(fields[name] for name in (*times, *edges)))
        reach = (high - low).max() if options.get("extras", True) else high.max() - low.min()
        dearest = prices.max(initial=0) * (high - low + 1).sum()
        exact = not milp and self.whole and all_whole(prices) and dearest < EXACT_SUM and cp_sat_loads()
        self.model, self.tick, rate = exact_model(exact, budget), 1.0, 1.0
        if not exact:
            self.tick, self.model.sound_rows = time_divisor(reach + durations.max(initial=0), durations)
            self.tick = 1.0 if options.get("whole") else self.tick
            rate, self.model.sound_costs = cost_divisor(prices)
        self.unit = self.tick * rate
        scaled = {name: values / (rate if name in rates else self.tick) for name, values in fields.items()}
        self.form = formulation(changed(instance, scaled), self.model, ceiling / self.unit, **options)

    def cheapest(self, capped: bool = True) -> Answer:
        """The ceiling is the cost of a schedule that the caller holds."""
        known = self.ceiling / self.unit
        cap = known * (1 + RELATIVE_SOLVER_GAP) + 100 * SOLVER_GAP
        caps = [(self.form.cost, cap)] if capped and known < math.inf and self.model.sound else []
        return self.model.minimize(self.form.cost, caps=caps, known=known)

    def plan(self, answer: Answer) -> Plan | None:
        """The answer in the case's units, unless it keeps the rules only by the solver's tolerance."""
        times, lanes = self.form.sequencing.plan(answer)
        times = times * self.tick
        if self.whole:
            times = np.where(np.abs(times - np.round(times)) <= WHOLE * self.tick, np.round(times), times)
        a, (same, cross) = self.instance, (*self.gaps, np.zeros(()))[:2]
        broken = runway_rules(a.ids, runway_rows(a.ids, times, lanes), a.runways, self.limits, same, cross)
        return None if broken else (times, lanes)


def cheapest_by_milp(
    frame: Frame, pose: Callable[[float], Posed], costs: Callable[[Any, Array], Array], start: Plan | None, capped: bool
) -> Outcome:
    """`pose` states the model under a ceiling, which the valid plan `start` gives."""
    best: Incumbent[Plan] = Incumbent(Budget())
    if start:
        best.offer(float(costs(frame.instance, start[0]).sum()), start)

    def solve() -> bool:
        posed = pose(best.value)
        answer = posed.cheapest(capped)
        if answer.found and (plan := posed.plan(answer)):
            best.offer(float(costs(frame.instance, plan[0]).sum()), plan, ties=True)
        best.prove(answer.limit_for(best.value, posed.unit))
        return posed.model.sound or not start

    best.narrowing(solve)
    return frame.restored(replace(best.outcome(frame.rows), inexact=True))
