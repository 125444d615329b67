from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from paperlib import InputError
from paperlib.analysis import pareto, stats, taguchi
from paperlib.analysis.decision import ahp, topsis
from tests import truth


@given(st.lists(st.tuples(*[st.integers(0, 5)] * 3), min_size=1, max_size=30))
def test_nondominated_equals_brute_force(points):
    assert [points[i] for i in pareto.nondominated(points)] == truth.pareto(points)


def test_metrics_worked_out_on_paper():
    good, bad = np.array([[1.0, 3], [2, 2], [3, 1]]), np.array([[3.0, 5], [4, 4], [5, 3]])
    first, second = (pareto.front_metrics(front, [good, bad]) for front in (good, bad))
    assert first["MID"] == second["MID"] == pytest.approx((2 + 0.5**0.5) / 3)  # blind to dominance
    assert (first["NPS"], first["SM"], first["RAS"], first["IGD+"]) == (3, 0, 2, 0)
    assert first["HV"] == pytest.approx((0.25 * 0.6 + 0.25 * 0.85 + 0.6 * 1.1) / 1.21)
    assert second["HV"] < first["HV"]
    assert second["IGD+"] == pytest.approx(0.5**0.5)
    assert pareto.spacing([[0, 4], [1, 3], [4, 0]]) == pytest.approx(0.5)


def test_thinning_keeps_the_ends():
    x = np.linspace(0, 1, 200)
    kept = pareto.thin(np.column_stack([x, (1 - x) ** 2]), 10)
    assert (len(kept), kept[0], kept[-1]) == (10, 0, 199)


@pytest.mark.parametrize(("levels", "factors", "trials"), [(2, 3, 4), (3, 4, 9), (3, 2, 9)])
def test_designs_are_orthogonal(levels, factors, trials):
    design = taguchi.design({f"f{k}": range(levels) for k in range(factors)})
    assert len(design) == trials
    assert all(design.groupby(list(pair)).ngroups == levels**2 for pair in combinations(design, 2))


def test_rpd_at_a_best_of_zero_and_for_a_failed_run():
    values, instances = pd.Series([50, 60, 0, 5, 20, 0, 0, np.nan]), pd.Series(list("aabbbcca"))
    assert taguchi.rpd(values, instances).tolist() == [0, 20, 0, 25, 100, 0, 0, 100]
    assert (taguchi.signal_to_noise([10, 10]), taguchi.signal_to_noise([0, 0])) == (-20, 40)


def test_pooled_anova_gives_the_open_shop_papers_table_6():
    design = taguchi.design(dict.fromkeys("abcd", (-1, 0, 1)))
    ratios = design @ np.sqrt(np.array([1.84, 108.56, 1.40, 11.23]) / 6)  # effects with these sums of squares
    anova = taguchi.pooled_anova(design, ratios)
    assert anova.index.tolist() == ["b", "d", "error (c, a)"]
    assert anova["df"].tolist() == [2, 2, 4]
    assert anova["F"].tolist()[:2] == pytest.approx([67.07, 6.94], rel=2e-3)
    assert anova["contribution %"].tolist() == pytest.approx([86.93, 7.81, 5.26], abs=0.01)


def test_students_sleep_data():
    a = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0]
    b = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4]
    tests = stats.compare({"sleep": (a, b), "same": (a, a)})
    wanted = {"difference": -1.58, "low": -2.4599, "high": -0.7001, "d": -1.2846, "p paired": 0.002833}
    wanted |= {"p two-sample": 0.07919, "p Holm": 2 * 0.002833, "p Wilcoxon": 2 / 2**9}
    assert tests.loc["sleep", list(wanted)].to_dict() == pytest.approx(wanted, rel=1e-3)
    assert tests.loc["same", ["p paired", "p Wilcoxon", "d"]].tolist() == [1, 1, 0]


def test_normality_and_growth():
    rng = np.random.default_rng(0)
    samples = {"normal": rng.normal(size=60), "skewed": rng.exponential(size=60), "flat": np.ones(9)}
    assert stats.normality(samples)["normal"].tolist() == [True, False, False]
    assert stats.growth([1, 2, 3], [3, 9, 27])["factor"] == pytest.approx(3)
    assert stats.growth([1, 2, 3], [1, 4, 9])["power"] == pytest.approx(2)


def test_ahp_and_topsis():
    true = np.array([0.34, 0.52, 0.14])
    weights, ratio = ahp(true[:, None] / true)
    assert (*weights, ratio) == pytest.approx((*true, 0))
    assert ahp([[1, 9, 1 / 9], [1 / 9, 1, 9], [9, 1 / 9, 1]])[1] == pytest.approx((1 + 9 + 1 / 9 - 3) / 2 / 0.58)
    with pytest.raises(InputError, match="row 1, column 2"):
        ahp([[1, 2], [2, 1]])
    assert topsis([[1, 0], [2, 0], [3, 0]], [1, 1]).tolist() == pytest.approx([1, 0.5, 0])
