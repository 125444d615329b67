"""The GA that the paper compares with. It gives no settings, so this is a textbook one on the same encoding."""

import numpy as np
from numpy.random import Generator

from paperlib.fields import Array
from paperlib.runway.decoder import arrays, keys_outcome, score_population
from paperlib.runway.problem import Instance
from paperlib.solving.evolution import exchange, genetic, tournament
from paperlib.solving.study import Outcome, Run


def solve(
    instance: Instance,
    run: Run,
    population: int = 50,
    crossover: float = 0.8,
    mutation: float = 2.0,
    evaluations: int = 10_000,
) -> Outcome:
    """Binary tournament and uniform crossover. `mutation` is the mean number of genes drawn anew per child."""
    a, size = arrays(instance), 2 * len(instance.ids)

    def breed(first: Array, second: Array, rng: Generator) -> Array:
        mask = (rng.random(first.shape) < 0.5) & (rng.random((len(first), 1)) < crossover)
        children = exchange(first, second, mask)
        return np.where(rng.random(children.shape) < mutation / size, rng.random(children.shape), children)

    start, generations = run.rng.random((population, size)), max(1, evaluations // population)
    last = genetic(start, lambda keys: score_population(a, keys), breed, tournament, generations, run.budget, run.rng)
    return keys_outcome(instance, last.genomes[0], last.evaluations, last.best_at)
