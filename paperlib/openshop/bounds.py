"""Bounds that need no solver."""

import math

import numpy as np

from paperlib.fields import Array
from paperlib.openshop.problem import Instance
from paperlib.tolerance import EPS, GAP, RELATIVE_GAP


def _finish(work: Array, available: Array, unavailable: Array) -> Array:
    """When a machine that never idles has done this much work."""
    return work + unavailable * np.maximum(np.ceil(work / available - EPS) - 1, 0)


def job_lengths(instance: Instance) -> Array:
    """The least time that each job takes."""
    a = instance
    visits = a.processing > 0
    moves = np.where(visits[:, :, None] & visits[:, None] & ~np.eye(len(a.machines), dtype=bool), a.transport, np.inf)
    entries = np.nan_to_num(moves.min(axis=1), posinf=0)  # the shortest way into each machine
    return a.processing.sum(axis=1) + entries.sum(axis=1) - entries.max(axis=1)


def least(instance: Instance) -> tuple[float, float]:
    """Lower bounds on makespan and on total tardiness."""
    a, own = instance, job_lengths(instance)
    makespan = max(own.max(), _finish(a.processing.sum(axis=0), a.available, a.unavailable).max())
    # The k-th job to finish waits for the k shortest operations of every machine, and for its own length.
    queued = _finish(np.sort(a.processing, axis=0).cumsum(axis=0), a.available, a.unavailable).max(axis=1)
    in_turn = np.maximum(np.maximum(queued, np.sort(own)) - np.sort(a.due), 0).sum()
    return float(makespan), float(max(in_turn, np.maximum(own - a.due, 0).sum()))


def horizons(instance: Instance, ceiling: float = math.inf) -> Array:
    """A time by which each job ends in every left-justified schedule whose weighted objective is within `ceiling`."""
    a, weight = instance, instance.makespan_weight
    waits = np.where(np.isfinite(a.available), a.processing + a.unavailable, 0) + a.transport.max(axis=1)
    ends = np.full(len(a.jobs), (a.processing + waits)[a.processing > 0].sum())
    if ceiling == math.inf:
        return np.ceil(ends + GAP)
    (makespan, tardiness), ceiling = least(a), ceiling * (1 + RELATIVE_GAP)
    if weight > 0:
        ends = np.minimum(ends, (ceiling - (1 - weight) * tardiness) / weight)
    if weight < 1:  # a job that ends at t adds t - due to the tardiness, and makes the makespan at least t
        ends = np.minimum(ends, a.due + (ceiling - weight * makespan) / (1 - weight))
        ends = np.minimum(ends, ceiling + (1 - weight) * a.due)
    return np.ceil(ends + GAP)
