"""One pass of the dynamic programme, with at most `width` labels in a layer.

A narrow pass is a beam search. Every pass also gives a bound, the least estimate that it left out, and one that
left out nothing below its best schedule is a proof.
"""

import math
from collections.abc import Iterator

import numpy as np

from paperlib.fields import Array
from paperlib.sequencing.auto.extension import TALLY, Beam, extend
from paperlib.sequencing.auto.labels import Layer, empty_layer, undominated
from paperlib.sequencing.auto.relaxation import Outlook
from paperlib.sequencing.auto.structure import Order
from paperlib.sequencing.compiled_traffic import Arrays
from paperlib.sequencing.traffic import Plan

STEP = np.dtype([("time", "f8"), ("parent", "i4"), ("aircraft", "i2"), ("runway", "i1")])
WORK = 3_000_000  # in one call of a kernel
LAYER_BYTES, HISTORY_BYTES = 40e6, 250e6
LOOK_BACK = 1000  # labels of one set that a new one is compared with


class Sweep:
    def __init__(self, a: Arrays, order: Order, outlook: Outlook, beam: Beam, width: int) -> None:
        self.a, self.order, self.outlook, self.beam, self.width = a, order, outlook, beam, width
        self.tallies = np.zeros(1, TALLY)
        self.tally = self.tallies[0]
        self.tally["ceiling"], self.tally["lost"] = math.inf, math.inf
        self.most_children = 4 * max(width, widest(a))
        self.children = empty_layer(a, min(3 * width + 64, 4096, self.most_children))
        self.plan: Plan | None = None
        self.bound = 0.0  # on the schedules within the ceiling; it holds at every stage

    @property
    def lost(self) -> float:
        return float(self.tally["lost"])

    def lower_ceiling(self, ceiling: float) -> None:
        """From now on, look only for schedules that cost at most this."""
        for limit in ("ceiling", "cutoff"):
            self.tally[limit] = min(self.tally[limit], ceiling)

    def run(self) -> Iterator[int]:
        """Yields the work of each step."""
        layer, history, room = self._root(), [], HISTORY_BYTES / STEP.itemsize
        for place in range(len(self.a.kind)):
            width = int(min(self.width, max(1, room / min(20, len(self.a.kind) - place))))
            self.tally["parent"], self.tally["children"], self.tally["cutoff"] = 0, 0, self.tally["ceiling"]
            self.tally["last_try"] = -1
            while self.tally["parent"] < len(layer.labels):
                self.tally["work"] = 0
                if not extend(
                    self.a, self.order, self.outlook, self.beam, layer, self.children, self.tallies, place, WORK
                ):
                    self._make_room(width)
                yield int(self.tally["work"]) + 20_000
            layer = self._best_children(width)
            self.bound = min(self.tally["lost"], layer.labels["estimate"].min(initial=math.inf))
            if not len(layer.labels):
                return
            history.append(layer.labels[list(STEP.names or ())].astype(STEP))
            room -= len(layer.labels)
        self.plan = _traced(history, int(layer.labels["cost"].argmin()))

    def _root(self) -> Layer:
        a, root = self.a, empty_layer(self.a, 1)
        root.labels["unearned"], root.labels["free_stands"] = self.outlook.tolls.reward.sum(), a.free_stands
        root.labels["estimate"] = -math.inf
        opens = np.full(len(a.same), math.inf)
        np.minimum.at(opens, a.kind, a.earliest)
        root.release[:], root.runway[:] = opens, np.arange(a.runways)
        return root

    def _best_children(self, width: int) -> Layer:
        """Sorted by set and cost."""
        labels = self.children.labels[: self.tally["children"]]
        cost_bits = np.abs(labels["cost"]).astype(np.float32).view(np.uint32)  # these sort as the costs do
        kept = undominated(
            self.children, np.argsort(labels["signature"].astype(np.uint64) << 32 | cost_bits), LOOK_BACK
        )
        if len(kept) > width:
            estimates = labels["estimate"][kept]
            ranks = np.argpartition(estimates, width)
            self.tally["cutoff"] = estimates[ranks[width]]
            self.tally["lost"] = min(self.tally["lost"], self.tally["cutoff"])
            kept = kept[np.sort(ranks[:width])]
        return Layer(*(field.take(kept, axis=0) for field in self.children))

    def _make_room(self, width: int) -> None:
        kept, size = self._best_children(width), len(self.children.labels)
        if size >= self.most_children:
            self.tally["last_try"] = self.tally["parent"]
        elif len(kept.labels) > size / 3 or len(kept.labels) == self.tally["children"]:
            self.children = empty_layer(self.a, min(2 * size, self.most_children))
        for field, values in zip(self.children, kept, strict=True):
            field[: len(values)] = values
        self.tally["children"] = len(kept.labels)


def widest(a: Arrays) -> int:
    """The most labels in a layer that memory allows."""
    return max(1, int(LAYER_BYTES / sum(field.nbytes for field in empty_layer(a, 1))))


def _traced(history: list[Array], label: int) -> Plan:
    times, runways = np.empty(len(history)), np.empty(len(history), np.int64)
    for steps in reversed(history):
        time, label, aircraft, runway = steps[label].item()
        times[aircraft], runways[aircraft] = time, runway
    return times, runways
