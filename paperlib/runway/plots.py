"""The runway timeline, with the stands in use beneath it."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from paperlib.charts.style import BLUE, GREEN, GREY, ORANGE, RED, Chart
from paperlib.charts.timeline import runway_timeline
from paperlib.checking import column
from paperlib.runway.problem import Instance
from paperlib.solving.result import Schedule

ARRIVAL, DEPARTURE = (BLUE, "v"), (ORANGE, "^")


def draw(instance: Instance, schedule: Schedule) -> Chart:
    a = instance
    times, runways = (np.array(column(a.ids, schedule, name)) for name in ("time", "runway"))
    timeline = runway_timeline(a.ids, a.runways, times, a.target, companion=1.2)
    timeline.events(runways - 1, times, a.target, [ARRIVAL if lands else DEPARTURE for lands in a.arrival], a.ids)
    moments = np.r_[timeline.edges[0], np.unique(times), timeline.edges[-1]]
    in_use = a.on_stands + (times <= moments[:, None]) @ np.where(a.arrival, 1, -1)
    for axes in timeline.companions:
        axes.step(moments, in_use, where="post", color=GREEN, linewidth=2)
        if a.stands is not None:
            axes.axhline(a.stands, color=RED, linewidth=1, linestyle="--")
        axes.set_ylabel("stands")
        axes.margins(y=0.2)
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    limit = {} if a.stands is None else {"stand limit": (RED, "-")}
    return timeline.legend(
        {
            "arrival": ARRIVAL,
            "departure": DEPARTURE,
            "target time": (GREY, "|"),
            "stands in use": (GREEN, "-"),
            **limit,
        }
    )
