"""Recognise catalogued graphs by their hashes, and gather what is known of each graph."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import TypeVar

from ddbench.api.known_file import KnownRow, match_known
from ddbench.core.graph import Instance
from ddbench.instances.sources import InstanceSource, unweighted_hash
from ddbench.records.catalogue import identify, identify_complement
from ddbench.records.known import MANIFEST, Known, KnownValues, Review, review
from ddbench.records.result import Result

Named = TypeVar("Named", Instance, InstanceSource)

logger = logging.getLogger(__name__)


def recognise(
    graphs: Sequence[Named], rows: list[KnownRow] | None = None, *, given: object = None
) -> tuple[list[Named], KnownValues]:
    """The graphs with the catalogue's optima, and the values from their manifests and from `rows`.

    A value from `rows` is not attached to its graph, where a typing error in it would mark stored
    runs wrong for good. `given` is what the caller passed for a single graph, such as its path.
    """
    hashes = [g.graph.hash if isinstance(g, Instance) else g.hash for g in graphs]
    flags = [g.graph.weighted if isinstance(g, Instance) else g.weighted for g in graphs]
    named = zip((graph.name for graph in graphs), hashes, strict=True)
    values = match_known(rows or [], named, set(compress(hashes, flags)))
    recognised = []
    for graph, graph_hash in zip(graphs, hashes, strict=True):
        public = identify(graph_hash)
        optimum = public.optimum if public else None
        if graph.optimum is not None and graph.optimum != optimum:
            values[graph_hash].insert(0, Known(graph.optimum, True, MANIFEST))
        recognised.append(graph if optimum is None else replace(graph, optimum=optimum))
    for complement in (False, True):
        pairs = zip(graphs, hashes, strict=True)
        chosen = [(g.name, h, _edges_hash(g)) for g, h in pairs if g.complement == complement]
        _warn_of_cliques(chosen, complement)
    for graph, graph_hash in zip(graphs, hashes, strict=True):
        file = graph.path if isinstance(graph, InstanceSource) else given
        if _is_clique_file(file) and not (graph.complement or _is_catalogued(graph, graph_hash)):
            hint = "note: %s looks like a clique instance; for its cliques add --complement"
            logger.info(hint, graph.name)
            break
    return recognised, values


def _is_clique_file(file: object) -> bool:
    suffixes = Path(file).suffixes if isinstance(file, str | os.PathLike) else []
    return not {".clq", ".wclq"}.isdisjoint(map(str.lower, suffixes))


def _is_catalogued(graph: Instance | InstanceSource, graph_hash: str) -> bool:
    digests = {graph_hash, _edges_hash(graph)}
    return any(identify(digest) or identify_complement(digest) for digest in digests)


def _edges_hash(graph: Instance | InstanceSource) -> str:
    """A clique instance is still one when it is given weights."""
    if isinstance(graph, Instance):
        return unweighted_hash(graph.graph)
    return graph.unweighted_hash or graph.hash


def _warn_of_cliques(graphs: Iterable[tuple[str, str, str]], complement: bool) -> None:
    """Tell a user who is about to seek independent sets where the benchmark asks for cliques."""
    cliques = [
        (name, public)
        for name, digest, edges in graphs
        if (public := identify_complement(digest) or identify_complement(edges))
    ]
    if not cliques:
        return
    name, public = cliques[0]
    others = f", and {len(cliques) - 1:,} more graphs are clique instances" * (len(cliques) > 1)
    logger.warning(
        "%s%s is the clique instance %s of the suite %s%s: published values are for cliques, and "
        "this seeks independent sets; %s --complement",
        *("the complement of " * complement, name, public.name, public.suite, others),
        "leave out" if complement else "add",
    )


def reviewed(results: Sequence[Result], values: KnownValues | None = None) -> Review:
    """Compare runs with what is known, and announce any new record."""
    found = review(results, values)
    for line in found.records:
        logger.warning("%s", line)
    return found
