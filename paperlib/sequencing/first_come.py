"""First come, first served: the baseline, and where `auto` starts."""

from collections.abc import Callable

import numpy as np

from paperlib.fields import Array
from paperlib.sequencing.rules import runway_rows
from paperlib.sequencing.traffic import Plan, Traffic
from paperlib.solving.result import Schedule
from paperlib.solving.study import Outcome
from paperlib.tolerance import EPS


def baseline(traffic: Traffic, violations: Callable[[Schedule], list[str]]) -> Outcome:
    times, runways = first_come(traffic)
    rows = runway_rows(traffic.ids, times, runways)
    if broken := violations(rows):
        return Outcome(reasons=[f"First come, first served breaks a rule ({broken[0]}). Another order may keep it."])
    return Outcome([rows])


def first_come(traffic: Traffic) -> Plan:
    """In order of target, each aircraft takes the runway that serves it soonest, but is never early at a cost.

    One that waits for a stand, a predecessor or a runway to open lets others pass, and so does one that would hold
    up an aircraft whose time is fixed. The plan is separated, but may miss a deadline or break a rule on order.
    """
    t, size = traffic, len(traffic.ids)
    target = np.clip(t.target, t.earliest, t.latest)
    release = np.tile(t.aim, (t.runways, 1))  # [runway, aircraft]
    arrives = _opening(t, np.tile(target, (t.runways, 1)), t.allowed.T).min(axis=0)
    queue = np.lexsort((t.place, arrives))
    times, runways, free_stands = np.zeros(size), np.zeros(size, np.int64), t.free_stands
    leaders, fixed = np.bincount(t.precedence[:, 1], minlength=size), t.earliest == t.latest
    while len(queue):
        able = queue[(leaders[queue] == 0) & (t.stand_use[queue] <= free_stands)]
        j, runway, time = _next(t, release, able if len(able) else queue, queue[fixed[queue]])
        times[j], runways[j], queue = time, runway, queue[queue != j]
        release = np.maximum(release, time + _lags(t, j, runway, slice(None)))
        free_stands -= t.stand_use[j]
        np.subtract.at(leaders, t.precedence[t.precedence[:, 0] == j, 1], 1)
    return times, runways


def _next(t: Traffic, release: Array, able: Array, fixed: Array) -> tuple[int, int, float]:
    """The first of the `able` aircraft that leaves the `fixed` ones their times, with its runway and time."""
    for j in able[:50] if len(fixed) else ():
        slots, others = _opening(t, release[:, j, None], t.allowed[j, :, None])[:, 0], fixed[fixed != j]
        for runway in np.argsort(slots, kind="stable")[: np.isfinite(slots).sum()]:
            behind = np.maximum(release[:, others], slots[runway] + _lags(t, j, runway, others))
            if ((behind <= t.latest[others] + EPS) & t.allowed[others].T).any(axis=0).all():
                return j, runway, slots[runway]
    slots = _opening(t, release[:, able[0], None], t.allowed[able[0], :, None])[:, 0]
    return able[0], int(slots.argmin()), slots.min()


def _lags(t: Traffic, leader: int, runway: int, followers: Array | slice) -> Array:
    """[runway, follower]"""
    own = np.arange(t.runways)[:, None] == runway
    return np.where(own, t.separation[leader, followers], t.cross_separation[leader, followers])


def _opening(t: Traffic, times: Array, allowed: Array) -> Array:
    """The first moments from `times[runway, aircraft]` at which the runways can be used."""
    times = np.where(allowed, times, np.inf)
    for runway, closes, reopens in zip(t.closed_runway, t.closes, t.reopens, strict=True):
        times[runway, (closes + EPS < times[runway]) & (times[runway] < reopens)] = reopens
    return times
