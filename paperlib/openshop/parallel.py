"""What MOPGA and MOPSA share: runs at 21 weights that feed one archive of non-dominated points."""

from collections.abc import Callable, Sequence

import numpy as np

from paperlib.openshop.decoder import Arrays, arrays, schedule_rows, timed
from paperlib.openshop.problem import Instance
from paperlib.solving.budget import Budget
from paperlib.solving.study import Outcome, Run

WEIGHTS = np.linspace(0, 1, 21).tolist()
CAPACITY = 500


class Memory:
    """An archive in the form that compiled code fills; `tally` holds its size and the evaluations so far."""

    def __init__(self, a: Arrays) -> None:
        self.points, self.genomes = np.empty((CAPACITY, 2)), np.empty((CAPACITY, len(a.job)), np.int64)
        self.tally = np.zeros(2, np.int64)


def run_weights(
    instance: Instance,
    run: Run,
    weights: Sequence[float],
    search: Callable[[Arrays, float, Memory, Budget], None],
) -> Outcome:
    """Under a time limit, each weight gets an equal share of what is left."""
    a, budget = arrays(instance), run.budget
    memory = Memory(a)
    for done, weight in enumerate(weights):
        search(a, weight, memory, Budget(budget.remaining / (len(weights) - done), budget.iterations, budget))
    schedules = [schedule_rows(instance, timed(a, np.argsort(g))[0]) for g in memory.genomes[: memory.tally[0]]]
    return Outcome(schedules, evaluations=int(memory.tally[1]))
