"""Decision diagrams for independent sets, compiled top-down as in Section 2 of the paper.

A path from the root chooses a set of vertices, and a node's state is the set of vertices that can
still be added to it. Each layer decides one vertex: a 0-arc leaves it out, and a 1-arc takes it.
A node whose state lacks that vertex has nothing to decide, so it waits for a later layer.
A 1-arc has length 1 or, if there are weights, the weight of its vertex.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import TypeAlias

VertexSet: TypeAlias = frozenset[Hashable]
Neighbours: TypeAlias = Mapping[Hashable, VertexSet]  # its order breaks ties between vertices
Length: TypeAlias = int | Decimal  # both add up exactly
VertexWeights: TypeAlias = Mapping[Hashable, Length]


@dataclass(eq=False)
class Node:
    state: VertexSet  # the vertices that can still be chosen
    path: VertexSet  # the vertices chosen on a longest path from the root
    value: Length = 0  # the length of that path
    exact: bool = True  # whether no path from the root passes through a merged node
    zero: Node | None = field(default=None, repr=False)
    one: Node | None = field(default=None, repr=False)
    merged_into: Node | None = field(default=None, repr=False)

    def keep_longer(self, other: Node) -> None:
        if other.value > self.value:
            self.path, self.value = other.path, other.value


@dataclass
class Layer:
    vertex: Hashable
    nodes: list[Node]


class DecisionDiagram:
    """A diagram with at most `width` nodes in a layer.

    A relaxed diagram merges the nodes of a layer that is too wide, so its longest path is an upper
    bound. A restricted one drops them, so its longest path is an independent set. Every better set
    passes through the `cutset` of a relaxed diagram: the frontier, or else the last exact layer.
    """

    def __init__(
        self,
        graph: Neighbours,
        root: Node,
        width: float,
        *,
        relaxed: bool,
        frontier: bool = True,
        weights: VertexWeights | None = None,
    ) -> None:
        self.graph, self.width, self.relaxed, self.frontier = graph, width, relaxed, frontier
        self.weights = weights
        self.root = Node(root.state, root.path, root.value)
        self.terminal = Node(frozenset(), root.path, root.value) if root.state else self.root
        self.nodes = [self.root, self.terminal] if root.state else [self.root]
        self.waiting = {root.state: self.root} if root.state else {}
        self.layers: list[Layer] = []
        self.cutset: list[Node] = []
        self.is_exact = True  # until a layer is too wide
        self.best = replace(self.root)  # has the longest path that is an independent set
        # Ties go to isolated vertices, which add no width, and then to the earlier vertex.
        self._order = [v for v in graph if v in root.state]
        self._order.sort(key=lambda v: bool(graph[v] & root.state))

    def compile(self) -> DecisionDiagram:
        while self.waiting:
            self.add_layer(self.least_used_vertex())
        return self

    def least_used_vertex(self) -> Hashable:
        """The MIN order: the next vertex is the one in the fewest waiting states."""
        uses = Counter(v for state in self.waiting for v in state)
        return min((v for v in self._order if v in uses), key=uses.__getitem__)

    def add_layer(self, vertex: Hashable) -> None:
        layer = [self.waiting.pop(state) for state in list(self.waiting) if vertex in state]
        if len(layer) > self.width:
            layer = self._merge(layer) if self.relaxed else _best(layer, int(self.width))
            self.is_exact = False
        for node in layer:
            left, value = node.state - {vertex}, node.value + weight(self.weights, [vertex])
            taken = Node(left - self.graph[vertex], node.path | {vertex}, value, node.exact)
            if node.exact:
                self.best.keep_longer(taken)
            node.zero = self._reach(Node(left, node.path, node.value, node.exact))
            node.one = self._reach(taken)
        self.layers.append(Layer(vertex, layer))

    def _merge(self, layer: list[Node]) -> list[Node]:
        """Replace the worst nodes by one that allows all that any of them allows."""
        kept = _best(layer, int(self.width) - 1)
        worst = [node for node in layer if node not in kept]
        if self.frontier:
            self.cutset += [node for node in worst if node.exact]
        elif self.is_exact:  # copies, because a waiting node may yet get a longer path
            self.cutset += map(replace, [*self.waiting.values(), *layer])
        state = frozenset().union(*(node.state for node in worst))
        longest = max(worst, key=lambda node: node.value)
        merged = Node(state, longest.path, longest.value, exact=False)
        for node in worst:
            node.merged_into = merged
        self.nodes.append(merged)
        return [*kept, merged]

    def _reach(self, new: Node) -> Node:
        """The head of an arc. Paths that lead to the same state share one node."""
        old = self.waiting.get(new.state) if new.state else self.terminal
        if old is None:
            self.waiting[new.state] = new
        elif old.exact == new.exact or old is self.terminal:
            old.keep_longer(new)
            old.exact &= new.exact
            return old
        else:  # an exact path runs into a relaxed one, so it ends on the frontier
            exact, relaxed = (old, new) if old.exact else (new, old)
            relaxed.keep_longer(exact)
            exact.merged_into = self.waiting[new.state] = relaxed
            if self.frontier:
                self.cutset.append(exact)
        self.nodes.append(new)
        return new


def weight(weights: VertexWeights | None, vertices: Collection[Hashable]) -> Length:
    return len(vertices) if weights is None else sum(weights[v] for v in vertices)


def _best(layer: list[Node], count: int) -> list[Node]:
    """The nodes with the longest paths. Ties go to larger states, and then to later nodes."""
    ranked = sorted(layer, key=lambda node: (node.value, len(node.state)))
    kept = set(ranked[len(layer) - count :])
    return [node for node in layer if node in kept]
