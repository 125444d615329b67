"""What a study's notebook works with: its profile, its runs, its output folder and its verdicts."""

import json
import os
import shutil
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

import pandas as pd
from IPython.display import Image, Markdown, display

from paperlib.charts.results import effects
from paperlib.charts.style import Chart
from paperlib.errors import InputError, InputWarning
from paperlib.experiments import datasets, tuning
from paperlib.experiments.claims import Ledger
from paperlib.experiments.display import Shown, has_index, literal
from paperlib.experiments.runner import Methods, Runner, with_metrics
from paperlib.experiments.store import code_version
from paperlib.storage import DATA, checksum, write_text

__all__ = ["Lab"]

T = TypeVar("T")
PROFILES = ("quick", "full")
FRESH = 1000  # confirmation runs take seeds from here on, which tuning never uses
OWN_SECONDS = 10


class Lab:
    """Figures and tables collect in a draft folder and move to `out/<study>` in `finish`, so a notebook that
    fails leaves the last good ones as they were. $PAPERLIB_JOBS and $PAPERLIB_SCHEDULER say where runs execute."""

    def __init__(self, study: ModuleType, profile: str = "quick", seed: int = 0, out: str | Path = "results") -> None:
        if profile not in PROFILES:
            raise InputError(f"the profile must be quick or full, not {profile!r}")
        self.module, self.study, self.profile, self.seed = study, study.STUDY, profile, seed
        name = self.study.name
        self.folder, self.draft = Path(out) / name, Path(out) / ".drafts" / name
        shutil.rmtree(self.draft, ignore_errors=True)
        self.draft.mkdir(parents=True)
        jobs = int(os.environ.get("PAPERLIB_JOBS") or -1)
        self.runner = Runner(self.study, Path(out) / ".runs" / name, jobs, os.environ.get("PAPERLIB_SCHEDULER"))
        self.ledger = Ledger(name)
        self.checksums: dict[str, str] = {}
        self.seeds: set[int] = set()
        self._opening: Any = None
        self._notice = ""

    def pick(self, quick: T, full: T) -> T:
        return quick if self.profile == "quick" else full

    def printed(self, name: str, **options: Any) -> pd.DataFrame:
        """A table that the paper prints."""
        return pd.read_csv(DATA / self.study.name / f"{name}.csv", **options)

    def benchmark(self, relative: str) -> Any:
        """A public benchmark instance, or None if its file is not at hand."""
        if (path := datasets.find(relative)) is None:
            return None
        self.checksums[relative] = checksum(sorted(path.iterdir()) if path.is_dir() else [path])
        return self.module.read(path)

    def run(
        self, instances: Mapping[Any, Any], methods: Methods, runs: int = 1, first: int = 0, **common: Any
    ) -> pd.DataFrame:
        """Each method `runs` times on each instance. `common` arguments go to every `solve`."""
        seeds = range(self.seed + first, self.seed + first + runs)
        self.seeds.update(seeds)
        return self.runner.run(instances, methods, seeds, **common)

    def tune(
        self,
        name: str,
        title: str,
        instances: Mapping[Any, Any],
        factors: Mapping[str, Sequence[Any]],
        response: str | Callable[[pd.DataFrame], pd.Series],
        runs: int,
        paper: Mapping[str, Any] | None = None,
        full: bool = False,
        **common: Any,
    ) -> tuning.Tuning:
        """Run and show a Taguchi experiment: trials, main effects, pooled ANOVA and confirmation."""

        def run(settings: Mapping[Any, dict[str, Any]], fresh: bool) -> pd.DataFrame:
            return self.run(instances, settings, runs, FRESH * fresh, **common)

        result = tuning.tune(run, factors, response, paper or {}, full)
        self.show(result.trials, f"{name}_trials", f"{title}: the trials")
        self.show(effects(result.effects, f"{title}: main effects", result.paper), f"{name}_effects")
        self.show(result.anova, f"{name}_anova", "Pooled ANOVA of the S/N ratios; a negative share is less than noise")
        self.show(result.confirmation, f"{name}_confirmation", "Confirmation on fresh seeds")
        return result

    def show(self, item: Chart | pd.DataFrame, name: str | None = None, caption: str | None = None) -> None:
        """Display a figure or table, and keep it as `name`.png or `name`.csv."""
        if caption:
            self.say(f"*{caption}*")
        if isinstance(item, pd.DataFrame):
            if name:
                self.keep(item, name)
            display(Shown(item))
            return
        picture = item._repr_png_()
        if name:
            (self.draft / f"{name}.png").write_bytes(picture)
        display(Image(picture, alt=item.get_suptitle()))

    def keep(self, table: pd.DataFrame, name: str) -> None:
        """Store a table without showing it."""
        table.to_csv(self.draft / f"{name}.csv", index=has_index(table), float_format="%.8g", lineterminator="\n")

    def say(self, text: str) -> None:
        display(Markdown(text))

    def judge(self, claim: str, holds: bool | None, measured: str, evidence: str) -> None:
        """Give a claim its verdict. `holds` is the outcome of the rule in the study's claims table."""
        row = self.ledger.judge(claim, holds, measured, evidence)
        self.say(
            f"> **{claim}: {row.verdict}.** {row.statement} *Rule:* {row.rule} *Measured ({evidence}):* {measured}."
        )

    def open(self, notice: str) -> None:
        """Say what the data are, and reserve the place where `finish` will put the verdicts."""
        self._notice = f"**Profile: {self.profile}**, seed {self.seed}. {notice}"
        if self.profile == "quick":
            self._notice += (
                " The quick profile uses few runs on small cases, so its statistical verdicts carry little weight."
            )
        self._opening = display(
            Markdown(f"{self._notice}\n\n*The verdicts appear here once the notebook has run.*"),
            display_id=True,
        )

    def own_case(self, path: str, methods: Sequence[str], front: bool = False) -> None:
        """Solve the user's input, or the example if there is none, by each method; compare, and draw the best."""
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always", InputWarning)
            instance = self.module.read(path) if path else self.module.example()
        for note in notes:
            self.say(f"**Warning:** {literal(note.message)}")
        self.say(f"Solving {literal(Path(path).name) if path else 'the example'}: {literal(repr(instance)[1:-1])}.")
        limit = OWN_SECONDS if path else self.pick(1, 3)
        results = [self.study.solve(instance, method, limit, self.seed, front=front) for method in methods]
        rows = [
            {
                "method": r.method,
                "status": r.status,
                **(r.objectives if r.solutions else {}),
                "seconds": r.seconds,
            }
            for r in results
        ]
        table = pd.DataFrame(rows).assign(instance=0, front=[self.study.points(r.solutions) for r in results])
        table = table.join(with_metrics(table)[["NPS", "HV"]]) if front else table
        self.show(table.drop(columns=["instance", "front"]).set_index("method"), "own_case" if path else None)
        if solved := next((r for r in results if r.solutions), None):
            self.show(self.module.plot(instance, solved, title=solved.method), "own_case" if path else None)
        else:
            self.say(literal(" ".join(results[0].reasons)))

    def verdicts(self) -> None:
        self.show(self.ledger.table()[["statement", "place", "measured", "evidence", "verdict"]])

    def finish(self) -> None:
        """Fill in the opening summary and move the figures and tables to their folder."""
        claims = self.ledger.table()
        claims.assign(profile=self.profile).to_csv(self.draft / "claims.csv", lineterminator="\n")
        counts = ", ".join(f"{verdict} {count}" for verdict, count in claims["verdict"].value_counts().items())
        lines = [f"| {c.Index} | {c.statement} | **{c.verdict}** | {c.evidence} |" for c in claims.itertuples()]
        summary = [
            self._notice,
            "",
            f"**Verdicts on {len(claims)} claims: {counts}.**",
            "",
            "| | claim | verdict | evidence |",
            "|:--|:--|:--|:--|",
        ]
        if self._opening is not None:
            self._opening.update(Markdown("\n".join(summary + lines)))
        self._release()

    def _release(self) -> None:
        """Only files that an earlier run listed as its own are removed."""
        listing, files = self.folder / "summary.json", sorted(file.name for file in self.draft.iterdir())
        earlier = json.loads(listing.read_text(encoding="utf-8"))["files"] if listing.exists() else []
        self.folder.mkdir(exist_ok=True)
        for name in files:
            os.replace(self.draft / name, self.folder / name)
        for name in set(earlier) - set(files):
            (self.folder / Path(name).name).unlink(missing_ok=True)
        summary = {
            "format_version": 1,
            "profile": self.profile,
            "seed": self.seed,
            "run_seeds": sorted(self.seeds),
            "code_version": code_version(self.study.name),
            "runs_made": self.runner.made,
            "runs_reused": self.runner.reused,
            "benchmark_checksums": self.checksums,
            "files": files,
        }
        write_text(listing, json.dumps(summary, indent=1) + "\n")
