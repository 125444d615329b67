"""Seeded stand-in instances."""

import numpy as np

from paperlib.landing.problem import Instance

# Seconds that a heavy, medium or light follower (column) keeps behind each leader (row).
WAKE = np.array([[96, 157, 196], [60, 69, 131], [60, 69, 82]])


def generate(aircraft: int, runways: int = 1, seed: int = 0, *, load: float = 0.9, cross: float = 30) -> Instance:
    """Random arrivals in seconds, which ask for the share `load` of the runways' capacity.

    Each aircraft may land 3 minutes early or 30 late. `cross` separates aircraft on different runways.
    Windows are widened where first come, first served would miss them, so a schedule always exists.
    """
    rng = np.random.default_rng(seed)
    kind = rng.choice(3, aircraft, p=[0.3, 0.5, 0.2])
    separation = WAKE[np.ix_(kind, kind)]
    headway = max(WAKE.mean() / runways, cross if runways > 1 else 0) / load
    target = 180 + np.sort(rng.integers(0, 1 + round(headway * aircraft), aircraft))
    lanes, served = np.arange(aircraft) % runways, target.astype(float) - 180
    for j in range(1, aircraft):
        served[j] = max(served[j], (served[:j] + np.where(lanes[:j] == lanes[j], separation[:j, j], cross)).max())
    early_cost = rng.integers(1, 4, aircraft)
    return Instance(
        ids=tuple(str(i + 1) for i in range(aircraft)),
        earliest=target - 180,
        target=target,
        latest=np.maximum(target + 1800, np.ceil(served)),
        early_cost=early_cost,
        late_cost=early_cost + rng.integers(0, 4, aircraft),
        separation=separation,
        cross_separation=np.array(cross),
        runways=runways,
    )
