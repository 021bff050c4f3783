"""Lines 9 to 27 of the paper's Algorithm 1, as a kernel that pauses and resumes.

It pauses so that Python can see to limits, memory and ILP calls, and so it is a state machine. Read
`solvers/paper/plain/search.py` first, which is the same search as a plain loop.
"""

from __future__ import annotations

from typing import NamedTuple

from ddbench.solvers.engines.diagram.compiler import add_layers, begin, fill_below, has_room
from ddbench.solvers.engines.diagram.diagram import TERMINAL, Diagram, Rules
from ddbench.solvers.engines.diagram.queue import Queue, put, take
from ddbench.solvers.engines.diagram.subproblem import (
    CHOSEN,
    Subproblem,
    in_graph,
    is_covered,
    renumber,
    total,
    unpack,
)
from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.bitsets import Bits, Sets, count, digest, narrowed, word_count
from ddbench.solvers.kernels.jit import inline, kernel, routine

# What comes next for the node that is being explored.
SELECT, CALL_ILP, START, RELAX, BRANCH, RESTRICT = range(6)

OPENED_AT_ONCE = 4096  # nodes of a cutset; on a large graph it can have a million


class Plan(NamedTuple):
    """What to do at a node, beside compiling a relaxed diagram. The defaults are those of `dd`."""

    restricted: bool = True  # compile a restricted diagram too
    n_ilp: int = -1  # the ILP gets nodes with at most this many vertices,
    min_n_ilp: int = 0  # at least this many,
    p_ilp: float = 0.0  # and at most this density in percent,
    settle: bool = False  # unless a clique cover shows that they cannot beat the incumbent


class SearchStatus(Scalars):
    step: int
    effort: int  # what is left of this call's allowance
    incumbent: int  # the size or weight of the best set
    explored: int  # the number of nodes that were taken from the queue and not pruned at once
    settled: int  # how many of those a clique cover closed in place of the ILP
    size: int  # of the current node: the vertices in its state,
    value: int  # the length of its path,
    bound: int  # and its upper bound
    opened: int  # how many nodes of its cutset have been looked at


class SearchState(NamedTuple):
    diagram: Diagram
    sub: Subproblem
    queue: Queue
    # States that were opened before. A slot holds one whole state: it may forget, but never errs.
    cache_slots: int
    cached_states: Sets
    cached_values: Ints  # the longest path that the state was opened with
    solution: Sets  # one set: the incumbent, once a diagram has found it
    status: SearchStatus


@kernel
def explore(s: SearchState, rules: Rules, plan: Plan, effort: int) -> None:
    """Search until nothing is open, the effort is spent, room runs out, or the ILP is wanted."""
    s.status.effort = effort
    going = True
    while going and s.status.effort > 0 and s.status.step != CALL_ILP:
        if s.status.step == SELECT:
            going = _select_node(s, plan)
        elif s.status.size <= 64:  # a small subproblem is compiled with sets of fewer words
            going = _step(s, narrowed(s.diagram, 1), rules, plan)
        elif s.status.size <= 128:
            going = _step(s, narrowed(s.diagram, 2), rules, plan)
        else:
            going = _step(s, s.diagram, rules, plan)


@kernel
def open_root(queue: Queue, vertices: Sets) -> None:
    put(queue, vertices[0], count(vertices[0]), 0, total(queue.weights, vertices[0]))


@inline
def _select_node(s: SearchState, plan: Plan) -> bool:
    if not s.queue.status.length:
        return False
    vertices, on_path, bound = take(s.queue)
    s.status.effort -= 64 * word_count(vertices)
    if bound > s.status.incumbent:
        size, edges = unpack(s.sub, vertices, on_path)
        value = total(s.sub.weights, s.sub.sets[CHOSEN])
        s.status.explored += 1
        s.status.size, s.status.value, s.status.bound = size, value, bound
        if not _suits_ilp(plan, size, edges):
            s.status.step = START
        elif plan.settle and is_covered(s.sub, s.status.incumbent - value):
            s.status.effort -= size * size
            s.status.settled += 1
        else:
            s.status.step = CALL_ILP
    return True


@inline
def _suits_ilp(plan: Plan, n: int, m: int) -> bool:
    """The decision tree of the paper's Figure 6."""
    return plan.min_n_ilp <= n <= plan.n_ilp and 200 * m <= plan.p_ilp * n * (n - 1)


@routine
def _step(s: SearchState, d: Diagram, rules: Rules, plan: Plan) -> bool:
    """Take the node one step on. False asks for room, or for a look at the time."""
    step = s.status.step
    if step == START:
        renumber(s.sub, d.adjacency, d.weights, by_degree=not rules.min_order)
        s.status.effort -= s.status.size**2
        _begin(s, d, rules, RELAX)
    elif d.status.waiting:
        if not has_room(d):
            return False
        s.status.effort = add_layers(d, rules, s.status.effort)
        if s.status.value + d.status.best > s.status.incumbent:
            s.status.incumbent = s.status.value + d.status.best
            s.solution[0] = s.sub.sets[CHOSEN] | in_graph(s.sub, d.best_path[0])
    elif step == RELAX:  # the longest path bounds every set that beats the incumbent
        s.status.bound = min(s.status.bound, s.status.value + d.values[TERMINAL])
        closed = d.status.is_exact or s.status.bound <= s.status.incumbent
        s.status.step, s.status.opened = SELECT if closed else BRANCH, 0
    elif step == BRANCH:
        arrivals = min(d.status.cut - s.status.opened, OPENED_AT_ONCE)
        if s.queue.status.length + arrivals > s.queue.status.room:
            return False
        _open_cutset(s, d, rules, arrivals)
        if s.status.opened < d.status.cut:
            return False
        s.status.step = SELECT
        if plan.restricted:
            _begin(s, d, rules, RESTRICT)
    else:
        s.status.step = SELECT
    return True


@inline
def _begin(s: SearchState, d: Diagram, rules: Rules, step: int) -> None:
    d.status.best = s.status.incumbent - s.status.value
    begin(d, rules, s.status.size, relaxed=step == RELAX)
    s.status.step = step


@inline
def _open_cutset(s: SearchState, d: Diagram, rules: Rules, arrivals: int) -> None:
    if rules.arcs and s.status.opened == 0:
        fill_below(d)
    s.status.opened += arrivals
    for i in range(s.status.opened - arrivals, s.status.opened):
        node = d.cutset[i]
        size, value = count(d.states[node]), s.status.value + d.values[node]
        bound = min(s.status.bound, value + d.below[d.zero[node]]) if rules.arcs else s.status.bound
        if min(bound, value + total(d.weights, d.states[node])) <= s.status.incumbent:
            continue
        state = in_graph(s.sub, d.states[node])
        if _is_new(s, state, value):
            chosen = s.sub.sets[CHOSEN] | in_graph(s.sub, d.paths[node])
            put(s.queue, state | chosen, size, value, bound)


@inline
def _is_new(s: SearchState, state: Bits, value: int) -> bool:
    """Whether this non-empty state still needs exploring with this path length. Remembers it."""
    if not s.cache_slots:
        return True
    slot = digest(state) * s.cache_slots >> 32
    if s.cached_states[slot] == state and s.cached_values[slot] >= value:
        return False
    s.cached_states[slot], s.cached_values[slot] = state, value
    return True
