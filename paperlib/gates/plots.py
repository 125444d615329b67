"""The gate Gantt chart, and passengers by gate and period."""

import numpy as np

from paperlib.charts.style import BLUE, ORANGE, RED, Chart, labels, styled
from paperlib.charts.timeline import Timeline
from paperlib.gates.checker import assignment, loads
from paperlib.gates.problem import PERIODS, Instance
from paperlib.solving.result import Schedule

__all__ = ["passenger_map"]


def draw(instance: Instance, schedule: Schedule) -> Chart:
    a, (gate, start) = instance, assignment(instance, schedule)
    span = a.arrival.min(), (start + a.duration).max()
    bars_across = 2.6 * (span[1] - span[0]) / max(1, np.median(a.duration))
    timeline = Timeline(labels(a.gates), span, min(bars_across, 3 * len(a.ids)), clock=True)
    timeline.bars(
        gate,
        start,
        start + a.duration,
        [ORANGE if wide else BLUE for wide in a.wide],
        labels(a.ids),
        height=0.64,
    )
    timeline.links(gate + 0.42, a.arrival, start, colour=RED)
    return timeline.legend({"narrow body": BLUE, "wide body": ORANGE, "waiting for the gate": (RED, "-")})


def passenger_map(instance: Instance, schedule: Schedule, title: str) -> Chart:
    import seaborn as sns

    periods = [f"{4 * k:02}-{4 * k + 4:02} h" for k in range(PERIODS)]
    with styled():
        figure = Chart(8, 3.2)
        axes = figure.subplots()
        table = loads(instance, assignment(instance, schedule)[0])
        ticks = {"xticklabels": labels(instance.gates), "yticklabels": periods}
        sns.heatmap(
            table,
            annot=len(instance.gates) <= 16,
            fmt=".0f",
            cmap="Blues",
            cbar_kws={"label": "passengers"},
            ax=axes,
            **ticks,
        )
        axes.set(xlabel="gate", ylabel="period of arrival")
        axes.tick_params(axis="y", rotation=0)
        axes.grid(visible=False)
        figure.suptitle(title)
    return figure
