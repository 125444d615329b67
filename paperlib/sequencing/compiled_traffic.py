"""Traffic as compiled code sees it, with the separations by kind of aircraft."""

from typing import NamedTuple

import numpy as np

from paperlib.fields import Array
from paperlib.sequencing.traffic import Traffic
from paperlib.solving.compiled import inlined, kernel
from paperlib.tolerance import EPS


class Arrays(NamedTuple):
    """The fields of `Traffic`. Two aircraft are of one kind if swapping them changes no separation."""

    earliest: Array
    target: Array
    latest: Array
    early_cost: Array
    late_cost: Array
    kind: Array
    same: Array  # [leader's kind, follower's kind] on one runway
    cross: Array  # and on two
    reach: float  # the longest separation: aircraft further apart cannot affect each other
    runways: int
    allowed: Array
    closed_runway: Array
    closes: Array
    reopens: Array
    precedence: Array
    place: Array
    max_shift: int
    stand_use: Array
    free_stands: int


def arrays(traffic: Traffic) -> Arrays:
    """Every array is a fresh copy, so that all cases have one type and the kernels compile once."""
    matrices = [np.array(gaps, float) for gaps in (traffic.separation, traffic.cross_separation)]
    kind = _kinds(*matrices)
    first = np.unique(kind, return_index=True)[1]
    last = len(kind) - 1 - np.unique(kind[::-1], return_index=True)[1]
    same, cross = (np.ascontiguousarray(gaps[np.ix_(first, last)]) for gaps in matrices)
    derived = {"kind": kind, "same": same, "cross": cross, "reach": float(max(same.max(), cross.max()))}
    given = {name: getattr(traffic, name) for name in Arrays._fields if name not in derived}
    copies = {name: np.array(v, order="C") if isinstance(v, np.ndarray) else int(v) for name, v in given.items()}
    return Arrays(**copies, **derived)  # type: ignore[arg-type]


@kernel
def _kinds(same: Array, cross: Array) -> Array:
    kind, examples, count = np.empty(len(same), np.int64), np.empty(len(same), np.int64), 0
    for i in range(len(same)):
        k = 0
        while k < count and not (_twins(same, i, examples[k]) and _twins(cross, i, examples[k])):
            k += 1
        if k == count:
            examples[k], count = i, count + 1
        kind[i] = k
    return kind


@inlined
def _twins(gaps: Array, i: int, j: int) -> bool:
    for other in range(len(gaps)):
        if other != i and other != j and (gaps[i, other] != gaps[j, other] or gaps[other, i] != gaps[other, j]):
            return False
    return bool(gaps[i, j] == gaps[j, i])


def runway_types(a: Arrays) -> Array:
    """A number for each runway, which is the same for those that take the same aircraft at the same times."""
    types: dict[bytes, int] = {}
    closed = [np.r_[a.closes[a.closed_runway == r], a.reopens[a.closed_runway == r]] for r in range(a.runways)]
    return np.array(
        [types.setdefault(a.allowed[:, r].tobytes() + c.tobytes(), len(types)) for r, c in enumerate(closed)]
    )


@inlined
def cost_at(a: Arrays, i: int, time: float) -> float:
    return max((a.target[i] - time) * a.early_cost[i], (time - a.target[i]) * a.late_cost[i])


@inlined
def lag(a: Arrays, leader: int, follower: int, one_runway: bool) -> float:
    return a.same[a.kind[leader], a.kind[follower]] if one_runway else a.cross[a.kind[leader], a.kind[follower]]


@inlined
def next_open(a: Arrays, runway: int, time: float) -> float:
    """The first moment from `time` at which the runway can be used."""
    for c in range(len(a.closes)):
        if a.closed_runway[c] == runway and a.closes[c] + EPS < time < a.reopens[c]:
            time = a.reopens[c]
    return time
