"""The steps of the sparse search under weights.

A frame's `rest` holds its weights, the number of names in its log, the log's length, and the log.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ddbench.core.graph import Graph
from ddbench.solvers.engines.presolve.shrinking import (
    END,
    empty_shrinking,
    next_low,
    next_waiting,
    reloaded,
)
from ddbench.solvers.engines.presolve.weighted import rules
from ddbench.solvers.engines.presolve.weighted.changing import Changing, Tally, drop, replay, take
from ddbench.solvers.engines.sparse.branching import SPLIT, Scratch, leaving_mark
from ddbench.solvers.engines.sparse.frames import Frame, Frames, frame_at, store_graph
from ddbench.solvers.engines.sparse.shares import Shares, new_shares, share_of
from ddbench.solvers.kernels.arrays import Ints, view
from ddbench.solvers.kernels.jit import inline

RULES = rules.TWINS | rules.UNCONFINED | rules.STRUCTION
STRUCTIONS = {"most_degree": 8, "most_arcs": 128, "least_gain": 1}

_LOG_CELLS = 32  # for each vertex; a child that fills the log is left less reduced
_WORK_IN_A_UNIT = 8  # of the rules, in a unit of the search


class Workspace(NamedTuple):
    weights: Ints
    changing: Changing
    log_room: int
    memory: rules.Memory
    shares: Shares
    scratch: Scratch
    numbers: Ints  # by name: its number in the child, or whether a set holds it


def workspace(graph: Graph, flags: int | None) -> tuple[Workspace, int]:
    """Also returns the most cells that a frame can take."""
    n, log_room = graph.n, _LOG_CELLS * graph.n + 2 * rules.MOST_LOGGED
    g, weights = empty_shrinking(n, 2 * graph.m + 256), Ints(n, np.int64)
    c = Changing(g, weights, Ints(n), Ints(log_room), Tally())
    settings = rules.Settings(rules=RULES if flags is None else flags, **STRUCTIONS)
    memory = rules.new_memory(n, settings), new_shares(n), Scratch(Ints(n + 1), Ints(n))
    space = Workspace(weights, c, log_room, *memory, Ints(n + log_room))
    return space, 5 * n + 3 + len(g.target) + log_room


@inline
def make_child(weights: Ints, space: Workspace, frames: Frames, depth: int) -> None:
    parent, pivot = frame_at(frames, depth), frames.pivot[depth]
    is_first = frames.children[depth] == 1
    c = _reloaded(space.changing, parent, examine_all=depth == 0)
    if pivot != SPLIT and not is_first:
        take(c, pivot)
    else:
        leaving = leaving_mark(pivot, is_first)
        for v in range(c.graph.n):
            if parent.apart[v] == leaving:
                drop(c, v)
    if not rules.reduce_waiting(c, space.memory, 1 << 62, space.log_room):
        _empty_queues(c)
    frames.status.work += c.graph.counters.work // _WORK_IN_A_UNIT
    store_graph(frames, depth + 1, c.graph, space.numbers)
    frames.gain[depth + 1] = c.tally.offset
    frames.start[depth + 2] += _store_rest(c, frame_at(frames, depth + 1))


@inline
def _reloaded(memory: Changing, frame: Frame, examine_all: bool) -> Changing:
    n, tally = frame.graph.n, memory.tally
    c = Changing(reloaded(memory.graph, frame.graph, examine_all), *memory[1:])
    tally.offset = tally.total = tally.logged = c.graph.counters.work = 0
    tally.names, tally.edges, tally.free_arc = n, frame.graph.starts[n] // 2, END
    for v in range(n):
        c.names[v], c.weights[v] = v, frame.rest[v]
        tally.total += frame.rest[v]
    return c


@inline
def _empty_queues(c: Changing) -> None:
    while c.graph.counters.low:
        next_low(c.graph)
    while c.graph.counters.waiting:
        next_waiting(c.graph)


@inline
def _store_rest(c: Changing, frame: Frame) -> int:
    """Returns the number of cells used."""
    n = frame.graph.n
    for v in range(n):
        frame.rest[v], frame.kept[v] = c.weights[frame.kept[v]], c.names[frame.kept[v]]
    frame.rest[n], frame.rest[n + 1] = c.tally.names, c.tally.logged
    for i in range(c.tally.logged):
        frame.rest[n + 2 + i] = c.log[i]
    return n + 2 + c.tally.logged


@inline
def can_beat(weights: Ints, space: Workspace, frame: Frame, floor: int) -> bool:
    return share_of(frame.graph, frame.rest, space.shares, 0, frame.graph.n) > floor


@inline
def lift(weights: Ints, frame: Frame, n: int, chosen: Ints) -> None:
    size = frame.graph.n
    for name in range(frame.rest[size]):
        chosen[name] = 0
    for v in range(size):
        chosen[frame.kept[v]] = frame.best[v]
    replay(view(frame.rest, size + 2), frame.rest[size + 1], chosen)
