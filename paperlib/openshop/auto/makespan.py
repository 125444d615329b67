"""The restarts of the search in `disjunctions.py`, as a worker of `auto`."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from paperlib.fields import Array
from paperlib.openshop.auto.disjunctions import CUT_OFF, FOUND, SEARCHING, restart, search, tree_of
from paperlib.openshop.decoder import Arrays
from paperlib.solving.portfolio import Worker

MOST_OPERATIONS, MOST_RIVALS = 150, 62
WORK = 250_000  # nodes × operations in one step: about 20 ms
FIRST_CUTOFF = 256  # failures
DETOUR = 0.04  # how much longer than the best a schedule may be that a fresh start aims for


def suits(a: Arrays) -> bool:
    rivals = np.bincount(a.job).max() + np.bincount(a.machine).max() - 2
    return bool(len(a.length) <= MOST_OPERATIONS and rivals <= MOST_RIVALS and (a.length % 1 == 0).all())


def shorten(
    a: Arrays,
    best: Callable[[], Array],
    offer: Callable[[Array], object],
    prove: Callable[[float], None],
    patience: float,
    rng: Generator,
) -> Worker:
    """Look for starts that end sooner than the `best` ones, until there are none.

    When a search has been cut off at `patience` failures, the next starts afresh from a random guide.
    """
    tree, cutoff = tree_of(a.job, a.machine, a.length), float(FIRST_CUTOFF)
    held = aim = np.inf
    while True:
        starts = best()
        if (makespan := (starts + a.length).max()) < held:
            tree.guide[:], held, aim = starts, makespan, makespan
        state = SEARCHING if restart(tree, int(aim) - 1, int(cutoff)) else None
        while state == SEARCHING and (best() + a.length).max() == held:
            state = search(tree, WORK // len(a.length))
            if state == SEARCHING or rng.random() < cutoff / 2000:
                yield
        if state == FOUND:
            tree.guide[:] = tree.earliest[tree.cursor[0]["depth"]]
            aim, cutoff = (tree.guide + a.length).max(), FIRST_CUTOFF
            offer(tree.guide.copy())
        elif state == CUT_OFF:
            cutoff *= 1.2
            if cutoff > patience:
                tree.guide[:], aim, cutoff = rng.random(len(a.length)), np.ceil(held * (1 + DETOUR)), FIRST_CUTOFF
        elif state != SEARCHING:
            prove(float(aim))
            return
        tree.failures[:] = 1 + (tree.failures - 1) * 0.9 + 0.01 * rng.random(tree.failures.shape)
