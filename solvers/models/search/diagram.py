"""Compile a relaxed or a restricted diagram, top-down. Values are to be maximised."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ddbench.problems.modelling.model import Model, State, defines
from ddbench.problems.modelling.paths import rounded_down
from ddbench.solvers.models.native.mirror import Part, apart, in_python
from ddbench.solvers.models.native.states import INFINITY, States, as_pair, is_float, whole
from ddbench.solvers.models.search.cache import Cache
from ddbench.solvers.models.search.cells import FIRST_ROOM, cells, double
from ddbench.solvers.models.search.paths import Paths
from ddbench.solvers.models.search.pool import NONE, ROOT, TERMINAL, LongArcPool, Pool
from ddbench.solvers.models.search.ranking import Ranking

_BY_NODE = "_values", "_ceilings", "_choices", "_parents", "_variables", "_paths", "_exact"
_BY_CUT = "cut_states", "cut_values", "cut_depths", "_cut_nodes", "_cut_parents", "_cut_choices"


class Diagram(Part):
    """Its memory serves one diagram after another. It calls `pause` whenever `effort` runs out."""

    def __init__(
        self,
        model: Model,
        states: States,
        paths: Paths,
        cache: Cache,
        *,
        frontier: bool,
        pause: Callable[[], None],
    ) -> None:
        self.model, self.paths, self.cache, self._sign = model, paths, cache, model._sign
        self._width, self._frontier, self._on_pause = 0, frontier, pause
        self.prunes, self.caches, self.trusts_cache = model.prunes, model.caches, True
        self._has_rank, self.effort, self.made = defines(model, "rank"), 1, 0  # nodes, in all
        self.pool = (LongArcPool if defines(model, "pending") else Pool)(model, states.alike())
        self._ranking, self._scratch = Ranking(), states.alike(2)
        # A restricted diagram promises nothing, so its layers have a cache of their own.
        self._rivals, self._layers = Cache(model, states.alike(), 0), 0
        self._is_relaxed, self.is_exact = True, True
        # By node: its longest path, a bound on paths through it, and the last arc of that path.
        self._values, self._ceilings, self._choices = cells(), cells(), cells()
        self._parents, self._variables, self._paths = (cells(dtype=np.int32) for _ in range(3))
        self._exact, self._room = cells(dtype=np.int8), FIRST_ROOM
        self._through = cells()  # by node: the longest path through it, once the diagram is done
        self._lineage = cells(model.depth() + 1)
        # By arc: its ends, and the longest path that ends with it.
        self._tails, self._heads = cells(dtype=np.int32), cells(dtype=np.int32)
        self._arrivals, self._arcs, self._arc_room = cells(), 0, FIRST_ROOM
        # The cutset: exact ways of reaching nodes, which later arcs may relax.
        self.cut_states, self.cut_size, self._cut_room = states.alike(), 0, FIRST_ROOM
        self.cut_values, self.cut_depths, self._cut_nodes = cells(), cells(), cells()
        self._cut_parents, self._cut_choices = cells(), cells()

    @apart
    def compile(
        self, state: State, value: int, depth: int, path: int, width: int, relaxed: bool
    ) -> None:
        """Better solutions go to `paths` as they are found."""
        pool, self._width, self._is_relaxed, self.is_exact = self.pool, width, relaxed, True
        self._arcs = self.cut_size = 0
        self._rivals.memory = min(2**22 + 2**11 * width, self.cache.memory)
        pool.begin(state, depth)
        self._fill(TERMINAL, -INFINITY, NONE, 0, False)
        self._fill(ROOT, value, NONE, 0, True)
        self._paths[ROOT] = path
        while pool.size:
            variable = pool.take_layer()
            if pool.layer[0] != ROOT:
                self._prune()
            if pool.layer_size > self._width:
                self._narrow()
            pool.descend()
            for i in range(pool.layer_size):
                self._branch(pool.layer[i], variable)
        self.made += pool.nodes

    def longest_path(self) -> int:
        return self._values[TERMINAL]  # type: ignore[no-any-return]

    @apart
    def ceiling(self, state: State, value: int, depth: int) -> int:
        """The model's bound on the paths that come here with this value."""
        rest = self._sign * self.model.bound(state, depth)
        if not -2 * INFINITY < rest < 2 * INFINITY:
            return -INFINITY if rest < 0 else INFINITY
        total = value + (rounded_down(rest) if is_float(rest) else int(rest))
        return max(-INFINITY, min(total, INFINITY))

    def _prune(self) -> None:
        """Drop the layer's nodes that cannot beat the incumbent, or another node."""
        pool, cache, kept = self.pool, self.cache, 0
        if not (self.prunes or self.caches):
            return
        # An entry of the cache promises that the search will cover its node.
        is_covered = self._is_relaxed and (self._frontier or self.is_exact)
        has_rivals = self.caches and cache.has_dominance and not self._is_relaxed
        self._layers += 1
        for i in range(pool.layer_size):
            self.spend(1)
            node = pool.layer[i]
            state, value = pool.state_of(node), self._values[node]
            if self.prunes:
                self._ceilings[node] = self.ceiling(state, value, pool.depth)
            is_kept = self._ceilings[node] > self.paths.incumbent
            if is_kept and self.caches and self.trusts_cache:
                if is_covered and self._exact[node]:
                    is_kept = cache.admit(state, value, pool.depth)
                else:
                    is_kept = not cache.beats(state, value, pool.depth, or_equals=is_covered)
            if is_kept and has_rivals:
                is_kept = self._rivals.admit(state, value, self._layers)
            pool.layer[kept], kept = node, kept + is_kept
        pool.layer_size = kept
        if has_rivals:
            self._drop_beaten(self._rivals, self._layers)
        elif is_covered and self.caches and cache.has_dominance:
            self._drop_beaten(cache, pool.depth)

    @apart
    def _drop_beaten(self, cache: Cache, depth: int) -> None:
        """A node may be beaten by one that came later in its layer."""
        pool, kept = self.pool, 0
        for i in range(pool.layer_size):
            node = pool.layer[i]
            pool.layer[kept] = node
            kept += not cache.beats(pool.state_of(node), self._values[node], depth, or_equals=False)
        pool.layer_size = kept

    def _narrow(self) -> None:
        """Merge the worst nodes of the layer or, in a restricted diagram, drop them."""
        pool, ranking = self.pool, self._ranking
        if self._is_relaxed and self.is_exact and not self._frontier:
            self._cut_exact(pool.waiting, 0, pool.size)
            self._cut_exact(pool.layer, 0, pool.layer_size)
        ranking.reserve(pool.layer_size)
        for i in range(pool.layer_size):
            ranking.first[i], ranking.second[i] = self._rank(pool.layer[i])
        ranking.put_best_first(pool.layer, pool.layer_size, self._width - self._is_relaxed)
        if self._is_relaxed:
            pool.layer[self._width - 1] = self._merged(self._width - 1, pool.layer_size)
        pool.layer_size, self.is_exact = self._width, False

    def _rank(self, node: int) -> tuple[int, int]:
        if not self._has_rank:
            return self._ceilings[node], self._values[node]
        state, value = self.pool.state_of(node), self._sign * self._values[node]
        first, second = as_pair(self.model.rank(state, value, self.pool.depth))
        return whole(first), whole(second)

    def _merged(self, start: int, stop: int) -> int:
        pool, scratch = self.pool, self._scratch
        if self._frontier:
            self._cut_exact(pool.layer, start, stop)
        scratch[0] = pool.state_of(pool.layer[start])
        for i in range(start + 1, stop):
            scratch[0] = self.model.merge(scratch.own(1, scratch[0]), pool.state_of(pool.layer[i]))
        merged = pool.new_node(scratch[0])
        self._fill(merged, -INFINITY, NONE, 0, False)
        for i in range(start, stop):
            node = pool.layer[i]
            change = whole(self.model.merge_gain(pool.state_of(node), scratch[0]))
            value = self._plus(self._values[node], change)
            self._values[merged] = max(self._values[merged], value)
            self._add_arc(node, merged, value)
        return merged

    def _branch(self, node: int, variable: int) -> None:
        model, pool, work = self.model, self.pool, 1
        state, value, exact = pool.state_of(node), self._values[node], self._exact[node] == 1
        self._variables[node] = variable
        for choice in model.choices(state, variable):
            child, gain = model.step(self._scratch.own(0, state), variable, whole(choice))
            child = self._scratch.conformed(child)
            pool.check_arc(state, variable, child)
            self._reach(child, self._plus(value, whole(gain)), node, whole(choice), exact)
            work += 1
        self.spend(work)

    def _reach(self, state: State, value: int, parent: int, choice: int, exact: bool) -> None:
        """Make an arc. Paths that lead to the same state share one node."""
        pool, new = self.pool, self.pool.nodes
        is_complete = pool.is_complete(state)
        if value > self.paths.incumbent and exact and (is_complete or self.model.can_stop(state)):
            self.paths.improve(self._path_by(parent, choice), value)
        node = TERMINAL if is_complete else pool.node_for(state)
        if node == new:
            self._fill(node, value, parent, choice, exact)
        else:
            if exact != self._exact[node] and node != TERMINAL:
                self._meet(node, value, parent, choice)
            if value > self._values[node]:
                self._values[node], self._parents[node], self._choices[node] = value, parent, choice
        self._add_arc(parent, node, value)

    @apart
    def _meet(self, node: int, value: int, parent: int, choice: int) -> None:
        """An exact and a relaxed path meet, so the exact one ends on the frontier."""
        if self._exact[node]:
            value, parent, choice = self._values[node], self._parents[node], self._choices[node]
        if self._frontier:
            self._cut(node, value, parent, choice)
        self._exact[node] = 0

    def _plus(self, value: int, gain: int) -> int:
        if not (-INFINITY < gain < INFINITY and -INFINITY < value + self._sign * gain < INFINITY):
            raise OverflowError("the value of a path must stay within 2^61 (2.3e+18)")
        return value + self._sign * gain

    def _fill(self, node: int, value: int, parent: int, choice: int, exact: bool) -> None:
        if node == self._room:
            self._grow_nodes()
        self._values[node], self._parents[node], self._choices[node] = value, parent, choice
        self._ceilings[node], self._exact[node], self._paths[node] = INFINITY, exact, NONE

    def _add_arc(self, tail: int, head: int, arrival: int) -> None:
        """Arcs are kept only for local bounds."""
        if self.prunes and self._is_relaxed:
            arc = self._arcs
            if arc == self._arc_room:
                self._grow_arcs()
            self._tails[arc], self._heads[arc], self._arrivals[arc] = tail, head, arrival
            self._arcs = arc + 1

    @apart
    def _cut_exact(self, nodes: memoryview, start: int, stop: int) -> None:
        for i in range(start, stop):
            node = nodes[i]
            if self._exact[node]:
                self._cut(node, self._values[node], self._parents[node], self._choices[node])

    def _cut(self, node: int, value: int, parent: int, choice: int) -> None:
        i = self.cut_size
        if i == self._cut_room:
            self._grow_cutset()
        self.cut_states[i], self.cut_values[i] = self.pool.state_of(node), value
        self.cut_depths[i], self._cut_nodes[i] = self.pool.depth, node
        self._cut_parents[i], self._cut_choices[i], self.cut_size = parent, choice, i + 1

    def find_local_bounds(self) -> None:
        """Go back over the arcs of a finished relaxed diagram."""
        for node in range(self.pool.nodes if self.prunes else 0):
            self._through[node] = -INFINITY
        self._through[TERMINAL] = self._values[TERMINAL]
        for arc in range(self._arcs - 1, -1, -1):
            tail, longest = self._tails[arc], self._via(self._heads[arc], self._arrivals[arc])
            self._through[tail] = max(self._through[tail], longest)

    def cut_bound(self, i: int) -> int:
        """A bound on the paths through this member of the cutset."""
        if self.prunes:
            return self._via(self._cut_nodes[i], self.cut_values[i])
        return self.longest_path()

    def cut_path(self, i: int) -> int:
        return self._path_by(self._cut_parents[i], self._cut_choices[i])

    def _via(self, node: int, arrival: int) -> int:
        longest: int = min(self._through[node], self._ceilings[node])
        return longest + arrival - self._values[node] if longest > -INFINITY else -INFINITY

    @apart
    def _path_by(self, parent: int, choice: int) -> int:
        """The path that ends with this choice at an exact node."""
        node, unlinked = parent, 0
        while self._paths[node] == NONE:
            self._lineage[unlinked], node, unlinked = node, self._parents[node], unlinked + 1
        for i in range(unlinked - 1, -1, -1):
            child = self._lineage[i]
            self._paths[child], node = self._extended(node, self._choices[child]), child
        return self._extended(parent, choice)

    def _extended(self, node: int, choice: int) -> int:
        return self.paths.extended(self._paths[node], self._variables[node], choice)

    def spend(self, effort: int) -> None:
        self.effort -= effort
        if self.effort < 0:
            self._pause()

    @in_python
    def _pause(self) -> None:
        self._on_pause()

    @in_python
    def _grow_nodes(self) -> None:
        double(self, *_BY_NODE, "_through")
        self._room *= 2

    @in_python
    def _grow_arcs(self) -> None:
        double(self, "_tails", "_heads", "_arrivals")
        self._arc_room *= 2

    @in_python
    def _grow_cutset(self) -> None:
        double(self, *_BY_CUT)
        self._cut_room *= 2
