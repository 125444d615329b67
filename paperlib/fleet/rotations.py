"""From an assignment of types to what each aircraft flies."""

from collections import deque

import numpy as np

from paperlib.fields import Array
from paperlib.fleet.network import Network
from paperlib.fleet.problem import DAY, Instance
from paperlib.solving.result import Row, Schedule


def connect(network: Network, trips: Array, turn: float) -> dict[int, int]:
    """Each trip's successor, first in and first out, which uses the fewest aircraft. Then, wherever two
    aircraft of one loop are on the ground together, they swap, which splits the loop into shorter ones."""
    ready, departure = (network.ready(turn) % DAY).round(6), network.departure
    following: dict[int, int] = {}
    for airport in np.unique(network.origin[trips]):
        events = [(ready[t], 0, t) for t in trips[network.destination[trips] == airport].tolist()]
        events = sorted(events + [(departure[t], 1, t) for t in trips[network.origin[trips] == airport].tolist()])
        empty = 1 + int(np.argmin(np.cumsum([1 - 2 * leaves for _, leaves, _ in events])))
        waiting: deque[int] = deque()
        for _, leaves, trip in events[empty:] + events[:empty]:
            if leaves:
                following[waiting.popleft()] = trip
            else:
                waiting.append(trip)
    pending = loops(following)
    while pending:
        loop = np.array(pending.pop())
        for k, trip in enumerate(loop if len(loop) <= 2000 else ()):
            others = loop[k + 1 :][network.destination[loop[k + 1 :]] == network.destination[trip]]
            mine, theirs = departure[following[trip]], departure[[following[t] for t in others]]
            waits = (mine - ready[trip]) % DAY + (theirs - ready[others]) % DAY
            meeting = others[np.abs((theirs - ready[trip]) % DAY + (mine - ready[others]) % DAY - waits) < 1]
            if len(meeting):
                trip, other = int(trip), int(meeting[0])
                following[trip], following[other] = following[other], following[trip]
                pending += loops({t: following[t] for t in loop.tolist()})
                break
    return following


def loops(following: dict[int, int]) -> list[list[int]]:
    left, found = dict(following), []
    for trip in sorted(following):
        loop = []
        while trip in left:
            loop.append(trip)
            trip = left.pop(trip)
        found += [loop] if loop else []
    return found


def rotations(instance: Instance, schedule: Schedule) -> list[Row]:
    """A row per aircraft in use: the flights that it starts today, and the row that it flies tomorrow.

    A rotation of `days` days takes that many aircraft, one day apart.
    """
    network, assigned = Network(instance), {row["id"]: row["fleet"] for row in schedule}
    fleet_of = np.array([assigned[instance.ids[legs[0]]] for legs in network.trips])
    rows: list[Row] = []
    for fleet, turn in zip(instance.fleets, instance.turn_minutes, strict=True):
        ready, used = network.ready(turn), 0
        for loop in loops(connect(network, np.flatnonzero(fleet_of == fleet), turn)):
            time, legs = network.departure[loop[0]], []
            for trip, following in zip(loop, loop[1:] + loop[:1], strict=True):
                legs += [(round(time + network.offset[i], 6), instance.ids[i]) for i in network.trips[trip]]
                wait = round(network.departure[following] - ready[trip], 6) % DAY
                time += ready[trip] - network.departure[trip] + wait
            days = round((time - network.departure[loop[0]]) / DAY)
            legs = sorted((start % (days * DAY), name) for start, name in legs)
            rows += [
                {
                    "aircraft": f"{fleet}-{used + day + 1}",
                    "fleet": fleet,
                    "flights": [name for start, name in legs if start // DAY == day],
                    "next": f"{fleet}-{used + (day + 1) % days + 1}",
                    "days": days,
                }
                for day in range(days)
            ]
            used += days
    return rows
