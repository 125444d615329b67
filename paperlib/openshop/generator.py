"""Seeded instances after the paper's recipe."""

import numpy as np

from paperlib.openshop.problem import Instance


def generate(jobs: int, machines: int, seed: int = 0, *, decimals: int = 2) -> Instance:
    """The paper's times are continuous and printed to two decimals; `decimals=0` gives whole numbers."""
    rng = np.random.default_rng(seed)
    processing = rng.uniform(1, 99, (jobs, machines)).round(decimals)
    transport = rng.uniform(1, 20, (jobs, machines, machines)).round(decimals) * (1 - np.eye(machines))
    unavailable = rng.uniform(1, 50, machines).round(decimals)
    available = np.maximum(rng.choice([1 / 5, 1 / 4, 1 / 3], machines) * processing.sum(axis=0), processing.max(axis=0))
    mean_transport = transport.sum(axis=(1, 2)) / max(1, machines * (machines - 1))
    due = processing.sum(axis=1) + mean_transport + rng.random(jobs) * (jobs - 1) * unavailable.mean()
    names = (tuple(str(i + 1) for i in range(size)) for size in (jobs, machines))
    return Instance(
        next(names),
        next(names),
        processing,
        due.round(decimals),
        available.round(decimals),
        unavailable,
        transport,
    )
