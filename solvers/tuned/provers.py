"""The exact engines. One that cannot finish ends, or stretches its stride."""

from __future__ import annotations

from itertools import islice

from ddbench.core.deadline import has_time_for
from ddbench.core.graph import Graph
from ddbench.solvers.engines.clique.proof import improve, prove
from ddbench.solvers.engines.clique.search import CliqueSearch
from ddbench.solvers.engines.sat import search as sat
from ddbench.solvers.engines.sparse.parallel import SparseTree
from ddbench.solvers.engines.sparse.search import SLICE, SparseSearch
from ddbench.solvers.engines.thin.diagram import TreeDiagram
from ddbench.solvers.engines.thin.layout import lay_out
from ddbench.solvers.engines.thin.order import MOST_WIDTH, OrderSearch
from ddbench.solvers.engines.thin.sweep import Sweep
from ddbench.solvers.engines.turns import Turns, slices_in_a_turn, take_turn
from ddbench.solvers.kernels.bitsets import adjacency
from ddbench.solvers.runs import add_stat, set_run
from ddbench.solvers.tuned.links import LinkSearch, clique_oracle, parts_of
from ddbench.solvers.tuned.piece import Piece, Settings, Strides

# Each is about ten milliseconds.
_ORDER_WORK, _DIAGRAM_WORK, _SWEEP_WORK = 5_000_000, 25_000_000, 200_000
EDGES_IN_A_TURN = 4000  # a set-up that is linear in the edges is small beside so many turns

# For each vertex and edge, in the steps that cannot pause.
_NANOSECONDS_FOR_A_NODE, _NANOSECONDS_FOR_A_WEIGHTED_NODE = 300, 1000
_NANOSECONDS_TO_PLAN = 50

_TURNS_BEFORE_SPLIT, _SPLIT_ATTEMPTS = 3, 4  # into communities
_LINK_TURNS = 8  # for each turn of the plain search, if the links are promising
_PLAIN_TURNS = 4  # for each turn on the links, if they are not

_EASY_ORDER = 16  # vertices of a separator
_EASY_LAYER = 2000  # nodes; the work of a layer grows at least with their square
_EASY_SWEEP = 5  # live nodes for each vertex of the graph

# Stride factors.
_WHILE_TRACING, _WHILE_NARROW, _WHILE_HOPELESS = 0.1, 0.5, 100
_BESIDE_ORBITAL_BRANCHING = 8


def warm_up(weighted: bool) -> None:
    """Load all but the clique search and the ILP, whose needs depend on the graph."""
    edge = Graph(2, [(0, 1)], weights=[1, 1] if weighted else None)
    piece = Piece(edge, set_run(2, weights=edge.weights), Settings())
    for engine in (branch_and_reduce, tree_diagram, sweep):
        list(engine(piece))
    if not weighted:
        sat.warm_up()


def clique_search(piece: Piece) -> Strides:
    return (_unless_symmetric(piece) for _ in with_incumbent(piece, _clique_turns(piece)))


def _unless_symmetric(piece: Piece) -> float:
    return _BESIDE_ORBITAL_BRANCHING if piece.is_symmetric and not piece.has_parts else 1


def with_incumbent(piece: Piece, proof: Turns) -> Turns:
    """The turns of a proof, with one of a walk before each."""
    if not piece.uses("local_search"):
        return proof
    return (None for _ in zip(improve(piece.graph, piece.run), proof, strict=False))


def _clique_turns(piece: Piece) -> Turns:
    """The plain search, joined by one on the links of communities if it does not end at once."""
    graph, run, strength = piece.graph, piece.run, piece.settings.strength
    reorder = piece.uses("reorder")
    plain = prove(graph, run, piece.partition, piece.frontiers, strength, reorder=reorder)
    pause = max(_TURNS_BEFORE_SPLIT, graph.m // EDGES_IN_A_TURN)
    for attempt in range(_SPLIT_ATTEMPTS):  # a cut is found from a random start, or missed
        yield from islice(plain, pause * 4**attempt)
        if len(parts := parts_of(piece, run.seed + attempt)) > 1:
            oracle = clique_oracle(CliqueSearch(adjacency(graph), strength, reorder), run)
            links = LinkSearch(graph, parts, oracle, run)
            for turn, _ in enumerate(links.turns(run.bound - run.objective), 1):
                piece.has_parts = links.is_promising
                yield
                if not links.is_promising:
                    yield from islice(plain, _PLAIN_TURNS)
                elif turn % _LINK_TURNS == 0:
                    yield next(plain)
            break
    yield from plain


def branch_and_reduce(piece: Piece) -> Strides:
    if piece.frontiers is None:
        return branch_and_reduce_alone(piece)
    return (_unless_symmetric(piece) for _ in piece.frontiers.search(SparseTree(piece.graph)))


def branch_and_reduce_alone(piece: Piece) -> Strides:
    """On the solver's own thread, even if there are workers."""
    graph, run, size = piece.graph, piece.run, piece.graph.n + piece.graph.m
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
        yield _unless_symmetric(piece)


def tree_diagram(piece: Piece) -> Strides:
    """Look for an order of small width, and compile an exact diagram along it."""
    graph, run = piece.graph, piece.run
    if not has_time_for(graph.n + graph.m, _NANOSECONDS_TO_PLAN):
        return
    order = OrderSearch(graph, run.seed)
    while not order.done:
        take_turn(graph, order.advance, _ORDER_WORK)
        yield 1 + order.width / _EASY_ORDER
    if order.width > MOST_WIDTH or not has_time_for(graph.n + graph.m, _NANOSECONDS_TO_PLAN):
        return
    diagram = TreeDiagram(graph, order.elimination)
    while True:
        take_turn(graph, diagram.advance, _DIAGRAM_WORK)
        if diagram.done:
            break
        yield min(max(1, diagram.expected_width / _EASY_LAYER), _WHILE_HOPELESS)
    add_stat(run, "diagram_nodes", diagram.nodes)
    run.report_set(solution := diagram.solution())
    run.report_bound(graph.weight_of(solution))


def sweep(piece: Piece) -> Strides:
    """Lay the graph out flat, and sweep along it with all choices at the frontier in a diagram."""
    graph, run = piece.graph, piece.run
    if (layout := lay_out(graph, run.seed)) is None:
        return
    search, work = Sweep(graph, layout), slices_in_a_turn(graph) * _SWEEP_WORK
    while not search.done and not search.is_out_of_room:
        nodes = search.nodes
        search.advance(work)
        add_stat(run, "sweep_nodes", search.nodes - nodes)
        if search.done:
            run.report_set(search.solution())
        if search.optimum is not None:
            run.report_bound(search.optimum)
            piece.knows_the_optimum = True
            yield _WHILE_TRACING  # only the set is missing, and the time that it takes is known
        else:
            turns = (search.nodes - nodes) / work  # a step cannot pause
            hardness = search.width / (_EASY_SWEEP * graph.n)
            yield turns * min(max(_WHILE_NARROW, hardness), _WHILE_HOPELESS)
