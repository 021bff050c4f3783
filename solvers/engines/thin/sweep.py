"""An exact search that sweeps along a graph, and keeps all choices at its frontier in one diagram.

The frontier is the vertices so far that have a neighbour still to come. For each independent set of
them, the diagram holds the best value of a whole set that agrees with it. Each vertex takes two
steps: it joins the frontier, and is forgotten once its neighbours have all joined.

The diagram fills its memory with dead nodes. The live ones are then saved, and start a new stretch.
The set is traced backwards at the end, and for that each stretch is worked through once more.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ddbench.core.graph import Graph, weights_or_ones
from ddbench.solvers.engines.thin.layout import Layout, last_needed
from ddbench.solvers.engines.thin.zdd import (
    Arc,
    Newcomer,
    Nodes,
    Zdd,
    add_vertex,
    constant_nodes,
    forget_vertex,
    is_full,
    new_zdd,
    nodes_below,
    value_of,
)
from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.jit import inline, kernel
from ddbench.solvers.kernels.lists import Lists, lists_of
from ddbench.solvers.kernels.words import wide

LEAST_ROOM, MOST_ROOM = 2**16, 2**22  # nodes, of 52 bytes each
MOST_SAVED = 2**22  # nodes, of 20 bytes each
_ROOM_FOR_A_LIVE_NODE = 16


class _Steps(NamedTuple):
    vertex: Ints  # v to add it, and ~v to forget it
    weight: Ints  # of that vertex
    root: Ints  # the diagram before the step: its first node,
    value: Ints  # and the value of its best set


class _Status(Scalars):
    step: int  # the next to be made
    traced: int  # the choices from this step on are known
    in_frontier: int  # the number of chosen vertices in the frontier at that step


class _Saved(NamedTuple):
    step: int
    nodes: Nodes  # the root is the last


class Sweep:
    """A search that can be resumed. Inside, a vertex goes by its place across the graph."""

    def __init__(self, graph: Graph, layout: Layout) -> None:
        along, self._across = layout
        self._lists = lists_of(Graph(graph.n, self._across[graph.edges]))
        times = np.concatenate([2 * along, 2 * last_needed(graph, along) + 1])
        order, count = np.argsort(times, kind="stable"), 2 * graph.n
        vertices = np.concatenate([self._across, ~self._across])[order]
        weights = weights_or_ones(graph)[order % graph.n]
        self._steps = _Steps(
            Ints.of(vertices),
            Ints.of(weights, np.int64),
            Ints(count + 1),
            Ints(count + 1, np.int64),
        )
        self._marks, self._chosen = Ints.of(np.full(graph.n, -1)), Ints(graph.n)
        self._status = _Status(traced=count)
        self._saved = [_Saved(0, constant_nodes())]
        self.optimum: int | None = None
        self.nodes, self.is_out_of_room = 0, False
        self._start_stretch()

    @property
    def done(self) -> bool:
        return self._status.traced == 0

    @property
    def width(self) -> int:
        """The live nodes at the start of this stretch."""
        return len(self._saved[-1].nodes.vertex)

    def advance(self, work: int) -> None:
        status, until = self._status, self.nodes + work
        while not self.done and not self.is_out_of_room and self.nodes < until:
            z, before = self._zdd, self._zdd.status.spent
            budget = before + until - self.nodes
            _forward(z, self._lists, self._steps, self._marks, Newcomer(), status, budget)
            self.nodes += z.status.spent - before
            if status.step == status.traced:
                self._trace_stretch()
            elif z.status.spent >= z.status.room:
                self._make_room()

    def solution(self) -> list[int]:
        """A maximum independent set, once the sweep is done."""
        return np.flatnonzero(self._chosen.array[self._across]).tolist()

    def _trace_stretch(self) -> None:
        self.optimum = int(self._steps.value[-1])
        _backward(self._zdd, self._steps, self._chosen, self._status, self._saved.pop().step)
        if self._saved:
            self._start_stretch()

    def _make_room(self) -> None:
        step, room = self._status.step, self._zdd.status.room
        if step > self._saved[-1].step:
            self._saved.append(_Saved(step, nodes_below(self._zdd, self._steps.root[step])))
            _thin_out(self._saved)
            self._start_stretch()
        elif room < MOST_ROOM:
            self._start_stretch(2 * room)
        else:
            self.is_out_of_room = True

    def _start_stretch(self, least_room: int = 0) -> None:
        step, nodes = self._saved[-1]
        wanted = max(_ROOM_FOR_A_LIVE_NODE * self.width, LEAST_ROOM, least_room)
        self._zdd = new_zdd(nodes, min(1 << (wanted - 1).bit_length(), MOST_ROOM))
        self._status.step, self._steps.root[step] = step, self.width - 1


def _thin_out(saved: list[_Saved]) -> None:
    """Keep to the memory allowed. Gaps that grow with their age cost the least to work through."""

    def gap_for_its_age(i: int) -> float:
        return (saved[i + 1].step - saved[i - 1].step) / (saved[-1].step - saved[i - 1].step)

    while len(saved) > 2 and sum(len(nodes.vertex) for _, nodes in saved) > MOST_SAVED:
        del saved[min(range(1, len(saved) - 1), key=gap_for_its_age)]


@kernel
def _forward(
    z: Zdd, g: Lists, steps: _Steps, marks: Ints, new: Newcomer, status: _Status, budget: int
) -> None:
    while status.step < status.traced and z.status.spent < budget:
        step = status.step
        root, value = _make_step(z, g, steps, step, marks, new)
        if is_full(z):
            return
        steps.root[step + 1], steps.value[step + 1] = root, steps.value[step] + value
        status.step += 1


@inline
def _make_step(z: Zdd, g: Lists, steps: _Steps, step: int, marks: Ints, new: Newcomer) -> Arc:
    z.status.stamp += 1  # forget which nodes the last step rewrote
    v, root = steps.vertex[step], steps.root[step]
    if v < 0:
        return forget_vertex(z, root, ~v)
    new.vertex, new.weight, new.last_marked = v, steps.weight[step], -1
    for arc in range(g.starts[v], g.starts[v + 1]):
        marks[g.targets[arc]] = v
        new.last_marked = max(new.last_marked, g.targets[arc])
    return add_vertex(z, root, new, marks)


@kernel
def _backward(z: Zdd, steps: _Steps, chosen: Ints, status: _Status, first: int) -> None:
    """Undo the steps back to `first`. A forgotten vertex is chosen if that was the better way."""
    for step in range(status.traced - 1, first - 1, -1):
        v, before = steps.vertex[step], (wide(steps.root[step]), steps.value[step])
        if v >= 0:
            status.in_frontier -= chosen[v]
            continue
        without = value_of(z, before, chosen, status.in_frontier)
        chosen[~v] = 1
        chosen[~v] = value_of(z, before, chosen, status.in_frontier + 1) > without
        status.in_frontier += chosen[~v]
    status.traced = first
