"""Decision diagrams of any model, compiled top-down as in Section 2 of the paper.

Each layer decides one variable, with an arc for each choice. If the model says which variables a
state has pending, a node waits for a layer that it has to decide. Values are the model's times its
sign, so the longest path is always the best.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ddbench.problems.modelling import paths
from ddbench.problems.modelling.model import Model, State, defines
from ddbench.problems.modelling.paths import key_of
from ddbench.problems.modelling.sets import Set


class Arc(NamedTuple):
    tail: Node
    head: Node
    choice: int | None  # None joins a node to the one that it was merged into
    length: Any


@dataclass(eq=False)
class Node:
    state: State
    depth: int = 0
    path: Any = ()  # a longest one from the root: the variable and choice of each arc
    value: Any = 0  # its length
    exact: bool = True  # whether no path from the root passes through a merged node
    arcs: list[Arc] = field(default_factory=list, repr=False)  # that leave it

    zero = property(lambda self: self.head_of(0))
    one = property(lambda self: self.head_of(1))
    merged_into = property(lambda self: self.head_of(None))

    def head_of(self, choice: int | None) -> Node | None:
        return next((arc.head for arc in self.arcs if arc.choice == choice), None)

    def keep_longer(self, other: Node) -> None:
        if other.value > self.value:
            self.path, self.value = other.path, other.value


@dataclass
class Layer:
    variable: Any
    nodes: list[Node]

    vertex = property(lambda self: self.variable)


class Waiting:
    """What the `order` of a model with long arcs is given."""

    def __init__(self, model: Model, root: State, states: list[State]) -> None:
        self.root, self.state, self.size = lambda: root, states.__getitem__, len(states)
        self._counts = Counter(v for state in states for v in model.pending(state))
        self._variables, self.depth, self.count = model.depth(), 0, self._counts.__getitem__

    def pending(self) -> Set:
        return Set(self._variables, self._counts)

    def rarest(self) -> Set:
        fewest = min(self._counts.values())
        return Set(self._variables, (v for v, count in self._counts.items() if count == fewest))


class DecisionDiagram:
    """A diagram with at most `width` nodes in a layer.

    A relaxed diagram merges the nodes of a layer that is too wide, so its longest path is an upper
    bound. A restricted one drops them, so its longest path is a solution. Every better solution
    passes through the `cutset` of a relaxed diagram: the frontier, or else the last exact layer.
    """

    def __init__(
        self, model: Model, root: Node | None, width: float, *, relaxed: bool, frontier: bool = True
    ) -> None:
        self.model, self.width, self.relaxed, self.frontier = model, width, relaxed, frontier
        self.has_long_arcs, root = defines(model, "pending"), root or Node(paths.root_of(model))
        self.root, self.best = replace(root, arcs=[]), Node(None, value=-math.inf)
        self.terminal = self.root if self._is_complete(root) else Node(None, value=-math.inf)
        self.nodes = list(dict.fromkeys([self.root, self.terminal]))
        self.waiting = {key_of(root.state): self.root} if len(self.nodes) > 1 else {}
        self.layers: list[Layer] = []
        self.cutset: list[Node] = []
        self.is_exact = True  # until a layer is too wide
        self._offer(root)

    def compile(self) -> DecisionDiagram:
        while self.waiting:
            self.add_layer(self.next_variable())
        return self

    def next_variable(self, *, in_order: bool = False) -> int:
        """The model's choice, or else the first that is undecided."""
        layer: Any = next(iter(self.waiting.values()))  # all are at one depth, without long arcs
        if self.has_long_arcs:
            layer = Waiting(self.model, self.root.state, [n.state for n in self.waiting.values()])
            if in_order or not defines(self.model, "order"):
                return int(layer.pending().first())
        return int(self.model.order(layer))

    def add_layer(self, variable: int) -> None:
        model = self.model
        layer = [
            self.waiting.pop(key)
            for key, node in list(self.waiting.items())
            if not self.has_long_arcs or variable in model.pending(node.state)
        ]
        if len(layer) > self.width:
            layer = self._merge(layer) if self.relaxed else self._best(layer, int(self.width))
            self.is_exact = False
        for node in layer:
            depth = 0 if self.has_long_arcs else node.depth + 1
            for choice in model.choices(node.state, variable):
                state, gain = paths.step(model, node.state, variable, choice)
                path, length = (*node.path, (variable, int(choice))), model._sign * gain
                head = self._reach(Node(state, depth, path, node.value + length, node.exact))
                node.arcs.append(Arc(node, head, choice, length))
        self.layers.append(Layer(variable, layer))

    def _merge(self, layer: list[Node]) -> list[Node]:
        """Replace the worst nodes by one that allows all that any of them allows."""
        kept = self._best(layer, int(self.width) - 1)
        worst = [node for node in layer if node not in kept]
        if self.frontier:
            self.cutset += [node for node in worst if node.exact]
        elif self.is_exact:  # copies, because a waiting node may yet get a longer path
            self.cutset += map(replace, [*self.waiting.values(), *layer])
        merged = Node(worst[0].state, worst[0].depth, value=-math.inf, exact=False)
        for node in worst[1:]:
            merged.state = paths.merge(self.model, merged.state, node.state)
        for node in worst:
            change = self.model._sign * int(self.model.merge_gain(node.state, merged.state))
            merged.keep_longer(replace(node, value=node.value + change))
            node.arcs.append(Arc(node, merged, None, change))
        self.nodes.append(merged)
        return [*kept, merged]

    def _best(self, layer: list[Node], count: int) -> list[Node]:
        """The nodes of highest rank, which by default is their value. Later ones win ties."""
        model = self.model
        ranked = sorted(layer, key=lambda n: model.rank(n.state, model._sign * n.value, n.depth))
        kept = set(ranked[len(layer) - count :])
        return [node for node in layer if node in kept]

    def _reach(self, new: Node) -> Node:
        """The head of an arc. Paths that lead to the same state share one node."""
        self._offer(new)
        key: Hashable = key_of(new.state)
        old = self.terminal if self._is_complete(new) else self.waiting.get(key)
        if old is None:
            self.waiting[key] = new
        elif old.exact == new.exact or old is self.terminal:
            old.keep_longer(new)
            old.exact &= new.exact
            return old
        else:  # an exact path runs into a relaxed one, so it ends on the frontier
            exact, relaxed = (old, new) if old.exact else (new, old)
            relaxed.keep_longer(exact)
            exact.arcs.append(Arc(exact, relaxed, None, 0))
            self.waiting[key] = relaxed
            if self.frontier:
                self.cutset.append(exact)
        self.nodes.append(new)
        return new

    def _offer(self, node: Node) -> None:
        if node.exact and (self.model.can_stop(node.state) or self._is_complete(node)):
            self.best.keep_longer(node)

    def _is_complete(self, node: Node) -> bool:
        return not paths.is_open(self.model, node.state, node.depth)
