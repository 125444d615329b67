"""Gate instances from tables, and back."""

from pathlib import Path
from typing import Any

import numpy as np

from paperlib.errors import FieldError, InputError
from paperlib.fields import Array
from paperlib.gates.problem import MOST_FLIGHTS, MOST_GATES, TIMES, WEIGHTS, Instance
from paperlib.solving.result import Schedule
from paperlib.storage import DATA
from paperlib.tables import cells
from paperlib.tables.matrix import Matrix
from paperlib.tables.schedule import read_rows
from paperlib.tables.source import Source
from paperlib.tables.synonyms import ARRIVAL, FLIGHT_ID
from paperlib.tables.write import by_columns, by_matrix, by_settings, write_input

FLIGHTS = {
    "id": FLIGHT_ID,
    "arrival": ARRIVAL,
    "duration": "duration_minutes ground_time turnaround service_time",
    "passengers": "pax passenger_count",
    "earliest?": "earliest_start",
    "latest?": "latest_start",
    "priority?": "",
    "wide?": "wide_body",
    "equipment?": "",
}
GATES = {"id": "gate gate_id name", "neighbours?": "neighbors neighbour neighbor adjacent"}
RULES = {"flight": f"id {FLIGHT_ID}", "gate": "gate_id", "rule": ""}
GOALS = ("imbalance", "delay", "preference")
SETTINGS = {f"{goal}_weight": f"weight_{goal} w_{goal} topsis_{goal} {goal}" for goal in GOALS}


def read(path: str | Path) -> Instance:
    """Read a folder of CSV tables or a workbook."""
    source = Source(path, "flights gates preferences rules", SETTINGS | {"weights": "topsis_weights"})
    flights, layout = source.table("flights", FLIGHTS, MOST_FLIGHTS), source.table("gates", GATES, MOST_GATES)
    ids, gates, arrival = flights.ids(), layout.ids(), flights.times("arrival")
    neighbours = np.zeros((len(gates), len(gates)))
    for gate, others in enumerate(layout.reference_lists("neighbours", gates, "gate")):
        neighbours[gate, others] = 1
    optional: dict[str, Any] = {}
    if sheet := source.filled("preferences"):
        matrix = Matrix(sheet, gates)
        optional["preferences"] = matrix.arrange(matrix.values(empty=0, signed=True), ids, gates)
    given = {key: weight for key in SETTINGS if (weight := source.settings.get(key, _weight)) is not None}
    weights = source.settings.get("weights", lambda cell: tuple(map(_weight, cell.split()))) or WEIGHTS
    if len(weights) == len(SETTINGS):
        weights = tuple(given.get(key, weight) for key, weight in zip(SETTINGS, weights, strict=True))
    try:
        with source.settings.locating(), flights.locating():
            return Instance(
                ids,
                gates,
                arrival,
                duration=flights.durations("duration"),
                passengers=flights.numbers("passengers"),
                earliest=flights.times("earliest", arrival),
                latest=flights.times("latest", np.inf),
                priority=flights.numbers("priority", 1),
                wide=np.array(flights.parse("wide", cells.flag, False)),
                equipment=tuple(flights.parse("equipment", _equipment, ())),
                neighbours=neighbours,
                allowed=_allowed(source, ids, gates),
                weights=weights,
                **optional,
            )
    except FieldError as error:
        raise InputError(f"{source.sheet('settings').label}: {error}") from None


def _equipment(cell: str) -> tuple[str, ...]:
    return tuple(cells.key(item).casefold() for item in cells.words(cell))


def _weight(cell: str) -> float:
    if (value := cells.number(cell.replace(",", "."))) < 0:
        raise ValueError("must not be negative")
    return value


def _allowed(source: Source, ids: tuple[str, ...], gates: tuple[str, ...]) -> Array:
    """A flight with required gates must use one of them."""
    rules = {name: np.zeros((len(ids), len(gates)), bool) for name in ("required", "forbidden")}
    if table := source.optional_table("rules", RULES):
        pairs = zip(table.references("flight", ids, "flight"), table.references("gate", gates, "gate"), strict=True)
        for pair, rule in zip(pairs, table.choices("rule", dict.fromkeys(rules, "")), strict=True):
            rules[rule][pair] = True
    return (rules["required"] | ~rules["required"].any(axis=1, keepdims=True)) & ~rules["forbidden"]


def write(instance: Instance, path: str | Path) -> None:
    """Write the tables that `read` takes, to a folder or an .xlsx file."""
    a = instance
    columns = {name: getattr(a, name) for name in (*TIMES, "passengers", "priority", "wide", "equipment")}
    rules: list[Any] = [list(RULES)]
    for name, usable in zip(a.ids, a.allowed, strict=True):
        marked, rule = (usable, "required") if usable.sum() == 1 < len(usable) else (~usable, "forbidden")
        rules += [(name, a.gates[k], rule) for k in np.flatnonzero(marked)]
    neighbours = [[a.gates[k] for k in np.flatnonzero(row)] for row in a.neighbours]
    tables = {
        "flights": by_columns({"id": a.ids, **columns}),
        "gates": by_columns({"id": a.gates, "neighbours": neighbours}),
        "preferences": by_matrix("flight", a.ids, a.gates, a.preferences),
        "rules": rules,
        "settings": by_settings(**dict(zip(SETTINGS, a.weights, strict=True)), time_format="minutes"),
    }
    write_input(path, tables)


def example() -> Instance:
    """A made-up morning of eight flights on three gates; the paper prints no data."""
    return read(DATA / "gates" / "example")


def read_schedule(instance: Instance, path: str | Path) -> Schedule:
    return read_rows(path, {"id": instance.ids, "gate": instance.gates}, ["start"], clock=True)
