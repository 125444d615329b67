"""Which exact solver `auto` uses."""

from typing import Any

from paperlib.solving.budget import Budget
from paperlib.solving.model import Model


def exact_model(on_grid: bool, budget: Budget, **parameters: Any) -> Model:
    """CP-SAT for data on a whole-number grid, and the MILP for all other data. Each loads only if needed."""
    if on_grid:
        from paperlib.solving.cpsat import CpSat

        return CpSat(budget, **parameters)
    from paperlib.solving.highs import LEAN, Highs

    return Highs(budget, **LEAN)
