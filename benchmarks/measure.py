"""One timed run at a time, each checked and stored, so that an interrupted benchmark resumes."""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np

import paperlib
from benchmarks.peers import PEERS
from paperlib.experiments.store import Record, Store, Task
from paperlib.solving.budget import Budget, OutOfTime
from paperlib.solving.result import Solution
from paperlib.solving.study import Outcome
from paperlib.storage import checksum

STORE = Store(Path("results/benchmarks"))


def measure(
    study: str, instance: Any, method: str, seconds: float, seed: int, alone: bool = False, **arguments: Any
) -> Record:
    """`method` may be `peer`. `alone` gives the run a fresh process, so that its peak memory is its own."""
    arguments |= {"method": method, "time_limit": seconds, "seed": seed}
    task = Task.of(getattr(paperlib, study).STUDY, instance, instance.fingerprint(), arguments)
    if method == "peer":  # tuning `auto` need not repeat the peers' hour; delete the folder after changing a model
        task.identity["code"] = checksum([Path(__file__).with_name("peers.py")])
    if (record := STORE.get(task.key)) is None:
        if alone or method == "peer":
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
    started = time.monotonic()
    if arguments["method"] == "peer":
        try:
            outcome = PEERS[study.name](instance, Budget(arguments["time_limit"]), arguments["seed"])
        except OutOfTime:
            outcome = Outcome()
        solutions = [Solution(study.score(instance, schedule), schedule) for schedule in outcome.schedules]
        proven, bound = outcome.proven, None
    else:
        result = study.solve(instance, **arguments)
        solutions, proven, bound = result.solutions, result.status == "optimal", result.bound
    seconds = time.monotonic() - started
    for solution in solutions:
        if broken := study.check(instance, solution):
            raise RuntimeError(f"{arguments['method']} broke a rule on {instance}: {broken[0]}")
    return {
        "value": solutions[0].objectives[study.headline] if solutions and study.headline else None,
        "front": study.points(solutions).tolist(),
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
