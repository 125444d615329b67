from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from paperlib import InputWarning, openshop
from paperlib.analysis.taguchi import contribution
from paperlib.openshop.auto.makespan import shorten
from paperlib.openshop.auto.workload import tardiness_bounds
from paperlib.openshop.bounds import least
from paperlib.openshop.decoder import arrays, schedule_rows
from paperlib.openshop.milp import paper_size
from paperlib.solving.evolution import order_crossover
from paperlib.storage import DATA
from tests.truth import agrees, front_of, names, pareto

EXACT = [{"method": "milp"}, {"method": "milp", "formulation": "compact"}, {"iterations": 30}]


@pytest.mark.parametrize("arguments", EXACT)
def test_the_worked_example(arguments):
    result = openshop.solve(openshop.example(), **arguments)
    assert (result.status, result.objectives) == ("optimal", {"makespan": 94, "tardiness": 87, "weighted": 90.5})


def test_the_printed_crossover():
    parents = np.array([[3, 6, 8, 2, 5, 1, 9, 10, 4, 7], [4, 9, 5, 6, 2, 1, 7, 10, 8, 3]]) - 1
    children = order_crossover(parents, parents[::-1], np.tile(np.isin(range(10), [3, 4, 5, 6]), (2, 1))) + 1
    assert children.tolist() == [[4, 6, 7, 2, 5, 1, 9, 10, 8, 3], [3, 8, 5, 6, 2, 1, 7, 9, 10, 4]]


def test_table_3_and_table_6():
    for m, n, b, variables, rows in pd.read_csv(DATA / "openshop/table3.csv").to_numpy().tolist():
        assert paper_size(m, n, b) == (variables, rows)
    assert contribution(np.array([108.56, 11.23]), 2, 3.24 / 4, 123.02) == pytest.approx([86.93, 7.81], abs=0.01)


def tiny(seed):
    rng = np.random.default_rng(seed)
    n, m = (2, 3) if seed % 2 else (3, 2)
    processing = rng.integers(seed % 3 > 0, 7, (n, m))
    available = np.where(rng.random(m) < 0.8, rng.integers(6, 11, m), np.inf)
    due = np.where(rng.random(n) < 0.85, rng.integers(0, 15, n), np.inf)
    rest = rng.integers(0, 4, m), rng.integers(0, 9, (n, m, m)), rng.choice([0, 0.25, 0.5, 1])
    return openshop.Instance(names(n), names(m), processing, due, available, *rest)


def brute_front(a):
    points = []
    for order in permutations(map(tuple, np.argwhere(a.processing))):
        ends, completion = {}, np.zeros(len(a.jobs))
        for j, i in order:
            start = max([0] + [t + a.transport[j, h, i] * (k == j) for (k, h), t in ends.items() if k == j or h == i])
            while start % (a.available[i] + a.unavailable[i]) + a.processing[j, i] > a.available[i]:
                start += 1
            ends[j, i] = completion[j] = start + a.processing[j, i]
        points.append((completion.max(), np.maximum(completion - a.due, 0).sum()))
    return pareto(points)


@pytest.mark.parametrize("seed", range(25))
def test_exact_methods_and_bounds_equal_brute_force(seed):
    instance = tiny(seed)
    front = brute_front(instance)
    best = min(instance.weigh(*point) for point in front)
    assert (np.array(least(instance)) <= np.min(front, axis=0)).all()
    assert max(tardiness_bounds(instance), default=0) <= min(tardiness for _, tardiness in front) + 1e-6
    for arguments in EXACT:
        assert agrees(openshop.solve(instance, **arguments), "weighted", best)
        assert front_of(openshop, openshop.solve(instance, front=True, **arguments)) == front
    if seed < 6:
        fields = ("processing", "due", "available", "unavailable", "transport")
        stretched = replace(instance, **{name: getattr(instance, name) * np.e for name in fields})
        assert agrees(openshop.solve(stretched, iterations=30), "weighted", best * np.e)


@pytest.mark.parametrize("seed", range(12))
def test_the_tree_search_alone_proves_the_milps_makespan(seed):
    processing = np.random.default_rng(seed).integers(0, 30, (3, 4))
    shop = openshop.Instance(names(3), names(4), processing, makespan_weight=1)
    a, proofs = arrays(shop), []
    found = [a.length.cumsum() - a.length]
    list(shorten(a, lambda: found[-1], found.append, proofs.append, np.inf, np.random.default_rng(0)))
    assert proofs == [openshop.solve(shop, "milp").bound] == [(found[-1] + a.length).max()]
    assert openshop.check(shop, schedule_rows(shop, found[-1])) == []


def test_the_workload_bound_sees_that_machines_serve_one_job_each():
    """Of six like jobs on two machines, only two can be done in each 20 units: 2 × 20 + 2 × 40 late in all."""
    shop = openshop.Instance(names(6), names(2), 10, due=20)
    assert least(shop)[1] < max(tardiness_bounds(shop)) <= 120


@pytest.mark.parametrize("size", ["4x4", "5x5"])
def test_taillard_optima(benchmark_file, size):
    known = pd.read_csv(benchmark_file("openshop/best_known.csv"), index_col="instance")["makespan"]
    for name in (f"tai_{size}_{k}" for k in range(1, 11)):
        result = openshop.solve(openshop.read(benchmark_file(f"openshop/{name}.txt")), iterations=100)
        assert agrees(result, "makespan", known[name])


def test_every_published_layout_reads_alike(benchmark_file):
    plain, folder = openshop.read(benchmark_file("openshop/tai_4x4_1.txt")), benchmark_file("openshop/layouts")
    with pytest.warns(InputWarning, match="10 instances"):
        assert [openshop.read(path) for path in folder.iterdir()] == [plain] * 3


def test_an_operation_longer_than_its_stretch_is_named(case):
    result = openshop.solve(openshop.read(case("openshop", processing=("3,15,14", "3,15,17"))), "sa")
    assert result.status == "infeasible"
    assert result.reasons == ["Job 3 needs 17 on machine 2, which is available for only 16 at a stretch."]


@pytest.mark.parametrize(
    ("starts", "rule"),
    [((0, 20, 10, 40), None), ((0, 3, 10, 40), "job overlap"), ((0, 6, 10, 40), "transport"),
     ((0, 20, 2, 40), "machine overlap"), ((0, 20, 13, 40), "break"), ((-1, 20, 10, 40), "start")],
)  # fmt: skip
def test_the_checker_names_each_rule(starts, rule):
    instance = openshop.Instance(("a", "b"), ("x", "y"), 5, available=[15, np.inf], unavailable=5, transport=2)
    schedule = [{"job": j, "machine": i, "start": t} for j, i, t in zip("aabb", "xyxy", starts, strict=True)]
    assert [broken.split(":")[0] for broken in openshop.check(instance, schedule)] == [rule] * bool(rule)
