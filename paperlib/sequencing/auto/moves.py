"""Random changes to a sequence of aircraft and their runways."""

from numpy.random import Generator

from paperlib.fields import Array
from paperlib.solving.compiled import below, kernel, near, relocate


@kernel
def perturb(rng: Generator, order: Array, lanes: Array, runways: int, low: int, high: int, reach: int) -> int:
    """Change the aircraft between places `low` and `high`, and give the first place that changed."""
    a = low + below(rng, high - low)
    b = near(rng, a, reach, low, high)
    i, j = order[a], order[b]
    kind = rng.random()
    if kind < 0.4:  # move one aircraft, often to another runway
        relocate(order, a, b)
        if runways > 1 and kind < 0.22:
            lanes[i] = (lanes[i] + 1 + below(rng, runways - 1)) % runways
    elif kind < 0.7:  # two aircraft take each other's slots
        order[a], order[b] = j, i
        lanes[i], lanes[j] = lanes[j], lanes[i]
    elif runways == 1:  # move a run of aircraft
        for _ in range(2 + below(rng, 2)):
            relocate(order, a, b)
    else:  # two runways exchange a stretch, or all that follows
        one, other = lanes[i], (lanes[i] + 1 + below(rng, runways - 1)) % runways
        for place in range(min(a, b), max(a, b) + 1 if kind < 0.9 else len(order)):
            if lanes[order[place]] == one:
                lanes[order[place]] = other
            elif lanes[order[place]] == other:
                lanes[order[place]] = one
    return min(a, b)
