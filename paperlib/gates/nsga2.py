"""The paper's NSGA-II: a gate per gene, and flights served in order of arrival."""

import numpy as np
from numpy.random import Generator

from paperlib.fields import Array
from paperlib.gates.decoder import arrays, evaluate, schedule_rows
from paperlib.gates.problem import Instance
from paperlib.solving.evolution import exchange, nsga2
from paperlib.solving.study import Outcome, Run


def solve(
    instance: Instance,
    run: Run,
    population: int = 50,
    generations: int = 70,
    crossover: float = 0.7,
    mutation: float = 0.5,
) -> Outcome:
    """A child that misses a window ranks below every valid one, by how far it misses."""
    a, size = arrays(instance), len(instance.ids)
    movable = np.flatnonzero(a.choices > 1)
    place = np.argsort(a.options, axis=1)  # where each gate stands among a flight's options

    def breed(first: Array, second: Array, rng: Generator) -> Array:
        tail = np.arange(size) >= rng.integers(1, max(2, size), (len(first), 1))
        children = exchange(first, second, tail & (rng.random((len(first), 1)) < crossover))
        if len(movable):
            rows = np.flatnonzero(rng.random(len(children)) < mutation)
            flights = rng.choice(movable, len(rows))
            other = place[flights, children[rows, flights]] + rng.integers(1, a.choices[flights])
            children[rows, flights] = a.options[flights, other % a.choices[flights]]
        return children

    start = a.options[np.arange(size), run.rng.integers(a.choices, size=(population, size))]
    last = nsga2(start, lambda genomes: evaluate(a, a.order, genomes)[0], breed, generations, run.budget, run.rng)
    scores, plans = evaluate(a, a.order, last.genomes)
    return Outcome([schedule_rows(instance, plan) for plan in plans[scores[:, 3] == 0]], evaluations=last.evaluations)
