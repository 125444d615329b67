"""Dominance and the quality of a front. Points are rows, and every objective is minimised."""

import numpy as np
from numpy.typing import ArrayLike

from paperlib.fields import Array

__all__ = ["front_metrics", "mid", "nondominated", "ras", "spacing"]

REFERENCE = 1.1  # the hypervolume's far corner, on objectives scaled to [0, 1]


def nondominated(points: ArrayLike) -> Array:
    """Indices of the non-dominated rows, one per distinct point, in lexicographic order."""
    points = np.asarray(points, float)
    if len(points) < 2:
        return np.arange(len(points))
    order = np.lexsort(points.T[::-1])
    if points.shape[1] == 1:
        return order[:1]
    import moocore

    return order[moocore.is_nondominated(points[order])]


def thin(points: Array, size: int) -> Array:
    """Indices of `size` points: each objective's best, and those that add the most hypervolume."""
    import moocore

    keep = np.arange(len(points))
    while len(keep) > size:
        worth = moocore.hv_contributions(_scale(points[keep], points), ref=REFERENCE)
        worth[np.argmin(points[keep], axis=0)] = np.inf
        keep = np.delete(keep, np.argsort(worth)[: 1 + (len(keep) - size) // 8])
    return keep


def _scale(points: ArrayLike, by: ArrayLike) -> Array:
    spans = np.ptp(np.asarray(by, float), axis=0)
    return (np.asarray(points, float) - np.asarray(by, float).min(axis=0)) / np.where(spans > 0, spans, 1)


def mid(front: ArrayLike) -> float:
    """Mean ideal distance, with each objective scaled by the front's own range. Blind to dominance."""
    return float(np.linalg.norm(_scale(front, front), axis=1).mean())


def spacing(front: ArrayLike) -> float:
    """SM: the mean absolute deviation of the gaps between neighbours, over the mean gap. 0 is even.

    In two objectives the neighbours are consecutive points; in more, each point and its nearest.
    """
    points = _scale(front, front)
    if len(points) < 3:
        return 0.0
    if points.shape[1] == 2:
        gaps = np.linalg.norm(np.diff(points[np.argsort(points[:, 0])], axis=0), axis=1)
    else:
        gaps = np.sort(np.linalg.norm(points[:, None] - points, axis=2), axis=1)[:, 1]
    return float(np.abs(gaps - gaps.mean()).mean() / gaps.mean())


def ras(front: ArrayLike) -> float:
    """Rate of achievement: the mean over points of the sum of (f - best) / best. A best of zero counts as 1."""
    points = np.asarray(front, float)
    best = points.min(axis=0)
    return float(((points - best) / np.where(best == 0, 1, np.abs(best))).sum(axis=1).mean())


def front_metrics(front: Array, rivals: list[Array]) -> dict[str, float]:
    """NPS, MID, SM, RAS and diversity of a front, and its hypervolume and IGD+ against all the `rivals`.

    The last three share one scale: 0 and 1 are each objective's best and worst over the rival fronts.
    The hypervolume is the share of the box up to 1.1 that the front dominates.
    """
    import moocore

    if not len(front):
        return {"NPS": 0, "HV": 0} | dict.fromkeys(("MID", "SM", "RAS", "diversity", "IGD+"), np.nan)
    union = np.vstack([front, *rivals])
    own, best = _scale(front, union), _scale(union[nondominated(union)], union)
    return {
        "NPS": len(front),
        "MID": mid(front),
        "SM": spacing(front),
        "RAS": ras(front),
        "diversity": float(np.linalg.norm(np.ptp(own, axis=0))),
        "HV": moocore.hypervolume(own, ref=REFERENCE) / REFERENCE ** front.shape[1],
        "IGD+": moocore.igd_plus(own, ref=best),
    }
