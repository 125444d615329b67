"""Each optional rule, alone and mixed with others, against brute force."""

from dataclasses import replace

import numpy as np
import pytest

from paperlib import InputError, landing, runway
from tests.sequencing.cases import RULES, all_times, costs, draw, in_turn, least, mixed, valid, valid_times
from tests.truth import agrees, front_of, names, pareto

both = pytest.mark.parametrize("study", [landing, runway], ids=["landing", "runway"])


@both
@pytest.mark.parametrize("rule", RULES)
def test_auto_equals_brute_force(study, rule):
    mattered = 0
    for seed in range(25):
        case = draw(study, seed, [rule])
        truth = least(case)
        assert agrees(study.solve(case, iterations=30), study.STUDY.headline, truth), seed
        mattered += truth != least(replace(case, **{rule: None}))
    assert mattered


@both
def test_auto_equals_brute_force_on_mixed_rules(study):
    for seed in range(100):
        case = mixed(study, seed)
        assert agrees(study.solve(case, iterations=30), study.STUDY.headline, least(case)), seed


@both
def test_check_equals_brute_force(study):
    verdicts = set()
    for seed in range(60):
        case, rng = mixed(study, seed), np.random.default_rng(seed)
        for pool in (all_times(case), valid_times(case)):
            for times in rng.permutation(pool)[:12]:
                lanes = rng.integers(1, case.runways + 1, 4)
                rows = [{"id": n, "runway": r, "time": t} for n, r, t in zip(case.ids, lanes, times, strict=True)]
                truth = bool((valid(case, times[None], lanes) & in_turn(case, times[None]))[0])
                assert (study.check(case, rows) == []) == truth, (seed, rows)
                verdicts.add(truth)
    assert verdicts == {True, False}


@pytest.mark.parametrize("seed", range(12))
def test_the_front_keeps_the_rules_and_misses_no_whole_number_point(seed):
    case = draw(landing, seed, [RULES[seed % 6]])
    times = valid_times(case)
    ours = front_of(landing, landing.solve(case, front=True, iterations=60))
    assert bool(ours) == bool(len(times))
    for cost, total in pareto(np.column_stack([costs(case, times), times.sum(axis=1)])):
        assert any(c <= cost + 1e-5 and t <= total + 1e-5 for c, t in ours)


@both
def test_epoch_times_move_the_rules_too(study):
    for seed in range(15):
        case, epoch = draw(study, seed, ["closures", "fixed_time"]), 1_900_000_000
        moved = {name: getattr(case, name) + epoch for name in study.STUDY.moments.fields}
        fixed = None if case.fixed_time is None else case.fixed_time + epoch
        far = replace(case, **moved, closures=case.closures + np.array([0, epoch, epoch]), fixed_time=fixed)
        assert agrees(study.solve(far, iterations=30), study.STUDY.headline, least(case)), seed


@both
def test_first_come_is_valid_or_says_why_not(study):
    statuses = set()
    for seed in range(60):
        result = study.solve(case := mixed(study, seed), "fcfs")
        statuses.add(result.status)
        if result.solutions:
            assert result.objectives[study.STUDY.headline] >= least(case)
        elif result.status == "infeasible":
            assert least(case) is None
        else:
            assert "First come, first served breaks a rule" in result.reasons[0]
    assert statuses == {"feasible", "unknown", "infeasible"}


def test_first_come_goes_around_a_frozen_aircraft():
    case = landing.Instance(names(3), 0, [0, 50, 100], 900, 1, 1, 60, fixed_time=[np.nan, np.nan, 100])
    assert [row["time"] for row in landing.solve(case, "fcfs").schedule] == [0, 160, 100]


@pytest.mark.parametrize(("times", "last_before"), [(100, 89), (100.5, 89.5)])
def test_a_movement_ahead_of_a_closure_is_one_step_of_the_data_before_it(times, last_before):
    case = landing.Instance(("A",), 0, times, 900, 1, 1, 0, closures=[(1, 90, 500)])
    assert landing.solve(case).schedule[0]["time"] == last_before


@pytest.mark.parametrize("closure", [(1, 0, 60), (1, -7, 60), (1, 1, 63)])
def test_a_closure_off_the_grid_of_the_windows_still_holds(closure):
    case = landing.Instance(names(2), 0, 0, 60, 0, 1, 60, closures=[closure])
    assert landing.solve(case, iterations=30).status == "infeasible"


def test_a_runway_may_close_for_good():
    case = landing.Instance(names(3), 0, 0, np.inf, 0, 1, 60, runways=2, closures=[(2, 30, np.inf)])
    assert agrees(landing.solve(case), "cost", 60)
    assert landing.solve(replace(case, closures=[(1, 30, np.inf), (2, 30, np.inf)])).status == "infeasible"


@both
@pytest.mark.parametrize("rule", RULES)
def test_the_papers_methods_refuse_a_rule_by_name(study, rule):
    case = next(c for seed in range(0, 80, 2) if getattr(c := draw(study, seed, [rule]), rule) is not None)
    for method in set(study.STUDY.methods) - {"auto", "fcfs"}:
        with pytest.raises(InputError, match=f"{method} does not know the rule `{rule.removeprefix('allowed_')}`"):
            study.solve(case, method)


def test_the_runway_papers_methods_refuse_dependent_runways():
    with pytest.raises(InputError, match="`cross_separation`"):
        runway.solve(replace(runway.example(), cross_separation=10), "ga")


@both
def test_every_method_takes_a_case_without_deadlines(study):
    case = replace(study.generate(6, 2), **{study.STUDY.moments.fields[2]: np.inf})
    values = {m: study.solve(case, m).objectives[study.STUDY.headline] for m in study.STUDY.methods}
    assert values["auto"] == values["milp"] == min(values.values())


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"fixed_time": [500, np.nan, np.nan]}, "fixed time of aircraft 1 is outside its window"),
        ({"fixed_runway": [1, 0, 0], "allowed_runways": [[2], [], []]}, "fixed runway of aircraft 1 is not among"),
        ({"closures": [(1, 0, 60), (1, 60, 200), (2, -5, 101)]}, "closed throughout its window"),
        ({"fixed_time": [0, 10, np.nan], "fixed_runway": [2, 2, 0]}, "cannot be separated in either order"),
        ({"fixed_time": [50, 10, np.nan], "precedence": [(0, 1)]}, r"1 (window 50 to 50) must precede 2"),
        ({"precedence": [(0, 1), (1, 2), (2, 0)], "cross_separation": 5}, "3 aircraft (1, 2, 3) run in a circle"),
        ({"fixed_runway": 2}, "must use runway 2 between 0 and 100. Their separations need at least 120"),
        ({"cross_separation": 55}, "must use 2 dependent runways"),
    ],
)
def test_rules_that_cannot_be_kept_are_explained(changes, reason):
    result = landing.solve(replace(landing.Instance(names(3), 0, 0, 100, 1, 1, 60, runways=2), **changes))
    assert result.status == "infeasible"
    assert reason in result.reasons[0]
