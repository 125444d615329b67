"""`auto` for landing is the solver that it shares with runway, and for a front a search that starts from there."""

from paperlib.landing.auto.front import solve_front
from paperlib.landing.problem import Instance
from paperlib.sequencing.auto import solver
from paperlib.sequencing.auto.searcher import Searcher
from paperlib.solving.portfolio import Incumbent
from paperlib.solving.study import Outcome, Run


def solve(instance: Instance, run: Run) -> Outcome:
    if not run.front:
        return solver.solve(instance.traffic(), run)
    frame = solver.SortedFrame(instance.traffic(), front=True)
    searcher = Searcher(frame.instance)
    for share in (0.25, 1):
        best = solver.cheapest(searcher, Incumbent(run.budget.share(share), report=frame.reporter(run)), run.rng)
        if best.plan is not None:
            return frame.restored(solve_front(searcher, best, run, frame))
        if best.proven:
            break
    return frame.restored(best.outcome(frame.rows))
