"""A lower bound on total tardiness, from the work that must be done by each of some moments.

A job is on one machine at a time. So if it ends at C and has the work P on some machines, at least P − (C − t) of
that is done by the moment t, and those machines offer only so much time until then. With a price on each such limit,
every job picks its own C. Any prices give a bound, and they rise where the jobs ask for too much.
"""

from collections.abc import Iterator

import numpy as np

from paperlib.fields import Array
from paperlib.openshop.bounds import job_lengths, least
from paperlib.openshop.problem import Instance
from paperlib.tolerance import RELATIVE_SOLVER_GAP

MOST_ENTRIES = 1_500_000  # jobs × ends × limits
STEPS, STEPS_AT_ONCE = 400, 40


def tardiness_bounds(instance: Instance) -> Iterator[float]:
    """Ever better bounds, one for each short stretch of work."""
    a, dated = instance, np.isfinite(instance.due)
    if not dated.any():
        return
    groups = _machine_groups(a)
    count = int(np.clip(np.sqrt(MOST_ENTRIES / dated.sum()) / len(groups), 2, 40))
    moments = np.linspace(0, least(a)[0], count + 1)[1:]
    offered = (_running_time(a, moments) @ groups.T).ravel()
    work = np.tile(a.processing[dated] @ groups.T, count)  # [job, limit]
    moments, soonest, due = np.repeat(moments, len(groups)), job_lengths(a)[dated, None], a.due[dated, None]
    # A job's priced cost is piecewise linear in its end, and can be least only at one of these.
    ends = np.maximum(np.hstack([soonest, due, moments + work]), soonest)
    lateness = np.maximum(ends - due, 0)
    asked = np.clip(work[:, None] + moments - ends[:, :, None], 0, work[:, None])  # [job, end, limit]

    prices, drift, best, jobs = np.zeros(len(offered)), np.zeros(len(offered)), 0.0, np.arange(len(ends))
    for step, size in enumerate(np.geomspace(0.3, 0.001, STEPS) / count / work.mean(axis=0).clip(1e-9).max(), 1):
        costs = lateness + np.einsum("jel,l->je", asked, prices)
        chosen = costs.argmin(axis=1)
        best = max(best, costs[jobs, chosen].sum() * (1 - RELATIVE_SOLVER_GAP) - prices @ offered)
        drift = 0.8 * drift + 0.2 * (asked[jobs, chosen].sum(axis=0) - offered)
        prices = np.maximum(prices + size * drift * len(a.machines) / np.tile(groups.sum(axis=1), count), 0)
        if step % STEPS_AT_ONCE == 0:
            yield float(best)


def _machine_groups(a: Instance) -> Array:
    """[group, machine]: all the machines, and ever fewer of the busiest."""
    rank = np.argsort(np.argsort(-a.processing.sum(axis=0) * (1 + a.unavailable / a.available)))
    sizes = np.unique(np.ceil(np.geomspace(1, len(rank), 5) - 0.01))
    return (rank < sizes[:, None]).astype(float)


def _running_time(a: Instance, moments: Array) -> Array:
    """[moment, machine]: the time outside breaks until then."""
    available = np.minimum(a.available, moments[-1])
    periods, rest = np.divmod(moments[:, None], available + a.unavailable)
    return periods * available + np.minimum(rest, available)
