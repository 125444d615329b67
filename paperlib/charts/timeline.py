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
LEVEL = 0.085  # inches between two bars under a row of events
CLOSED = "#f3e3a5"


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
        self.rows, self.row_height = rows, height / max(len(rows), 1)
        self.every = 1 if self.roomy else math.ceil(len(rows) * 0.13 / height)  # rows to a label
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
            name_rows(axes, rows, self.every)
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
        """A marker (colour, shape) at each time. Under it a bar runs to its target, on a level where it meets no
        other bar. Ids that would collide are left out."""
        names = labels(ids, 8)
        upright = max(map(len, names)) <= 3
        track = rows - 0.5 + min(0.6, (0.27 if upright else 0.68) / self.row_height)
        moved = ~np.isclose(times, targets, rtol=0, atol=1e-6)
        starts, ends = np.minimum(times, targets), np.maximum(times, targets)
        levels = np.zeros(len(rows), int)
        for row in np.unique(rows):
            own = moved & (rows == row)
            levels[own] = stacked(starts[own], ends[own] + 0.06 / self.inches)
        pitch = min(LEVEL / self.row_height, (rows[0] + 0.5 - track[0]) / (levels.max() + 2.5))
        depth, thickness = track + (levels + 1.7) * pitch, min(3, 45 * pitch * self.row_height)
        for axes, left, right in zip(self.strips, self.edges, self.edges[1:], strict=False):
            inside = (times >= left) & (times < right)
            lines = track[0] - rows[0] + np.arange(len(self.rows))
            axes.hlines(lines, left, right, color="#e2e2e2", linewidth=min(9, 20 * self.row_height), zorder=1)
            axes.set_yticks(lines[:: self.every], self.rows[:: self.every])
            for kind in dict.fromkeys(kinds):
                own, (ink, shape) = np.array([other == kind for other in kinds]), kind
                bars = own & moved & (ends >= left) & (starts < right)
                axes.vlines(times[bars], track[bars], depth[bars], color=ink, linewidth=0.6, alpha=0.6)
                axes.hlines(depth[bars], starts[bars], ends[bars], color=ink, linewidth=thickness, alpha=0.6)
                axes.plot(targets[bars], depth[bars], "|", color=GREY, markersize=2 * thickness)
                axes.plot(times[own & inside], track[own & inside], shape, color=ink, markersize=6.5)
            free = dict.fromkeys(rows.tolist(), -math.inf)
            text: dict[str, Any] = {"ha": "center", "va": "bottom", "fontsize": 7, "rotation": 0 if upright else 90}
            for k in sorted(np.flatnonzero(inside & self.roomy), key=lambda k: times[k]):
                half = (LETTER * len(names[k]) if upright else 0.11) / self.inches / 2
                if times[k] - half >= free[rows[k]]:
                    free[rows[k]] = times[k] + half
                    axes.text(times[k], track[k] - 0.075 / self.row_height, names[k], in_layout=False, **text)

    def closed(self, closures: Array | None) -> dict[str, str]:
        """Shade rows of runway (from 1), from and to. Gives their entry for the legend."""
        if closures is None:
            return {}
        rows, starts, ends = closures.T
        self.bars(rows - 1, starts, np.minimum(ends, self.edges[-1]), [CLOSED] * len(rows), height=0.95, zorder=0.8)
        return {"closed": CLOSED}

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


def stacked(starts: Array, ends: Array) -> Array:
    """A level from 0 for each span, such that no two on a level overlap. Short spans get the low levels."""
    levels = np.full(len(starts), -1)
    for k in np.argsort(ends - starts, kind="stable"):
        taken = set(levels[(starts < ends[k]) & (ends > starts[k])].tolist())
        levels[k] = next(level for level in range(len(starts)) if level not in taken)
    return levels


def name_rows(axes: Axes, rows: Sequence[str], every: int = 1) -> None:
    axes.set_yticks(range(0, len(rows), every), rows[::every])
    axes.set_ylim(len(rows) - 0.45, -0.55)
    axes.grid(axis="y", visible=False)


def runway_timeline(ids: Sequence[str], runways: int, times: Array, targets: Array, companion: float = 0.0) -> Timeline:
    span = min(times.min(), targets.min()), max(times.max(), targets.max())
    starts, ends = np.sort(np.minimum(times, targets)), np.sort(np.maximum(times, targets))
    at_once = (np.arange(1, len(ids) + 1) - np.searchsorted(ends, starts, "right")).max()  # bars, on all runways
    height = (0.45 if max(map(len, labels(ids, 8))) <= 3 else 0.9) + LEVEL * min(at_once / runways, 10)
    rows = [f"runway {r + 1}" for r in range(runways)]
    return Timeline(rows, span, len(ids) / runways**0.7, height, companion=companion)
