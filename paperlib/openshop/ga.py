"""The paper's GA, and MOPGA, which runs it at 21 weights."""

from functools import partial

import numpy as np

from paperlib.fields import Array
from paperlib.openshop.decoder import Arrays, dispatch_ranks
from paperlib.openshop.parallel import WEIGHTS, Memory, run_weights
from paperlib.openshop.problem import Instance
from paperlib.solving.budget import Budget
from paperlib.solving.compiled import kernel, remember
from paperlib.solving.evolution import genetic, permutation_breeder, roulette
from paperlib.solving.study import Outcome, Run


@kernel
def _score(a: Arrays, genomes: Array, weight: float, points: Array, kept: Array, tally: Array) -> Array:
    scores, point = np.empty(len(genomes)), np.empty(2)
    order, starts = np.empty(len(a.job), np.int64), np.empty(len(a.job))
    for row in range(len(genomes)):
        point[0], point[1] = dispatch_ranks(a, genomes[row], order, starts)
        scores[row] = weight * point[0] + (1 - weight) * point[1]
        tally[0] = remember(points, kept, tally[0], point, genomes[row])
    tally[1] += len(genomes)
    return scores


def _solve(
    parallel: bool,
    instance: Instance,
    run: Run,
    population: int = 30,
    crossover: float = 0.8,
    mutation: float = 0.2,
    time_factor: float = 0.4,
    pace: int = 1000,
    evaluations: int | None = None,
) -> Outcome:
    """The paper stops each weight's run after `time_factor` × n × m seconds. Here such a second is `pace`
    evaluations, so that runs repeat. `evaluations` replaces that budget, for all weights together."""
    weights = WEIGHTS if parallel else [instance.makespan_weight]
    total = evaluations or time_factor * instance.processing.size * pace * len(weights)
    generations = max(1, round(total / len(weights) / population))

    def search(a: Arrays, weight: float, memory: Memory, budget: Budget) -> None:
        def score(genomes: Array) -> Array:
            return _score(a, genomes, weight, memory.points, memory.genomes, memory.tally)

        start = np.argsort(run.rng.random((population, len(a.job))))
        genetic(start, score, permutation_breeder(crossover, mutation), roulette, generations, budget, run.rng)

    return run_weights(instance, run, weights, search)


solve, solve_parallel = partial(_solve, False), partial(_solve, True)
