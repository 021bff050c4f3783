"""Read a solution file, and settle which of its readings is meant."""

from __future__ import annotations

import logging
from copy import copy
from functools import partial
from pathlib import Path

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.formats.choice import Claim, choose
from ddbench.formats.problems import FileError
from ddbench.formats.storage.locations import content, shown
from ddbench.instances.solution_layouts import Listing, read_solution
from ddbench.instances.verification import listed_vertices, verify
from ddbench.problems.vertex_sets import VertexSetProblem

logger = logging.getLogger(__name__)


def solution_in(
    path: Path, graph: Graph, problem: VertexSetProblem, first_vertex: int | None
) -> Listing:
    """Read a file, or standard input for "-". Refuse it if its readings get different verdicts."""
    data = content(path)
    if not data.strip():  # what a program leaves when it fails
        logger.warning("%s is empty, so it lists no vertex", shown(path))
    labels = graph.labels if first_vertex is None else range(first_vertex, first_vertex + graph.n)
    try:
        listings = read_solution(data, set(map(str, labels)))
        listings[1:] = [listing for listing in listings[1:] if _may_add_up(listing, graph)]
        if len(listings) == 1 and listings[0].total is None:
            return listings[0]
        return _chosen(listings, graph, problem, first_vertex)
    except FileError as error:
        raise error.located(shown(path)) from None


def _may_add_up(listing: Listing, graph: Graph) -> bool:
    """A quick test, which spares most files the matching of their further readings."""
    count = len(listing.items)
    if listing.total is None or graph.weighted or count in (1, graph.n):
        return True
    return listing.total.whole == count


def _chosen(
    listings: list[Listing], graph: Graph, problem: VertexSetProblem, first: int | None
) -> Listing:
    def verdict(listing: Listing) -> str:
        return str(verify(graph, listing, problem, first).vertices)

    def is_valid(listing: Listing) -> bool:
        return verify(graph, listing, problem, first).vertices is not None

    fitting = [listing for listing in listings if _accounts_for_all(listing, graph, first)]
    plain = [listing for listing in fitting if not listing.skips_header] or listings[:1]
    if plain[0].total and not fitting:
        raise FileError(
            "the number alone on the first line is not the size of a solution below it; start "
            "that line with #, or put it all in [ ] if the number is a vertex"
        )
    # A solution that is valid as it stands needs no header to explain it.
    if any(listing.skips_header for listing in fitting) and not any(map(is_valid, plain)):
        plain += [listing for listing in fitting if listing.skips_header and is_valid(listing)]
    claims = [Claim(each.remedy, each.meaning, partial(copy, each)) for each in plain]
    return choose(claims, verdict, FileError("lists no vertices"))


def _accounts_for_all(listing: Listing, graph: Graph, first: int | None) -> bool:
    """Whether it is a list of vertices or a whole vector, beside at most its size or weight."""
    try:
        listed = listed_vertices(graph, listing, first)
    except InputError:
        return False
    if isinstance(listed, str) or listing.total is None:
        return not isinstance(listed, str)
    totals = len(listing.items), len(listed), graph.unscaled(graph.weight_of(listed))
    return listing.total.number is not None and float(listing.total.number) in totals
