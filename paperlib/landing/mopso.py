"""The paper's MOPSO, after Coello, Pulido and Lechuga (2004)."""

import numpy as np
from numpy.random import Generator

from paperlib.analysis.pareto import nondominated
from paperlib.fields import Array
from paperlib.landing.balancing import LARGE, Decoder
from paperlib.landing.problem import Instance
from paperlib.solving.study import Outcome, Run

DIVISIONS = 30


def _crowding(scores: Array) -> Array:
    """How many members share each member's cell of the adaptive grid."""
    points = scores[:, :2]
    cells = ((points - points.min(axis=0)) / (np.ptp(points, axis=0) + 1e-9) * DIVISIONS).astype(int)
    cell = cells[:, 0] * (DIVISIONS + 1) + cells[:, 1]
    return np.bincount(cell)[cell]


def _repository(scores: Array, capacity: int, rng: Generator) -> Array:
    """The non-dominated among the least infeasible; crowded cells give way when there are too many."""
    keep = np.flatnonzero(scores[:, 2] == scores[:, 2].min())
    keep = keep[nondominated(scores[keep, :2])]
    while len(keep) > capacity:
        keep = np.delete(keep, np.argmax(_crowding(scores[keep]) + rng.random(len(keep))))
    return keep


def _dominates(a: Array, b: Array) -> Array:
    better = (a[:, :2] <= b[:, :2]).all(axis=1) & (a[:, :2] < b[:, :2]).any(axis=1)
    return np.where(a[:, 2] == b[:, 2], better, a[:, 2] < b[:, 2])


def solve(
    instance: Instance,
    run: Run,
    population: int | None = None,
    generations: int = 60,
    v1: float | None = None,
    v2: float | None = None,
    inertia: float = 0.4,
    mutation: float = 0.5,
    balancing: bool = True,
) -> Outcome:
    """`v1` and `v2` limit the velocity of priorities and runways. They and the population default to the
    paper's tuned levels for the instance's size."""
    decoder, rng = Decoder(instance, balancing), run.rng
    tuned = (600, 0.7, 1) if decoder.size >= LARGE else (120, 0.5, 2)
    count = population or tuned[0]
    limit = np.repeat([tuned[1] if v1 is None else v1, tuned[2] if v2 is None else v2], decoder.size)
    low, high = np.repeat([0, 1], decoder.size), np.repeat([1, decoder.runways], decoder.size)

    swarm = decoder.first_population(rng, count)
    position, velocity = swarm[:, :-1], np.zeros((count, 2 * decoder.size))
    own_best, own_scores = position.copy(), decoder.scores(swarm)
    keep = _repository(own_scores, count, rng)
    members, member_scores = swarm[keep], own_scores[keep]
    swarm[:, -1] = 0
    evaluations = count
    for generation in run.budget.rounds(generations - 1):
        chances = 1 / _crowding(member_scores) ** 2  # a cell by 1 / its count, then one of its members
        leaders = members[rng.choice(len(members), count, p=chances / chances.sum()), :-1]
        velocity *= inertia
        velocity += rng.random(position.shape) * (own_best - position)
        velocity += rng.random(position.shape) * (leaders - position)
        position += np.clip(velocity, -limit, limit, out=velocity)
        velocity[(position < low) | (position > high)] *= -1

        strength = (1 - generation / generations) ** (5 / mutation) if mutation else 0
        rows = np.flatnonzero(rng.random(count) < strength)
        genes = rng.integers(position.shape[1], size=len(rows))
        position[rows, genes] += rng.uniform(-1, 1, len(rows)) * strength * (high - low)[genes]
        np.clip(position, low, high, out=position)

        scores = decoder.scores(swarm)
        evaluations += count
        moved = _dominates(scores, own_scores) | (~_dominates(own_scores, scores) & (rng.random(count) < 0.5))
        own_best[moved], own_scores[moved] = position[moved], scores[moved]
        members, member_scores = np.vstack([members, swarm]), np.vstack([member_scores, scores])
        keep = _repository(member_scores, count, rng)
        members, member_scores = members[keep], member_scores[keep]
    return decoder.outcome(members, evaluations)
