"""Branch and bound on the links between communities.

Without its links a graph falls apart, so the sum of the parts' exact optima bounds it. If their
optimal sets clash on no link, together they are optimal. Otherwise the search branches on one end
of a clash, and solves again only the parts that lose a vertex of their set.
"""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import NamedTuple, TypeAlias

from ddbench.core.graph import Graph
from ddbench.core.interface import Run
from ddbench.solvers.engines.clique.masks import mask_of, members, row_masks
from ddbench.solvers.engines.clique.search import CliqueSearch
from ddbench.solvers.engines.turns import Turns
from ddbench.solvers.kernels.bitsets import adjacency
from ddbench.solvers.runs import add_stat
from ddbench.solvers.tuned.communities import communities
from ddbench.solvers.tuned.piece import Piece

# `oracle(vertices, floor, goal)` pauses as it works, and returns a largest independent set among
# the vertices, as a mask. It may stop at `goal`, and returns 0 if no set is larger than `floor`.
Oracle: TypeAlias = Callable[[int, int, int], Generator[None, None, int]]

_CALL_WORK = 1000  # what Python spends on one question, in the clique search's units
_NARROW_GAP = 2
_LINK_WEIGHT = 10


def parts_of(piece: Piece, seed: int) -> list[list[int]]:
    """Its communities. None under weights, where trying one size after another is endless."""
    is_wanted = piece.uses("communities") and not piece.graph.weighted
    return communities(piece.graph, seed) if is_wanted else []


def clique_oracle(search: CliqueSearch, run: Run) -> Oracle:
    credit = search.slice

    def ask(vertices: int, floor: int, goal: int) -> Generator[None, None, int]:
        nonlocal credit
        search.start(floor, vertices, goal)
        credit -= _CALL_WORK
        while True:
            nodes = search.nodes
            credit -= search.advance(credit)
            add_stat(run, "nodes", search.nodes - nodes)
            if credit <= 0:
                yield
                credit = search.slice
            if search.done:
                return mask_of(search.found)

    return ask


class Node(NamedTuple):
    taken: int
    free: int
    chosen: int  # in each part, an optimal set of the parent's free vertices


class LinkSearch:
    def __init__(self, graph: Graph, parts: list[list[int]], oracle: Oracle, run: Run) -> None:
        self._rows = row_masks(adjacency(graph))
        self._parts = [mask_of(part) for part in parts]
        self._links = self._rows.copy()
        for part, mask in zip(parts, self._parts, strict=True):
            for v in part:
                self._links[v] &= ~mask
        self._everything = (1 << graph.n) - 1
        self._oracle, self._run = oracle, run
        self.is_promising = True  # until the parts' bound shows otherwise

    def turns(self, rival_gap: float) -> Turns:
        """Try each size from the bound down, so that a weak incumbent costs nothing.

        Ends early unless the parts' bound is ahead of one `rival_gap` above the incumbent.
        """
        run, chosen = self._run, 0
        for part in self._parts:
            known = mask_of(run.solution or []) & part
            chosen |= (yield from self._oracle(part, known.bit_count(), part.bit_count())) or known
        # Closing a unit of this gap costs as much as two or three units of the plain search's.
        gap = chosen.bit_count() - run.objective
        self.is_promising = gap <= max(_NARROW_GAP, rival_gap / 2)
        run.report_bound(chosen.bit_count())
        if gap >= rival_gap and not self.is_promising:
            return
        while run.objective < run.bound:
            yield from self._settle(Node(0, self._everything, chosen), run.bound)
        yield

    def _settle(self, root: Node, size: int) -> Turns:
        """Report either a set of this size or the bound below it."""
        stack = [root]
        while stack:
            taken, free, chosen = stack.pop()
            add_stat(self._run, "link_nodes", 1)
            repaired = yield from self._repair(free, chosen, size - taken.bit_count())
            if repaired is None:
                continue
            v = self._clashing_vertex(free, repaired)
            if v is None:
                self._run.report_set(members(taken | repaired))
                return
            bit = 1 << v
            stack.append(Node(taken, free ^ bit, repaired))
            stack.append(Node(taken | bit, free & ~self._rows[v] ^ bit, repaired ^ bit))
        self._run.report_bound(size - 1)

    def _repair(self, free: int, chosen: int, size: int) -> Generator[None, None, int | None]:
        """Make each part's set optimal among `free`, or give up once they cannot sum to `size`."""
        for part in self._parts:
            old = chosen & part
            kept = old & free
            if kept == old:
                continue
            chosen ^= old
            needed = size - chosen.bit_count()
            floor = max(needed - 1, kept.bit_count())
            new = (yield from self._oracle(free & part, floor, old.bit_count())) or kept
            if new.bit_count() < needed:
                return None
            chosen |= new
        return chosen

    def _clashing_vertex(self, free: int, chosen: int) -> int | None:
        """The end of a clash with the most edges, where links count for more."""
        links, rows = self._links, self._rows
        return max(
            (v for v in members(chosen) if links[v] & chosen),
            key=lambda v: (
                _LINK_WEIGHT * (links[v] & free).bit_count() + (rows[v] & free).bit_count()
            ),
            default=None,
        )
