"""Find another reading under which a wrong answer would be right, to tell the user the likely fix.

The run stays wrong whatever is found here, since a guess must never become a result.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from ddbench.core.graph import Graph


class Notation(NamedTuple):
    """How an outside program writes its answer, according to its solver file."""

    first_vertex: int = 1
    cover: bool = False  # it gives the vertices that are not in the set
    vector: bool = False  # it gives a 0 or a 1 for each vertex
    complement: bool = False  # it is given the complement, in which it finds cliques


def other_readings(graph: Graph, listed: Sequence[int], notation: Notation | None) -> str:
    """The end of an error message about the vertices `listed`, or "" if no reading fits them.

    `listed` is already renumbered to start from 0. A Python solver has no `notation`.
    """
    readings = [
        f"{words} ({key} in its solver file)" if notation else words
        for words, key in _readings(graph, listed, notation or Notation(first_vertex=0))
    ]
    return f"; it would be valid {', or '.join(readings)}" if readings else ""


def is_cover(graph: Graph, vertices: Sequence[int]) -> bool:
    """Whether these are distinct vertices of the graph that touch every edge."""
    import numpy as np  # late, as reading records does not need it

    if not _are_vertices(graph, vertices):
        return False
    covered = np.zeros(graph.n, dtype=bool)
    covered[np.asarray(vertices, dtype=np.intp)] = True
    return bool((covered[graph.edges[:, 0]] | covered[graph.edges[:, 1]]).all())


def _are_vertices(graph: Graph, listed: Sequence[int]) -> bool:
    in_range = not listed or 0 <= min(listed) <= max(listed) < graph.n
    return in_range and len(set(listed)) == len(listed)


def _readings(graph: Graph, listed: Sequence[int], given: Notation) -> Iterator[tuple[str, str]]:
    """Each reading in words and as keys, among those that need the fewest changes."""
    printed = [v + given.first_vertex for v in listed]
    if not given.vector and len(printed) == graph.n > 2 and set(printed) <= {0, 1}:
        ones = [v for v, bit in enumerate(printed) if bit]
        for words, key in list(_kinds(graph, ones, given))[:1]:
            yield f"as a 0/1 vector {words}".strip(), f"vector = true, {key}".strip(", ")
        return
    found = [[(words, key) for words, key in _kinds(graph, listed, given) if key], []]
    for first in {0, 1} - {given.first_vertex} if not given.vector else ():
        for words, key in _kinds(graph, [v - first for v in printed], given):
            reading = f"numbered from {first} {words}", f"first_vertex = {first}, {key}"
            found[bool(key)].append((reading[0].strip(), reading[1].strip(", ")))
    yield from found[0] or found[1]


def _kinds(graph: Graph, vertices: Sequence[int], given: Notation) -> Iterator[tuple[str, str]]:
    """What these vertices are. The kind that was expected needs no words and no key."""
    if graph.is_independent(vertices):
        yield ("as an independent set", "cover = false") if given.cover else ("", "")
    if is_cover(graph, vertices):
        yield ("", "") if given.cover else ("as a vertex cover", "cover = true")
    size = len(vertices)
    is_valid = size > 1 and _are_vertices(graph, vertices)
    if is_valid and graph.subgraph(vertices).m == size * (size - 1) // 2:
        yield "as a clique", f"complement = {str(not given.complement).lower()}"
