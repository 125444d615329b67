"""Charts of experiment tables."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.ticker import MaxNLocator

from paperlib.charts.style import BLUE, COLOURS, MARKERS, RED, Chart, styled

__all__ = ["boxes", "curves", "effects"]


def curves(table: pd.DataFrame, ylabel: str, title: str, log: bool = False, joined: bool = True) -> Chart:
    """A line per column against the index; without `joined`, only the points."""
    with styled():
        figure = Chart(8, 3.6)
        axes = figure.subplots()
        for k, name in enumerate(table):
            style: dict[str, Any] = {"linestyle": "-" if joined else "", "fillstyle": "none", "markersize": 8 - k}
            axes.plot(table[name].dropna(), marker=MARKERS[k], label=name, **style)
        axes.set(xlabel=table.index.name, ylabel=ylabel, yscale="log" if log else "linear")
        if pd.api.types.is_integer_dtype(table.index):
            axes.xaxis.set_major_locator(MaxNLocator(15, integer=True, steps=[1, 2, 5, 10]))
        figure.legend(loc="outside right center")
        figure.suptitle(title)
    return figure


def boxes(table: pd.DataFrame, values: Sequence[str], title: str, by: str = "method") -> Chart:
    """A panel per value, with a box and its points for each group."""
    palette = list(COLOURS[: table[by].nunique()])
    with styled():
        figure = Chart(min(10, 3 + 3 * len(values)), 3.3)
        for axes, value in zip(figure.subplots(1, len(values), squeeze=False)[0], values, strict=True):
            sns.boxplot(table, x=by, y=value, hue=by, palette=palette, fill=False, showfliers=False, ax=axes)
            sns.stripplot(table, x=by, y=value, color="black", size=3, alpha=0.4, jitter=False, ax=axes)
            axes.set(xlabel="", ylabel="", title=value)
        figure.suptitle(title)
    return figure


def effects(ratios: Mapping[str, pd.Series], title: str, paper: Mapping[str, float]) -> Chart:
    """Main effects on the S/N ratio, with a ring around the level that the paper chose."""
    with styled():
        figure = Chart(min(10, 2 + 2.4 * len(ratios)), 2.9)
        panels = figure.subplots(1, len(ratios), sharey=True, squeeze=False)[0]
        for axes, (factor, means) in zip(panels, ratios.items(), strict=True):
            axes.plot([f"{level:g}" for level in means.index], means.to_numpy(), "o-", color=BLUE)
            if factor in paper:
                ring: dict[str, Any] = {
                    "color": RED,
                    "fillstyle": "none",
                    "markersize": 13,
                    "label": "the paper's level",
                }
                axes.plot([f"{paper[factor]:g}"], [means[paper[factor]]], "o", **ring)
            axes.set(xlabel=factor.replace("_", " "))
            axes.margins(0.15)
        panels[0].set_ylabel("mean S/N (higher is better)")
        if paper:
            figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center")
        figure.suptitle(title)
    return figure
