import signal
import threading
from contextlib import suppress

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import graphs, optimum, planted, random_graph, shuffled, union, weigh, weighted

import ddbench
from ddbench.plugins.specs import create_solver
from ddbench.solvers.engines.clique import parallel
from ddbench.solvers.engines.sparse.parallel import SparseTree
from ddbench.solvers.parallel import threads
from ddbench.solvers.parallel.frontier import Frontier
from ddbench.solvers.runs import set_run

BRANCHING = [
    "clique:local_search=off",
    "dd-tuned:width=2:local_search=off",
    "hybrid-tuned:local_search=off:presolve=off:small=off",
    "hybrid-tuned:local_search=off:engine=dd",
]


@pytest.fixture(autouse=True)
def no_thread_is_left(monkeypatch):
    """Threads that a failing test left at work would slow all later ones, and block the exit."""
    made, start = [], threads.Threads.__init__
    monkeypatch.setattr(
        threads.Threads, "__init__", lambda self, *a, **k: made.append(self) or start(self, *a, **k)
    )
    yield
    for workers in made:
        with suppress(Exception):  # a failure that the test has already met
            workers.close()
    assert not search_threads()


def search_threads():
    return [each for each in threading.enumerate() if each.name.startswith("ddbench-search")]


def solved(spec, graph, count, time_limit=None):
    run = set_run(graph.n, time_limit, weights=graph.weights, threads=count)
    create_solver(spec).solve(graph, run)
    assert graph.is_independent(run.solution)
    assert not search_threads()
    return run


@pytest.mark.parametrize("spec", BRANCHING)
@settings(max_examples=60)
@given(graphs(22) | weighted(graphs(22)), st.integers(2, 4))
def test_threads_that_must_split_agree_with_brute_force(spec, graph, count):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(threads, "SLICE", 1e-5)
        run = solved(spec, graph, count)
    assert run.objective == run.bound == optimum(graph)


@pytest.mark.parametrize(
    ("spec", "graph", "counter"),
    [
        ("clique", random_graph(170, 0.2, 0), "nodes"),
        ("clique", planted(25, 10, 0.25, 0), "nodes"),
        ("dd-tuned", random_graph(150, 0.2, 0), "dd_nodes"),
        ("hybrid-tuned", weigh(random_graph(170, 0.15, 0), "nearly-equal"), "nodes"),
        ("hybrid-tuned", union([random_graph(150, 0.2, seed) for seed in (0, 0, 1)]), "nodes"),
        ("hybrid-tuned:diagram=off", shuffled(nx.random_regular_graph(4, 160, 0)), "sparse_nodes"),
    ],
)
def test_threads_agree_with_one_and_count_their_nodes(spec, graph, counter):
    one, three = solved(spec, graph, 1), solved(spec, graph, 3)
    assert three.objective == three.bound == one.objective
    assert three.stats[counter] > 0
    assert all(low <= one.objective <= high for _, low, high in three.trace)


def test_every_thread_gets_work(monkeypatch):
    searched, search = set(), parallel._CliqueSearcher._search

    def noting(self, *arguments):
        searched.add(threading.current_thread())
        return search(self, *arguments)

    monkeypatch.setattr(parallel._CliqueSearcher, "_search", noting)
    solved("clique", random_graph(220, 0.2, 0), 3)
    assert len(searched - {threading.main_thread()}) == 3  # that one only probes the bound


@pytest.mark.parametrize("spec", ["clique", "dd-tuned", "hybrid-tuned"])
def test_a_time_limit_stops_all_threads_with_a_valid_bound(spec):
    graph = random_graph(250, 0.1, 0)
    create_solver(spec).warm_up(graph)
    run = solved(spec, graph, 2, time_limit=0.3)
    assert 0 < run.objective < run.bound


def test_a_thread_that_fails_ends_the_solve(monkeypatch):
    def failing(*_):
        raise MemoryError

    monkeypatch.setattr(parallel._CliqueSearcher, "_split", failing)
    with pytest.raises(MemoryError):
        ddbench.solve(random_graph(220, 0.2, 0), "clique", threads=2)
    assert not search_threads()


def test_the_papers_solvers_stay_sequential_and_say_so(caplog):
    for spec in ("dd", "hybrid", "portfolio"):
        assert ddbench.solve(nx.cycle_graph(5), spec, threads=2).threads == 1
        assert f"{spec} is sequential" in caplog.text


@pytest.mark.parametrize("step", ["recall", "close"])
def test_ctrl_c_in_the_middle_of_handing_back_loses_no_subproblem(step, monkeypatch):
    graph = shuffled(nx.random_regular_graph(5, 200, 0))
    tree, workers, settle = SparseTree(graph), threads.Threads(1), Frontier.settle
    frontier = Frontier(tree, set_run(graph.n), [tree.root(graph.n)])
    heard = threading.Event()

    def interrupted(*_):
        monkeypatch.setattr(Frontier, "settle", settle)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        heard.wait(10)  # by the solver's thread, whichever this is
        settle(*_)

    workers.turn(frontier)
    monkeypatch.setattr(Frontier, "settle", interrupted)
    with pytest.raises(KeyboardInterrupt):
        workers.recall(frontier) if step == "recall" else workers.close()
    heard.set()
    workers.close()
    assert frontier.snapshot()[0]


def test_a_component_is_solved_once_however_often_the_rest_is_split(monkeypatch):
    monkeypatch.setattr(threads, "SLICE", 0.05)
    graph = union([shuffled(nx.random_regular_graph(5, n, n)) for n in (100, 102)])
    spec = "hybrid-tuned:components=off:communities=off:diagram=off:sweep=off"
    one, two = solved(spec, graph, 1), solved(spec, graph, 2)
    assert two.objective == one.objective
    assert two.stats["sparse_nodes"] < 3 * one.stats["sparse_nodes"]
