"""The depth-first search, as a kernel that stops and resumes at any node.

Each open node has a frame with its own reduced graph, so nothing is ever undone. A child is made by
loading that graph into the reduction rules' structure, deciding some vertices, reducing, and
storing what is left as a new frame. A frame also holds what lifts its sets into its parent.
"""

from __future__ import annotations

from typing import Any

from ddbench.solvers.engines.sparse import unweighted, weighted
from ddbench.solvers.engines.sparse.branching import SPLIT, divide
from ddbench.solvers.engines.sparse.frames import Frames, frame_at
from ddbench.solvers.kernels.jit import inline, kernel
from ddbench.solvers.kernels.weights import by_weights

NOT_FOUND = -1

Workspace = unweighted.Workspace | weighted.Workspace

_make_child: Any = by_weights(unweighted.make_child, weighted.make_child)
_can_beat: Any = by_weights(unweighted.can_beat, weighted.can_beat)
_lift: Any = by_weights(unweighted.lift, weighted.lift)


@kernel
def advance(frames: Frames, space: Workspace, until: int, room: int) -> None:
    """Search until the tree ends, the work is done or a new frame might not fit."""
    status = frames.status
    _pass_floor_down(frames)
    while status.work < until and frames.start[status.depth + 1] <= room:
        depth = status.depth
        if frames.children[depth] < 2:
            _open_child(frames, space, depth)
        elif depth > 0:
            _close(frames, space, depth)
        else:
            return


@inline
def _pass_floor_down(frames: Frames) -> None:
    """The root's floor may have risen since the last call."""
    for depth in range(1, frames.status.depth + 1):
        frames.floor[depth] = max(frames.floor[depth], _floor_of_child(frames, depth - 1))


@inline
def _floor_of_child(frames: Frames, depth: int) -> int:
    if _is_on_component(frames, depth):
        return NOT_FOUND
    return int(frames.floor[depth] - frames.settled[depth] - frames.gain[depth + 1])


@inline
def _is_on_component(frames: Frames, depth: int) -> bool:
    """Whether the current child is a component that was split off, and so is solved in full."""
    return bool(frames.pivot[depth] == SPLIT and frames.children[depth] == 1)


@inline
def _open_child(frames: Frames, space: Workspace, depth: int) -> None:
    parent, status = frame_at(frames, depth).graph, frames.status
    frames.children[depth] += 1
    status.nodes += 1
    status.work += parent.n + parent.starts[parent.n] + 16
    _make_child(space.weights, space, frames, depth)
    child, floor = frame_at(frames, depth + 1), _floor_of_child(frames, depth)
    is_leaf = child.graph.n == 0
    if floor >= 0 and (is_leaf or not _can_beat(space.weights, space, child, floor)):
        return
    status.depth = depth = depth + 1
    frames.floor[depth], frames.settled[depth] = floor, 0
    frames.children[depth], frames.found[depth], frames.pivot[depth] = 2, 0, 0
    if not is_leaf:
        frames.children[depth], frames.found[depth] = 0, NOT_FOUND
        frames.pivot[depth] = divide(space.weights, child.graph, space.scratch, child.apart)


@inline
def _close(frames: Frames, space: Workspace, depth: int) -> None:
    """Leave a frame whose children are done, and give its set to the parent if that gains by it."""
    up = frames.status.depth = depth - 1
    if frames.found[depth] == NOT_FOUND or frames.found[depth] <= _floor_of_child(frames, up):
        return
    parent, size = frame_at(frames, up), frames.found[depth] + frames.gain[depth]
    chosen = space.numbers
    _lift(space.weights, frame_at(frames, depth), parent.graph.n, chosen)
    keeps_component = frames.pivot[up] == SPLIT and frames.children[up] == 2
    for v in range(parent.graph.n):
        parent.best[v] = parent.best[v] if keeps_component and parent.apart[v] else chosen[v]
    if _is_on_component(frames, up):
        frames.settled[up] = size
    else:
        frames.found[up] = frames.floor[up] = frames.settled[up] + size
