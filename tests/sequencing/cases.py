"""Random cases with the optional rules, and brute force for them that shares no code with the library."""

from itertools import combinations, permutations, product

import numpy as np

from paperlib import landing, runway
from tests.truth import names, whole_times

RULES = ("allowed_runways", "fixed_runway", "fixed_time", "closures", "precedence", "max_shift")


def draw(study, seed, rules, size=4, span=5, width=7):
    """Separations may be zero, break the triangle inequality, or be longer across runways. Some aircraft are twins."""
    rng = np.random.default_rng([seed, size])
    runways = int(rng.integers(1, 4))
    first = rng.integers(0, span, size)
    target = first + rng.integers(0, 4, size)
    last = np.maximum(target, first + rng.integers(width // 2, width + 1, size))
    kind = rng.integers(0, 2 + size // 8, size) if seed % 3 else np.arange(size)
    same = rng.integers(seed % 5 > 0, 5, (size, size))[np.ix_(kind, kind)]
    cross = rng.integers(seed % 4 == 1, 1 + 2 * (seed % 2), (size, size))[np.ix_(kind, kind)]
    early, late = rng.integers(0, 5, (2, size))[:, kind if seed % 7 < 3 else np.arange(size)]
    some = rng.random((3, size)) < 1.5 / size
    starts = rng.integers(0, span + 4, 2)
    offered = {
        "allowed_runways": [(1 + rng.permutation(runways))[: rng.integers(3)].tolist() for _ in range(size)],
        "fixed_runway": some[0] * rng.integers(1, runways + 1, size),
        "fixed_time": np.where(some[1], rng.integers(first, last + 1), np.nan),
        "closures": np.column_stack([rng.integers(1, runways + 1, 2), starts, starts + rng.integers(1, 5, 2)]),
        "precedence": [(rng.permutation(4)[:2] + rng.integers(size - 3)).tolist() for _ in range(2)],
        "max_shift": int(rng.integers(3)),
    }
    chosen = {rule: offered[rule] for rule in rules}
    order = np.argsort(first, kind="stable") if size > 4 else np.arange(size)
    first, target, last = first[order], target[order], last[order]
    if "fixed_time" in chosen:
        chosen["fixed_time"] = chosen["fixed_time"][order]
    if study is landing:
        return landing.Instance(names(size), first, target, last, early, late, same, cross, runways, **chosen)
    arrival = rng.random(size) < 0.5
    stands = max(arrival.sum(), (~arrival).sum()) + int(rng.integers(2)) if seed % 4 else None
    fields = names(size), arrival, first, target - rng.integers(0, 2, size), last, late, same, runways, stands
    return runway.Instance(*fields, cross_separation=cross, **chosen)


def mixed(study, seed, **sizes):
    rng = np.random.default_rng(seed)
    return draw(study, seed, [rule for rule in RULES if rng.random() < 0.3], **sizes)


def valid(a, times, lanes):
    """Which rows of `times` keep every rule, on the runways `lanes` (from 1)."""
    size, fine = len(lanes), np.ones(len(times), bool)
    for i, j in combinations(range(size), 2):
        gaps = a.separation if lanes[i] == lanes[j] else a.cross_separation
        if gaps is not None:
            fine &= (times[:, j] - times[:, i] >= gaps[i, j]) | (times[:, i] - times[:, j] >= gaps[j, i])
    for i, lane in enumerate(lanes):
        fine &= not a.allowed_runways or not a.allowed_runways[i] or lane in a.allowed_runways[i]
        fine &= a.fixed_runway is None or a.fixed_runway[i] in (0, lane)
        if a.fixed_time is not None and not np.isnan(a.fixed_time[i]):
            fine &= times[:, i] == a.fixed_time[i]
        for closed, start, end in [] if a.closures is None else a.closures:
            fine &= (closed != lane) | (times[:, i] < start) | (times[:, i] >= end)
    return fine


def in_turn(a, times):
    """Which rows keep the rules on order. Shifts are fine if any order that the times permit is."""
    size, fine = times.shape[1], np.ones(len(times), bool)
    for i, j in [] if a.precedence is None else a.precedence:
        fine &= times[:, i] <= times[:, j]
    if a.max_shift is not None:
        due = sorted(range(size), key=lambda i: (a.target[i], i))
        orders = [
            o for o in permutations(range(size)) if all(abs(due.index(i) - k) <= a.max_shift for k, i in enumerate(o))
        ]
        fine &= np.any([(np.diff(times[:, order]) >= 0).all(axis=1) for order in orders], axis=0)
    if getattr(a, "stands", None) is not None:
        for moment in times.T:
            fine &= (~a.arrival).sum() + (times <= moment[:, None]) @ np.where(a.arrival, 1, -1) <= a.stands
    return fine


def all_times(a):
    return whole_times(a.earliest, a.latest) if isinstance(a, landing.Instance) else whole_times(a.ready, a.deadline)


def valid_times(a):
    times = all_times(a)
    times = times[in_turn(a, times)]
    choices = product(range(1, a.runways + 1), repeat=len(a.ids))
    return times[np.any([valid(a, times, lanes) for lanes in choices], axis=0)]


def costs(a, times):
    late = np.maximum(times - a.target, 0)
    if isinstance(a, runway.Instance):
        return late @ a.weight
    return late @ a.late_cost + np.maximum(a.target - times, 0) @ a.early_cost


def least(a):
    return min(costs(a, valid_times(a)), default=None)
