"""`auto` for runways is the solver that it shares with landing."""

from paperlib.runway.problem import Instance
from paperlib.sequencing.auto import solver
from paperlib.solving.study import Outcome, Run


def solve(instance: Instance, run: Run) -> Outcome:
    return solver.solve(instance.traffic(), run)
