"""How `auto` runs: workers side by side that share the best schedule, a bound, or a front."""

import math
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any, Generic, TypeVar

import numpy as np

from paperlib.analysis.pareto import nondominated, thin
from paperlib.fields import Array
from paperlib.solving.budget import STEPS_PER_SECOND, Budget, OutOfTime
from paperlib.solving.result import Schedule
from paperlib.solving.study import Outcome
from paperlib.tolerance import DIGITS, EPS, SOLVER_GAP, closes, refutes

T = TypeVar("T")
Worker = Iterator[Any]  # a generator that yields after each short step


def race(budget: Budget, *workers: Worker) -> None:
    """Run each worker on its own thread. With a budget in iterations they take turns, so that runs repeat."""
    if budget.iterations is not None:
        for _ in budget.rounds(budget.iterations):
            for worker in workers:
                with suppress(OutOfTime):
                    next(worker, None)
        return

    def drive(worker: Worker) -> None:
        try:
            for _ in worker:
                if budget.over:
                    break
        except OutOfTime:
            pass
        except BaseException:
            budget.stop()
            raise

    with ThreadPoolExecutor(len(workers)) as pool:
        running = [pool.submit(drive, worker) for worker in workers]
        while wait(running, timeout=0.05).not_done:  # wakes up, so that Ctrl-C is seen
            pass
    for future in running:
        future.result()


def attempt(worker: Worker) -> Worker:
    """A worker that may run out of its slice of time without ending those chained after it."""
    with suppress(OutOfTime):
        yield from worker


def pause(steps: int) -> Worker:
    """Let the other workers take some steps first."""
    for _ in range(steps):
        threading.Event().wait(0.005)
        yield


def cooling(budget: Budget, seconds: float) -> Iterator[float]:
    """One cycle of annealing: for each step, how far along it is, from 0 to 1."""
    if budget.repeatable:
        steps = max(2, round(seconds * STEPS_PER_SECOND))
        yield from (step / (steps - 1) for step in range(steps))
        return
    cycle = Budget(max(1e-3, min(seconds, budget.remaining - 0.05)))
    yield 0.0
    while not cycle.over:
        yield cycle.elapsed / cycle.seconds
    yield 1.0


class Incumbent(Generic[T]):
    """The best valid plan and the best lower bound. The budget ends when they meet.

    The first `bound` is the caller's own. Later ones come from solvers, and are all forgotten if a plan beats one.
    `unit` is the least cost that matters. `report` hears of the value and the bound whenever either changes.
    """

    def __init__(
        self,
        budget: Budget,
        bound: float = 0.0,
        unit: float = 1.0,
        report: Callable[[float, float], None] | None = None,
    ) -> None:
        self.budget, self.bound, self.unit, self.report = budget, bound, unit, report
        self._reported = math.inf, bound
        self.value = math.inf
        self.plan: T | None = None
        self.lock = threading.RLock()
        self._floor = bound

    @property
    def proven(self) -> bool:
        return closes(self.bound, self.value, self.unit) or self.bound == math.inf

    def offer(self, value: float, plan: T, ties: bool = False) -> bool:
        """With `ties`, an equally good plan replaces the best, which lets a search drift along a plateau."""
        with self.lock:
            if better := value < math.inf and value - self.value < (EPS if ties else -EPS) * self.unit:
                self.value, self.plan = value, plan
                self.prove(self.bound)
            return better

    def prove(self, bound: float) -> None:
        """Raise the bound; infinity means that no plan exists."""
        with self.lock:
            self.bound = self._floor if refutes(self.value, bound, self.unit) else max(self.bound, bound)
            if self.report and self._reported != (self.value, self.bound):
                self._reported = self.value, self.bound
                self.report(*self._reported)
            if self.proven:
                self.budget.stop()

    def outcome(self, schedule: Callable[[T], Schedule]) -> Outcome:
        schedules = [] if self.plan is None else [schedule(self.plan)]
        return Outcome(schedules, self.proven, self.bound, margin=SOLVER_GAP * self.unit)

    def narrowing(self, solve: Callable[[], bool]) -> None:
        """Solve a model that the best value narrows, and again while it is not sound and that value falls steeply.

        `solve` says whether its model was sound. Running out of time loses nothing that is held.
        """
        with suppress(OutOfTime):
            before = self.value
            while not solve() and not self.proven and self.value < before / 2:
                before = self.value


class Archive(Generic[T]):
    """Non-dominated plans, thinned to `capacity` when there are twice as many."""

    def __init__(self, objectives: int, capacity: int) -> None:
        self.capacity = capacity
        self.points: Array = np.empty((0, objectives))
        self.plans: list[T] = []
        self.lock = threading.RLock()

    def add(self, points: Array | Sequence[Sequence[float]], plans: Iterable[T]) -> None:
        with self.lock:
            self.points = np.vstack([self.points, np.round(np.reshape(points, (-1, self.points.shape[1])), DIGITS)])
            self.plans = [*self.plans, *plans]
            self._keep(nondominated(self.points))
            if len(self.plans) > 2 * self.capacity:
                self.trim()

    def trim(self) -> list[T]:
        with self.lock:
            self._keep(thin(self.points, self.capacity))
            return self.plans

    def best(self, weights: Array) -> T:
        with self.lock:
            return self.plans[int(np.argmin(self.points @ weights))]

    def spans(self) -> Array:
        """The range of each objective, as a scale for weights."""
        spans = np.ptp(self.points, axis=0)
        return np.where(spans > 0, spans, np.maximum(1, np.abs(self.points[0]) * 0.05))

    def _keep(self, rows: Array) -> None:
        self.points, self.plans = self.points[rows], [self.plans[row] for row in rows]
