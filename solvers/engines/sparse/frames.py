"""The open nodes of the sparse search. Each has a frame with its own reduced graph."""

from __future__ import annotations

from typing import NamedTuple

from ddbench.solvers.engines.presolve.shrinking import END, GONE, Shrinking
from ddbench.solvers.kernels.arrays import Ints, Scalars, view
from ddbench.solvers.kernels.jit import inline, routine
from ddbench.solvers.kernels.lists import Lists


class SparseStatus(Scalars):
    depth: int  # of the current frame
    nodes: int
    work: int  # the vertices and arcs of all frames that were loaded


class Frames(NamedTuple):
    """By depth. The root, at depth 0, has one child: itself, reduced."""

    cells: Ints  # for each frame, all that `Frame` has
    start: Ints  # where its cells begin
    n: Ints
    pivot: Ints  # the vertex that it branches on, or SPLIT
    children: Ints  # how many of its two have been made
    floor: Ints  # the size to beat, or the weight
    found: Ints  # that of `best`, or NOT_FOUND
    gain: Ints  # what the way from its parent adds to a set
    settled: Ints  # the optimum of the component that was split off, once that is known
    status: SparseStatus


class Frame(NamedTuple):
    graph: Lists
    best: Ints  # by vertex: whether the best set holds it
    apart: Ints  # by vertex: as `divide` marks them
    kept: Ints  # by vertex: its number in the parent
    rest: Ints  # what lifts its sets into its parent, after any weights


@inline
def frame_at(frames: Frames, depth: int) -> Frame:
    n, starts = frames.n[depth], view(frames.cells, frames.start[depth])
    targets = view(starts, n + 1)
    best = view(targets, starts[n])
    return Frame(
        Lists(n, starts, targets), best, view(best, n), view(best, 2 * n), view(best, 3 * n)
    )


@routine
def store_graph(frames: Frames, depth: int, g: Shrinking, numbers: Ints) -> None:
    """Make a frame of what is left of g. The caller fills `rest`, and adds that to its length."""
    starts, n, arcs = view(frames.cells, frames.start[depth]), 0, 0
    for v in range(g.n):
        numbers[v], starts[n] = n, arcs
        n, arcs = n + (g.degree[v] != GONE), arcs + max(g.degree[v], 0)
    frames.n[depth], starts[n] = n, arcs
    frame, arcs = frame_at(frames, depth), 0
    for v in range(g.n):
        if g.degree[v] != GONE:
            frame.kept[numbers[v]] = v
        arc = g.head[v]
        while arc != END:
            frame.graph.targets[arcs] = numbers[g.target[arc]]
            arcs, arc = arcs + 1, g.after[arc]
    frames.start[depth + 1] = frames.start[depth] + 4 * n + 1 + arcs
