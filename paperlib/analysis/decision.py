"""Choosing from a front: TOPSIS, and AHP for its weights."""

import numpy as np
from numpy.typing import ArrayLike

from paperlib.errors import InputError
from paperlib.fields import Array

__all__ = ["ahp", "topsis"]

# Saaty's mean consistency index of random matrices, by size.
RANDOM_INDEX = {3: 0.58, 4: 0.90, 5: 1.12, 6: 1.24, 7: 1.32, 8: 1.41, 9: 1.45, 10: 1.49}


def topsis(points: ArrayLike, weights: ArrayLike) -> Array:
    """Each row's closeness to the ideal, from 0 to 1, with vector normalisation. Negate a maximised column."""
    values = np.asarray(points, float)
    norms = np.linalg.norm(values, axis=0)
    values = values / np.where(norms > 0, norms, 1) * np.asarray(weights, float)
    to_best = np.linalg.norm(values - values.min(axis=0), axis=1)
    to_worst = np.linalg.norm(values - values.max(axis=0), axis=1)
    total = to_best + to_worst
    return np.divide(to_worst, total, out=np.ones(len(values)), where=total > 0)


def ahp(judgements: ArrayLike) -> tuple[Array, float]:
    """Weights from a pairwise matrix (its principal eigenvector) and its consistency ratio; under 0.1 is usual."""
    matrix = np.asarray(judgements, float)
    size = len(matrix)
    if matrix.shape != (size, size) or size > max(RANDOM_INDEX) or not (matrix > 0).all():
        raise InputError("a pairwise matrix must be square and positive, with at most 10 rows")
    for i, j in np.argwhere(np.abs(matrix * matrix.T - 1) > 0.02)[:1]:
        raise InputError(f"pairwise matrix, row {i + 1}, column {j + 1}: not the reciprocal of its mirror entry")
    values, vectors = np.linalg.eig(matrix)
    top = int(np.argmax(values.real))
    weights = vectors[:, top].real
    ratio = (values[top].real - size) / (size - 1) / RANDOM_INDEX[size] if size > 2 else 0.0
    return weights / weights.sum(), max(0.0, float(ratio))
