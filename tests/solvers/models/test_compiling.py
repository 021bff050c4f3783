"""What a model's methods may do, and what is said when they cannot be compiled."""

import random
import types
from dataclasses import dataclass

import numpy as np
import pytest
from numba.core.runtime import _nrt_python, rtsys
from small_models import Knapsack, knapsack, variant

import ddbench
from ddbench import Set
from ddbench.problems.modelling.code import Code
from ddbench.problems.modelling.problem import instance_of
from ddbench.solvers import models
from ddbench.solvers.kernels.bitsets import words_for
from ddbench.solvers.models.native.mirror import Mirror, Part
from ddbench.solvers.models.native.states import States

BONUS = 0
helpers = types.ModuleType("helpers")


def worth(profit):
    return profit + BONUS


class Helped(Knapsack):
    def gain(self, variable):
        return helpers.twice(worth(self.profit[variable]))

    def step(self, state, variable, choice):
        return Knapsack.step(self, state, variable, choice)[0], choice * self.gain(
            variable=variable
        )


helpers.twice = lambda number: 2 * number


def test_an_edit_anywhere_changes_the_digest_and_the_instance(monkeypatch):
    def digests():
        return Code(Helped, ["step"]).digest, instance_of(knapsack(5, 1, Helped)[0]).data.hash

    seen = [digests()]
    assert digests() == seen[0]
    monkeypatch.setitem(globals(), "BONUS", 1)
    seen.append(digests())
    monkeypatch.setattr(helpers, "twice", lambda number: 3 * number)
    seen.append(digests())
    monkeypatch.setattr(Knapsack, "step", lambda self, state, variable, choice: (state, 0))
    seen.append(digests())
    assert [len(set(each)) for each in zip(*seen, strict=True)] == [4, 4]


@pytest.mark.large
def test_methods_call_helpers_and_an_edited_helper_is_compiled_again(monkeypatch):
    model, best = knapsack(12, 1, Helped)
    assert ddbench.solve(model, "dd:width=2").objective == 2 * best
    monkeypatch.setattr(helpers, "twice", lambda number: 3 * number)
    assert ddbench.solve(model, "dd:width=2").objective == 3 * best


@dataclass(frozen=True)
class Bins(ddbench.Model):
    """A knapsack of several resources, in NumPy's whole-array style."""

    profit: list
    needs: np.ndarray

    def depth(self):
        return len(self.profit)

    def root(self):
        return (self.needs.sum(axis=0) // 2, False)

    def choices(self, state, variable):
        return [c for c in (0, 1) if np.all(c * self.needs[variable] <= state[0])]

    def step(self, state, variable, choice):
        return (state[0] - choice * self.needs[variable], choice > 0), choice * self.profit[
            variable
        ]

    def merge(self, a, b):
        return np.maximum(a[0], b[0]), False


@pytest.mark.large
def test_a_method_may_allocate_and_all_is_freed():
    needs = np.random.default_rng(1).integers(0, 20, (12, 3), np.int8)
    model = Bins(list(range(3, 15)), needs)
    _nrt_python.memsys_enable_stats()
    try:
        assert ddbench.solve(model, "dd:width=3").objective == ddbench.diagram(model, "exact").bound
        counts = rtsys.get_allocation_stats()
    finally:
        _nrt_python.memsys_disable_stats()
    assert counts.alloc > 1000
    assert 0 <= counts.alloc - counts.free < 10  # the end of the search may strand a few


def operations(a, b, member):
    members = 0
    for each in a:
        members = (3 * members + each) % 1009
    sets = len(a & b), len(a | b), len(a ^ b), len(a - b), len(a.plus(member)), len(a.minus(member))
    tests = (
        (a == b) + 2 * (a != b) + 4 * (a <= b) + 8 * (a >= b) + 16 * (member in a) + 32 * (not a)
    )
    outside = (-1 in a) + (10**6 in a)
    return (*sets, tests, outside, members, a.first(), a.only(member).first())


class Calculator(Part):
    def __init__(self, pairs, words):
        self.given = States(pairs[0], words, len(pairs))
        self.found, self.count = States((0,) * 11, words, len(pairs)), len(pairs)
        for i, pair in enumerate(pairs):
            self.given[i] = pair

    def run(self):
        for i in range(self.count):
            self.found[i] = operations(*self.given[i])


@pytest.mark.parametrize(
    "size", [200, *(pytest.param(n, marks=pytest.mark.large) for n in (64, 320, 4096))]
)
def test_a_set_is_the_same_compiled_as_in_python(size):
    chance = random.Random(size)
    sets = [set(), {0}, {size - 1}, set(range(size))]
    sets += [set(chance.sample(range(size), k)) for k in (1, 3, 30)]
    pairs = [
        (Set(size, a), Set(size, b), chance.choice([*a, size - 1])) for a in sets for b in sets
    ]
    for (a, b, _), (x, y) in zip(pairs, [(x, y) for x in sets for y in sets], strict=True):
        assert [list(s) for s in (a & b, a | b, a ^ b, a - b)] == list(
            map(sorted, (x & y, x | y, x ^ y, x - y))
        )
        assert (a <= b, a >= b, a == b, len(a)) == (x <= y, x >= y, x == y, len(x))
    calculator = Calculator(pairs, words := words_for(size))
    Mirror(calculator, words).compiled()()
    assert [calculator.found[i] for i in range(len(pairs))] == [operations(*p) for p in pairs]


class Listing(Knapsack):
    def choices(self, state, variable):
        fits = state[0] >= self.weight[variable]
        return range(len(self.names[: 1 + fits]))

    names = ("leave", "take", None)


def test_what_cannot_be_compiled_is_shown_by_its_line_and_runs_as_python():
    line = Listing.choices.__code__.co_firstlineno + 2
    wanted = rf"Listing.choices cannot be compiled \(.*test_compiling.py, line {line}\): names"
    with pytest.raises(ddbench.InputError, match=f"{wanted}.*compiled = False") as refusal:
        ddbench.solve(knapsack(6, 1, Listing)[0])
    assert "\n" not in str(refusal.value)
    model, best = knapsack(6, 1, variant(Listing, compiled=False))
    result = ddbench.solve(model)
    assert (result.objective, result.stats["compiled"]) == (best, "no")


def test_a_value_that_overflows_is_refused():
    with pytest.raises(ddbench.InputError, match=r"within 2\^61"):
        ddbench.solve(Knapsack(np.full(3, 2**60), np.ones(3, int), 3))


@pytest.mark.large
def test_an_index_out_of_range_is_an_error_and_not_a_wrong_answer():
    model = models.Knapsack(np.ones(5, int), np.ones(5, int), 3)
    with pytest.raises(ddbench.InputError, match=r"IndexError.*compiled = False"):
        ddbench.solve(
            variant(models.Knapsack, rank=lambda self, s, v, d: self.profit[v + 9])(
                model.profit, np.arange(5), 6
            ),
            "dd:width=1",
        )
