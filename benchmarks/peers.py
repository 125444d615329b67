"""The peers for shops, gates and fleets: the whole model handed to CP-SAT on two threads, or to HiGHS for fleets.

They get the library's own formulations, with their dominance rules and tight horizons, but no start.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from paperlib import fleet, gates, openshop
from paperlib.fleet import milp as fleet_milp
from paperlib.fleet.network import Network
from paperlib.gates import decoder as gate_decoder
from paperlib.gates.auto import intervals as gate_intervals
from paperlib.openshop import decoder as shop_decoder
from paperlib.openshop.auto import intervals as shop_intervals
from paperlib.openshop.problem import TIMES as SHOP_TIMES
from paperlib.solving.budget import Budget
from paperlib.solving.cpsat import CpSat
from paperlib.solving.grid import on_grid
from paperlib.solving.highs import Highs
from paperlib.solving.study import Outcome


def _whole(instance: Any, times: Any, *others: Any) -> Any:
    scaled, scales = on_grid(instance, times, *others)
    if not scales or scales[0] != 1:
        raise ValueError("the peers take whole-number times only")
    return scaled


def _openshop(instance: openshop.Instance, budget: Budget, seed: int) -> Outcome:
    a, model = shop_decoder.arrays(instance), CpSat(budget, seed, workers=2)
    ceiling = instance.weigh(*shop_decoder.timed(a, np.argsort(a.due[a.job], kind="stable"))[1])
    form = shop_intervals.Intervals(_whole(instance, SHOP_TIMES), model, ceiling)
    percent = round(100 * instance.makespan_weight)
    answer = model.minimize(percent * form.makespan + (100 - percent) * form.tardiness)
    return answer.outcome(lambda found: shop_decoder.schedule_rows(instance, np.array([found[s] for s in form.start])))


def _gates(instance: gates.Instance, budget: Budget, seed: int) -> Outcome:
    """A run of the full length for each objective."""
    form = gate_intervals.Intervals(instance, CpSat(Budget(), seed, workers=2))
    answers = [form.model.minimize(objective, Budget(budget.seconds)) for objective in form.objectives]
    schedules = [gate_decoder.schedule_rows(instance, form.plan(answer)[1]) for answer in answers if answer.found]
    return Outcome(schedules, all(answer.proven for answer in answers))


def _fleet(instance: fleet.Instance, budget: Budget, seed: int) -> Outcome:
    network, model = Network(instance), Highs(budget, random_seed=seed)
    model.mip.threads = 2
    form = fleet_milp.Formulation(network, model)
    return model.minimize(form.cost).outcome(lambda found: network.schedule(form.types(found)))


PEERS: dict[str, Callable[[Any, Budget, int], Outcome]] = {
    "openshop": _openshop,
    "gates": _gates,
    "fleet": _fleet,
}
