"""Seeded stand-in timetables. They are built aircraft by aircraft, so the fleet always suffices."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from paperlib.fleet.problem import Instance

__all__ = ["generate", "stand_in"]

OPEN, CLOSE, TURN = 5 * 60, 26 * 60, 30  # no flight from 02:00 to 05:00
Leg = tuple[int, int, int, int]  # origin, destination, departure, arrival


def generate(flights: int, types: int = 4, seed: int = 0) -> Instance:
    """A hub-and-spoke day with about seven flights per aircraft and one aircraft to spare."""
    if flights < 2:
        raise ValueError("a timetable needs at least two flights")
    rng = np.random.default_rng(seed)
    cities, lines = 3 + flights // 8, -(-flights // 7)
    places, hubs = rng.random((cities, 2)), 1 + flights // 120
    sizes = np.diff(np.linspace(0, flights, lines + 1).astype(int))
    legs = [leg for k, size in enumerate(sizes) for leg in _line(k % hubs, size, places, [], rng)]
    counts = np.bincount(np.arange(max(lines + 1, types)) % types)
    return _instance(legs, np.linspace(70, 220, types).round(), counts, rng)


def stand_in(large: bool = False, seed: int = 0) -> Instance:
    """A timetable with the paper's numbers of flights, cities, aircraft and types, and its overnight bases.

    The small one has 80 flights from one base. The large one adds 34 from a second base, and a seventh type.
    """
    rng = np.random.default_rng(seed)
    places, unvisited = np.vstack([[0.5, 0.5], rng.random((16, 2))]), list(range(1, 17))
    legs = [leg for _ in range(10) for leg in _line(0, 8, places, unvisited, rng)]
    seats, counts = [100, 120, 145, 175, 215, 260], [3, 2, 2, 2, 1, 1]
    if large:
        legs += [leg for size in (6, 6, 6, 6, 6, 4) for leg in _line(1, size, places, [], rng)]
        seats, counts = [*seats, 160], [*counts, 5]
    return _instance(legs, seats, counts, np.random.default_rng([seed, 1]))


def _line(base: int, size: int, places: np.ndarray, unvisited: list[int], rng: Generator) -> list[Leg]:
    """One aircraft's day: out and back from its base, with a triangle if its number of flights is odd."""
    pull = 1 / np.arange(1, len(places) + 1)
    pull[base] = 0
    route = [base]
    while left := size + 1 - len(route):
        stops = rng.choice(len(places), 2 if left == 3 else 1, replace=False, p=pull / pull.sum()).tolist()
        route += [unvisited.pop()] if unvisited and rng.random() < 0.6 else stops
        route.append(base)
    blocks = 5 * np.round(10 + 10 * np.linalg.norm(np.diff(places[route], axis=0), axis=1)).astype(int)
    time = OPEN + 5 * int(rng.integers(24))
    spare = max(0, CLOSE - time - blocks.sum() - TURN * size)
    pauses = 5 * (rng.dirichlet(np.full(size + 1, 0.6)) * spare * 0.8 // 5).astype(int)
    legs = []
    for k, block in enumerate(blocks.tolist()):
        legs.append((route[k], route[k + 1], time, time + block))
        time += block + TURN + int(pauses[k])
    return legs


def _instance(
    legs: list[Leg], seats: Sequence[float] | np.ndarray, counts: Sequence[int] | np.ndarray, rng: Generator
) -> Instance:
    """Demand fills about 70% of the average aircraft, and differs by market; larger types cost less per seat."""
    legs = sorted(legs, key=lambda leg: leg[2])
    origin, destination, departure, arrival = np.array(legs).T
    frequency = Counter(leg[:2] for leg in legs)
    minutes = {leg[:2]: leg[3] - leg[2] for leg in legs}
    size = np.average(seats, weights=counts)
    name = "C{:02}".format
    return Instance(
        ids=tuple(f"F{k + 1}" for k in range(len(legs))),
        origin=tuple(map(name, origin)),
        destination=tuple(map(name, destination)),
        departure=departure,
        arrival=arrival,
        fleets=tuple(f"T{round(s)}" for s in seats),
        count=np.array(counts),
        seats=np.array(seats),
        cost_per_hour=1200 + 22 * np.array(seats),
        turn_minutes=np.array(TURN),
        markets=tuple((name(o), name(d)) for o, d in frequency),
        demand=np.round([flights * size * rng.uniform(0.35, 1.05) for flights in frequency.values()]),
        fare=np.round([(30 + 0.6 * minutes[pair]) * rng.uniform(0.8, 1.2) for pair in frequency]),
    )
