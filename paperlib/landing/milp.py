"""The paper's MILP (Beasley et al. with dependent runways), and its epsilon-constraint front."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from paperlib.fields import Array
from paperlib.landing.compiled_instance import arrays, costs
from paperlib.landing.first_plan import first_plan
from paperlib.landing.problem import Instance
from paperlib.sequencing.exact import Frame, Posed, cheapest_by_milp
from paperlib.sequencing.model import Sequencing, affordable_window, deviation_cost, interchangeable
from paperlib.sequencing.rules import runway_rows
from paperlib.sequencing.traffic import RATES, TIMES, Plan
from paperlib.solving.budget import OutOfTime
from paperlib.solving.epsilon import EpsilonConstraint
from paperlib.solving.frame import Scale
from paperlib.solving.grid import numbers
from paperlib.solving.model import Answer, Model
from paperlib.solving.result import Schedule
from paperlib.solving.study import Outcome, Run
from paperlib.tolerance import EPS, SNAP, SOLVER_GAP

NOT_WHOLE = "No schedule with whole-number times keeps all the rules; one with fractional times may still exist."


class Formulation:
    """Each variable counts from the start of its own window, so no row holds a large number.

    `waiting` is `total_time` less a constant.
    """

    window = staticmethod(affordable_window)

    def __init__(
        self, instance: Instance, model: Model, ceiling: float = math.inf, whole: bool = False, extras: bool = True
    ) -> None:
        a = self.instance = instance
        low, high = self.window(a, ceiling)
        base = np.ceil(low - SNAP) if whole else low
        room = np.floor(high + SNAP) - base if whole else high - low
        model.add(bool((room >= 0).all()))
        waits = [(model.integer if whole else model.real)(0, width) for width in np.maximum(room, 0)]
        time = [wait + first for wait, first in zip(waits, numbers(base), strict=True)]
        self.cost = deviation_cost(model, a, time, base, room)
        self.total_time, self.waiting = model.total(time), model.total(waits)
        separations = a.separation, a.cross_separation
        self.sequencing = Sequencing(model, time, (base, base + room), separations, a.runways, self._leads, extras)

    def _leads(self, i: int, j: int) -> bool:
        """Of two interchangeable aircraft, the one with the earlier window and target may as well go first."""
        a = self.instance
        return bool(
            (a.early_cost[i], a.late_cost[i]) == (a.early_cost[j], a.late_cost[j])
            and all(times[i] <= times[j] for times in (a.earliest, a.target, a.latest))
            and interchangeable(i, j, a.separation, a.cross_separation)
        )

    def schedule(self, answer: Answer) -> Schedule:
        return runway_rows(self.instance.ids, *self.sequencing.plan(answer))


def solve(instance: Instance, run: Run, points: int = 11, whole: bool = False, extras: bool = True) -> Outcome:
    """The front cuts the cost range into `points` equal steps. With `whole`, times are whole numbers and
    the front is complete. The `extras` are narrowed windows, dominance, symmetry breaking and dropped pairs."""
    if whole:
        instance = replace(instance, **{name: np.abs(np.ceil(getattr(instance, name) - SNAP)) for name in TIMES[3:]})
    low, high = instance.traffic().horizon(run.front)
    limits = (np.floor(low), np.ceil(high)) if whole else (low, high)
    frame = Frame(instance, TIMES, RATES, limits if extras else None, Scale() if whole else None)
    start = _start(frame.instance) if extras and not whole else None
    pose = partial(Posed, Formulation, frame.instance, TIMES, RATES, run.budget, milp=True, whole=whole, extras=extras)
    if not run.front:
        outcome = cheapest_by_milp(frame, pose, costs, start, capped=False)
    else:
        try:
            outcome = _front(frame, pose(), None if whole else points, start)
        except OutOfTime:
            outcome = Outcome([frame.rows(start)] if start else [])
    return replace(outcome, reasons=[NOT_WHOLE]) if whole and outcome.proven else outcome


def _start(instance: Instance) -> Plan | None:
    plan = first_plan(arrays(instance))
    return plan if (plan[0] <= instance.latest + EPS).all() else None


def _front(frame: Frame, posed: Posed, points: int | None, start: Plan | None) -> Outcome:
    form = posed.form
    front = EpsilonConstraint(posed.model, [form.waiting, form.cost] if points else [form.cost, form.waiting])
    if start:
        front.hold(point_of(posed, start)[::-1])
    if points:
        front.grid(points)
    else:
        front.exhaust([1])
    outcome = front_outcome(frame, posed, front)
    if start and not outcome.proven:
        outcome = replace(outcome, schedules=[*outcome.schedules, frame.rows(start)])
    return frame.restored(outcome)


def point_of(posed: Posed, plan: Plan) -> Array:
    """A plan's `cost` and `waiting` in the model's units."""
    a = posed.instance
    return np.array([costs(a, plan[0]).sum() / posed.unit, (plan[0] - a.earliest).sum() / posed.tick])


def front_outcome(frame: Frame, posed: Posed, front: EpsilonConstraint) -> Outcome:
    plans = [plan for answer in front.answers if (plan := posed.plan(answer))]
    proven = front.complete and len(plans) == len(front.answers)
    least = min(answer[posed.form.cost] for answer in front.answers) * posed.unit if proven and plans else None
    return Outcome([frame.rows(plan) for plan in plans], proven, least, margin=SOLVER_GAP * posed.unit, inexact=True)
