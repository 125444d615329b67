"""Loops, patterns and the neighbour move, on which the paper builds its three heuristics.

A pattern gives each trip its successor; its cycles are the loops. A loop of k days takes k aircraft of one
type. Each spare aircraft is a loop of its own: an empty trip at the busiest airport.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from paperlib.fields import Array
from paperlib.fleet.network import Network
from paperlib.fleet.problem import DAY
from paperlib.fleet.rotations import connect
from paperlib.solving.compiled import below, kernel
from paperlib.solving.study import Outcome


class Arrays(NamedTuple):
    """The last type is the dummy: it has no aircraft, and each one missing costs `price`."""

    destination: Array
    departure: Array
    ready: Array
    cost: Array  # by trip and type; `price` where not allowed
    slack: Array  # by trip and type: the wait that the type needs beyond the pattern's turn time
    seats: Array
    aircraft: Array
    trip_of: Array
    market: Array
    demand: Array
    fare: Array
    price: float


def first_pattern(network: Network) -> tuple[Arrays, Array]:
    """The shortest loops at the longest turn time for which the aircraft suffice."""
    a, size = network.instance, len(network.trips)
    turns = sorted(set(a.turn_minutes.tolist()), reverse=True)
    turn = next((t for t in turns if network.least_aircraft(t) <= a.count.sum()), turns[-1])
    spare = int(np.clip(a.count.sum() - network.least_aircraft(turn), 0, size))
    base = np.bincount(network.origin).argmax()
    night = (network.departure[network.origin == base].min() - 0.5) % DAY
    following = connect(network, np.arange(size), turn)
    price = float(np.where(network.allowed, network.cost, 0).max(axis=1).sum() + network.demand @ network.fare + 1)
    cost, slack = np.zeros((2, size + spare, len(a.fleets) + 1))
    cost[:size, :-1], slack[:size, :-1] = np.where(network.allowed, network.cost, price), a.turn_minutes - turn
    arrays = Arrays(
        np.r_[network.destination, [base] * spare].astype(np.int64),
        np.r_[network.departure, [night] * spare],
        np.r_[network.ready(turn), [night + 0.25] * spare],
        cost,
        slack,
        np.append(a.seats, 0),
        np.append(a.count, 0),
        network.trip_of,
        network.market,
        network.demand,
        network.fare,
        price,
    )
    return arrays, np.array([following.get(trip, trip) for trip in range(size + spare)])


@kernel
def wait(a: Arrays, trip: int, following: int) -> float:
    return (a.departure[following] - a.ready[trip] + 1e-7) % DAY


@kernel
def evaluate(a: Arrays, pattern: Array, types: Array) -> float:
    """The cost, which is at least `price` if the assignment is not feasible."""
    days, seats, total = np.zeros(len(a.aircraft)), np.zeros(len(a.demand)), 0.0
    for trip, f in enumerate(types):
        ground = wait(a, trip, pattern[trip])
        days[f] += (a.ready[trip] - a.departure[trip] + ground) / DAY
        total += a.cost[trip, f] if ground >= a.slack[trip, f] else a.price
    for flight, trip in enumerate(a.trip_of):
        seats[a.market[flight]] += a.seats[types[trip]]
    for m in range(len(seats)):
        total += a.fare[m] * max(0.0, a.demand[m] - seats[m])
    for f in range(len(days)):
        total += a.price * max(0.0, np.round(days[f]) - a.aircraft[f])
    return total


@kernel
def loop_of(pattern: Array, trip: int) -> list[int]:
    loop = [trip]
    while pattern[loop[-1]] != trip:
        loop.append(pattern[loop[-1]])
    return loop


@kernel
def _swap_at_shared_node(
    a: Arrays, pattern: Array, one: list[int], other: list[int], rng: Generator
) -> tuple[int, int]:
    """Where an aircraft of each loop is on the ground together, let each take the other's next trip."""
    seen, first, second = 0, -1, -1
    for u in one:
        for v in other:
            if a.destination[u] == a.destination[v]:
                now = wait(a, u, pattern[u]) + wait(a, v, pattern[v])
                if abs(wait(a, u, pattern[v]) + wait(a, v, pattern[u]) - now) < 1:
                    seen += 1
                    if below(rng, seen) == 0:
                        first, second = u, v
    if seen:
        pattern[first], pattern[second] = pattern[second], pattern[first]
    return first, second


@kernel
def neighbour(a: Arrays, pattern: Array, types: Array, rng: Generator) -> None:
    """Pick two arcs and their loops, pick two nodes that the loops share, and swap the stretches between."""
    for _ in range(20):
        i, j = below(rng, len(pattern)), below(rng, len(pattern))
        one, other = loop_of(pattern, i), loop_of(pattern, j)
        if j not in one and _swap_at_shared_node(a, pattern, one, other, rng)[0] >= 0:
            u, v = _swap_at_shared_node(a, pattern, one, other, rng)
            f, g = (types[i], types[j]) if rng.random() < 0.5 else (types[j], types[i])
            for trip in loop_of(pattern, u):
                types[trip] = f
            for trip in loop_of(pattern, v):
                types[trip] = g
            return


def outcome(network: Network, a: Arrays, types: Array, value: float, evaluations: int) -> Outcome:
    return Outcome([network.schedule(types)] if value < a.price else [], evaluations=evaluations)
