import numpy as np
import pytest

from ddbench.core.interface import Solver
from ddbench.solvers.runs import set_run


def test_a_solver_with_no_name_takes_that_of_its_class():
    class Base(Solver):
        def solve(self, graph, run):
            pass

    class Greedy(Base):
        pass

    assert (Base().spec, Greedy().spec) == ("base", "greedy")


@pytest.mark.parametrize("n", [10, 5000])
def test_a_set_that_is_reported_as_an_array_is_copied_weighed_and_read_as_a_list(n):
    run, vertices = set_run(n, weights=np.full(n, 3)), np.arange(n - 1)
    run.report_set(vertices)
    vertices[:] = 0
    assert (run.solution, run.objective) == (list(range(n - 1)), 3 * (n - 1))
    run.report_set(np.arange(-1, n - 1))  # a vertex that the graph lacks is kept, to be found wrong
    assert (run.solution[0], run.objective) == (-1, 3 * (n - 1) + 1)
