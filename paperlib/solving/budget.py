"""When a search must stop: on the clock, on a count of iterations, on a proof, or on Ctrl-C."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

STEPS_PER_SECOND = 50  # an iteration of `auto` is sized to take about 20 ms
ITERATIONS_PER_SECOND = 200  # what a slice of time is worth to an exact solver in a repeatable run


class Clock:
    """Wall time that stands still while code is compiled, so that a first run searches as long as a second."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._depth = 0
        self._paused_at = self._lost = 0.0

    def now(self) -> float:
        with self._lock:
            return (self._paused_at if self._depth else time.monotonic()) - self._lost

    def pause(self) -> None:
        with self._lock:
            if not self._depth:
                self._paused_at = time.monotonic()
            self._depth += 1

    def resume(self) -> None:
        with self._lock:
            self._depth -= 1
            if not self._depth:
                self._lost += time.monotonic() - self._paused_at


CLOCK = Clock()


class OutOfTime(Exception):
    """The budget ended while a model was still being built, or a solver would not stop."""


class Budget:
    def __init__(
        self, seconds: float | None = None, iterations: int | None = None, parent: "Budget | None" = None
    ) -> None:
        self.seconds = math.inf if seconds is None else seconds
        self.iterations = iterations
        self.interrupted = False
        self._parent = parent
        self._start = CLOCK.now()
        self._stopped = False

    @property
    def elapsed(self) -> float:
        return CLOCK.now() - self._start

    @property
    def remaining(self) -> float:
        own = 0.0 if self._stopped else max(0.0, self.seconds - self.elapsed)
        return min(own, self._parent.remaining) if self._parent else own

    @property
    def over(self) -> bool:
        return self.remaining <= 0

    @property
    def repeatable(self) -> bool:
        return self.iterations is not None

    @property
    def length(self) -> float:
        """Seconds to plan with."""
        return self.iterations / STEPS_PER_SECOND if self.iterations is not None else min(self.seconds, 3600)

    def stop(self) -> None:
        self._stopped = True

    def part(self, seconds: float) -> "Budget":
        """A slice of this budget. In a repeatable run it is counted in solver work, not on the clock."""
        if self.repeatable:
            return Budget(iterations=math.ceil(seconds * ITERATIONS_PER_SECOND), parent=self)
        return Budget(seconds, parent=self)

    def share(self, fraction: float) -> "Budget":
        """A fraction of this budget, for one phase of a search."""
        if self.iterations is not None:
            return Budget(iterations=math.ceil(self.iterations * fraction), parent=self)
        return Budget(self.length * fraction, parent=self)

    def rounds(self, most: int) -> Iterator[int]:
        """Count up to `most` or until the budget ends, but at least once."""
        for count in range(most if self.iterations is None else min(most, self.iterations)):
            if count and self.over:
                return
            yield count

    @contextmanager
    def stopping_on_interrupt(self) -> Iterator[None]:
        """The first Ctrl-C ends the budget; a second one interrupts as usual."""
        if threading.current_thread() is not threading.main_thread():
            yield
            return

        def handle(*_: object) -> None:
            if self.interrupted:
                raise KeyboardInterrupt
            self.interrupted = True
            self.stop()

        previous = signal.signal(signal.SIGINT, handle)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)
