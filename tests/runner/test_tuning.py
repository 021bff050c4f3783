import math
from collections import namedtuple

import pytest
from learning import LIMIT, record

from ddbench.core.errors import InputError
from ddbench.runner.experiments.tuning import NEVER, PAPER, Setting, Tally, candidates, split, tune
from ddbench.solvers.paper.hybrid import Hybrid

Source = namedtuple("Source", "hash group n")

GRAPHS = [Source(f"{i * 7 % 24:02}", "AB"[i % 2], 100) for i in range(24)]
TUNED, HELD = split(GRAPHS)
GOOD, HOPELESS = Setting(40, 10), Setting(80, 40)


def tune_by(seconds, runs_allowed=math.inf, least_sizes=()):
    """Tune against made-up times. Returns the outcome and every (setting, graph) that was run."""
    asked = set()  # a run that is stored is not done again

    def run(setting, graph):
        asked.add((setting, graph))
        time = seconds(setting, graph)
        status = "optimal" if time < LIMIT else "timeout"
        return record("hybrid", time, status=status, stats={"sub_ilps": setting.n_ilp // 30})

    def trial(settings, graphs, deadline):
        standings = {setting: Tally() for setting in settings}
        for graph in graphs:
            if graph in HELD or len(asked | {(s, graph) for s in settings}) <= runs_allowed:
                for setting in settings:
                    standings[setting].runs.append(run(setting, graph))
        return standings

    return tune(trial, candidates(GRAPHS, [], []), (TUNED, HELD), 0, 1, least_sizes), asked


def test_a_third_of_each_group_is_held_out_whatever_the_order_or_repeats():
    assert sorted(TUNED + HELD) == sorted(GRAPHS)
    assert [graph.group for graph in sorted(HELD, key=lambda g: g.group)] == list("AAAABBBB")
    assert split(GRAPHS[::-1] * 2) == (TUNED, HELD)


def test_too_few_graphs_are_refused():
    with pytest.raises(InputError, match="found 2"):
        split(GRAPHS[:2] * 5)


def test_the_fastest_setting_wins_and_hopeless_ones_leave_early():
    found, asked = tune_by(lambda setting, _: {GOOD: 1, HOPELESS: LIMIT}.get(setting, 2))
    assert found.best == GOOD
    assert sum(setting == HOPELESS for setting, _ in asked) == 2
    assert {setting for setting, graph in asked if graph in HELD} == {GOOD, NEVER, PAPER}


@pytest.mark.parametrize(
    ("least_sizes", "best", "extra"), [((), 30, 14), ((25, 999), 25, 7), ((0,), 0, 0)]
)
def test_a_least_size_is_tried_on_the_leaders_and_the_widest_settings(least_sizes, best, extra):
    def seconds(setting, _):
        return 1 - setting.min_n_ilp / 100 if Setting(setting.n_ilp, setting.p_ilp) == GOOD else 2

    found, asked = tune_by(seconds, least_sizes=least_sizes)
    assert found.best == Setting(GOOD.n_ilp, GOOD.p_ilp, best)
    assert len({setting for setting, _ in asked if setting.min_n_ilp}) == extra
    assert found.graphs_raced == len(TUNED)


def test_a_setting_that_loses_by_its_small_calls_can_win_with_a_least_size():
    def seconds(setting, _):
        if setting == Setting(80, 20, 60):
            return 1
        return LIMIT if setting.n_ilp >= 60 and setting.p_ilp >= 20 else 2

    found, _ = tune_by(seconds)
    assert found.race[Setting(80, 20)].solved == 0
    assert found.best == Setting(80, 20, 60)


def test_the_grid_keeps_the_specs_under_which_earlier_releases_stored_its_runs():
    specs = [setting.applied_to(Hybrid()).spec for setting in candidates(GRAPHS, [40], [10])]
    assert specs == ["hybrid:n_ilp=0", "hybrid", "hybrid:n_ilp=40:p_ilp=10"]


def test_never_calling_the_ilp_can_be_best():
    found, _ = tune_by(lambda setting, _: 1 + setting.n_ilp / 100)
    assert found.best == NEVER


@pytest.mark.parametrize(
    "seconds",
    [
        lambda setting, graph: 1 if setting == GOOD and graph in TUNED else 2,
        lambda setting, graph: 1.96 if setting == GOOD else 2,
        lambda setting, graph: 1 if setting.n_ilp == 20 else 2,
    ],
    ids=["fails the check", "within the noise", "never reached the ILP"],
)
def test_a_lead_that_may_be_luck_is_not_recommended(seconds):
    found, _ = tune_by(seconds)
    assert next(iter(found.race)) != NEVER
    assert found.best == NEVER


def test_a_race_cut_short_still_has_a_checked_winner():
    found, _ = tune_by(lambda setting, _: 1 if setting == GOOD else 2, runs_allowed=60)
    assert (found.best, len(found.race[GOOD].runs), len(found.check[GOOD].runs)) == (GOOD, 3, 8)
    assert found.graphs_raced < 3


def test_a_budget_that_covers_no_graph_is_explained():
    with pytest.raises(InputError, match="raise --budget"):
        tune_by(lambda *_: 1, runs_allowed=5)
