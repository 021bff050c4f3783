"""The steps of the sparse search on a graph without weights."""

from __future__ import annotations

from typing import NamedTuple

from ddbench.core.graph import Graph
from ddbench.solvers.engines.presolve import rules
from ddbench.solvers.engines.presolve.rules import Marks
from ddbench.solvers.engines.presolve.shrinking import (
    Shrinking,
    empty_shrinking,
    exclude,
    reloaded,
    take,
)
from ddbench.solvers.engines.sparse import bound
from ddbench.solvers.engines.sparse.branching import SPLIT, Scratch, leaving_mark
from ddbench.solvers.engines.sparse.frames import Frame, Frames, frame_at, store_graph
from ddbench.solvers.kernels.arrays import Ints, view
from ddbench.solvers.kernels.jit import inline

RULES = rules.LOW_DEGREE | rules.FOLDING | rules.DOMINATION | rules.TWINS | rules.FUNNELS

_UNDO_CELLS = 4  # for each removed vertex: itself, its two leaders, and whether it opposes them


class Workspace(NamedTuple):
    weights: None
    rules: int
    shrinking: Shrinking
    marks: Marks
    bounding: bound.Bounding
    scratch: Scratch
    numbers: Ints  # by vertex of the parent: its number in the child, or whether a set holds it


def workspace(graph: Graph, flags: int | None) -> tuple[Workspace, int]:
    """Also returns the most cells that a frame can take."""
    n, g = graph.n, empty_shrinking(graph.n, 2 * graph.m + 64)
    memory = rules.marks(n), bound.new_bounding(n), Scratch(Ints(n + 1), Ints(n)), Ints(n + 1)
    return Workspace(None, RULES if flags is None else flags, g, *memory), 4 * n + 1 + len(g.target)


@inline
def make_child(weights: None, space: Workspace, frames: Frames, depth: int) -> None:
    parent, pivot = frame_at(frames, depth), frames.pivot[depth]
    is_first = frames.children[depth] == 1
    g = reloaded(space.shrinking, parent.graph, depth == 0)
    if pivot != SPLIT and not is_first:
        take(g, pivot)
    else:
        leaving = leaving_mark(pivot, is_first)
        for v in range(g.n):
            if parent.apart[v] == leaving:
                exclude(g, v)
    rules.reduce_waiting(g, space.marks, space.rules, 1 << 62)
    store_graph(frames, depth + 1, g, space.numbers)
    frames.gain[depth + 1] = _store_undo(g, frame_at(frames, depth + 1).rest)
    frames.start[depth + 2] += _UNDO_CELLS * g.counters.removed


@inline
def _store_undo(g: Shrinking, undo: Ints) -> int:
    """Returns the number of vertices that the removed ones add to any set."""
    gain = 0
    for i in range(g.counters.removed):
        v, cells = g.trail[i], view(undo, _UNDO_CELLS * i)
        cells[0], cells[1], cells[2], cells[3] = v, g.leader[v], g.second_leader[v], g.opposes[v]
        gain += g.opposes[v]
    return gain


@inline
def can_beat(weights: None, space: Workspace, frame: Frame, floor: int) -> bool:
    return bound.can_beat(frame.graph, space.bounding, floor)


@inline
def lift(weights: None, frame: Frame, n: int, chosen: Ints) -> None:
    chosen[n] = 0
    for v in range(frame.graph.n):
        chosen[frame.kept[v]] = frame.best[v]
    for i in range(n - frame.graph.n - 1, -1, -1):
        cells = view(frame.rest, _UNDO_CELLS * i)
        chosen[cells[0]] = (chosen[cells[1]] | chosen[cells[2]]) ^ cells[3]
