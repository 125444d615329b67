"""Brute force for the tests. It shares no code with the library."""

from itertools import combinations, product

import numpy as np


def names(count):
    return tuple(str(i + 1) for i in range(count))


def pareto(points):
    front = []
    for point in sorted(set(map(tuple, np.round(points, 6).tolist()))):
        if not any(all(a <= b for a, b in zip(other, point, strict=True)) for other in front):
            front.append(point)
    return front


def front_of(study, result):
    return sorted(map(tuple, study.STUDY.points(result.solutions).tolist()))


def whole_times(first, last):
    return np.array(list(product(*(range(int(a), int(b) + 1) for a, b in zip(first, last, strict=True)))))


def separated_times(first, last, same, cross, runways):
    """Every whole-number vector of times that some choice of runways separates."""
    times = whole_times(first, last)
    possible = np.zeros(len(times), bool)
    for lanes in product(range(runways), repeat=len(first)):
        fine = np.ones(len(times), bool)
        for i, j in combinations(range(len(first)), 2):
            gaps = same if lanes[i] == lanes[j] else cross
            fine &= (times[:, j] - times[:, i] >= gaps[i, j]) | (times[:, i] - times[:, j] >= gaps[j, i])
        possible |= fine
    return times[possible]


def agrees(result, objective, least):
    """Whether a result is the proven optimum, or proven infeasible where `least` is None."""
    if least is None:
        return result.status == "infeasible" and not result.solutions
    return result.status == "optimal" and abs(result.objectives[objective] - least) < 1e-5
