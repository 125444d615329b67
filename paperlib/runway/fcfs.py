"""First come, first served. It is no method of the paper, but the baseline that `solve` compares with."""

from paperlib.runway.checker import violations
from paperlib.runway.problem import Instance
from paperlib.sequencing.first_come import baseline
from paperlib.solving.study import Outcome, Run


def solve(instance: Instance, run: Run) -> Outcome:
    return baseline(instance.traffic(), lambda rows: violations(instance, rows))
