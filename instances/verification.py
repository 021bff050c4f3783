"""Match a listed solution with a graph's vertices, and find what is wrong with it, if anything."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.problems.clique import Clique
from ddbench.problems.cover import Cover
from ddbench.problems.independent_set import IndependentSet
from ddbench.problems.vertex_sets import VertexSetProblem

TOLERANCE = 1e-5  # an ILP solver writes 1 as 0.9999999

_WORDS = {"false": 0, "true": 1}
_NUMBER = re.compile(r"(?a)[+-]?\d{1,30}(\.\d*)?([eE][+-]?\d{1,2})?")


class Listing(NamedTuple):
    """A solution before it is matched with a graph."""

    items: list[Any]
    is_set: bool = False  # the items are surely vertices, and not a vector
    is_cover: bool = False  # the file says that it lists a vertex cover
    size: int | None = None  # the number of vertices that the file says it lists


class Finding(NamedTuple):
    vertices: list[int] | None  # if the solution is valid
    fault: str = ""
    edge: tuple[Hashable, Hashable] | None = None


def verify(
    graph: Graph, listing: Listing, problem: VertexSetProblem, first_vertex: int | None
) -> Finding:
    listed = listed_vertices(graph, listing, first_vertex)
    if isinstance(listed, str):
        return Finding(None, listed)
    if listing.size not in (None, len(listed)):
        return Finding(None, f"it announces {listing.size} vertices and lists {len(listed)}")
    members = np.zeros(graph.n, bool)
    members[listed] = True
    if (pair := problem.violation(graph, members)) is None:
        return Finding(sorted(listed))
    u, v = (graph.labels[end] if first_vertex is None else end + first_vertex for end in pair)
    return Finding(None, problem.violated.format(u=u, v=v), (u, v))


def valid_interpretations(
    graph: Graph, listing: Listing, problem: VertexSetProblem, first_vertex: int | None
) -> Iterator[str]:
    """How an invalid solution would be valid, with the flag that says so."""
    for first in (0, 1) if None not in map(_whole, listing.items) else ():
        if verify(graph, listing, problem, first).vertices is not None:
            yield f"numbered from {first} (--first-vertex {first})"
    for other in (IndependentSet(), Cover(), Clique()):
        vertices = verify(graph, listing, other, first_vertex).vertices
        is_only_an_edge = other == Clique() and len(vertices or ()) <= 2
        if vertices is not None and not is_only_an_edge:
            yield f"as {other.kind} (--problem {other.name})"


def listed_vertices(graph: Graph, listing: Listing, first_vertex: int | None) -> list[int] | str:
    """The vertices that are listed or marked with a 1, or else what is wrong with them."""
    items, find = listing.items, _finder(graph, first_vertex)
    bits = None if listing.is_set or as_bits(items[:9]) is None else as_bits(items)
    is_vector = bits and len(bits) == len(items) == graph.n > 2
    found: list[Any] = [None] if is_vector else list(map(find, items))
    is_list = None not in found and len(set(found)) == len(found)
    is_boolean = all(str(item).lower() in _WORDS for item in items)
    # Only on one or two vertices can a vector pass for a list, unless its digits are joined.
    if bits and len(bits) == graph.n and (not is_list or is_boolean or len(bits) > len(items)):
        return [vertex for vertex, bit in enumerate(bits) if bit == "1"]
    if bits and not is_list and (bits.count("0") > 1 or len(items) == len(bits) > 2):
        return f"a 0/1 vector needs {graph.n:,} entries, and this has {len(bits):,}"
    seen: set[int] = set()
    for item, vertex in () if is_list else zip(items, found, strict=True):
        if vertex is None:
            _require_readable(item, graph, first_vertex)
            return f"{item} is not a vertex of the graph"
        if vertex in seen:
            return f"{item} is listed twice"
        seen.add(vertex)
    return found


def _finder(graph: Graph, first_vertex: int | None) -> Callable[[Any], int | None]:
    """A function from a label, or from its text, to the vertex."""
    labels = graph.labels if first_vertex is None else range(first_vertex, first_vertex + graph.n)
    if isinstance(labels, range):
        return lambda x: labels.index(k) if (k := _whole(x)) is not None and k in labels else None
    places: dict[Any, int] = {str(label): v for v, label in enumerate(labels)}
    places |= {label: v for v, label in enumerate(labels)}
    return lambda x: places.get(x, places.get(_whole(x)))


def _whole(item: Any) -> int | None:
    """The whole number that an item is or spells."""
    if isinstance(item, str):
        if item.isascii() and item.isdigit() and len(item) < 30:
            return int(item)
        return _whole(float(item)) if _NUMBER.fullmatch(item) else _WORDS.get(item.lower())
    if not isinstance(item, Real | np.bool_) or not abs(number := float(item)) < 1e300:
        return None
    return round(number) if abs(number - round(number)) <= TOLERANCE else None


def as_bits(items: Sequence[Any]) -> str | None:
    """The items as a string of 0s and 1s, if that is all they are."""
    digits = [x if isinstance(x, str) and x.isdigit() else str(_whole(x)) for x in items]
    text = "".join(digits)
    is_joined = all(isinstance(item, str) for item in items)
    return None if text.strip("01") or not (is_joined or len(text) == len(items)) else text


def _require_readable(item: Any, graph: Graph, first_vertex: int | None) -> None:
    """Words or fractions, where vertices are numbers, mean that the solution was not understood."""
    numbered = first_vertex is not None or all(_whole(x) is not None for x in graph.labels[:100])
    if item == "" or (numbered and _whole(item) is None):
        raise InputError(
            f"the solution holds {str(item)[:40]!r}, which is not a whole number; give only the "
            "vertices, or a 0 or a 1 for each vertex, and start any other line with #"
        )
