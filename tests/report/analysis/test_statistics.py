"""Each statistic on a case small enough to work out on paper."""

import itertools

import numpy as np
import pandas as pd
import pytest
from made_up import comparison_of, report_of, run, timeout, values

from ddbench.report.analysis import statistics


def test_shifted_geometric_mean():
    assert statistics.shifted_geometric_mean(np.array([1.0, 7.0]), 1) == pytest.approx(3)
    assert statistics.shifted_geometric_mean(np.array([0.0, 30.0]), 10) == pytest.approx(10)


def test_ties_win_together_and_unsolved_graphs_have_no_winner():
    runs = [run("A-1", "a", 1), run("A-1", "b", 2), run("A-2", "a", 3), run("A-2", "b", 3)]
    runs += [timeout("A-3", "a"), timeout("A-3", "b"), run("A-4", "a", 9), timeout("A-4", "b")]
    assert comparison_of(runs).scores["wins"].to_dict() == {"a": 3, "b": 1}


def test_a_profile_counts_the_ratios_to_the_best_time_of_each_graph():
    runs = [run("A-1", "a", 2), run("A-1", "b", 8), timeout("A-2", "a"), run("A-2", "b", 5)]
    curves = report_of([*runs, timeout("A-3", "a"), timeout("A-3", "b")]).plots["profile"].curves
    assert (curves["a"][0][0], curves["a"][1]) == (1, pytest.approx([100 / 3] * 2))
    assert curves["b"][0][:2].tolist() == [1, 4]
    assert curves["b"][1] == pytest.approx([100 / 3, 200 / 3, 200 / 3])


def test_holm_scales_by_rank_and_never_reorders():
    adjusted = statistics.holm(pd.Series([0.04, 0.01, 0.03, 0.6]))
    assert adjusted.tolist() == pytest.approx([0.09, 0.04, 0.09, 0.6])


def test_wilcoxon_matches_a_count_of_all_sign_patterns():
    sums = [np.dot(signs, range(1, 8)) for signs in itertools.product((0, 1), repeat=7)]
    expected = 2 * sum(total <= 1 + 3 for total in sums) / 2**7
    differences = np.array([-0.1, 0.2, -0.3, 0.4, 0.5, 0.6, 0.7, 0.0, np.nan])
    assert statistics.wilcoxon(differences) == pytest.approx(expected)
    assert statistics.wilcoxon(np.zeros(9)) == 1


def test_bootstrap_interval_of_a_coin_is_binomial():
    coin = np.tile([0.0, 1.0], 50)
    too_few = np.where(np.arange(100) < 4, coin, np.nan)
    intervals = statistics.bootstrap_intervals(np.column_stack([coin, too_few]))
    assert intervals[:, 0] == pytest.approx([0.40, 0.60], abs=0.011)
    assert np.isnan(intervals[:, 1]).all()


def test_summary_and_virtual_best():
    runs = [run("A-1", "a", 1), run("A-2", "a", 7), timeout("A-3", "a")]
    runs += [run("A-1", "b", 3), timeout("A-2", "b", objective=9, bound=12), run("A-3", "b", 31)]
    rows = values(report_of(runs).tables["summary"])
    keys = ("Solved", "Wins", "Mean (s)", "SGM (s)", "PAR10 (s)", "Final gap (%)")
    assert list(rows) == ["a", "b", "Virtual best"]
    assert [rows["a"][key] for key in keys] == pytest.approx(
        [2, 2, 36, 1616 ** (1 / 3) - 1, 336, 50]
    )
    assert [rows["b"][key] for key in keys[:2] + keys[-1:]] == [2, 1, 25]
    assert [rows["Virtual best"][key] for key in keys[2:5]] == pytest.approx([13, 7, 13])
    assert rows["Virtual best"]["Solved"] == 3


def test_speed_up_ignores_graphs_that_neither_solved():
    times = {"a": [1] * 6, "b": [2, 8, 1.6, 10, 3.2, 5], "c": [1] * 6}
    runs = [run(f"A-{i}", spec, time) for spec in times for i, time in enumerate(times[spec])]
    comparison = comparison_of(runs + [timeout("A-9", spec) for spec in times])
    pairs = {(pair.ahead, pair.behind): pair for pair in comparison.speed_ups.itertuples()}
    pair = pairs["a", "b"]
    assert (pair.graphs, pair.mean) == (6, pytest.approx(4))
    assert 1.6 < pair.low < 4 < pair.high < 10
    assert (pair.p_value, pair.adjusted) == pytest.approx((2 / 64, 3 * 2 / 64))
    assert (pairs["a", "c"].mean, pairs["a", "c"].adjusted) == (1, 1)


def test_spread_over_seeds():
    runs = [run("A-1", "a", time, seed=seed) for seed, time in enumerate([2, 4, 6])]
    runs += [run("A-2", "a", 50), run("A-2", "a", 75, seed=1), timeout("A-2", "a", seed=2)]
    report = report_of(runs)
    spread = list(values(report.tables["seeds"])["a"].values())
    assert spread[1:] == pytest.approx([3, 2, 1, (50 + 100 / 3) / 2, 2.5, 3])
    assert values(report.tables["table6"])["A"]["a Solved"] == pytest.approx(1 + 2 / 3)


def test_primal_integral_and_gaps_over_time():
    runs = [
        run("A-1", "a", 10, trace=((2, 5, 40), (6, 10, 20), (10, 10, 10))),
        timeout("A-1", "b", trace=((10, 8, 16),)),
        run("A-1", "c", 1, "error", trace=((0.5, 8, 16),)),
        run("A-1", "no trace", 3),
    ]
    comparison = comparison_of(runs)
    integrals = comparison.matrix("primal_integral").loc["A-1"].tolist()
    assert integrals == pytest.approx([2 + 4 * 0.5, 10 + 90 * 0.2, 100, 3])
    steps = comparison.steps.loc[0]
    for is_dual, expected in (False, [1, 0.5, 0, 0]), (True, [0.75, 0.75, 0.5, 0]):
        own = steps[steps["is_dual"] == is_dual]
        gaps = [own["change"][own["time"] <= time].sum() for time in (1, 2, 7, 11)]
        assert gaps == pytest.approx(expected)
