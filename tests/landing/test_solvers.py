from dataclasses import replace
from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from paperlib import landing
from paperlib.sequencing.auto.searcher import Searcher
from paperlib.storage import DATA
from tests.truth import agrees, front_of, names, pareto, separated_times


def tiny(seed):
    """Separations from 0 to 7 break the triangle inequality, and those across runways may be the longer ones."""
    rng, size = np.random.default_rng(seed), 4
    earliest = rng.integers(0, 5, size)
    target = earliest + rng.integers(0, 4, size)
    kind = rng.integers(0, 2, size) if seed % 4 == 0 else np.arange(size)  # twins switch on the dominance rule
    same, cross = (rng.integers(0, top, (size, size))[np.ix_(kind, kind)] for top in (8, 1 + 2 * (seed % 2)))
    rates = rng.integers(0, 6, (2, size))[:, kind]
    latest = target + rng.integers(0, 6, size)
    return landing.Instance(names(size), earliest, target, latest, *rates, same, cross, int(rng.integers(1, 4)))


def brute_front(a):
    times = separated_times(a.earliest, a.latest, a.separation, a.cross_separation, a.runways)
    costs = np.maximum(a.target - times, 0) @ a.early_cost + np.maximum(times - a.target, 0) @ a.late_cost
    return pareto(np.column_stack([costs, times.sum(axis=1)]))


@pytest.mark.parametrize("seed", range(40))
def test_exact_methods_equal_brute_force(seed):
    instance = tiny(seed)
    front = brute_front(instance)
    least = front[0][0] if front else None
    assert agrees(landing.solve(instance, "milp"), "cost", least)
    assert agrees(landing.solve(instance, iterations=20, seed=seed), "cost", least)
    assert front_of(landing, landing.solve(instance, "milp", front=True, whole=True)) == front


@pytest.mark.parametrize("scale", [0.25, np.pi])
@pytest.mark.parametrize("seed", range(8))
def test_fractional_times(seed, scale):
    instance, fields = tiny(seed), ("earliest", "target", "latest", "separation", "cross_separation")
    front = brute_front(instance)
    stretched = replace(instance, **{name: getattr(instance, name) * scale for name in fields})
    assert agrees(landing.solve(stretched, iterations=20), "cost", front[0][0] * scale if front else None)


@pytest.mark.parametrize("seed", range(6))
def test_autos_front_is_no_worse_than_any_whole_number_point(seed):
    instance = tiny(seed)
    ours = front_of(landing, landing.solve(instance, front=True, iterations=60))
    for cost, total in brute_front(instance):
        assert any(c <= cost + 1e-5 and t <= total + 1e-5 for c, t in ours)


@pytest.mark.parametrize("seed", range(30))
def test_timing_equals_the_lp(seed):
    rng, size = np.random.default_rng(seed), 14
    target = np.sort(rng.uniform(0, 60, size))
    same = rng.uniform(4, 8, (size, size)) if seed % 3 == 0 else rng.uniform(0.5, 12, (size, size))
    cross = rng.uniform(0.1, 3, (size, size)) * (seed % 3 == 2)
    windows = target - rng.uniform(0, 25, size), target, target + 150
    a = landing.Instance(names(size), *windows, *rng.uniform(0, 5, (2, size)), same, cross, 2)
    lanes, price = rng.integers(2, size=size), rng.choice([0, 0.7, 3])
    times = Searcher(a.traffic()).timings((np.arange(size, dtype=float), lanes), np.array([price], float))[0]

    pairs = [(i, j) for i, j in combinations(range(size), 2) if lanes[i] == lanes[j] or cross.any()]
    lags = np.array([(same if lanes[i] == lanes[j] else cross)[i, j] for i, j in pairs])
    ahead = np.array([np.eye(size)[i] - np.eye(size)[j] for i, j in pairs])
    bounds = [*((0, t - e) for t, e in zip(target, a.earliest, strict=True)), *[(0, 150)] * size]
    lp = linprog(
        np.r_[a.early_cost - price, a.late_cost + price],
        np.hstack([-ahead, ahead]),
        -lags - ahead @ target,
        bounds=bounds,
    )
    late = times - target
    assert (ahead @ times <= -lags + 1e-7).all()
    assert np.maximum(late * a.late_cost, -late * a.early_cost).sum() + price * late.sum() == pytest.approx(lp.fun)


def test_the_triangle_inequality_is_detected():
    outcomes = set()
    for seed in range(150):
        rng = np.random.default_rng(seed)
        kind = rng.integers(3, size=6)
        same = rng.integers(2, 8, (3, 3))[np.ix_(kind, kind)]
        holds = all(same[i, k] <= same[i, j] + same[j, k] for i, j, k in permutations(range(6), 3))
        assert Searcher(replace(landing.generate(6), separation=same).traffic()).structure.triangular == holds
        outcomes.add(holds)
    assert outcomes == {True, False}


PUBLISHED = pd.read_csv(DATA / "landing/best_known.csv").query("file.str.len() == 8 and file != 'airland9'")


@pytest.mark.parametrize(("file", "runways", "cost"), PUBLISHED.to_numpy().tolist())
def test_published_optima(benchmark_file, file, runways, cost):
    instance = replace(landing.read(benchmark_file(f"airland/{file}.txt")), runways=runways)
    assert agrees(landing.solve(instance, iterations=200), "cost", cost)


def test_all_25_published_cases_are_tested():
    assert len(PUBLISHED) == 25


def test_the_checker_tests_pairs_that_are_not_neighbours():
    same = np.array([[0, 1, 9], [1, 0, 1], [1, 1, 0]])
    instance = landing.Instance(names(3), 0, 0, 20, 1, 1, same)
    schedule = [{"id": name, "runway": 1, "time": 2 * k} for k, name in enumerate("123")]
    assert landing.check(instance, schedule) == ["separation: aircraft 3 follows 1 by 4 on runway 1, but needs 9"]


def test_crowded_windows_are_explained():
    result = landing.solve(landing.Instance(("A", "B", "C"), 0, 0, 5, 1, 1, 4))
    assert result.status == "infeasible"
    assert "3 aircraft (A, B, C)" in result.reasons[0]
