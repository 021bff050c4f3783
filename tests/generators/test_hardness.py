import math
import random
from collections import Counter

import pytest
from simulated import SimulatedLab

from ddbench.generators.hardness import Family, HardnessSearch, fit
from ddbench.generators.orders import Timing
from ddbench.generators.suites import Recipe, grid

SCALES = {"ER": 200, "WS": 90, "BA": 600, "1DC": 180}


def exponential(recipe, solver, rng):
    """Three seconds at a size that depends on the family, and longer on sparser graphs."""
    family, n, density = recipe.group
    work = n / SCALES[family] * (20 / (density or 20)) ** 0.3
    luck = random.Random(recipe.name).lognormvariate(0, 0.6) * rng.lognormvariate(0, 0.3)
    return 0.003 + 3 * math.exp(min(9 * (work - 1), 50)) * luck


def search(lab, families=("ER", "WS", "BA"), count=3, sizes=None, fixed=()):
    own = [Family(group.family, Recipe(group, 1), sizes) for group in grid(families)]
    kept = {}
    missing = HardnessSearch(lab, "s", (1, 10), own, fixed).search(count, kept.setdefault)
    return list(kept), missing


def share_near_the_window(lab, kept):
    again = [lab.needed(recipe, "s", seed) for recipe in kept for seed in range(100, 140)]
    return sum(0.5 <= seconds <= 20 for seconds in again) / len(again)


@pytest.mark.parametrize("jobs", [1, 8])
def test_each_family_gets_its_graphs_with_few_runs(jobs):
    kept, missing = search(lab := SimulatedLab(exponential, jobs=jobs))
    assert (Counter(x.group.family for x in kept), missing) == ({"ER": 3, "WS": 3, "BA": 3}, {})
    assert all(len(recipe.order["seconds"]) >= 2 and recipe.group.density == 20 for recipe in kept)
    assert share_near_the_window(lab, kept) > 0.95
    assert lab.spent * jobs < 20 * len(kept)  # the two runs of a graph alone take about 7 s


def test_a_heuristics_erratic_times_get_more_runs():
    lab = SimulatedLab(lambda *run: exponential(*run) * run[2].expovariate(1), heuristics=["s"])
    kept, _ = search(lab, ["ER"], count=6)
    assert [len(recipe.order["seconds"]) for recipe in kept] == [6] * 6
    assert share_near_the_window(lab, kept) > 0.75


def test_graphs_that_a_lucky_numbering_often_settles_at_once_are_weeded_out():
    def flukes(recipe, solver, rng):
        is_prone = random.Random(recipe.seed).random() < 0.6
        return 0.01 if is_prone and rng.random() < 0.5 else exponential(recipe, solver, rng)

    kept, _ = search(lab := SimulatedLab(flukes), ["ER"], count=12)
    assert share_near_the_window(lab, kept) > 0.9


@pytest.mark.parametrize("n", [110, 300])
def test_the_density_moves_where_the_size_cannot(n):
    kept, missing = search(lab := SimulatedLab(exponential), ["ER"], sizes=(n, n))
    assert not missing
    assert all(x.group.n == n and (x.group.density < 20) == (n < 200) for x in kept)
    assert share_near_the_window(lab, kept) > 0.95


def test_a_family_that_cannot_get_there_is_named_and_not_padded():
    lab = SimulatedLab(exponential)
    kept, missing = search(lab, ["ER", "WS"], sizes=(30, 100), fixed=["density"])
    assert [recipe.group.family for recipe in kept] == ["WS"] * 3
    assert list(missing) == ["ER"]
    assert "0 of 3, as no size or setting" in missing["ER"]


def test_sizes_that_jump_over_the_window_are_each_tried_once():
    kept, missing = search(lab := SimulatedLab(exponential), ["1DC"])
    assert (kept, list(missing)) == ([], ["1DC"])
    assert [trial.recipe.group.n for trial in lab.trials] == [32, 64, 128, 256]


def test_a_solver_that_is_always_quick_never_gets_a_huge_graph():
    _, missing = search(lab := SimulatedLab(lambda *_: 0.001), ["ER"])
    assert "took 0.001 s" in missing["ER"]
    assert max(x.group.n**2 * x.group.density / 200 for x in lab.tried) <= 1_001_000


def test_a_search_that_ran_out_of_budget_goes_on_without_repeating_a_run():
    first, missing = search(lab := SimulatedLab(exponential, budget=60))
    assert 0 < len(first) < 9
    assert all("the budget ran out" in reason for reason in missing.values())
    lab.budget = math.inf
    kept, missing = search(lab)
    assert (len(kept), missing, set(first) - set(kept)) == (9, {}, set())
    runs = len(lab.trials)
    assert (set(search(lab)[0]), len(lab.trials)) == (set(kept), runs)


def test_the_fit_finds_the_size_and_the_power_and_backs_away_from_an_unfinished_run():
    runs = [(n, Timing(3 * (n / 200) ** 8, True)) for n in (130, 150, 170, 185, 215, 230)]
    size, power = fit([(10, Timing(0.02, True)), (100, Timing(0.02, True)), *runs], 3)
    assert (size, power) == (pytest.approx(200, rel=0.05), pytest.approx(8, rel=0.25))
    assert fit([(400, Timing(10, False))], 3)[0] < 400 * (3 / 10) ** (1 / 6)
