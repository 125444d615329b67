"""Timelines with a row per runway, gate, machine or aircraft. Long ones wrap into strips, like lines of text."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MultipleLocator

from paperlib.charts.style import GREY, Chart, ink_on, labels
from paperlib.fields import Array

WIDTH = 10.0  # inches
LETTER = 0.068  # inches per character of a label


class Timeline:
    def __init__(
        self,
        rows: Sequence[str],
        span: tuple[float, float],
        items_per_row: float,
        row_height: float = 0.32,
        clock: bool = False,
        companion: float = 0.0,
    ) -> None:
        """`companion` is the height in inches of a second panel under each strip."""
        height = min(len(rows) * row_height, 24) + 0.45
        count = int(np.clip(math.ceil(items_per_row / 42), 1, max(1, 26 // (height + companion))))
        self.figure = Chart(WIDTH, count * (height + companion) + 0.95)
        margin = 0.02 * (span[1] - span[0]) / count or 1
        self.edges = np.linspace(span[0] - margin, span[1] + margin, count + 1)
        self.inches = (WIDTH - 1.2) / (self.edges[1] - self.edges[0])  # per unit of time
        self.roomy = len(rows) * 0.13 < height
        heights = [height, companion] if companion else [height]
        grid = self.figure.subplots(count * len(heights), 1, squeeze=False, height_ratios=heights * count)[:, 0]
        self.strips: list[Axes] = list(grid[:: len(heights)])
        self.companions: list[Axes] = list(grid[1::2]) if companion else []
        for k, axes in enumerate(grid):
            axes.set_xlim(*self.edges[k // len(heights) :][:2])
            if clock:
                hours = (self.edges[1] - self.edges[0]) / 60
                axes.xaxis.set_major_locator(MultipleLocator(30 if hours < 6 else 60 * math.ceil(hours / 13)))
                axes.xaxis.set_major_formatter(lambda t, _: f"{int(t // 60 % 24):02}:{int(t % 60):02}")
        for axes in self.strips:
            name_rows(axes, rows, 1 if self.roomy else math.ceil(len(rows) * 0.13 / height))
        grid[-1].set_xlabel("time of day" if clock else "time")

    def bars(
        self,
        rows: Array,
        starts: Array,
        ends: Array,
        colours: Sequence[str],
        names: Sequence[str] = (),
        *,
        panels: Sequence[Axes] = (),
        **style: Any,
    ) -> None:
        """A bar shows its name where there is room for it."""
        style = {"height": 0.7, "edgecolor": "white", "linewidth": 0.5, **style}
        for axes, left, right in zip(panels or self.strips, self.edges, self.edges[1:], strict=False):
            inside = np.flatnonzero((ends > left) & (starts < right)).tolist()
            if len(inside):
                axes.barh(
                    rows[inside],
                    (ends - starts)[inside],
                    left=starts[inside],
                    color=[colours[k] for k in inside],
                    **style,
                )
            for k in inside if len(names) and self.roomy else ():
                first, last = max(left, starts[k]), min(right, ends[k])
                room = (last - first) * self.inches / (LETTER * len(names[k]))
                if room >= 0.7:
                    text: dict[str, Any] = {
                        "ha": "center",
                        "va": "center",
                        "color": ink_on(colours[k]),
                        "fontsize": 7 * min(1, room),
                    }
                    axes.text((first + last) / 2, rows[k], names[k], in_layout=False, **text)

    def links(
        self, rows: Array, starts: Array, ends: Array, panels: Sequence[Axes] = (), colour: str = "black"
    ) -> None:
        for axes in panels or self.strips:
            axes.hlines(rows, starts, ends, color=colour, linewidth=1.2)

    def events(
        self, rows: Array, times: Array, targets: Array, kinds: Sequence[tuple[str, str]], ids: Sequence[str]
    ) -> None:
        """A marker (colour, shape) at each time, tied to its target below. Ids that would collide are left out."""
        names = labels(ids, 8)
        upright = max(map(len, names)) <= 3
        for axes, left, right in zip(self.strips, self.edges, self.edges[1:], strict=False):
            inside = np.flatnonzero((times >= left) & (times < right))
            free = dict.fromkeys(rows.tolist(), -math.inf)
            for k in inside[np.argsort(times[inside], kind="stable")]:
                half = (LETTER * len(names[k]) if upright else 0.11) / self.inches / 2
                if times[k] - half >= free[rows[k]] and self.roomy:
                    free[rows[k]] = times[k] + half
                    turn = 0 if upright else 90
                    axes.text(
                        times[k],
                        rows[k] + 0.04,
                        names[k],
                        ha="center",
                        va="bottom",
                        fontsize=7,
                        rotation=turn,
                        in_layout=False,
                    )
            for kind in dict.fromkeys(kinds):
                own = [k for k in inside.tolist() if kinds[k] == kind]
                axes.plot(
                    [times[own], targets[own]],
                    [rows[own] + 0.15, rows[own] + 0.42],
                    color=kind[0],
                    linewidth=0.7,
                )
                axes.plot(times[own], rows[own] + 0.15, kind[1], color=kind[0], markersize=5)
                axes.plot(targets[own], rows[own] + 0.42, "|", color=GREY, markersize=5)

    def legend(self, entries: Mapping[str, str | tuple[str, str]]) -> Chart:
        """Each entry is a fill colour, or a colour and a marker (`-` for a line)."""
        handles = [_handle(name, look) for name, look in entries.items()]
        self.figure.legend(handles=handles, loc="outside lower center", ncols=min(len(handles), 8))
        return self.figure


def _handle(name: str, look: str | tuple[str, str]) -> Patch | Line2D:
    if isinstance(look, str):
        return Patch(color=look, label=name)
    if look[1] == "-":
        return Line2D([], [], color=look[0], label=name)
    return Line2D([], [], color=look[0], label=name, marker=look[1], linestyle="")


def name_rows(axes: Axes, rows: Sequence[str], every: int = 1) -> None:
    axes.set_yticks(range(0, len(rows), every), rows[::every])
    axes.set_ylim(len(rows) - 0.45, -0.55)
    axes.grid(axis="y", visible=False)


def runway_timeline(ids: Sequence[str], runways: int, times: Array, targets: Array, companion: float = 0.0) -> Timeline:
    span = min(times.min(), targets.min()), max(times.max(), targets.max())
    height = 0.6 if max(map(len, labels(ids, 8))) <= 3 else 1.0
    rows = [f"runway {r + 1}" for r in range(runways)]
    return Timeline(rows, span, len(ids) / runways**0.7, height, companion=companion)
