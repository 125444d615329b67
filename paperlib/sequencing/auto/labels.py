"""The labels of the dynamic programme, and which of them make others needless.

A label is a partial schedule, reduced to what its future depends on: the set of aircraft done, and for each runway
and kind the first time at which such an aircraft could follow. That needs no triangle inequality. A label is needless
if another has done the same aircraft for no more, and releases no runway later.
"""

from typing import NamedTuple

import numpy as np

from paperlib.fields import Array
from paperlib.sequencing.auto.structure import Order
from paperlib.sequencing.compiled_traffic import Arrays
from paperlib.solving.compiled import inlined, kernel

LABEL = np.dtype(
    [
        ("cost", "f8"),
        ("estimate", "f8"),  # no schedule that extends the label costs less
        ("unearned", "f8"),  # the rewards of the aircraft that are left
        ("time", "f8"),  # of the last movement,
        ("aircraft", "i4"),  # its aircraft,
        ("runway", "i4"),  # and its runway
        ("parent", "i4"),  # the label that this one extends, in the layer before
        ("first_left", "i4"),  # all aircraft before this one are done
        ("free_stands", "i4"),
        ("signature", "u4"),  # a hash of the set done, which brings equal sets together in a sort
    ],
    align=True,
)


class Layer(NamedTuple):
    """Labels with equally many aircraft done. Runways of one type are sorted, so that mirror images are equal."""

    labels: Array
    done: Array  # [label, word]: a bit for each aircraft
    release: Array  # [label, row, kind]; infinite once no aircraft of the kind is left
    runway: Array  # [label, row]: the runway that the row stands for


def empty_layer(a: Arrays, size: int) -> Layer:
    done = np.zeros((size, len(a.kind) // 64 + 1), np.int64)
    return Layer(
        np.zeros(size, LABEL), done, np.zeros((size, a.runways, len(a.same))), np.zeros((size, a.runways), np.int8)
    )


@inlined
def is_done(layer: Layer, label: int, i: int) -> bool:
    return bool((layer.done[label, i >> 6] >> (i & 63)) & 1)


@inlined
def same_set(layer: Layer, one: int, other: int) -> bool:
    same = layer.labels[one].signature == layer.labels[other].signature
    for word in range(layer.done.shape[1] if same else 0):
        same &= layer.done[one, word] == layer.done[other, word]
    return bool(same)


@inlined
def sort_rows(a: Arrays, order: Order, layer: Layer, label: int) -> None:
    release, runway = layer.release, layer.runway
    for row in range(a.runways):
        for later in range(row + 1, a.runways):
            if order.runway_type[row] == order.runway_type[later] and _row_sum(layer, label, row) > _row_sum(
                layer, label, later
            ):
                runway[label, row], runway[label, later] = runway[label, later], runway[label, row]
                for k in range(release.shape[2]):
                    release[label, row, k], release[label, later, k] = release[label, later, k], release[label, row, k]


@inlined
def _no_later(layer: Layer, one: int, other: int) -> bool:
    for row in range(layer.release.shape[1]):
        for k in range(layer.release.shape[2]):
            if layer.release[one, row, k] > layer.release[other, row, k]:
                return False
    return bool(layer.labels[one].cost <= layer.labels[other].cost)


@inlined
def _row_sum(layer: Layer, label: int, row: int) -> float:
    total = 0.0
    for k in range(layer.release.shape[2]):
        total += layer.release[label, row, k] if layer.release[label, row, k] < np.inf else 0.0
    return total


@kernel
def undominated(layer: Layer, ranked: Array, look_back: int) -> Array:
    """Those of the labels, `ranked` by set and cost, that none of the last `look_back` kept makes needless.

    The sums of three of the rows rule out most pairs at a glance.
    """
    kept, count, set_from, rows = np.empty(len(ranked), np.int64), 0, 0, layer.release.shape[1]
    firsts, middles, lasts = np.empty(len(ranked)), np.empty(len(ranked)), np.empty(len(ranked))
    for label in ranked:
        if count and not same_set(layer, kept[count - 1], label):
            set_from = count
        first, middle = _row_sum(layer, label, 0), _row_sum(layer, label, rows // 2)
        last, needed = _row_sum(layer, label, rows - 1), True
        for k in range(count - 1, max(set_from, count - look_back) - 1, -1):
            if (firsts[k] <= first) & (middles[k] <= middle) & (lasts[k] <= last) and _no_later(layer, kept[k], label):
                needed = False
                break
        if needed:
            while count > set_from and _no_later(layer, label, kept[count - 1]):  # those of equal cost
                count -= 1
            kept[count], firsts[count], middles[count], lasts[count] = label, first, middle, last
            count += 1
    return kept[:count]
