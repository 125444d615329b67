"""Finished runs on disk, one file each, keyed by everything that decides their result."""

import hashlib
import json
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from paperlib.solving.study import Study
from paperlib.storage import PACKAGE, checksum, write_text

FORMAT_VERSION = 1
SHARED_CODE = ("solving/*.py", "analysis/pareto.py", "analysis/decision.py", "checking.py", "fields.py")
SOLVER_PACKAGES = ("numpy", "numba", "pymoo", "mip", "highsbox", "ortools", "moocore")
Record = dict[str, Any]


@cache
def code_version(study: str) -> str:
    """Changes with the code and the packages that solve this study, and with nothing else."""
    files = [f for pattern in (f"{study}/*.py", *SHARED_CODE) for f in sorted(PACKAGE.glob(pattern))]
    text = checksum(f for f in files if f.name != "plots.py") + " ".join(map(version, SOLVER_PACKAGES))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Task:
    study: Study[Any]
    instance: Any
    identity: Record  # the study's name, the instance's fingerprint, the arguments of `solve`, and the code version

    @classmethod
    def of(cls, study: Study[Any], instance: Any, fingerprint: str, arguments: Record) -> "Task":
        arguments = json.loads(json.dumps(arguments, default=lambda number: number.item()))
        identity = {
            "study": study.name,
            "instance": fingerprint,
            "arguments": arguments,
            "code": code_version(study.name),
        }
        return cls(study, instance, identity)

    @property
    def key(self) -> str:
        return hashlib.sha256(json.dumps(self.identity, sort_keys=True).encode()).hexdigest()[:32]


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def get(self, key: str) -> Record | None:
        """A damaged file counts as a run not yet made."""
        try:
            stored = json.loads((self.folder / f"{key}.json").read_text(encoding="utf-8"))
            return stored["record"] if stored["format_version"] == FORMAT_VERSION else None
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def put(self, task: Task, record: Record) -> None:
        stored = {"format_version": FORMAT_VERSION, **task.identity, "record": record}
        write_text(self.folder / f"{task.key}.json", json.dumps(stored))
