"""The data of a landing problem."""

from dataclasses import dataclass, field, replace

import numpy as np

from paperlib.fields import Array
from paperlib.sequencing.obstacles import reasons
from paperlib.sequencing.restrictions import Restricted
from paperlib.sequencing.rules import MOST_AIRCRAFT, MOST_RUNWAYS
from paperlib.sequencing.traffic import Traffic, traffic_of

PER_AIRCRAFT = ("earliest", "target", "latest", "early_cost", "late_cost")


@dataclass(frozen=True, eq=False, repr=False)
class Instance(Restricted):
    """`separation[i, j]` holds when j follows i on one runway, and `cross_separation[i, j]` on two.

    An infinite `latest` means no deadline. `Restricted` has the optional rules.
    """

    ids: tuple[str, ...]
    earliest: Array
    target: Array
    latest: Array
    early_cost: Array
    late_cost: Array
    separation: Array
    cross_separation: Array = field(default_factory=lambda: np.zeros(()))
    runways: int = 1

    def __post_init__(self) -> None:
        size = self.names("ids", MOST_AIRCRAFT)
        for name in PER_AIRCRAFT:
            self.array(name, (size,), signed=not name.endswith("cost"), unlimited=name == "latest")
        self.require("latest", self.earliest <= self.latest, "the window ends before `earliest`")
        inside = (self.earliest <= self.target) & (self.target <= self.latest)
        self.require("target", inside, "the target is outside the window from `earliest` to `latest`")
        self.pairwise("separation", size)
        self.pairwise("cross_separation", size)
        self.whole("runways", 1, MOST_RUNWAYS)
        self.restrict(size, self.runways)

    def __repr__(self) -> str:
        return f"<landing: {len(self.ids)} aircraft on {self.runways} runway(s)>"

    def subset(self, members: Array) -> "Instance":
        """The same problem for some of the aircraft, given by position."""
        pairs = np.ix_(members, members)
        return replace(
            self,
            ids=tuple(self.ids[i] for i in members),
            separation=self.separation[pairs],
            cross_separation=self.cross_separation[pairs],
            **{name: getattr(self, name)[members] for name in PER_AIRCRAFT},
            **self.rules_of(members),
        )

    def traffic(self) -> Traffic:
        return traffic_of(self, (self.earliest, self.latest), (self.early_cost, self.late_cost))


def obstacles(instance: Instance) -> list[str]:
    return reasons(instance.traffic())
