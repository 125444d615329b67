"""How search loops are compiled, and the few moves that they all use."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.random import Generator

from paperlib.fields import Array
from paperlib.solving.budget import CLOCK
from paperlib.solving.kernel_cache import KernelCache
from paperlib.tolerance import EPS

F = TypeVar("F", bound=Callable[..., Any])


class _PauseClock(event.Listener):
    def on_start(self, _: event.Event) -> None:
        CLOCK.pause()

    def on_end(self, _: event.Event) -> None:
        CLOCK.resume()


event.register("numba:compiler_lock", _PauseClock())


def kernel(function: F) -> F:
    """Compile on first use, cache on disk, and release the GIL so that two threads can search at once."""
    return _compiled(function)


def inlined(function: F) -> F:
    """A kernel for inner loops, which allocates no array and returns none.

    It is copied into its callers and counts no references, so that passing it a named tuple of arrays is free.
    """
    return _compiled(function, forceinline=True, _nrt=False)


def _compiled(function: F, **options: Any) -> F:
    options |= {"nogil": True, "error_model": "numpy"}
    dispatcher = numba.njit(**options)(function)
    with suppress(RuntimeError):  # no writable folder for the cache
        dispatcher._cache = KernelCache(function, options)
    return cast(F, dispatcher)


@kernel
def below(rng: Generator, size: int) -> int:
    """A random index. Many times faster than `rng.integers` in compiled code."""
    return int(rng.random() * size)


@kernel
def near(rng: Generator, place: int, reach: int, low: int, high: int) -> int:
    """Another index in [low, high), at most `reach` from `place` and more often close to it."""
    step = 1 + int(rng.random() * rng.random() * reach)
    return min(high - 1, max(low, place + step if rng.random() < 0.5 else place - step))


@kernel
def tolerance(rng: Generator, temperature: float) -> float:
    """How much worse the next move may be: the Metropolis rule, drawn before the move is evaluated."""
    return -temperature * np.log(1.0 - rng.random())


@kernel
def copy(source: Array, target: Array) -> None:
    """`target[:] = source`, which is slow to compile and to run."""
    for i in range(len(source)):
        target[i] = source[i]


@kernel
def relocate(order: Array, source: int, target: int) -> None:
    item = order[source]
    step = 1 if target > source else -1
    for place in range(source, target, step):
        order[place] = order[place + step]
    order[target] = item


@kernel
def sort_by(order: Array, key: Array) -> None:
    """Stable insertion sort, in place; the orders here are always nearly sorted."""
    for place in range(1, len(order)):
        item = order[place]
        hole = place
        while hole > 0 and key[order[hole - 1]] > key[item] + EPS:
            order[hole] = order[hole - 1]
            hole -= 1
        order[hole] = item


@kernel
def remember(points: Array, genomes: Array, size: int, point: Array, genome: Array) -> int:
    """Add to the first `size` rows of an archive of non-dominated points, and give its new size."""
    for row in range(size - 1, -1, -1):
        better = worse = False
        for k in range(len(point)):
            better |= point[k] < points[row, k] - EPS
            worse |= point[k] > points[row, k] + EPS
        if not better:
            return size
        if not worse:
            size -= 1
            copy(points[size], points[row])
            copy(genomes[size], genomes[row])
    row = min(size, len(points) - 1)
    copy(point, points[row])
    copy(genome, genomes[row])
    return row + 1
