"""Instances × methods × seeds in, one tidy table out."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from paperlib.analysis.pareto import front_metrics
from paperlib.experiments.store import Record, Store, Task
from paperlib.experiments.workers import on_cluster, on_cores
from paperlib.solving.study import Study

__all__ = ["Runner", "RunsFailed", "with_metrics"]

# Method names, or labels mapped to the arguments of `solve`, which may be a function of the instance.
Methods: TypeAlias = Sequence[str] | Mapping[Any, Record | Callable[[Any], Record]]


class RunsFailed(RuntimeError):
    """Some runs failed. All the others are finished and stored."""


@dataclass
class Runner:
    study: Study[Any]
    folder: Path
    jobs: int = 1
    scheduler: str | None = None
    made: int = 0
    reused: int = 0

    def run(self, instances: Mapping[Any, Any], methods: Methods, seeds: Iterable[int], **common: Any) -> pd.DataFrame:
        """A row per run: its status, objectives, bound, effort, and `front` (points signed so that less is better)."""
        arms = methods if isinstance(methods, Mapping) else {name: {"method": name} for name in methods}
        seeds, plan = list(seeds), []
        for name, instance in instances.items():
            fingerprint = instance.fingerprint()
            for label, arm in arms.items():
                arguments = common | (arm(instance) if callable(arm) else arm)
                for seed in seeds:
                    task = Task.of(self.study, instance, fingerprint, arguments | {"seed": seed})
                    plan.append(({"instance": name, "method": label, "seed": seed}, task))
        records = self._records([task for _, task in plan])
        rows = [row | records[task.key] for row, task in plan]
        if failed := [
            f"{r['method']} on {r['instance']}, seed {r['seed']}: {r['error']}" for r in rows if "error" in r
        ]:
            raise RunsFailed(
                f"{len(failed)} of {len(rows)} runs failed; the rest are stored.\n" + "\n".join(failed[:20])
            )
        table = pd.DataFrame(rows)
        for name in [
            *self.study.goals,
            *filter(None, [self.study.headline]),
            "bound",
            "evaluations",
            "best_at",
        ]:
            table[name] = table[name].astype(float) if name in table else np.nan
        return table.assign(front=[np.reshape(points, (-1, len(self.study.goals))) for points in table["front"]])

    def _records(self, tasks: Sequence[Task]) -> dict[str, Record]:
        store, by_key = Store(self.folder), {task.key: task for task in tasks}
        records = {key: record for key in by_key if (record := store.get(key))}
        missing = [task for key, task in by_key.items() if key not in records]
        self.made, self.reused = self.made + len(missing), self.reused + len(records)
        if missing:
            for key, record in on_cluster(missing, self.scheduler) if self.scheduler else on_cores(missing, self.jobs):
                records[key] = record
                if "error" not in record:
                    store.put(by_key[key], record)
        return records


def with_metrics(runs: pd.DataFrame) -> pd.DataFrame:
    """Add the front metrics, with each run measured against all the runs on its instance."""
    rivals = {name: [np.vstack(list(fronts))] for name, fronts in runs.groupby("instance")["front"]}
    metrics = [front_metrics(run.front, rivals[run.instance]) for run in runs.itertuples()]
    return runs.join(pd.DataFrame(metrics, index=runs.index))
