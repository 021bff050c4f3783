"""The exact engines for sparse graphs, as lanes. One that cannot finish ends or steps back."""

from __future__ import annotations

from ddbench.core.clock import off_the_clock
from ddbench.core.deadline import has_time_for
from ddbench.core.graph import Graph
from ddbench.core.interface import Run
from ddbench.solvers.engines.partition import Partition
from ddbench.solvers.engines.sat import search as sat
from ddbench.solvers.engines.sat.encoding import Encoding
from ddbench.solvers.engines.sparse import shares
from ddbench.solvers.engines.sparse.search import SLICE, SparseSearch
from ddbench.solvers.engines.sparse.subproblems import SparseTree
from ddbench.solvers.engines.thin.diagram import TreeDiagram
from ddbench.solvers.engines.thin.layout import lay_out
from ddbench.solvers.engines.thin.order import MOST_WIDTH, OrderSearch
from ddbench.solvers.engines.thin.sweep import Sweep
from ddbench.solvers.engines.turns import Lane, paced, slices_in_a_turn, take_turn
from ddbench.solvers.paper.ilp import Ilp
from ddbench.solvers.parallel.sharing import Piece
from ddbench.solvers.runs import set_run
from ddbench.solvers.stats import add_stat
from ddbench.solvers.tuned.engines import run_engine

# Each is about ten milliseconds.
_SAT_WORK, _ORDER_WORK, _DIAGRAM_WORK, _SWEEP_WORK = 700_000, 5_000_000, 25_000_000, 200_000

# For each vertex and edge, in the steps that cannot pause.
_NANOSECONDS_FOR_A_NODE, _NANOSECONDS_FOR_A_WEIGHTED_NODE = 300, 1000
_NANOSECONDS_TO_PLAN, _NANOSECONDS_TO_ENCODE = 50, 1000

_EASY_LAYER = 2000  # nodes; the work of a layer grows at least with their square
_EASY_SWEEP = 5  # live nodes for each vertex of the graph
_LARGEST_MEAN_CLIQUE = 6  # clause learning does badly on larger ones
_FIRST_ILP_SECONDS, _ROUNDS_AFTER_ILP = 1.0, 50


def warm_up(weighted: bool = False) -> None:
    edge = Graph(2, [(0, 1)], weights=[1, 1] if weighted else None)
    run = set_run(2, weights=edge.weights)
    for lane in (sparse_lane(edge, run, 1), diagram_lane(edge, run), sweep_lane(edge, run)):
        list(lane)
    if weighted:
        shares.warm_up()
    else:
        sat.warm_up()


def sparse_lane(graph: Graph, run: Run, wait: float) -> Lane:
    size = graph.n + graph.m
    cost = _NANOSECONDS_FOR_A_WEIGHTED_NODE if graph.weighted else _NANOSECONDS_FOR_A_NODE
    if not has_time_for(size, cost):
        return
    search = SparseSearch(graph)
    while not search.done and not search.is_out_of_room and has_time_for(size, cost):
        search.raise_floor(run.objective)
        nodes = search.nodes
        search.advance(slices_in_a_turn(graph) * SLICE)
        add_stat(run, "sparse_nodes", search.nodes - nodes)
        if search.done:
            run.report_set(search.found)
            run.report_bound(search.size)
        yield wait


def shared_sparse_lane(piece: Piece, wait: float) -> Lane:
    return paced(piece.search(SparseTree(piece.graph)), wait)


def diagram_lane(graph: Graph, run: Run) -> Lane:
    """Look for an order of small width, and compile an exact diagram along it."""
    if not has_time_for(graph.n + graph.m, _NANOSECONDS_TO_PLAN):
        return
    order = OrderSearch(graph, run.seed)
    while not order.done:
        take_turn(graph, order.advance, _ORDER_WORK)
        yield 1 + order.width / 16
    if order.width > MOST_WIDTH or not has_time_for(graph.n + graph.m, _NANOSECONDS_TO_PLAN):
        return
    diagram = TreeDiagram(graph, order.elimination)
    while True:
        take_turn(graph, diagram.advance, _DIAGRAM_WORK)
        if diagram.done:
            break
        yield min(max(1, diagram.expected_width / _EASY_LAYER), 100)
    add_stat(run, "diagram_nodes", diagram.nodes)
    run.report_set(solution := diagram.solution())
    run.report_bound(graph.weight_of(solution))


def sweep_lane(graph: Graph, run: Run) -> Lane:
    """Lay the graph out flat, and sweep along it with all choices at the frontier in a diagram."""
    if (layout := lay_out(graph, run.seed)) is None:
        return
    sweep, work = Sweep(graph, layout), slices_in_a_turn(graph) * _SWEEP_WORK
    while not sweep.done and not sweep.is_out_of_room:
        nodes = sweep.nodes
        sweep.advance(work)
        add_stat(run, "sweep_nodes", sweep.nodes - nodes)
        if sweep.done:
            run.report_set(sweep.solution())
        if sweep.optimum is not None:
            run.report_bound(sweep.optimum)
            yield 0.1  # only the set is missing, and the time that it takes is known
        else:
            turns = (sweep.nodes - nodes) / work  # a step cannot pause
            yield turns * min(max(0.5, sweep.width / (_EASY_SWEEP * graph.n)), 100)


def sat_lane(graph: Graph, run: Run, partition: Partition) -> Lane:
    """Find a set with a vertex in every clique of the partition, or show that there is none."""
    while True:
        cliques = partition.size
        if not partition.may_be_met(run) or graph.n > _LARGEST_MEAN_CLIQUE * cliques:
            yield 2
            continue
        if not has_time_for(graph.n + graph.m, _NANOSECONDS_TO_ENCODE):
            return
        encoding = Encoding(graph, partition.clique_of)
        search = sat.SatSearch(encoding.formula, encoding.assignment(run.solution or []))
        while not search.done and run.bound == cliques:
            conflicts = search.conflicts
            take_turn(graph, search.advance, _SAT_WORK)
            add_stat(run, "conflicts", search.conflicts - conflicts)
            if (model := search.model) is not None:
                run.report_set(encoding.solution(model))
            elif search.done:
                run.report_bound(cliques - 1)
            yield 0.5
        yield 1 + graph.n / 5000  # the next encoding takes time too


def ilp_lane(ilp: Ilp, graph: Graph, run: Run) -> Lane:
    """Ever longer tries of the ILP, which come sooner and last longer while it lowers the bound.

    No cheap feature says when it will win: it does when its relaxation is tight.
    """
    rounds, seconds = _ROUNDS_AFTER_ILP, _FIRST_ILP_SECONDS
    with off_the_clock():
        ilp.warm_up(graph)
    while True:
        bound = run.bound
        run_engine(ilp, graph, run, seconds)
        leads = run.bound < bound
        rounds, seconds = (3 * rounds, 3 * seconds) if leads else (10 * rounds, 2 * seconds)
        yield rounds
