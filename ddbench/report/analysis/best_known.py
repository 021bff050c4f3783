"""The best known value of each graph: a size, or a weight if the graph has weights."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ddbench.core.sense import Value
from ddbench.instances.known import Known
from ddbench.records.result import Result


class BestKnown(NamedTuple):
    size: Value
    confirmed: bool  # false if it is merely the largest set that these runs found
    proven: bool  # no set is larger


def best_known(results: Iterable[Result], known: Mapping[str, Known]) -> dict[str, BestKnown]:
    """The best known size by graph hash. `known` has values from outside the runs, by hash too.

    It is the largest of the verified sets, those of our own challenges, and the value in `known`.
    A size that was claimed with no set is ignored, unless a review let its run stand as optimal.
    """
    sizes: dict[str, Value] = {}
    bounds: dict[str, set[Value]] = defaultdict(set)
    for run in results:
        graph = run.instance_hash
        shown = run.objective if run.verified or run.status == "optimal" else 0
        sizes[graph] = max(sizes.get(graph, 0), shown)
        if run.status in ("optimal", "timeout"):
            bounds[graph].add(run.bound)
        if run.challenge:
            sizes[graph] = max(sizes[graph], run.challenge[0])
            bounds[graph].add(run.challenge[1])
    return {graph: _best(size, bounds[graph], known.get(graph)) for graph, size in sizes.items()}


def _best(found: Value, bounds: set[Value], known: Known | None) -> BestKnown:
    if known is None or known.size < found:
        return BestKnown(found, found in bounds, found in bounds)
    return BestKnown(known.size, True, known.proven or known.size in bounds)
