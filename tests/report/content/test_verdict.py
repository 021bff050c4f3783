"""The verdict is no surer than its evidence."""

import pytest
from made_up import comparison_of, heuristic, report_of, run, timeout, values

from ddbench.report.content.verdict import advice


def verdict_on(runs, **options):
    return advice.verdict(comparison_of(runs, **options))


def race(graphs, group="A", **times):
    """Each solver takes about its given time on every graph."""
    return [
        run(f"{group}-{i}", spec, time * (1 + i / 1000))
        for i in range(graphs)
        for spec, time in (times or {"fast": 1, "slow": 3}).items()
    ]


def contest(graphs, group="A", fields=(), **sizes):
    """Each heuristic finds a set of its given size on every graph."""
    return [
        heuristic(f"{group}-{i}", spec, size, **dict(fields))
        for i in range(graphs)
        for spec, size in sizes.items()
    ]


START_UP = race(40, "small", a=0.009, b=0.012)
CLAIMS = {"verified": False, "solution": None}


@pytest.mark.parametrize(
    ("runs", "headline"),
    [
        (race(8), "Use fast on graphs like these."),
        (race(3), "fast leads, but these runs do not separate it from slow."),
        ([*race(8), run("B-1", "fast", 1, "wrong")], "Use slow: it alone gave no wrong answer."),
        (
            [*race(30), timeout("B-1", "fast"), run("B-1", "slow", 90)],
            "slow leads overall, but fast is faster on a typical graph.",
        ),
        ([timeout("A-1", "a"), timeout("A-1", "b")], "There is no solver to recommend: raise"),
        ([run("A-1", spec, 1, "error") for spec in "ab"], "There is no solver to recommend: see"),
        ([run("A-1", spec, 1, "wrong") for spec in "ab"], "Trust none"),
        ([run("A-1", "a")], "Only a was run"),
        (START_UP, "These graphs are too easy to tell a and b apart."),
        (race(9, a=0.01, b=0.02, c=0.03), "These graphs are too easy to tell a, b and c apart."),
        (race(40, a=0.3, b=0.303), "a leads, but these runs do not separate it from b."),
        (START_UP + race(3, a=9, b=2), "b leads, but most graphs are too easy to tell it from a."),
        (START_UP + race(8, a=9, b=2), "Use b on graphs like these."),
        (race(9, a=0.01, b=5), "Use a on graphs like these."),
    ],
)
def test_the_headline_on_proofs(runs, headline):
    assert verdict_on(runs)[0].startswith(headline)


def test_start_up_costs_give_no_speed_up_anywhere():
    report = report_of(START_UP)
    assert "as fast" not in " ".join(report.verdict)
    row = values(report.tables["speed-ups"])["a"]
    assert (row["Speed-up"], row["Wilcoxon p Holm"], row["Too easy"]) == (None, None, 40)
    assert report.macros["AOverB"] == report.macros["BOverAP"] == "\N{EN DASH}"
    assert "too short to rank" in report.tables["table6"].note
    assert verdict_on(START_UP, noise_floor=0)[0] == "Use a on graphs like these."


def test_easy_graphs_do_not_dilute_a_speed_up():
    row = values(report_of(START_UP + race(8, a=9, b=2)).tables["speed-ups"])["b"]
    assert (row["Graphs"], row["Speed-up"], row["Too easy"]) == (8, pytest.approx(4.5), 40)


def test_a_slow_solver_is_ruled_out_even_if_the_first_place_is_open():
    assert "a is clearly faster than c." in verdict_on(race(9, a=0.01, b=0.02, c=5))


def test_the_groups_in_which_the_leader_loses_are_named():
    runs = race(30, "ER-50", a=1, b=9, c=9) + race(1, "ER-90", a=6, b=2, c=3)
    runs += race(1, "ms", a=0.009, b=0.003, c=0.009) + race(1, "close", a=50, b=49, c=50)
    runs += [timeout("BA-1", "a"), timeout("BA-1", "b"), run("BA-1", "c", 99)]
    runs += [run(f"WS-{i}", "a") for i in (1, 2)]
    runs += [timeout(f"WS-{i}", spec) for i in (1, 2) for spec in "bc"]
    verdict = verdict_on(runs)
    assert verdict[0] == "Use a on graphs like these, but not in every group."
    sentence = "a loses in 2 of 6 groups: to b in ER-90 (3.00 times as fast); to c in BA (1 more"
    assert f"{sentence} solved)." in verdict


@pytest.mark.parametrize(
    ("runs", "headline"),
    [
        (contest(8, g=8), "Only g was run, and no size is known to compare its sets with."),
        (contest(8, g=8, h=9), "h finds larger sets than g."),
        (contest(8, g=8, h=9, i=7), "h finds larger sets than every other heuristic."),
        (contest(3, g=8, h=9), "h leads in set size, but these runs do not separate it from g."),
        (contest(8, g=9, h=9), "g and h find sets of the same size on every graph."),
        (
            contest(8, fields={"optimum": 9}, g=9, h=9),
            "These graphs are too easy to tell the sets of g and h apart.",
        ),
        (
            contest(8, g=8) + contest(8, fields=CLAIMS, h=30),
            "h claims larger sets than g, but does not show them all.",
        ),
        (
            [*contest(8, g=8, h=9), run("A-0", "h", 1, "wrong", seed=1, bound=40, **CLAIMS)],
            "Use g: it alone gave no wrong answer.",
        ),
        (
            contest(8, fields={"time": 9.0, "time_limit": 9.0}, g=8) + contest(8, h=9),
            "h finds larger sets than g, but under unequal time limits.",
        ),
        (
            contest(8, fields={"time_limit": 9.0}, g=8) + contest(8, h=9),
            "h finds larger sets than g.",
        ),
        (contest(8, g=8) + race(8, dd=1), "dd finds larger sets than g."),
        (
            contest(8, g=8) + race(8),
            "fast finds larger sets than g. "
            "Among the exact solvers, use fast on graphs like these.",
        ),
    ],
)
def test_the_headline_on_sets(runs, headline):
    assert verdict_on(runs)[0] == headline


def test_the_groups_in_which_the_best_heuristic_loses_are_named():
    verdict = verdict_on(contest(20, g=8, h=10) + contest(1, "B", g=10, h=9))
    assert verdict[0] == "h finds larger sets than g, but not in every group."
    assert "In set size, h loses in 1 of 2 groups: to g in B (by 10.00%)." in verdict
