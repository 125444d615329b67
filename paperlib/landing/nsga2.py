"""The paper's NSGA-II."""

import numpy as np
from numpy.random import Generator

from paperlib.fields import Array
from paperlib.landing.balancing import LARGE, Decoder
from paperlib.landing.problem import Instance
from paperlib.solving.evolution import exchange, nsga2, segments
from paperlib.solving.study import Outcome, Run


def convex(first: Array, second: Array, shares: Array) -> Array:
    return np.vstack([first + shares * (second - first), second + shares * (first - second)])


def cross(first: Array, second: Array, rate: float, rng: Generator) -> Array:
    """Each mating draws one of: uniform on both rows, convex on the priorities, two-point on the runways."""
    count, size = len(first), first.shape[1] // 2
    kind = np.where(rng.random((count, 1)) < rate, rng.integers(3, size=(count, 1)), -1)
    swapped = (kind == 0) & (rng.random(first.shape) < 0.5)
    swapped[:, size:] |= (kind == 2) & segments(rng, count, size)[2]
    shares = np.hstack([(kind == 1) * rng.random((count, size)), np.zeros((count, size))])
    children = exchange(first, second, swapped)
    return convex(children[:count], children[count:], shares)


def invert(genomes: Array, rate: float, rng: Generator) -> Array:
    """Reverse one stretch of both rows."""
    size = genomes.shape[1] // 2
    low, high, inside = segments(rng, len(genomes), size)
    places = np.where(inside & (rng.random((len(genomes), 1)) < rate), low + high - np.arange(size), np.arange(size))
    return np.take_along_axis(genomes, np.hstack([places, places + size]), axis=1)


def solve(
    instance: Instance,
    run: Run,
    population: int | None = None,
    generations: int = 60,
    crossover: float = 0.7,
    mutation: float = 0.3,
    balancing: bool = True,
) -> Outcome:
    """The population defaults to the paper's tuned size: 150, or 400 for large instances."""
    decoder = Decoder(instance, balancing)

    def breed(first: Array, second: Array, rng: Generator) -> Array:
        children = invert(cross(first[:, :-1], second[:, :-1], crossover, rng), mutation, rng)
        return np.column_stack([children, np.zeros(len(children))])

    start = decoder.first_population(run.rng, population or (400 if decoder.size >= LARGE else 150))
    last = nsga2(start, decoder.scores, breed, generations, run.budget, run.rng)
    return decoder.outcome(last.genomes, last.evaluations)
