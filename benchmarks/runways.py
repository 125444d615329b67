"""The suites on other people's landing and runway traffic."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import paperlib
from benchmarks.measure import Rows, measure, public_file, value_of
from paperlib import landing
from paperlib.experiments.store import Record

SETS = {"ddo": "ddo", "lieder": "Lieder and Stolletz", "milan": "Milan", "orly": "Orly"}
PEER_SAMPLE = 5  # cases of each set, evenly spread


class Known(NamedTuple):
    study: str
    instance: Any
    cost: float  # NaN where none is published


def airland(name: str, runways: int) -> landing.Instance:
    return replace(landing.read(public_file(f"airland/{name}.txt")), runways=runways)


def _or_library() -> Iterator[tuple[str, list[Known]]]:
    known = pd.read_csv(public_file("airland/best_known.csv"))
    large = np.where(known["runways"] == 1, "airland9-13, one runway", "airland9-13, several")
    for name, cases in known.groupby(np.where(known["aircraft"] < 100, "airland1-8", large), sort=False):
        yield name, [Known("landing", airland(c.instance, c.runways), c.cost) for c in cases.itertuples()]


def _other_sets() -> Iterator[tuple[str, list[Known]]]:
    known = pd.read_csv(public_file("runways/best_known.csv"))
    for folder, cases in known.groupby(known["case"].str.partition("/")[0]):
        read = [getattr(paperlib, c.study).read(public_file(f"runways/{c.case}")) for c in cases.itertuples()]
        yield SETS[folder], list(map(Known, cases["study"], read, cases["best_known"]))


def _spread(seconds: list[float]) -> str:
    reached = [s for s in seconds if s < math.inf]
    return f"{np.median(reached):.2f} / {max(reached):.2f}" if reached else ""


def _summary(runs: list[tuple[Record, float]]) -> dict[str, Any]:
    """Each run comes with the cost to reach."""
    reached = [min((t for t, cost in run["trace"] if cost <= goal + 0.005), default=math.inf) for run, goal in runs]
    proofs = [run["seconds"] if run["proven"] else math.inf for run, _ in runs]
    return {
        "runs": len(runs),
        "best known": sum(t < math.inf for t in reached),
        "s to reach it": _spread(reached),
        "proven": sum(run["proven"] for run, _ in runs),
        "s to prove": _spread(proofs),
    }


def _run(case: Known, method: str, seed: int) -> tuple[Record, float]:
    """Where no cost is published, the one to reach is `auto`'s."""
    goal = value_of(measure(case.study, case.instance, "auto", 10, 0)) if math.isnan(case.cost) else case.cost
    return measure(case.study, case.instance, method, 10, seed), goal


def _auto_on(sets: Iterator[tuple[str, list[Known]]], seeds: range) -> Rows:
    for name, cases in sets:
        runs = [_run(case, "auto", seed) for case in cases for seed in seeds]
        yield {"set": name, **_summary(runs), "better": sum(value_of(run) < goal - 0.005 for run, goal in runs)}


def or_library(seeds: range) -> Rows:
    return _auto_on(_or_library(), seeds)


def runway_sets(seeds: range) -> Rows:
    return _auto_on(_other_sets(), seeds)


def runway_peers(seeds: range) -> Rows:
    for name, cases in (*_other_sets(), *_or_library()):
        sample = [cases[k] for k in np.unique(np.linspace(0, len(cases) - 1, PEER_SAMPLE).astype(int))]
        solvers = {"auto": "auto", "CP-SAT": "peer"}
        if not any(case.instance.traffic().pays_to_wait for case in sample):
            solvers["didppy"] = "didp"
        for solver, method in solvers.items():
            yield {"set": name, "solver": solver, **_summary([_run(case, method, seeds[0]) for case in sample])}
