"""Simple undirected graphs."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ddbench.core.deadline import slices
from ddbench.core.errors import InputError
from ddbench.core.rounding import Rounding
from ddbench.core.weights import Weights, vertex_weights

MAX_VERTICES = 50_000_000
MAX_EDGES = 100_000_000
_PAIRS_AT_ONCE = 1 << 18

Vertices = NDArray[np.int32]

_NO_EDGES = np.empty((0, 2), dtype=np.int32)
_NO_EDGES.flags.writeable = False


class Graph:
    """An immutable simple graph on the vertices 0 to n - 1.

    `edges` has one sorted row (u, v), u < v, for each edge: self-loops, directions and repeats in
    the input are dropped. `labels[v]` is the name that the user knows vertex v by.

    `weights` is None, or holds each given weight times 10 ** `decimals`. These are whole numbers if
    that is exact, and else floats. A solver's graph always has whole ones.
    """

    weights: Weights | None = None
    decimals = 0
    _exponent: int | None = None  # of 2, for a step, if the weights are floats that were rounded

    def __init__(
        self,
        n: int,
        edges: ArrayLike = (),
        labels: Sequence[Hashable] | None = None,
        weights: ArrayLike | None = None,
    ) -> None:
        if not 0 <= n <= MAX_VERTICES:
            raise InputError(f"a graph has 0 to {MAX_VERTICES:,} vertices, not {n:,}")
        if labels is not None and len(labels) != n:
            raise InputError(f"{len(labels)} labels were given for {n} vertices")
        self.n = int(n)
        self.edges = _canonical_edges(self.n, edges)
        self.labels: Sequence[Hashable] = range(n) if labels is None else labels
        if weights is not None:
            self.weights, self.decimals = vertex_weights(weights, self.labels)

    def __repr__(self) -> str:
        return f"Graph(n={self.n}, m={self.m}{', weighted' if self.weighted else ''})"

    @classmethod
    def from_networkx(cls, graph: Any) -> Graph:
        """Convert a networkx graph. Its nodes become the labels, in their order."""
        labels = list(graph.nodes)
        index = {label: v for v, label in enumerate(labels)}
        return cls(len(labels), [(index[u], index[v]) for u, v in graph.edges()], labels)

    def to_igraph(self) -> Any:
        """The same graph in igraph, on the vertices 0 to n - 1 and without labels."""
        import igraph

        # The edges are streamed, because a list for each would set off slow garbage collections.
        return igraph.Graph(self.n, zip(*self.edges.T.tolist(), strict=True))

    @property
    def m(self) -> int:
        """The number of edges."""
        return len(self.edges)

    @property
    def non_edges(self) -> int:
        """The number of pairs that are not edges, which are the edges of the complement."""
        return self.n * (self.n - 1) // 2 - self.m

    @property
    def density(self) -> float:
        """The fraction of vertex pairs that are edges; 0 below two vertices."""
        return 2 * self.m / (self.n * (self.n - 1)) if self.n > 1 else 0.0

    @property
    def mean_degree(self) -> float:
        """The mean number of neighbours; 0 without vertices."""
        return 2 * self.m / max(self.n, 1)

    @property
    def weighted(self) -> bool:
        """Whether the vertices have weights, so that the heaviest independent set is wanted."""
        return self.weights is not None

    @property
    def has_floats(self) -> bool:
        return self.weights is not None and self.weights.dtype.kind == "f"

    def in_steps(self, rounding: Rounding) -> Graph:
        """The same graph with its floats rounded to whole weights."""
        result = self.uncached()
        result.weights, result._exponent = rounding.weights, rounding.exponent
        return result

    def with_weights(self, weights: ArrayLike | None) -> Graph:
        """The same graph with a weight for each vertex, or without weights."""
        result = self.uncached()
        scaled = (None, 0) if weights is None else vertex_weights(weights, self.labels)
        (result.weights, result.decimals), result._exponent = scaled, None
        return result

    def weight_of(self, vertices: Collection[int]) -> int:
        """The sum of `weights` over these vertices, or their number in a graph without weights."""
        if self.weights is None:
            return len(vertices)
        chosen = self.weights[as_array(vertices)]
        return cast(int, math.fsum(chosen.tolist())) if self.has_floats else int(chosen.sum())

    def unscaled(self, weight: int) -> int | float:
        """A sum of `weights`, in the units in which the weights were given."""
        if self._exponent is not None:
            return math.ldexp(weight, self._exponent)
        if not self.decimals:
            return weight
        # A false claim may be too large for a float.
        scale: int = 10**self.decimals
        return weight / scale if abs(weight) < 1e300 else weight // scale

    @cached_property
    def hash(self) -> str:
        """A digest of n, the edges and any weights. Records rely on it, so it never changes."""
        digest = hashlib.sha256(self.n.to_bytes(8, "little"))
        digest.update(self.edges.astype("<i4", copy=False).ravel().data)
        if self.weights is not None:
            kind = b"floats" if self.has_floats else b"weights"
            digest.update(kind + self.decimals.to_bytes(1, "little"))
            digest.update(self.weights.astype("<f8" if self.has_floats else "<i8").data)
        return digest.hexdigest()[:32]

    @cached_property
    def degrees(self) -> NDArray[np.int64]:
        """The number of neighbours of each vertex."""
        degrees = np.zeros(self.n, np.int64)
        for first, last in slices(self.m):
            np.add.at(degrees, self.edges[first:last].ravel(), 1)
        return degrees

    @cached_property
    def csr(self) -> tuple[NDArray[np.int64], Vertices]:
        """`starts, targets`: the neighbours of v are `targets[starts[v]:starts[v + 1]]`, sorted."""
        u, v = self.edges.T.astype(np.int64)
        arcs = np.sort(np.concatenate([u << 32 | v, v << 32 | u]))
        starts = np.concatenate([[0], np.cumsum(self.degrees)]).astype(np.int64)
        return starts, (arcs & 0xFFFFFFFF).astype(np.int32)

    def neighbours(self, vertex: int) -> Vertices:
        """The vertices adjacent to `vertex`, in increasing order."""
        starts, targets = self.csr
        return targets[starts[vertex] : starts[vertex + 1]]

    def is_independent(self, vertices: Iterable[int]) -> bool:
        """Whether these are distinct vertices of the graph with no edge among them."""
        members = vertices if isinstance(vertices, np.ndarray) else np.array(list(vertices))
        if members.size == 0:
            return True
        if members.dtype.kind not in "iu" or members.min() < 0 or members.max() >= self.n:
            return False
        chosen = np.zeros(self.n, dtype=bool)
        chosen[members] = True
        ends = (chosen.take(self.edges[first:last]) for first, last in slices(self.m))
        has_edge = any((both[:, 0] & both[:, 1]).any() for both in ends)
        return np.count_nonzero(chosen) == members.size and not has_edge

    def uncached(self) -> Graph:
        """The same graph without what it has cached, such as its neighbour lists.

        A timed solver gets such a copy, so that it pays for whatever it uses.
        """
        return self._with_edges(self.edges)

    def subgraph(self, vertices: ArrayLike) -> Graph:
        """The induced subgraph, whose vertex i is `vertices[i]`. A permutation renumbers."""
        kept = np.asarray(vertices, dtype=np.int64)
        place = np.full(self.n, -1, dtype=np.int32)
        place[kept] = np.arange(len(kept))
        edges = place.take(self.edges)
        edges = edges.compress((edges[:, 0] | edges[:, 1]) >= 0, axis=0)
        result = Graph(len(kept), (), [self.labels[v] for v in kept.tolist()])
        # If the vertices keep their order, so do the edges, and they need no sorting.
        in_order = (kept[:-1] < kept[1:]).all() and (kept[:1] >= 0).all()
        result.edges = edges if in_order else _canonical_edges(result.n, edges)
        result.edges.flags.writeable = False
        if self.weights is not None:
            result.weights, result.decimals = self.weights[kept], self.decimals
            result._exponent = self._exponent
            result.weights.flags.writeable = False
        return result

    def complement(self) -> Graph:
        """The graph whose edges are the pairs that are not edges here, on the same vertices."""
        missing = self.non_edges
        if missing > MAX_EDGES:
            raise InputError(
                f"the complement would have {missing:,} edges, over the limit of {MAX_EDGES:,}; "
                "hybrid-tuned finds cliques without it, under --problem clique"
            )
        return self._with_edges(_absent_edges(self, missing))

    def _with_edges(self, edges: Vertices) -> Graph:
        result = Graph.__new__(Graph)  # nothing needs checking, and small solves make several
        result.n, result.labels, result._exponent = self.n, self.labels, self._exponent
        result.edges, result.weights, result.decimals = edges, self.weights, self.decimals
        return result


def as_array(vertices: Iterable[int] | None) -> NDArray[np.integer]:
    """These vertices, or none. An array is not copied."""
    if isinstance(vertices, np.ndarray):
        return vertices
    return np.fromiter(() if vertices is None else vertices, np.intp)


def weights_or_ones(graph: Graph) -> Weights:
    return np.ones(graph.n, np.int64) if graph.weights is None else graph.weights


def _absent_edges(graph: Graph, count: int) -> Vertices:
    """The complement's edges, sorted. They are found a band of rows at a time, to save memory."""
    result = np.empty((count, 2), dtype=np.int32)
    rows, filled, used = max(1, _PAIRS_AT_ONCE // max(graph.n, 1)), 0, 0
    vertices = np.arange(graph.n, dtype=np.int32)
    for first in range(0, graph.n, rows):
        absent = (vertices[first : first + rows, None] < vertices).ravel()
        ahead = graph.edges[used : used + absent.size]
        present = ahead[: ahead[:, 0].searchsorted(np.int32(first + rows))]
        absent[((present[:, 0] - first) * graph.n + present[:, 1]).astype(np.intp)] = False
        places = absent.nonzero()[0].astype(np.int32)
        band, u = result[filled : filled + len(places)], places // graph.n
        band[:, 0], band[:, 1] = u + first, places - u * graph.n
        filled, used = filled + len(u), used + len(present)
    result.flags.writeable = False
    return result


def _canonical_edges(n: int, edges: ArrayLike) -> Vertices:
    pairs = np.asarray(edges)
    if pairs.size == 0:
        return _NO_EDGES
    if pairs.ndim != 2 or pairs.shape[1] != 2 or pairs.dtype.kind not in "iu":
        raise InputError("edges must be pairs of whole numbers")
    if pairs.min() < 0 or pairs.max() >= n:
        raise InputError(f"an edge names a vertex outside 0 to {n - 1}")
    # An edge is sorted as one number. Most steps are in place, as a copy takes 8 bytes an edge.
    u, v = pairs.T
    keys = np.minimum(u, v).astype(np.int64, copy=False)
    keys <<= 32
    keys |= np.maximum(u, v).astype(np.int32, copy=False)
    keys[u == v] = -1
    keys.sort()
    is_kept = keys >= 0
    is_kept[1:] &= keys[1:] != keys[:-1]
    keys = keys[is_kept]
    result = np.empty((len(keys), 2), dtype=np.int32)
    result[:, 1] = keys  # only the lower half fits
    keys >>= 32
    result[:, 0] = keys
    result.flags.writeable = False
    return result
