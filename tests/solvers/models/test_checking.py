"""Mistakes that would give a false optimum are found, and right models pass."""

import math

import numpy as np
import pytest
from small_models import KINDS, Knapsack, independent_set, knapsack, max_cut, tsptw, variant

import ddbench
from ddbench.problems.modelling.paths import replay
from ddbench.solvers import models


@pytest.mark.parametrize("kind", KINDS)
def test_a_right_model_passes(kind):
    make, cls, size = KINDS[kind]
    assert sum(ddbench.check_model(make(size, seed, cls)[0], 1000, seed) for seed in (2, 3)) > 20


def without_first_item(self, state, depth):
    ilp = models.Knapsack.ilp(self, state, depth)
    for choice in ilp.choice.values():
        choice.setub(0)
    return ilp


MISTAKES = [
    (knapsack, Knapsack, "merge", lambda self, a, b: (min(a[0], b[0]),), "is no relaxation"),
    (knapsack, Knapsack, "merge", lambda self, a, b: a, "is no relaxation"),
    (knapsack, Knapsack, "bound", lambda self, state, depth: state[0], "is reached from there"),
    (knapsack, Knapsack, "dominates", lambda self, a, b: a[0] <= b[0], "prefers"),
    (knapsack, Knapsack, "root", lambda self: self.capacity, "must return a tuple"),
    (knapsack, Knapsack, "step", lambda self, s, v, c: (s, c / 2), "whole gain"),
    (knapsack, Knapsack, "step", lambda self, s, v, c: ((*s, c), c), "parts like"),
    (knapsack, Knapsack, "step", lambda self, s, v, c: ((s[0] | 1 << 60 + v,), c), "64 bits"),
    (knapsack, Knapsack, "order", lambda self, layer: 0, "each of the 9 variables"),
    (knapsack, models.Knapsack, "ilp", without_first_item, "and the model at"),
    (max_cut, models.MaxCut, "can_stop", lambda self, state: True, "only 0"),
    (tsptw, models.Tsptw, "bound", lambda self, state, depth: math.inf, "gives inf"),
    (independent_set, models.IndependentSet, "merge", lambda s, a, b: (a[0] & b[0],), "relaxation"),
]


@pytest.mark.parametrize(("make", "cls", "method", "body", "words"), MISTAKES)
def test_a_solve_starts_by_finding_the_mistake(make, cls, method, body, words):
    model, _ = make(9, 3, variant(cls, compiled=False, **{method: body}))
    place = rf"{cls.__name__}.{method} \(.*test_checking.py, line {body.__code__.co_firstlineno}\)"
    with pytest.raises(ddbench.InputError, match=f"{place}.*{words}"):
        ddbench.solve(model, "ilp" if method == "ilp" else "dd")


@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_the_brief_check_sees_a_wrong_merge_in_a_long_model(share):
    weight = np.random.default_rng(0).integers(1, 1000, 300)
    cls = variant(Knapsack, merge=lambda self, a, b: (min(a[0], b[0]),))
    with pytest.raises(ddbench.InputError, match="is no relaxation"):
        ddbench.solve(cls(weight + 100, weight, int(share * weight.sum())))


def test_a_merge_that_needs_a_change_of_gain_is_refused_without_it():
    model, _ = max_cut(9, 3, variant(models.MaxCut, merge_gain=ddbench.Model.merge_gain))
    with pytest.raises(ddbench.InputError, match=r"merge.*is no relaxation"):
        ddbench.check_model(model)


def test_a_shipped_model_refuses_data_for_which_it_would_be_wrong():
    square = np.array([[0, -1], [2, 0]])
    for cls, data in [
        (models.Knapsack, ([5, 1, 4], [7, -3, 2], 5)),
        (models.MaxCut, [square]),
        (models.Tsptw, (square, [0, 0], [9, 9])),
    ]:
        with pytest.raises(ddbench.InputError, match=r"negative|symmetric"):
            cls(*data)


def test_a_replay_gives_the_value_or_the_fault():
    model = Knapsack([5, 4, 3], [4, 3, 2], 6)
    assert replay(model, [1, 0, 1]) == (8, None)
    assert "1 for variable 1" in replay(model, [1, 1, 0])[1]
    assert "2 choices for 3" in replay(model, [1, 0])[1]
    path = models.IndependentSet(ddbench.Graph(3, [(0, 1), (1, 2)]))
    assert replay(path, [1, 0, 1]) == (2, None)
    assert "1 for variable 1" in replay(path, [1, 1, 0])[1]
