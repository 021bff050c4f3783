from decimal import Decimal

import numpy as np
import pytest

from ddbench import Graph, InputError, read_graph, write_graph
from ddbench.solvers.runs import set_run


def weighted(weights):
    return Graph(len(weights), [(0, 1)], weights=weights)


@pytest.mark.parametrize(
    ("given", "whole", "decimals"),
    [
        ([3, 0, -2], [3, 0, -2], 0),
        (np.array([3, 4], dtype=np.uint8), [3, 4], 0),
        ([3.0, 4e3], [3, 4000], 0),
        ([0.1, 2], [1, 20], 1),
        (np.array([0.1, 0.25], dtype=np.float32), [10, 25], 2),
        (["1.50", "-2e-3", "0.000", "1E2"], [1500, -2, 0, 100_000], 3),
        ([f"{x:.18e}" for x in (0.5, 1.2, 0.3)], [5, 12, 3], 1),
        ([Decimal("0.3"), np.int64(1)], [3, 10], 1),
        ([2**61 + 1, str(2**61 - 1)], [2**61 + 1, 2**61 - 1], 0),
    ],
)
def test_weights_are_scaled_exactly(given, whole, decimals):
    graph = weighted(given)
    assert (graph.weights.tolist(), graph.decimals) == (whole, decimals)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ([1, float("nan")], "vertex 1 is 'nan', which is not a number"),
        ([None, 1], "not a number"),
        ([True, 1], "not a number"),
        (["1,5", 1], "not a number"),
        (["1_0", 1], "not a number"),
        (np.array([1 / 3, np.nan]), "vertex 1 is 'nan', which is not a number"),
        ([1 / 3, True], "not a number"),
        ([float("inf"), 1], "not finite"),
        ([10**5000, 1], "not finite"),
        (["1e999999999", 1], "more than a float holds"),
        ([1.5e308, 1.5e308], "more than a float holds"),
        ([2**62, 1], "add up to"),
        (np.array([2**62] * 4), "add up to"),
        ([str(2**63), -1], "over the limit"),
        (np.ones((2, 1)), "flat"),
        ({0: 1, 1: 2}, "sequence"),
    ],
    ids=range(16),
)
def test_what_is_no_finite_float_and_no_exact_whole_number_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        weighted(given)


def test_floats_are_kept_as_they_are_in_any_spelling():
    given = np.array([1 / 3, -0.0, 1e-30, -2e30, 0.1])
    spellings = [given, given.tolist(), [f"{x:.18e}" for x in given], list(given)]
    assert {tuple(weighted(each).weights) for each in spellings} == {tuple(given.tolist())}
    assert len({weighted(each).hash for each in spellings}) == 1


@pytest.mark.parametrize("weight", [2.0**-30, float(np.float32(0.3))])
def test_a_float_that_a_float32_could_hold_keeps_its_value(weight):
    assert weighted([weight, 1]).weights.tolist() == [weight, 1]


@pytest.mark.parametrize(
    ("given", "of_release_30e72a3"),
    [
        (np.float32([1 / 3, 0.75]), "af4b0f04682d3d818aa31a59621ca246"),
        (np.float32([123456.79, 2**25]), "af781dd292708c32e2165c2cb88b07cb"),
        (np.float16([1 / 3, 0.1]), "1c88226e919815bea66d7443f2b3ff3b"),
        ([1e17 + 16, 2.0], "ecf8aad6f95f4ef237d8eea6b272b114"),
        (["0.50000000000000000000"] * 2, "10c75d25485e4d775e83e2519142f258"),
        (np.array([2.0**-20, 1e-3]).round(12), "75c305dc87332394f23edfd6cf99cb53"),
    ],
)
def test_weights_that_a_release_took_keep_their_hash(given, of_release_30e72a3, tmp_path):
    np.save(file := tmp_path / "weights.npy", given)
    write_graph(Graph(2, [(0, 1)]), tmp_path / "g.dimacs")
    assert weighted(given).hash == of_release_30e72a3
    assert read_graph(tmp_path / "g.dimacs", weights=file).hash == of_release_30e72a3


def test_the_hash_of_floats_never_changes():
    assert weighted([1 / 3, 1e300]).hash == "e67b35cc194c662356551e7f14dbf9ff"


def test_sums_come_back_in_the_given_units():
    graph = weighted([5, 0.1, 0.2])
    assert graph.unscaled(graph.weight_of([1, 2])) == 0.3


def test_the_hash_tells_weights_apart_but_not_their_spelling():
    spellings = [[1, 1], [1, 2], [0.1, 0.2], None]
    assert len({Graph(2, [(0, 1)], weights=w).hash for w in spellings}) == 4
    assert (
        weighted(["1.0", 2.0]).hash == weighted([1, 2]).hash == "70b0fc2049f0df862d183ee79ec9030d"
    )
    assert weighted([1, 2]).with_weights(None).hash == Graph(2, [(0, 1)]).hash


def test_derived_graphs_keep_their_weights():
    graph = weighted([0.5, 2, 3])
    for derived in (
        graph.uncached(),
        graph.complement(),
        graph.subgraph([1, 2, 0]).subgraph([2, 0, 1]),
    ):
        assert (derived.weights.tolist(), derived.decimals) == ([5, 20, 30], 1)


def test_a_run_keeps_the_heaviest_set():
    run = set_run(4, weights=np.array([5, 2, 2, -1]))
    for vertices in ([1, 2], [0], [1, 2, 3]):
        run.report_set(vertices)
    assert (run.solution, run.objective, run.bound) == ([0], 5, 9)
