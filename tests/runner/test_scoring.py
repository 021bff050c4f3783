import pytest

from ddbench.core.conditions import Conditions
from ddbench.core.graph import Graph
from ddbench.problems.independent_set import IndependentSet
from ddbench.problems.problem import Instance
from ddbench.runner.attempt import Attempt
from ddbench.runner.scoring import score

PATH = Graph(7, [(v, v + 1) for v in range(6)], "abcdefg")


def scored(solution, objective, bound, optimum=None):
    attempt = Attempt("mine", True, solution, [(0.1, objective, bound)])
    instance = Instance("path", IndependentSet(), PATH, optimum=optimum)
    return score(
        attempt, instance, Conditions(), IndependentSet().formulate(PATH, "independent-set")
    )


@pytest.mark.parametrize(
    ("solution", "objective", "bound", "words"),
    [
        ([0], 1, 1, "its claimed optimum is 1, but"),
        ([0, 2, 4], 3, 3, "gives a set of 4"),
        ([], 0, 0, "its claimed optimum is 0, but"),
        ([0], 1, 2, "its bound is 2, but"),
        (None, 2, 2, "its claimed optimum is 2, but"),
    ],
)
def test_a_bound_that_a_greedy_extension_exceeds_is_wrong(solution, objective, bound, words):
    result = scored(solution, objective, bound)
    assert (result.status, result.objective) == ("wrong", objective)
    assert words in result.message


@pytest.mark.parametrize(
    ("solution", "hint"),
    [
        ([1, 3, 5, 7], "numbered from 1"),
        ([1, 2, 4, 5], "as a vertex cover"),
        ([2, 3], "as a clique"),
        ([1, 0, 1, 0, 1, 0, 1], "as a 0/1 vector"),
    ],
)
def test_a_python_solvers_wrong_set_says_how_else_it_could_be_read(solution, hint):
    result = scored(solution, len(solution), 7)
    assert (result.status, result.solution) == ("wrong", None)
    assert result.message.endswith(f"; it would be valid {hint}")


@pytest.mark.parametrize(
    ("solution", "objective", "status"),
    [([0, 2, 4, 6], 4, "optimal"), (None, 4, "optimal"), ([0], 1, "timeout")],
)
def test_a_true_bound_stands(solution, objective, status):
    result = scored(solution, objective, 4)
    assert result.status == status


def test_the_record_keeps_an_optimum_that_was_known():
    assert scored([0], 1, 7, optimum=4).optimum == 4
    assert scored([0], 1, 7).optimum is None
