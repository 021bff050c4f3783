import math
from dataclasses import replace
from functools import cache
from itertools import combinations
from statistics import geometric_mean

import pytest
from simulated import SimulatedLab

from ddbench.generators.favouring import FRESH_SEEDS, FavourSearch, spread_out
from ddbench.generators.orders import Trial
from ddbench.generators.suites import Recipe, grid
from ddbench.instances.sketches import are_alike, sketch

STOCK = [Recipe(group, 1) for group in grid(["ER", "WS"], [20])]
features = cache(lambda recipe: sketch(recipe.graph()))


def likes_hubs(recipe, solver, rng):
    """The rival suffers from uneven degrees, which no setting of ER or WS gives it."""
    work = 0.02 * math.exp(2 * features(recipe)["degree_cv"] * (solver != "a"))
    return work * rng.lognormvariate(0, 0.1) * (3 if solver == "slow" else 1)


def search(lab, count=2, rivals=("b",), kept=None):
    kept = [] if kept is None else kept
    found = FavourSearch(lab, "a", rivals, STOCK, ["density"])
    return kept, found.search(count, lab.seconds_left(), kept.append)


def test_mutations_beat_the_families_and_margins_come_from_fresh_runs():
    kept, missing = search(lab := SimulatedLab(likes_hubs, budget=100), rivals=["slow", "b"])
    assert (len(kept), missing, lab.spent < 100) == (2, "", True)
    unmutated = max(features(x)["degree_cv"] for x in lab.tried if not x.mutations)
    assert features(kept[0])["degree_cv"] > unmutated + 0.2
    assert not any(are_alike(*pair) for pair in combinations(map(features, kept), 2))
    for recipe in kept:
        ratios = [lab.needed(recipe, "b", x) / lab.needed(recipe, "a", x) for x in FRESH_SEEDS]
        assert recipe.order["margin"] == pytest.approx(geometric_mean(ratios), abs=0.01)
        assert not recipe.order["is_lower_bound"]
    assert {x.recipe for x in lab.trials if x.seed in FRESH_SEEDS} == set(kept)


def test_a_rival_that_never_finishes_is_cut_short_and_gives_a_lower_bound():
    lab = SimulatedLab(lambda _, solver, __: 0.1 if solver == "a" else 1e6, budget=500)
    [recipe], _ = search(lab, count=1)
    assert (recipe.order["margin"], recipe.order["is_lower_bound"]) == (200, True)
    assert next(trial.limit for trial in lab.trials if trial.solver == "b") == pytest.approx(0.4)


@pytest.mark.parametrize(
    "seconds",
    [
        lambda _, solver, rng: (0.0001 if solver == "a" else 0.005) * rng.uniform(1, 2),
        lambda _, solver, rng: 0.1 * rng.uniform(1, 1.45),
    ],
    ids=["tiny", "level"],
)
def test_noise_wins_nothing(seconds):
    assert search(SimulatedLab(seconds, budget=9)) == (
        [],
        "0 of 2, as the search found no further clear win",
    )


def test_until_a_graph_is_won_one_that_makes_the_rival_work_leads_a_trivial_one():
    times = {"ER": {"a": 0.01, "b": 0.01}, "WS": {"a": 0.3, "b": 0.1}}
    lab = SimulatedLab(lambda recipe, solver, _: times[recipe.group.family][solver])
    lab.run(Trial(recipe, solver, 0, 1) for recipe in STOCK for solver in "ab")
    assert FavourSearch(lab, "a", ["b"], STOCK, ())._leaders()[0].group.family == "WS"


@pytest.mark.parametrize(
    ("family", "n", "densities"),
    [("REG", 100, [3, 6, 12, 25, 40, 55, 70]), ("BA", 3000, [0.1, 0.2, 12]), ("SAT", 99, [None])],
)
def test_each_family_starts_at_all_the_densities_within_its_reach(family, n, densities):
    [group] = grid([family], [n])
    assert [recipe.group.density for recipe in spread_out(Recipe(group, 1))] == densities


def test_a_lead_that_the_fresh_runs_do_not_bear_out_is_dropped():
    lab = SimulatedLab(None, budget=20)
    lab.needed = lambda _, solver, seed: 0.2 if solver == "b" and seed < 1000 else 0.1
    assert search(lab)[0] == []
    assert any(trial.seed in FRESH_SEEDS for trial in lab.trials)


def test_a_graph_that_has_two_recipes_is_kept_once():
    [recipe], _ = search(lab := SimulatedLab(likes_hubs, budget=15), count=1)
    lab.tried.append(twin := replace(recipe, mutations=(*recipe.mutations, "independent:1:1")))
    lab._timings |= {(twin, solver): lab.timings(recipe, solver) for solver in "ab"}
    assert twin.graph().hash == recipe.graph().hash
    assert search(lab, count=1)[0] == [recipe]


def test_an_interrupted_search_keeps_its_leader_without_a_margin_and_goes_on():
    def interrupted(*run):
        if lab.spent > 4:
            raise KeyboardInterrupt
        return likes_hubs(*run)

    lab, kept = SimulatedLab(interrupted, budget=30), []
    with pytest.raises(KeyboardInterrupt):
        search(lab, kept=kept)
    assert [recipe.order for recipe in kept] == [{"favour": "a", "over": ("b",)}]
    lab.seconds = likes_hubs
    kept, missing = search(lab)
    assert (len(kept), missing) == (2, "")
    lab.budget, runs = math.inf, len(lab.trials)
    assert (set(search(lab)[0]), len(lab.trials)) == (set(kept), runs)
