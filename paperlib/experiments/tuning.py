"""A Taguchi experiment from its design to its confirmation run."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from paperlib.analysis import taguchi
from paperlib.experiments.runner import with_metrics


@dataclass(frozen=True)
class Tuning:
    trials: pd.DataFrame  # the design, with each trial's mean RPD and S/N ratio
    effects: dict[str, pd.Series]
    anova: pd.DataFrame
    best: dict[str, Any]
    paper: dict[str, Any]
    confirmation: pd.DataFrame
    runs: pd.DataFrame

    @property
    def agreeing(self) -> int:
        """The factors whose best level is the paper's."""
        return sum(self.best[factor] == level for factor, level in self.paper.items())

    def __str__(self) -> str:
        return ", ".join(f"{factor.replace('_', ' ')} {level:g}" for factor, level in self.best.items())


def tune(
    run: Callable[[Mapping[Any, dict[str, Any]], bool], pd.DataFrame],
    factors: Mapping[str, Sequence[Any]],
    response: str | Callable[[pd.DataFrame], pd.Series],
    paper: Mapping[str, Any],
    full: bool,
) -> Tuning:
    """`run(settings by label, fresh seeds)` makes the runs; `response` is their column to minimise.

    The confirmation repeats the best levels and the paper's on fresh seeds, beside the worst trial.
    """

    def measure(runs: pd.DataFrame) -> pd.DataFrame:
        runs = with_metrics(runs) if runs["front"].iloc[0].shape[1] > 1 else runs
        values = runs[response] if isinstance(response, str) else response(runs)
        return runs.assign(response=values, RPD=taguchi.rpd(values, runs["instance"]))

    design = taguchi.design(factors, full)
    settings = design.to_dict("index")
    runs = measure(run(settings, False))
    deviations = runs.groupby("method")["RPD"]
    ratios = deviations.apply(taguchi.signal_to_noise)
    effects = taguchi.main_effects(design, ratios)
    best = {factor: means.index.tolist()[means.argmax()] for factor, means in effects.items()}

    finalists = {"best levels": best, "paper's levels": dict(paper), "worst trial": settings[ratios.idxmin()]}
    finalists = {name: levels for name, levels in finalists.items() if levels}
    again = measure(run(finalists, True)).groupby("method", sort=False)
    confirmation = pd.DataFrame.from_dict(finalists, orient="index").assign(
        **{
            "mean response": again["response"].mean(),
            "mean RPD": again["RPD"].mean(),
            "S/N": again["RPD"].apply(taguchi.signal_to_noise),
        }
    )
    trials = design.assign(**{"mean RPD": deviations.mean(), "S/N": ratios})
    return Tuning(trials, effects, taguchi.pooled_anova(design, ratios), best, dict(paper), confirmation, runs)
