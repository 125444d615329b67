"""What every method shares: the limits on size, and a schedule's rows."""

from collections.abc import Sequence

from paperlib.fields import Array, plain
from paperlib.solving.result import Schedule

MOST_AIRCRAFT = 6000
MOST_RUNWAYS = 50


def runway_rows(ids: Sequence[str], times: Array, lanes: Array) -> Schedule:
    """Schedule rows from times and runways counted from 0."""
    rows = zip(ids, lanes.tolist(), times.tolist(), strict=True)
    return [{"id": name, "runway": lane + 1, "time": plain(time)} for name, lane, time in rows]
