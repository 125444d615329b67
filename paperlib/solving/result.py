"""What `solve` returns, and its stored form."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeAlias

from paperlib.errors import InputError
from paperlib.storage import write_text

Row: TypeAlias = dict[str, Any]
Schedule: TypeAlias = list[Row]
Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]
FORMAT_VERSION = 1


@dataclass(frozen=True)
class Solution:
    objectives: dict[str, float]
    schedule: Schedule
    rotations: list[Row] | None = None  # fleet only


@dataclass(frozen=True)
class Result:
    """The answer of one method. `solutions[0]` is the one solution; the others complete a front.

    `optimal` and `infeasible` are proven. `bound` limits the objective of the one solution from below, and
    `ideal` limits each objective of the gate study. `reasons` say why there is no solution.
    """

    study: str
    method: str
    status: Status
    bound: float | None
    seconds: float
    seed: int
    solutions: list[Solution] = field(repr=False)
    reasons: list[str] = field(default_factory=list)
    ideal: dict[str, float] | None = None
    evaluations: int | None = None
    best_at: int | None = None  # the evaluation that found the best schedule, where the method counts it
    interrupted: bool = False

    @property
    def best(self) -> Solution:
        if not self.solutions:
            raise LookupError(f"there is no solution (status {self.status}). {' '.join(self.reasons)}")
        return self.solutions[0]

    @property
    def objectives(self) -> dict[str, float]:
        return self.best.objectives

    @property
    def schedule(self) -> Schedule:
        return self.best.schedule

    def to_json(self) -> str:
        solutions = [{k: v for k, v in vars(s).items() if v is not None} for s in self.solutions]
        return json.dumps({**vars(self), "solutions": solutions, "format_version": FORMAT_VERSION}, allow_nan=False)

    def save(self, path: str | Path) -> None:
        write_text(Path(path), self.to_json() + "\n")

    @classmethod
    def load(cls, path: str | Path) -> "Result":
        try:
            stored = json.loads(Path(path).read_text(encoding="utf-8"))
            if (version := stored.pop("format_version")) > FORMAT_VERSION:
                raise ValueError(f"format version {version} needs a newer paperlib")
            return cls(**{**stored, "solutions": [Solution(**s) for s in stored["solutions"]]})
        except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
            raise InputError(f"{path}: cannot be read as a result ({error})") from None
