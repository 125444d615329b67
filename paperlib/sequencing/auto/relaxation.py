"""A Lagrangian lower bound: prices on the rules that tie the runways' shortest paths together.

Three kinds of rule are priced: each aircraft moves once, dependent runways take turns, and the stands suffice. Any
prices give a valid bound. They rise where the paths break a rule, by subgradient steps with momentum.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from paperlib.fields import Array
from paperlib.sequencing.auto.paths import WAYS, Grid, Tolls, shortest_path
from paperlib.sequencing.compiled_traffic import Arrays, runway_types
from paperlib.tolerance import EPS

MOST_GROUPS = 16
MOST_WAYS = 2_000_000  # ticks × groups × types of runway
MOMENTUM = 0.8
NEAR = 10  # the rewards in a queue must rise together, so each also follows this many neighbours on either side
SPREAD = 3 * np.hanning(2 * NEAR + 1) / NEAR


class Outlook(NamedTuple):
    """What bounds the cost of the aircraft that a partial schedule leaves."""

    grid: Grid
    tolls: Tolls
    ways: Array  # [type of runway, tick, group]


class Prices(NamedTuple):
    reward: Array  # for each aircraft
    crowding: Array  # for the stretch that ends at each tick
    stands: Array  # for each tick


class Relaxation:
    def __init__(self, a: Arrays, whole: bool, times: Array, fineness: float) -> None:
        """The grid spans the `times` of some schedule, with up to `fineness` ticks to a usual separation."""
        self.a = a
        _, self.examples, self.copies = np.unique(runway_types(a), return_index=True, return_counts=True)
        self.grid, self.priced = _grid(a, whole, times, fineness, len(self.examples))
        grid = self.grid
        end = grid.start + grid.ticks * grid.step
        # An aircraft that could move off the grid must not earn there.
        before = np.where(a.earliest < grid.start, (a.target - grid.start) * a.early_cost, np.inf)
        after = np.where(a.latest >= end - EPS, (end - a.target) * a.late_cost, np.inf)
        self.most_reward = np.where(self.priced, np.minimum(before, after), 0.0)
        self.prices_stands = bool(a.stand_use.any() and self.priced.all())
        self.usual_gap = max(1.0, usual_separation(a) / grid.step)
        self.one_place = (
            np.maximum(a.early_cost, a.late_cost).mean() * self.usual_gap * grid.step
        )  # what it costs to go one place later
        self.best = Prices(np.zeros(len(a.kind)), np.zeros(grid.ticks), np.zeros(grid.ticks))
        self.bound = -math.inf
        self.magnitude = 0.0  # of the largest sums in any bound so far
        self._ways = np.zeros((len(self.examples), grid.ticks + 1, len(grid.gap)), WAYS)
        self._path = np.empty((grid.ticks + 1, 2), np.int64)

    def ascend(self, steps: int, first: float, last: float) -> Iterator[int]:
        """Take steps whose size falls from `first` to `last` times what an aircraft costs. Yields the work of each."""
        prices, drift = self.best, [np.zeros_like(part) for part in self.best]
        units = 1.0, 0.5 / max(1, self.grid.exclusion), 0.02 / self.usual_gap
        used = True, self.grid.exclusion > 0, self.prices_stands
        least = np.where(self.prices_stands & (self.a.stand_use < 0), -np.inf, 0), 0, 0  # freeing a stand also earns
        for share in np.geomspace(first, last, steps):
            bound, excess, work = self._evaluate(prices, self._tolls(prices))
            if bound > self.bound:
                self.bound, self.best = bound, prices
            moved, size = list(prices), share * (0.3 * self.one_place + 1.5 * self.bound / len(self.a.kind))
            excess[0] += np.convolve(excess[0], SPREAD)[NEAR:-NEAR]
            for k in np.flatnonzero(used):
                drift[k] = MOMENTUM * drift[k] + (1 - MOMENTUM) * excess[k]
                moved[k] = np.maximum(prices[k] + size * units[k] * drift[k], least[k])
            prices = Prices(np.minimum(moved[0], self.most_reward), *moved[1:])
            yield work

    def unpriced(self) -> Outlook:
        nothing = Prices(*map(np.zeros_like, self.best))
        return Outlook(self.grid, self._tolls(nothing), np.zeros(self._ways.shape, WAYS))

    def outlook(self) -> Outlook:
        """For the best prices."""
        tolls = self._tolls(self.best)
        self.bound = max(self.bound, self._evaluate(self.best, tolls)[0])
        return Outlook(self.grid, tolls, self._ways.copy())

    def _tolls(self, prices: Prices) -> Tolls:
        crowding, stands = np.zeros((2, self.grid.ticks + 1))
        if self.grid.exclusion:
            np.cumsum(prices.crowding[::-1], out=crowding[-2::-1])
        if self.prices_stands:
            np.cumsum(prices.stands[::-1], out=stands[-2::-1])
        return Tolls(prices.reward, crowding, stands)

    def _evaluate(self, prices: Prices, tolls: Tolls) -> tuple[float, list[Array], int]:
        """The bound, by how much the paths break each priced rule, and the work done."""
        a, grid = self.a, self.grid
        first, last = self._earning(tolls)
        waiting = np.argsort(-last)
        bound = prices.reward.sum() - tolls.crowding[0] - a.free_stands * tolls.stands[0]
        largest = np.abs(prices.reward).sum() + tolls.crowding[0] + len(a.kind) * tolls.stands[0]
        self.magnitude, movements = max(self.magnitude, float(largest)), []
        for runway, copies, ways in zip(self.examples, self.copies, self._ways, strict=True):
            able = waiting[(a.allowed[:, runway] & self.priced)[waiting]]
            value, length = shortest_path(a, grid, tolls, runway, able, first, last, ways, self._path)
            bound += copies * value
            movements += [self._path[:length].copy()] * copies
        aircraft, ticks = np.concatenate(movements).T
        excess = [1.0 - np.bincount(aircraft, minlength=len(a.kind)), np.empty(0), np.empty(0)]
        if grid.exclusion:
            so_far = np.bincount(ticks[grid.exclusive[a.kind[aircraft]]], minlength=grid.ticks).cumsum()
            excess[1] = so_far - 1.0
            excess[1][grid.exclusion :] -= so_far[: -grid.exclusion]
        if self.prices_stands:
            excess[2] = np.bincount(ticks, a.stand_use[aircraft], grid.ticks).cumsum() - a.free_stands
        work = 20_000 + int((last - first).clip(0).sum() + 2 * grid.ticks) * len(grid.gap) * len(self.examples)
        return float(bound), excess, work

    def _earning(self, tolls: Tolls) -> tuple[Array, Array]:
        """The first and last tick at which each aircraft may earn more than it costs."""
        a, grid = self.a, self.grid

        def ticks(times: Array) -> Array:
            return ((times - grid.start) / grid.step + EPS).clip(0, grid.ticks - 1).astype(np.int64)

        gain = tolls.reward + (a.stand_use < 0) * tolls.stands[ticks(a.earliest)]
        with np.errstate(divide="ignore", invalid="ignore"):
            early, late = gain / a.early_cost, gain / a.late_cost
        return ticks(np.fmax(a.earliest, a.target - early)), ticks(np.fmin(a.latest, a.target + late))


def usual_separation(a: Arrays) -> float:
    some = a.same[:200, :200]
    return float(np.median(some[some > 0])) if some.any() else 1.0


def _grid(a: Arrays, whole: bool, times: Array, fineness: float, types: int) -> tuple[Grid, Array]:
    """The grid, and the aircraft that paths can hold: time must pass between any two of them."""
    alone = np.bincount(a.kind) == 1
    group = _groups(a.same)
    same = np.where(np.diag(alone), np.inf, a.same)
    usual = usual_separation(a)
    margin = 4 * usual + np.abs(times - a.target).max() / 2
    start = max(a.earliest.min(), np.floor(min(a.target.min(), times.min()) - margin))
    start = a.earliest.min() if a.stand_use.any() else start
    span = min(a.latest.max(), max(a.target.max(), times.max()) + margin) - start
    step = max(usual / fineness, span * (group.max() + 1) * types / MOST_WAYS)
    step = float(math.ceil(step) if whole else step)
    ticks = int(span / step + EPS) + 1

    kept = _mutually(same >= step)
    gap = np.full((group.max() + 1,) * 2, np.inf)
    for g, h in np.ndindex(gap.shape):
        gap[g, h] = same[np.ix_(kept & (group == g), kept & (group == h))].min(initial=np.inf)
    apart = np.minimum(same, np.where(np.diag(alone), np.inf, a.cross))
    exclusive = _mutually(apart >= step) & kept
    exclusion = min(apart[np.ix_(exclusive, exclusive)].min(initial=np.inf) / step, ticks) * exclusive.any()
    gap = np.minimum(gap / step, ticks).astype(np.int64)
    return Grid(float(start), step, step - whole, ticks, group, gap, exclusive, int(exclusion)), kept[a.kind]


def _groups(same: Array) -> Array:
    """Kinds go together if they need about as much room ahead, and about as much behind."""
    if len(same) <= MOST_GROUPS:
        return np.arange(len(same))
    behind, ahead = (np.argsort(np.argsort(same.sum(axis=axis))) * 3 // len(same) for axis in (1, 0))
    return np.unique(3 * behind + ahead, return_inverse=True)[1]


def _mutually(holds: Array) -> Array:
    """A large set of kinds, of which every pair `holds` in both orders."""
    fails, kept = ~(holds & holds.T), holds.diagonal().copy()
    counts = fails[:, kept].sum(axis=1)
    while (counts * kept).any():
        kept[worst := np.argmax(counts * kept)] = False
        counts -= fails[:, worst]
    return kept
