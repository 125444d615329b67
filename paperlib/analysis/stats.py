"""The papers' tests, and those that a reviewer would ask for beside them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats
from statsmodels.stats.diagnostic import normal_ad
from statsmodels.stats.multitest import multipletests

__all__ = ["compare", "growth", "normality"]


def normality(samples: Mapping[str, ArrayLike]) -> pd.DataFrame:
    """The Anderson-Darling test of each sample. A constant sample has no p-value."""
    rows = {}
    for name, sample in samples.items():
        values = np.asarray(sample, float)
        values = values[np.isfinite(values)]
        rows[name] = normal_ad(values) if len(values) > 2 and np.ptp(values) > 0 else (np.nan, np.nan)
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["A²", "p"])
    return table.assign(normal=table["p"] >= 0.05)


def compare(pairs: Mapping[str, tuple[ArrayLike, ArrayLike]]) -> pd.DataFrame:
    """A row of two-sided tests for each pair of matched samples; cases missing on either side are left out.

    `difference` is first minus second, with its 95% interval and its effect size (Cohen's d for pairs).
    `p two-sample` is Student's test, which ignores the matching. `p Holm` corrects the paired p-values
    for the number of rows.
    """
    table = pd.DataFrame.from_dict({name: _tests(*pair) for name, pair in pairs.items()}, orient="index")
    return table.assign(**{"p Holm": multipletests(table["p paired"].fillna(1), method="holm")[1]})


def _tests(first: ArrayLike, second: ArrayLike) -> dict[str, float]:
    both = np.array([first, second], float)
    a, b = both[:, np.isfinite(both).all(axis=0)]
    differences = np.round(a - b, 12)
    row = dict.fromkeys(("first", "second", "difference", "low", "high", "d"), np.nan)
    row |= dict.fromkeys(("p two-sample", "p paired", "p Wilcoxon"), np.nan)
    if len(a) < 2:
        return {"n": len(a), **row}
    mean = differences.mean()
    row |= {"first": a.mean(), "second": b.mean(), "difference": mean, "low": mean, "high": mean}
    row["p Wilcoxon"] = stats.wilcoxon(differences).pvalue if differences.any() else 1.0
    if np.ptp(differences) > 0:
        paired = stats.ttest_rel(a, b)
        row["low"], row["high"] = paired.confidence_interval()
        row |= {"d": mean / differences.std(ddof=1), "p paired": paired.pvalue}
    else:  # the same difference every time: t is zero or infinite
        row |= {"d": np.sign(mean) * np.inf if mean else 0.0, "p paired": float(mean == 0)}
    spread = a.std(ddof=1), b.std(ddof=1)
    row["p two-sample"] = row["p paired"]
    if any(spread):
        unpaired = stats.ttest_ind_from_stats(a.mean(), spread[0], len(a), b.mean(), spread[1], len(b))
        row["p two-sample"] = unpaired.pvalue
    return {"n": len(a), **row}


def growth(sizes: ArrayLike, seconds: ArrayLike) -> dict[str, float]:
    """Fits of time against size: the factor per unit of size, and the power of size (1 is linear)."""
    x, y = np.asarray(sizes, float), np.log(np.maximum(np.asarray(seconds, float), 1e-3))
    return {
        "factor": float(np.exp(stats.linregress(x, y).slope)),
        "power": stats.linregress(np.log(x), y).slope,
    }
