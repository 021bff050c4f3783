"""Compile a relaxed or a restricted diagram, top-down. Values are to be maximised."""

from __future__ import annotations

from collections.abc import Callable

from ddbench.problems.modelling.model import Model, State, defines
from ddbench.problems.modelling.paths import rounded_down
from ddbench.solvers.models.native.mirror import Part, apart, in_python
from ddbench.solvers.models.native.states import States, as_pair, whole
from ddbench.solvers.models.search.cache import Cache
from ddbench.solvers.models.search.paths import Paths
from ddbench.solvers.models.search.pool import ROOT, TERMINAL, LongArcPool, Pool
from ddbench.solvers.models.search.table import INFINITY, Table, cells

NONE = -1


class Diagram(Part):
    """Its memory serves one diagram after another. It calls `pause` whenever `effort` runs out."""

    def __init__(
        self, model: Model, states: States, paths: Paths, pause: Callable[[], None]
    ) -> None:
        self.model, self.paths, self._sign, self._on_pause = model, paths, model._sign, pause
        self.frontier, self.prunes = True, model.prunes
        self.caches = self.has_local_bounds = False
        self._has_rank, self.effort, self.made = defines(model, "rank"), 1, 0  # nodes, in all
        self._is_relaxed, self.is_exact, self._layers = True, True, 0
        # `cache` lasts the whole search, and an entry of `_rivals` only its layer.
        self.cache, self._rivals = Cache(model, states, 0), Cache(model, states, 0)
        # A node has its longest path and that path's last arc, and two bounds on the paths through
        # it: the model's and, once the diagram is done, the longest.
        self.nodes = Table("value choice ceiling through", "parent variable path exact")
        self.pool = (LongArcPool if defines(model, "pending") else Pool)(model, states, self.nodes)
        self._arcs = Table("arrival", "tail head")  # `arrival` is the longest path that ends so
        # Exact ways of reaching nodes, which later arcs may relax.
        self.cutset = Table("value choice", "parent node depth", state=states.alike())
        self._scratch, self._lineage = states.alike(2), cells(model.depth() + 1)

    @apart
    def compile(
        self, state: State, value: int, depth: int, path: int, width: int, relaxed: bool
    ) -> None:
        """Better solutions go to `paths` as they are found."""
        pool, self._is_relaxed, self.is_exact = self.pool, relaxed, True
        self._arcs.size = self.cutset.size = 0
        self._rivals.memory = min(2**22 + 2**11 * width, 2**28)
        pool.begin(state, depth)
        self._fill(TERMINAL, -INFINITY, NONE, 0, False)
        self._fill(ROOT, value, NONE, 0, True)
        self.nodes.path[ROOT] = path
        while pool.size:
            variable = pool.take_layer()
            if pool.layer[0] != ROOT:
                self._prune()
            if pool.layer_size > width:
                self._narrow(width)
            pool.descend()
            for i in range(pool.layer_size):
                self._branch(pool.layer[i], variable)
        self.made += self.nodes.size

    def longest_path(self) -> int:
        return int(self.nodes.value[TERMINAL])

    @apart
    def ceiling(self, state: State, value: int, depth: int) -> int:
        """The model's bound on the paths that come here with this value."""
        rest = self._sign * self.model.bound(state, depth)
        if not -2 * INFINITY < rest < 2 * INFINITY:
            return -INFINITY if rest < 0 else INFINITY
        return max(-INFINITY, min(value + rounded_down(rest), INFINITY))

    def _prune(self) -> None:
        """Drop the layer's nodes that cannot beat the incumbent, or that another node beats.

        In a relaxed diagram, only exact nodes above the cutset are compared. The search will cover
        all paths from one of these, and the bounds of the cutset leave no path out.
        """
        pool, nodes, kept, self._layers = self.pool, self.nodes, 0, self._layers + 1
        is_cached = self.caches and self._is_relaxed
        cache, key = (self.cache, pool.depth) if is_cached else (self._rivals, self._layers)
        is_covered = self.frontier or self.is_exact or not self._is_relaxed
        compares = is_covered and (is_cached or cache.has_dominance)
        if not (compares or self.prunes):
            return
        for i in range(pool.layer_size):
            self.spend(1)
            node = pool.layer[i]
            state, value = pool.state_of(node), nodes.value[node]
            if self.prunes:
                nodes.ceiling[node] = self.ceiling(state, value, pool.depth)
            is_kept = nodes.ceiling[node] > self.paths.incumbent
            if is_kept and compares and nodes.exact[node]:
                is_kept = cache.admit(state, value, key)
            pool.layer[kept], kept = node, kept + is_kept
        pool.layer_size = kept
        if compares and cache.has_dominance:  # a node may be beaten by a later one
            pool.layer_size = 0
            for i in range(kept):
                node = pool.layer[pool.layer_size] = pool.layer[i]
                state, value = pool.state_of(node), nodes.value[node]
                pool.layer_size += not (nodes.exact[node] == 1 and cache.beats(state, value, key))

    def _narrow(self, width: int) -> None:
        """Merge the worst nodes of the layer or, in a restricted diagram, drop them."""
        pool = self.pool
        if self._is_relaxed and self.is_exact and not self.frontier:
            self._cut_exact(pool.waiting, 0, pool.size)
            self._cut_exact(pool.layer, 0, pool.layer_size)
        for i in range(pool.layer_size):
            pool.first[i], pool.second[i] = self._rank(pool.layer[i])
        pool.put_best_first(width - self._is_relaxed)
        if self._is_relaxed:
            pool.layer[width - 1] = self._merged(width - 1, pool.layer_size)
        pool.layer_size, self.is_exact = width, False

    def _rank(self, node: int) -> tuple[int, int]:
        if not self._has_rank:
            return self.nodes.ceiling[node], self.nodes.value[node]
        state, value = self.pool.state_of(node), self._sign * self.nodes.value[node]
        first, second = as_pair(self.model.rank(state, value, self.pool.depth))
        return whole(first), whole(second)

    def _merged(self, start: int, stop: int) -> int:
        pool, nodes, scratch = self.pool, self.nodes, self._scratch
        if self.frontier:
            self._cut_exact(pool.layer, start, stop)
        scratch[0] = pool.state_of(pool.layer[start])
        for i in range(start + 1, stop):
            scratch[0] = self.model.merge(scratch.own(1, scratch[0]), pool.state_of(pool.layer[i]))
        state, merged = pool.stage(scratch[0]), nodes.add()
        self._fill(merged, -INFINITY, NONE, 0, False)
        for i in range(start, stop):
            node = pool.layer[i]
            value = self._plus(nodes.value[node], self.model.merge_gain(pool.state_of(node), state))
            nodes.value[merged] = max(nodes.value[merged], value)
            self._add_arc(node, merged, value)
        return merged

    def _branch(self, node: int, variable: int) -> None:
        model, pool, work = self.model, self.pool, 1
        state, value = pool.state_of(node), self.nodes.value[node]
        self.nodes.variable[node] = variable
        for choice in model.choices(state, variable):
            made, gain = model.step(self._scratch.own(0, state), variable, whole(choice))
            child = pool.stage(made)
            pool.check_arc(state, variable, child)
            self._reach(child, self._plus(value, gain), node, whole(choice))
            work += 1
        self.spend(work)

    def _reach(self, state: State, value: int, parent: int, choice: int) -> None:
        """Make an arc to the staged state. Paths that lead to the same state share one node."""
        pool, nodes, new = self.pool, self.nodes, self.nodes.size
        is_complete, exact = pool.undecided(state, pool.depth) == 0, nodes.exact[parent] == 1
        if value > self.paths.incumbent and exact and (is_complete or self.model.can_stop(state)):
            self.paths.improve(self.path_by(parent, choice), value)
        node = TERMINAL if is_complete else pool.staged_node()
        if node == new:
            self._fill(node, value, parent, choice, exact)
        else:
            if exact != nodes.exact[node] and node != TERMINAL:
                self._meet(node, value, parent, choice)
            if value > nodes.value[node]:
                nodes.value[node], nodes.parent[node], nodes.choice[node] = value, parent, choice
        self._add_arc(parent, node, value)

    @apart
    def _meet(self, node: int, value: int, parent: int, choice: int) -> None:
        """An exact and a relaxed path meet, so the exact one ends on the frontier."""
        nodes = self.nodes
        if nodes.exact[node]:
            value, parent, choice = nodes.value[node], nodes.parent[node], nodes.choice[node]
        if self.frontier:
            self._cut(node, value, parent, choice)
        nodes.exact[node] = 0

    def _plus(self, value: int, gain: int) -> int:
        length: int = self._sign * whole(gain)
        if not (-INFINITY < length < INFINITY and -INFINITY < value + length < INFINITY):
            raise OverflowError("the value of a path must stay within 2^61 (2.3e+18)")
        return value + length

    def _fill(self, node: int, value: int, parent: int, choice: int, exact: bool) -> None:
        nodes = self.nodes
        nodes.value[node], nodes.parent[node], nodes.choice[node] = value, parent, choice
        nodes.ceiling[node], nodes.exact[node], nodes.path[node] = INFINITY, exact, NONE

    def _add_arc(self, tail: int, head: int, arrival: int) -> None:
        if self.has_local_bounds and self._is_relaxed:
            arcs, arc = self._arcs, self._arcs.add()
            arcs.tail[arc], arcs.head[arc], arcs.arrival[arc] = tail, head, arrival

    @apart
    def _cut_exact(self, listed: memoryview, start: int, stop: int) -> None:
        for i in range(start, stop):
            nodes, node = self.nodes, listed[i]
            if nodes.exact[node]:
                self._cut(node, nodes.value[node], nodes.parent[node], nodes.choice[node])

    def _cut(self, node: int, value: int, parent: int, choice: int) -> None:
        cut, i = self.cutset, self.cutset.add()
        cut.state[i], cut.value[i], cut.depth[i] = self.pool.state_of(node), value, self.pool.depth
        cut.node[i], cut.parent[i], cut.choice[i] = node, parent, choice

    def find_local_bounds(self) -> None:
        """Go back over the arcs of a finished relaxed diagram."""
        nodes, arcs = self.nodes, self._arcs
        for node in range(nodes.size):
            nodes.through[node] = -INFINITY
        nodes.through[TERMINAL] = nodes.value[TERMINAL]
        for arc in range(arcs.size - 1, -1, -1):
            tail, longest = arcs.tail[arc], self.local_bound(arcs.head[arc], arcs.arrival[arc])
            nodes.through[tail] = max(nodes.through[tail], longest)

    def local_bound(self, node: int, arrival: int) -> int:
        """On the paths that come to the node with this value."""
        longest: int = min(self.nodes.through[node], self.nodes.ceiling[node])
        return longest + arrival - self.nodes.value[node] if longest > -INFINITY else -INFINITY

    @apart
    def path_by(self, parent: int, choice: int) -> int:
        """The path that ends with this choice at an exact node."""
        nodes, node, unlinked = self.nodes, parent, 0
        while nodes.path[node] == NONE:
            self._lineage[unlinked], node, unlinked = node, nodes.parent[node], unlinked + 1
        for i in range(unlinked - 1, -1, -1):
            child = self._lineage[i]
            path = self.paths.extended(nodes.path[node], nodes.variable[node], nodes.choice[child])
            nodes.path[child], node = path, child
        return self.paths.extended(nodes.path[parent], nodes.variable[parent], choice)

    def spend(self, effort: int) -> None:
        self.effort -= effort
        if self.effort < 0:
            self._pause()

    @in_python
    def _pause(self) -> None:
        self._on_pause()
