"""The paper's simulated annealing, and MOPSA, which runs it at 21 weights."""

import math
from functools import partial

import numpy as np
from numpy.random import Generator

from paperlib.errors import InputError
from paperlib.fields import Array
from paperlib.openshop.decoder import Arrays, dispatch_ranks
from paperlib.openshop.parallel import WEIGHTS, Memory, run_weights
from paperlib.openshop.problem import Instance
from paperlib.solving.budget import Budget
from paperlib.solving.compiled import below, kernel, remember, tolerance
from paperlib.solving.study import Outcome, Run


@kernel
def _level(
    a: Arrays,
    ranks: Array,
    value: float,
    weight: float,
    temperature: float,
    moves: int,
    memory: tuple[Array, Array, Array],
    rng: Generator,
) -> float:
    """Swap a random gene with the better of its neighbours. The temperature is in percent of the objective."""
    points, kept, tally = memory
    size, point = len(ranks), np.empty(2)
    order, starts = np.empty(size, np.int64), np.empty(size)
    for _ in range(moves):
        gene, partner, best = below(rng, size), 0, np.inf
        for other in range(max(0, gene - 1), min(size, gene + 2)):
            if other != gene or size == 1:
                ranks[gene], ranks[other] = ranks[other], ranks[gene]
                point[0], point[1] = dispatch_ranks(a, ranks, order, starts)
                tally[0] = remember(points, kept, tally[0], point, ranks)
                tally[1] += 1
                ranks[gene], ranks[other] = ranks[other], ranks[gene]
                trial = weight * point[0] + (1 - weight) * point[1]
                if trial < best:
                    partner, best = other, trial
        if best <= value or 100 * (best - value) <= value * tolerance(rng, temperature):
            ranks[gene], ranks[partner] = ranks[partner], ranks[gene]
            value = best
    return value


def _solve(
    parallel: bool,
    instance: Instance,
    run: Run,
    temperature: float = 100,
    cooling: float = 0.7,
    moves_factor: float = 0.3,
    evaluations: int | None = None,
) -> Outcome:
    """Each temperature down to 1 gets `moves_factor` × n × m moves, or its share of `evaluations`."""
    if not 0 < cooling < 1 < temperature:
        raise InputError("cooling must be between 0 and 1, and temperature above 1")
    weights = WEIGHTS if parallel else [instance.makespan_weight]
    levels = math.ceil(math.log(temperature) / -math.log(cooling))
    wanted = evaluations / 2 / levels / len(weights) if evaluations else moves_factor * instance.processing.size
    moves = max(1, round(wanted))

    def search(a: Arrays, weight: float, memory: Memory, budget: Budget) -> None:
        ranks, value = run.rng.permutation(len(a.job)), math.inf
        parts = math.ceil(moves / 500)  # short calls, so that a time limit is seen
        for step in budget.rounds(levels * parts):
            heat, count = temperature * cooling ** (step // parts), (moves + step % parts) // parts
            value = _level(a, ranks, value, weight, heat, count, (memory.points, memory.genomes, memory.tally), run.rng)

    return run_weights(instance, run, weights, search)


solve, solve_parallel = partial(_solve, False), partial(_solve, True)
