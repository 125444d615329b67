"""Times such as epoch seconds are moved toward zero before any method sees them, and back afterwards."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from paperlib.fields import LARGEST, plain
from paperlib.solving.result import Schedule
from paperlib.tolerance import FAR, difference

T = TypeVar("T")


@dataclass(frozen=True)
class Moments:
    """Where a study keeps points in time, as against durations."""

    fields: tuple[str, ...]  # of the instance; the first says when things happen
    column: str  # of a schedule
    cycle: int = 1  # a move by a multiple of this leaves the problem as it was
    summed: int | None = None  # the goal, by position, that adds up all the times
    others: Callable[[Any, float], dict[str, Any]] | None = None  # further fields, counted from an origin

    def origin(self, instance: Any) -> float:
        """Zero, unless most of the times are far from it."""
        times = np.sort(getattr(instance, self.fields[0]))
        middle = times[len(times) // 2]
        first = times[times >= middle - FAR][0]
        return float(math.floor(first / self.cycle) * self.cycle) if abs(middle) > FAR else 0.0

    def counted_from(self, origin: float, instance: T) -> T:
        moved = {name: difference(getattr(instance, name), origin) for name in self.fields}
        within = {name: np.where(np.isfinite(t), t.clip(-LARGEST, LARGEST), t) for name, t in moved.items()}
        within |= self.others(instance, origin) if self.others else {}
        return replace(instance, **within)  # type: ignore[type-var]

    def restored(self, origin: float, schedule: Schedule) -> Schedule:
        return [{**row, self.column: plain(row[self.column] + origin)} for row in schedule]

    def watching(self, total: float, watch: Callable[[int, Any], None]) -> Callable[[int, Any], None]:
        """A watcher that sees the caller's own times; `total` is what the move took off their sum."""
        if self.summed is None:
            return watch

        def relay(evaluations: int, points: Any) -> None:
            points = np.array(points, float)
            if points.size:
                points[..., self.summed] += total
            watch(evaluations, points)

        return relay
