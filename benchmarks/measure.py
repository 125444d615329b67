"""One timed run at a time, each checked and stored, so that an interrupted benchmark resumes."""

import math
import resource
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np

import paperlib
from benchmarks import peers, runway_peers
from paperlib.experiments.datasets import find
from paperlib.experiments.store import Record, Store, Task
from paperlib.solving.budget import Budget, OutOfTime
from paperlib.solving.result import Solution
from paperlib.solving.study import Outcome
from paperlib.storage import checksum

STORE = Store(Path("results/benchmarks"))
Rows = Iterator[dict[str, Any]]


def public_file(relative: str) -> Path:
    if (path := find(relative)) is None:
        raise FileNotFoundError(f"{relative} is not under $PAPERLIB_DATA")
    return path


def value_of(record: Record) -> float:
    return math.inf if record["value"] is None else record["value"]


def measure(
    study: str, instance: Any, method: str, seconds: float, seed: int, alone: bool = False, **arguments: Any
) -> Record:
    """`method` may be `peer` or `didp`. `alone` gives the run a fresh process, so that its peak memory is its own."""
    arguments |= {"method": method, "time_limit": seconds, "seed": seed}
    task = Task.of(getattr(paperlib, study).STUDY, instance, instance.fingerprint(), arguments)
    if peer := method in runway_peers.PEERS:  # tuning `auto` need not repeat the peers' hour
        task.identity["code"] = checksum([Path(peers.__file__), Path(runway_peers.__file__)])
    if (record := STORE.get(task.key)) is None:
        if alone or peer:
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                record = pool.submit(_run, task).result()
        else:
            record = _run(task)
        STORE.put(task, record)
        print(
            f"{instance} {method} seed {seed}: {record['value']} in {record['seconds']} s",
            file=sys.stderr,
            flush=True,
        )
    return record | {"front": np.reshape(record["front"], (-1, len(task.study.goals)))}


def _run(task: Task) -> Record:
    study, instance, arguments = task.study, task.instance, task.identity["arguments"]
    started, method = time.monotonic(), arguments["method"]
    trace: list[tuple[float, float]] = []

    def progress(seconds: float, cost: float, bound: float) -> None:
        if cost < (trace[-1][1] if trace else math.inf):
            trace.append((round(seconds, 3), cost))

    if method in runway_peers.PEERS:
        given = instance, Budget(arguments["time_limit"]), arguments["seed"]
        try:
            outcome = (
                peers.PEERS[study.name](*given)
                if study.name in peers.PEERS
                else runway_peers.PEERS[method](*given, progress)
            )
        except OutOfTime:
            outcome = Outcome()
        solutions = [Solution(study.score(instance, schedule), schedule) for schedule in outcome.schedules]
        proven, bound = outcome.proven, None
    else:
        result = study.solve(instance, progress=progress, **arguments)
        solutions, proven, bound = result.solutions, result.status == "optimal", result.bound
    seconds = time.monotonic() - started
    for solution in solutions:
        if broken := study.check(instance, solution):
            raise RuntimeError(f"{arguments['method']} broke a rule on {instance}: {broken[0]}")
    return {
        "value": solutions[0].objectives[study.headline] if solutions and study.headline else None,
        "front": study.points(solutions).tolist(),
        "trace": trace,
        "proven": proven,
        "bound": bound,
        "seconds": round(seconds, 2),
        "megabytes": _peak_megabytes(),
    }


def _peak_megabytes() -> int:
    """Linux carries `ru_maxrss` over from the parent process, so its own high-water mark is read instead."""
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) // 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 2**20
