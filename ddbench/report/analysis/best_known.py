"""The best known value of each instance."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ddbench.core.sense import Sense, Value
from ddbench.instances.known import Known
from ddbench.records.result import Result


class BestKnown(NamedTuple):
    size: Value
    confirmed: bool  # false if it is merely the best that these runs found
    proven: bool  # no solution is better


def best_known(results: Iterable[Result], known: Mapping[str, Known]) -> dict[str, BestKnown]:
    """The best known value by instance id. `known` has values from outside the runs, by id too.

    It is the best of the verified solutions, those of our own challenges, and the value in `known`.
    A value that was only claimed is ignored, unless a review let its run stand as optimal.
    """
    by_instance: dict[str, list[Result]] = defaultdict(list)
    for run in results:
        by_instance[run.instance_id].append(run)
    return {key: _best(runs, runs[0].sense, known.get(key)) for key, runs in by_instance.items()}


def _best(runs: list[Result], sense: Sense, known: Known | None) -> BestKnown:
    challenges = [run.challenge for run in runs if run.challenge]
    shown = [run.objective for run in runs if run.verified or run.status == "optimal"]
    found = sense.best([runs[0].start[0], *shown, *(value for value, _ in challenges)])
    bounds = {run.bound for run in runs if run.status in ("optimal", "infeasible", "timeout")}
    bounds |= {runs[0].start[1], *(bound for _, bound in challenges)}
    if known is None or sense.is_better(found, known.size):
        return BestKnown(found, found in bounds, found in bounds)
    return BestKnown(known.size, True, known.proven or known.size in bounds)
