"""`ilp`, `hybrid` and `portfolio` on models."""

import numpy as np
import pytest
from backends import ready
from small_models import KINDS, Knapsack, knapsack, tsptw, variant

import ddbench
from ddbench.core.interface import Run
from ddbench.problems.modelling.paths import Subproblem, goal_of
from ddbench.solvers import models
from ddbench.solvers.models.solver import ModelSolver
from ddbench.solvers.paper.ilp import Ilp

SHIPPED = [kind for kind in KINDS if kind in models.SHIPPED]


@pytest.fixture(params=["highs", "cbc", "gurobi", "cplex"])
def backend(request):
    return ready(Ilp(request.param)).backend


@pytest.mark.parametrize("kind", SHIPPED)
def test_each_ilp_proves_the_optimum(kind, backend):
    make, cls, size = KINDS[kind]
    model, best = make(size, 3, cls)
    result = ddbench.solve(model, f"ilp:backend={backend}")
    assert (result.status, result.objective, result.verified) == ("optimal", best, True)


def test_an_ilp_proves_that_there_is_no_solution(backend):
    model = models.Tsptw(np.full((3, 3), 4), np.zeros(3, int), np.array([99, 5, 5]))
    assert ddbench.solve(model, f"ilp:backend={backend}").status == "infeasible"


@pytest.mark.parametrize(
    ("kind", "cutoff"), [*zip(SHIPPED, ["on", "strict", "on", "off"], strict=True)]
)
def test_the_hybrid_gives_small_subproblems_to_the_ilp(kind, cutoff):
    make, cls, size = KINDS[kind]
    model, best = make(size, 3, variant(cls, compiled=False, prunes=False, p_ilp=100))
    result = ddbench.solve(model, f"hybrid:width=1:n_ilp={size - 1}:cutoff={cutoff}")
    assert (result.status, result.objective) == ("optimal", best)
    assert 0 < result.stats["sub_ilps"] < result.stats["dd_nodes"]


@pytest.mark.large
@pytest.mark.parametrize("kind", SHIPPED)
def test_the_compiled_hybrid_agrees_with_exhaustion(kind, backend):
    make, cls, size = KINDS[kind]
    for seed in range(6):
        model, best = make(size + 1, seed, cls)
        spec = f"hybrid:width=2:n_ilp={size - 2}:backend={backend}"
        result = ddbench.solve(model, spec)
        assert result.objective == result.bound == best


def test_numbers_too_fine_for_a_back_end_get_a_bound_and_the_portfolio_goes_on():
    small, best = knapsack(8, 3)
    model = variant(models.Knapsack, compiled=False)(
        small.profit * 10**9, small.weight, small.capacity
    )
    result = ddbench.solve(model, "ilp")
    assert (result.status, result.stats["ilp_stopped"]) == ("timeout", "precision")
    assert result.objective <= best * 10**9 < result.bound
    assert ddbench.solve(model, "portfolio").bound == best * 10**9


def test_no_claim_of_a_back_end_counts_when_rows_hold_large_numbers(backend):
    """CBC called such knapsacks infeasible, and CPLEX refused such times."""
    chance = np.random.default_rng(110)
    weight = 10**9 + chance.integers(0, 9, 11)
    items = models.Knapsack(np.arange(11), weight, int(weight[:5].sum()))
    tour = models.Tsptw(np.full((3, 3), 10**10), np.zeros(3, int), np.full(3, 10**11))
    for model in items, tour:
        result = ddbench.solve(model, f"ilp:backend={backend}")
        assert (result.status, result.stats["ilp_stopped"]) == ("timeout", "precision")
        assert result.bound == model._sign * np.inf


def test_a_sub_ilp_is_exact_below_a_path_of_huge_value():
    profit, weight = np.array([2**60 + 1, 5, 4, 3]), np.array([1, 4, 3, 2])
    model = variant(models.Knapsack, compiled=False)(profit, weight, 6)
    node, run = Subproblem((5,), 1, 2**60 + 1, [1, 0, 0, 0]), Run(goal_of(model))
    assert ModelSolver().solve_sub_ilp(model, run, node, 10) == run.objective == 2**60 + 8


@pytest.mark.parametrize("change", ["objective", "choice"])
def test_an_ilp_of_the_wrong_form_is_refused_by_its_line(change):
    def ilp(self, state, depth):
        made = models.Knapsack.ilp(self, state, depth)
        if change == "choice":
            return made.choice
        made.profit.expr *= next(iter(made.choice.values()))
        return made

    with pytest.raises(ddbench.InputError, match=r"Knapsack.ilp \(.*test_ilp.py, line \d+\) must"):
        ddbench.solve(knapsack(5, 1, variant(models.Knapsack, ilp=ilp))[0], "ilp")


def test_what_does_not_apply_is_refused():
    with pytest.raises(ddbench.InputError, match="needs the method ilp in Knapsack"):
        ddbench.solve(knapsack(5, 1, Knapsack)[0], "hybrid")
    with pytest.raises(ddbench.InputError, match="option p_ilp of hybrid"):
        ddbench.solve(tsptw(5, 1)[0], "hybrid:p_ilp=5")
    with pytest.raises(ddbench.InputError, match="cannot solve min-model"):
        ddbench.solve(tsptw(5, 1)[0], "local-search")
