"""The parts of `auto` one by one, since together one could cover for another; then other people's traffic."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from paperlib import landing, runway
from paperlib.sequencing.auto.extension import Beam
from paperlib.sequencing.auto.formulation import Formulation
from paperlib.sequencing.auto.prover import Prover
from paperlib.sequencing.auto.relaxation import Relaxation
from paperlib.sequencing.auto.searcher import Searcher
from paperlib.sequencing.auto.solver import SortedFrame
from paperlib.sequencing.auto.sweep import Sweep
from paperlib.sequencing.exact import Posed
from paperlib.sequencing.first_come import first_come
from paperlib.sequencing.traffic import RATES, TIMES
from paperlib.solving.budget import Budget
from paperlib.solving.portfolio import Incumbent
from tests.sequencing.cases import least, mixed
from tests.truth import agrees, names

both = pytest.mark.parametrize("study", [landing, runway], ids=["landing", "runway"])


def restated(study, seeds, **sizes):
    """Cases that no obstacle rules out, each with its frame and searcher."""
    for seed in seeds:
        if not study.STUDY.obstacles(case := mixed(study, seed, **sizes)):
            frame = SortedFrame(case.traffic())
            yield case, frame, Searcher(frame.instance)


def optimum(case, frame):
    """By brute force, in the frame's units."""
    truth = least(case)
    return math.inf if truth is None else (truth - frame.offset) / frame.time.size / frame.rate.size


def by_model(traffic, milp=False):
    answer = Posed(Formulation, traffic, TIMES, RATES, Budget(), milp=milp).cheapest()
    assert answer.proven
    return answer.limit


def hold_sweeps_against(truth, searcher):
    """With prices from a fine and a coarse grid, narrow passes bound the optimum and a wide one finds it."""
    prover = Prover(searcher, Incumbent(Budget()), first_come(searcher.traffic))
    for fineness in (100, 1.4):
        relaxation = Relaxation(searcher.arrays, True, searcher.arrays.target, fineness)
        list(relaxation.ascend(40, 1, 0.05))
        assert relaxation.bound <= truth + 1e-6
        for width in (1, 5, 10**6) if prover.sound else ():
            sweep = Sweep(searcher.arrays, prover.order, relaxation.outlook(), Beam(99, 1.0, True), width)
            sweep.lower_ceiling(truth + 3)
            list(sweep.run())
            assert sweep.bound <= truth + 1e-6
            assert sweep.plan is None or searcher.valid(sweep.plan)
        if prover.sound:
            assert sweep.bound == pytest.approx(truth)
            assert (searcher.cost(sweep.plan) if sweep.plan else math.inf) == pytest.approx(truth)
    return prover.sound


@both
def test_labelling_and_relaxation_against_brute_force(study):
    sound = [hold_sweeps_against(optimum(case, frame), s) for case, frame, s in restated(study, range(150))]
    assert sum(sound) > 60


@both
def test_labelling_and_relaxation_against_cp_sat(study):
    cases = restated(study, range(40), size=10, span=12, width=22)
    assert sum(hold_sweeps_against(by_model(frame.instance), searcher) for _, frame, searcher in cases) > 15


@both
@pytest.mark.parametrize("milp", [False, True])
def test_the_model_equals_brute_force(study, milp):
    for case, frame, _ in restated(study, range(60)):
        assert by_model(frame.instance, milp) == pytest.approx(optimum(case, frame), abs=1e-5)


@both
def test_local_search_alone_nearly_always_reaches_the_optimum(study):
    reached = []
    for case, frame, searcher in restated(study, range(60)):
        plan, rng = first_come(frame.instance), np.random.default_rng(0)
        for step in range(2):
            plan = searcher.improve(plan, 0.0, step, rng)
        if searcher.valid(plan):
            assert study.check(case, frame.rows(plan)) == []
        reached.append((searcher.cost(plan) if searcher.valid(plan) else math.inf) == optimum(case, frame))
    assert np.mean(reached) > 0.9


def test_a_schedule_that_is_no_sequence_is_found():
    """Each may move at the same moment as the next only as its leader, in a circle."""
    same = np.array([[0, 0, 5], [5, 0, 0], [0, 5, 0]])
    assert agrees(landing.solve(landing.Instance(names(3), 0, 0, 20, 1, 1, same), iterations=30), "cost", 0)


@pytest.mark.parametrize("seed", range(3))
def test_the_same_traffic_costs_the_same_as_landing_and_as_runway(seed):
    a = replace(runway.generate(40, 2, seed), stands=None)
    b = landing.Instance(a.ids, a.ready, a.target, a.deadline, 0, a.weight, a.separation, runways=2)
    for method, iterations in (("auto", 5), ("fcfs", None)):
        one, other = runway.solve(a, method, iterations=iterations), landing.solve(b, method, iterations=iterations)
        assert (one.schedule, one.bound) == (other.schedule, other.bound)


def test_every_step_of_pricing_counts_as_work():
    """The budget is looked at only as work adds up. A departure's reward may be too low to earn at any time."""
    a = Searcher(SortedFrame(runway.generate(300, 2).traffic()).instance).arrays
    relaxation = Relaxation(a, True, a.target, 20)
    assert min(relaxation.ascend(20, 0.7, 0.1)) > 0
    assert relaxation.best.reward.min() < 0


def test_progress_ends_on_the_result():
    heard = []
    result = landing.solve(landing.generate(20, 1), iterations=200, progress=lambda *state: heard.append(state))
    _, costs, bounds = np.array(heard).T
    assert (np.diff(costs) <= 0).all() and (np.diff(bounds) >= 0).all()
    assert (costs[-1], bounds[-1]) == (result.objectives["cost"], result.bound)


@pytest.mark.parametrize("family", ["ddo", "lieder", "milan"])
def test_published_optima_are_proven(benchmark_file, family):
    known = pd.read_csv(benchmark_file("runways/best_known.csv")).query("case.str.startswith(@family)")
    assert len(known)
    for row in known.itertuples():
        study = {"landing": landing, "runway": runway}[row.study]
        result = study.solve(study.read(benchmark_file(f"runways/{row.case}")), iterations=500)
        assert agrees(result, study.STUDY.headline, row.best_known), row.case
