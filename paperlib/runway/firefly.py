"""The firefly algorithm (Yang, 2008), as in the paper's Figure 2."""

import numpy as np
from numpy.random import Generator

from paperlib.fields import Array
from paperlib.runway.decoder import Arrays, arrays, keys_outcome, score_keys, score_population
from paperlib.runway.problem import Instance
from paperlib.solving.compiled import copy, kernel
from paperlib.solving.study import Outcome, Run


@kernel
def _generation(
    a: Arrays,
    swarm: Array,
    scores: Array,
    best: Array,
    tally: Array,
    alpha: float,
    gamma: float,
    most: int,
    rng: Generator,
) -> None:
    """Each firefly moves toward every brighter one; the brightest moves at random.

    `tally` holds the evaluations so far, the best score, and the evaluation that found it.
    """
    count, size = swarm.shape
    for i in range(count):
        brightest = scores[i] <= scores.min()
        for j in range(count):
            if (scores[j] < scores[i] or (j == i and brightest)) and tally[0] < most:
                distance = 0.0
                for k in range(size):
                    distance += (swarm[i, k] - swarm[j, k]) ** 2 / size
                attraction = np.exp(-gamma * distance)
                for k in range(size):
                    moved = swarm[i, k] + attraction * (swarm[j, k] - swarm[i, k]) + alpha * (rng.random() - 0.5)
                    swarm[i, k] = min(1.0, max(0.0, moved))
                scores[i] = score_keys(a, swarm[i])
                tally[0] += 1
                if scores[i] < tally[1]:
                    tally[1], tally[2] = scores[i], tally[0]
                    copy(swarm[i], best)


def solve(
    instance: Instance,
    run: Run,
    population: int = 20,
    alpha: float = 0.3,
    gamma: float = 1.0,
    evaluations: int = 10_000,
) -> Outcome:
    """`alpha` scales the random step. `gamma` absorbs light over the mean squared distance per gene."""
    a = arrays(instance)
    swarm = run.rng.random((population, 2 * len(instance.ids)))
    scores = score_population(a, swarm)
    best, tally = swarm[scores.argmin()].copy(), np.array([population, scores.min(), scores.argmin() + 1])
    for _ in run.budget.rounds(evaluations):
        _generation(a, swarm, scores, best, tally, float(alpha), float(gamma), evaluations, run.rng)
        if tally[0] >= evaluations:
            break
    return keys_outcome(instance, best, int(tally[0]), int(tally[2]))
