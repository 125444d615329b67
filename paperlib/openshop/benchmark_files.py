"""The layouts in which open-shop benchmarks are published."""

from pathlib import Path

import numpy as np

from paperlib.errors import warn
from paperlib.fields import Array
from paperlib.openshop.problem import MOST_JOBS, MOST_MACHINES
from paperlib.tables.tokens import Tokens


def read_matrix(path: Path) -> Array:
    """Processing times by job and machine.

    The plain layout is the two sizes and the matrix. Taillard's has captions, more numbers on the row of
    sizes, and a second block that gives each time's machine.
    """
    tokens = Tokens(path, captions=True)
    jobs, machines = tokens.count(0, "jobs", MOST_JOBS), tokens.count(1, "machines", MOST_MACHINES)
    size, routed = jobs * machines, "machines" in tokens.captions.values()
    first = len(tokens.lines[0][1]) if routed else 2
    times = tokens.take(first, size)
    for place in np.flatnonzero(times < 0)[:1]:
        raise tokens.error(first + place, "a processing time must not be negative")
    if not routed:
        tokens.refuse_more(first + size)
        return times.reshape(jobs, machines)
    routes = tokens.take(first + size, size).reshape(jobs, machines)
    for job in np.flatnonzero((np.sort(routes) != np.arange(machines) + min(routes.min(), 1)).any(axis=1))[:1]:
        raise tokens.error(first + size + job * machines, f"job {job + 1} must name each machine once")
    if (count := list(tokens.captions.values()).count("machines")) > 1:
        warn(f"{path} holds {count} instances; the first was read.")
    return np.take_along_axis(times.reshape(jobs, machines), np.argsort(routes), axis=1)
