import pytest
from backends import ready
from oracles import networkx_optimum, random_graph

import ddbench
from ddbench.plugins.specs import create_solver

GRAPH = random_graph(40, 0.3, 0)


@pytest.mark.parametrize(
    "spec", ["ilp", "ilp:backend=cbc", "ilp:backend=cplex", "ilp:backend=gurobi", "cpsat"]
)
def test_a_back_end_takes_changing_numbers_of_threads(spec):
    solver = ready(create_solver(spec))
    for count in (2, 1, 3):
        result = ddbench.solve(GRAPH, solver, threads=count)
        assert (result.status, result.threads) == ("optimal", count)
        assert result.objective == networkx_optimum(GRAPH)


def test_highs_is_told_the_number(monkeypatch):
    from ddbench.solvers.engines.mip import highs

    told, set_options = {}, highs.set_options
    monkeypatch.setattr(
        highs,
        "set_options",
        lambda native, **options: (told.update(options), set_options(native, **options)),
    )
    ddbench.solve(GRAPH, "ilp", threads=3)
    assert told["threads"] == 3
