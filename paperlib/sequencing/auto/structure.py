"""What the data let the solver assume. Each property is detected, and the solver is right without it."""

from typing import NamedTuple

import numpy as np

from paperlib.fields import Array
from paperlib.sequencing.compiled_traffic import Arrays, runway_types
from paperlib.tolerance import EPS

LOOK_BACK = 64  # aircraft further apart in target order are not compared
MOST_TESTED = 1500  # for more kinds or aircraft than about this, a test that takes long is failed untried


class Order(NamedTuple):
    """What the labelling may assume of a sequence, for aircraft that are sorted by target."""

    leaders: Array  # those that aircraft j waits for are leaders[leaders_from[j] : leaders_from[j + 1]]
    leaders_from: Array
    by_place: Array  # the aircraft at each place of the target order
    opens_from: Array  # [i]: the least `earliest` of the aircraft from i on
    last_of_kind: Array
    wake: Array  # [kind]: the longest separation behind it
    runway_type: Array


def order_of(a: Arrays) -> Order:
    pairs = np.vstack([a.precedence, twin_order(a)])
    pairs = pairs[np.lexsort((-pairs[:, 0], pairs[:, 1]))]
    return Order(
        leaders=pairs[:, 0].copy(),
        leaders_from=np.searchsorted(pairs[:, 1], np.arange(len(a.kind) + 1)),
        by_place=np.argsort(a.place),
        opens_from=np.minimum.accumulate(a.earliest[::-1])[::-1].copy(),
        last_of_kind=len(a.kind) - 1 - np.unique(a.kind[::-1], return_index=True)[1],
        wake=np.maximum(a.same, a.cross).max(axis=1),
        runway_type=runway_types(a),
    )


def twin_order(a: Arrays) -> Array:
    """Pairs i < j such that some best schedule has i first, for all the pairs at once.

    If j went first the two could swap: they are alike under every rule, i's window is no later, and wherever both
    may be, a later time adds at least as much to i's cost as to j's.
    """
    size = len(a.kind)
    j = np.repeat(np.arange(size), LOOK_BACK)
    i = j - np.tile(np.arange(1, LOOK_BACK + 1), size)
    i, j = i[i >= 0], j[i >= 0]
    bound = np.isin(np.arange(size), a.precedence)
    alike = (a.kind[i] == a.kind[j]) & (a.stand_use[i] == a.stand_use[j]) & ~bound[i] & ~bound[j]
    i, j = i[alike], j[alike]
    leads = (a.allowed[i] == a.allowed[j]).all(axis=1) & (a.earliest[i] <= a.earliest[j]) & (a.latest[i] <= a.latest[j])
    leads &= (a.early_cost[i] <= a.early_cost[j]) | (a.target[i] <= a.earliest[j])
    leads &= (a.late_cost[i] >= a.late_cost[j]) | (a.latest[i] <= a.target[j])
    leads &= (a.place[i] < a.place[j]) | (a.max_shift >= size - 1)
    return np.column_stack([i[leads], j[leads]])


def every_schedule_is_a_sequence(a: Arrays) -> bool:
    """Whether aircraft that move at one moment can always be put in an order that every rule accepts.

    A checker takes each pair and each rule alone. So where A may move with B only as its leader, B with C, and C
    with A, a valid schedule is no sequence, and a search over sequences proves nothing.
    """
    size, cross = len(a.kind), a.cross if a.runways > 1 else a.same
    one_way = ((a.same == 0) & (a.same.T > 0)) | ((cross == 0) & (cross.T > 0))
    stands, shifts = a.stand_use.any(), a.max_shift < size - 1
    if not one_way.any() and not len(a.precedence) and not (stands and shifts):
        return True
    if size > MOST_TESTED:
        return False
    from scipy.sparse.csgraph import connected_components

    kinds = np.ix_(a.kind, a.kind)
    first = one_way[kinds] | (stands & (a.stand_use[:, None] < a.stand_use)) | (shifts & (a.place[:, None] < a.place))
    first[tuple(a.precedence.T)] = True
    touch = np.minimum(a.same, cross) == 0
    first &= (
        (touch | touch.T)[kinds] & (a.earliest[:, None] <= a.latest + EPS) & (a.earliest <= a.latest[:, None] + EPS)
    )
    return bool(connected_components(first, connection="strong")[0] == size)


def neighbours_suffice(a: Arrays) -> bool:
    """The triangle inequality: separating the neighbours on a runway separates all its pairs."""
    same, counts = a.same, np.bincount(a.kind)
    exists = ~np.diag(counts == 1)
    if same.max() <= 2 * same.min(where=exists, initial=np.inf):
        return True
    if len(same) > MOST_TESTED / 4:
        return False
    for middle in range(len(same)):
        through = np.where(exists[:, middle, None] & exists[middle], same[:, middle, None] + same[middle], np.inf)
        if (same > through + EPS).any():
            return False
    return True
