import numpy as np
import pytest

from ddbench.solvers.adaptive.costs import Attempt, Costs
from ddbench.solvers.adaptive.nodes import sample_of


def doubling_with_ten(size):
    return 1e-4 * 2 ** (size / 10)


def taught(limit=np.inf):
    costs, chance = Costs(), np.random.default_rng(0)
    for size in chance.integers(20, 80, 40).tolist():
        seconds = doubling_with_ten(size)
        costs.add(Attempt((size, chance.random()), min(seconds, limit), seconds <= limit))
    return costs


def test_it_carries_the_growth_over_to_larger_nodes():
    assert taught().by_diagrams((120, 0.5)) == pytest.approx(doubling_with_ten(120), rel=0.2)


def test_attempts_that_were_stopped_do_not_make_large_nodes_look_cheap():
    [expected] = taught(limit=doubling_with_ten(60)).by_diagrams((100, 0.5))
    assert expected > doubling_with_ten(100) / 2


def test_it_backs_off_from_an_ilp_that_fails():
    costs, node = taught(), ((70, 0.5), 0.5)
    [hoped] = costs.by_ilp(*node)
    costs.add(Attempt(node[0], 4 * hoped, False, node[1]))
    assert costs.by_ilp(*node) > 4 * hoped


def test_the_best_ilp_speaks_for_the_root():
    costs = taught()
    costs.add(Attempt((70, 0.5), 1, False, 0.1))
    assert costs.least_by_ilp(0.1) > 1
    costs.add(Attempt((70, 0.5), 0.05, True, 0.1))
    assert costs.least_by_ilp(0.1) == pytest.approx(0.05)
    assert costs.least_by_ilp(100) > 0.05


@pytest.mark.parametrize("count", [0, 1, 7, 100_000])
def test_a_sample_stands_for_all_open_nodes_and_has_the_largest(count):
    class Tree:
        def open_sizes(self):
            return sizes

        def open_node(self, place):
            return sizes[place]

    sizes = np.random.default_rng(0).permutation(count)
    nodes, counts = sample_of(Tree(), np.random.default_rng(0))
    assert counts.sum() == count
    assert max(nodes, default=-1) == count - 1
    assert np.dot(nodes, counts) == pytest.approx(sizes.sum(), rel=0.3)
