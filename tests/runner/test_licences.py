from itertools import accumulate

import networkx as nx
import pytest
from misbehaving import from_a_cell

import ddbench
from ddbench.plugins.specs import create_solver
from ddbench.solvers.engines.mip import gurobi_licence

gurobipy = pytest.importorskip("gurobipy")

# The ILP on the real Gurobi, with a line in a file whenever an environment opens or closes.
COUNTED = """
import os
from ddbench.solvers.paper.ilp import Ilp

def note(event):
    with open(LOG, "a") as file:
        print(event, os.getpid(), file=file)

@dataclass(frozen=True)
class Counted(Ilp):
    name = "counted"

    def check_available(self):
        import gurobipy

        class Env(gurobipy.Env):
            def __init__(self, **options):
                super().__init__(**options)
                note("open")

            def dispose(self):
                super().dispose()
                note("close")

        gurobipy.Env = Env
        super().check_available()

    def solve(self, graph, run):
        note("solve")
        super().solve(graph, run)
"""


@pytest.fixture
def no_licence_here(monkeypatch):
    def refuse(*arguments, **options):
        pytest.fail("the runner opened an environment")

    return lambda module, name: monkeypatch.setattr(module, name, refuse)


def test_one_job_takes_one_seat_which_each_run_opens_before_its_clock(tmp_path, no_licence_here):
    ddbench.solve(nx.cycle_graph(5), "ilp:backend=gurobi")
    no_licence_here(gurobipy, "Env")
    solver = from_a_cell(COUNTED, "Counted", LOG=tmp_path / "log")(backend="gurobi")
    runs = ddbench.run([nx.cycle_graph(5), nx.cycle_graph(7)], solver, seeds=2, out=tmp_path)
    assert (set(runs.status), list(runs.objective)) == ({"optimal"}, [2, 2, 3, 3])
    assert not gurobi_licence.release()

    events = [line.split() for line in (tmp_path / "log").read_text().splitlines()]
    seats = list(accumulate({"open": 1, "close": -1}.get(event, 0) for event, _ in events))
    assert (max(seats), seats[-1]) == (1, 0)
    solving = [pid for event, pid in events if event == "solve"]
    lives = [[event for event, pid in events if pid == run] for run in solving]
    assert lives == [["open", "solve", "close"]] * 4


def test_asking_whether_gurobi_is_available_keeps_no_seat():
    gurobi_licence.release()
    solver = create_solver("ilp:backend=gurobi")
    solver.check_available()
    solver.check_graph(ddbench.Graph(2, [(0, 1)]))
    solver.versions()
    assert not gurobi_licence.release()


@pytest.mark.parametrize(("module", "name"), [("gurobipy", "Env"), ("cplex", "Cplex")])
def test_a_cluster_run_asks_for_no_licence_on_the_login_node(
    module, name, no_licence_here, tmp_path, monkeypatch
):
    def refuse(*_, **__):
        raise OSError("nobody is there")

    monkeypatch.setattr(pytest.importorskip("distributed"), "Client", refuse)
    no_licence_here(pytest.importorskip(module), name)
    backend = module.removesuffix("py")
    specs = [f"{solver}:backend={backend}" for solver in ("ilp", "portfolio", "hybrid")]
    with pytest.raises(ddbench.InputError, match=r"cannot connect .*nobody is there"):
        ddbench.run(nx.cycle_graph(3000), specs, scheduler="tcp://scheduler", out=tmp_path)
