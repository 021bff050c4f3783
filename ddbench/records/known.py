"""Optima and best known sizes from outside an experiment, and how its runs compare with them."""

from __future__ import annotations

import dataclasses
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ddbench.records.audit import Referee
from ddbench.records.catalogue import identify
from ddbench.records.result import Result, Value

CATALOGUE = "the catalogue"
MANIFEST = "the manifest"
PROBLEMS_LISTED = 10
UNCONFIRMED = "it claims an optimum and shows no set, and nothing confirms one of that size"

_IF_SIZES = "; if that value is a size and not a weight, give it a column weighted that says false"


class Known(NamedTuple):
    """The size, or the weight, of an independent set that is known to exist."""

    size: Value
    proven: bool  # no set is better
    source: str  # the subject of a sentence, such as "the catalogue" or a file's name
    weighted: bool = False

    def __str__(self) -> str:
        best = "best known weight" if self.weighted else "best known size"
        return f"the {'known optimum' if self.proven else best} is {self.size}"


# By graph hash, the values besides the catalogue's, with the most trusted first.
KnownValues = Mapping[str, Sequence[Known]]


def values_of(graph_hash: str, others: KnownValues) -> list[Known]:
    """All that is known of a graph, with the most trusted first."""
    graph = identify(graph_hash)
    size = graph and (graph.optimum or graph.best)
    listed = [Known(size, graph.optimum is not None, CATALOGUE)] if graph and size else []
    return list(dict.fromkeys([*listed, *others.get(graph_hash, ())]))


def reconcile(
    name: str, values: Iterable[Known], found: Value = 0, finder: str = ""
) -> tuple[Known | None, list[str]]:
    """The strongest value that stands, and a line about each one that does not.

    A value falls if a verified set of size `found` refutes it, or if a more trusted one does.
    """
    standing: Known | None = None
    contradictions = []
    for value in values:
        if value.proven and found > value.size:
            contradictions.append(
                f"WRONG OPTIMUM: {value.source} gives {value.size} for {name}, "
                f"but {finder} found a verified set of {found}"
                + _IF_SIZES
                * (value.weighted and value.source not in (CATALOGUE, MANIFEST))
            )
        elif standing and (_excludes(standing, value) or _excludes(value, standing)):
            contradictions.append(
                f"CONTRADICTION: {value.source} gives {value.size} for {name}, "
                f"but in {standing.source} {standing}"
            )
        elif standing is None or value[:2] > standing[:2]:
            standing = value
    return standing, contradictions


def _excludes(first: Known, second: Known) -> bool:
    return first.proven and second.size > first.size


@dataclass
class Review:
    """What comes of comparing runs with known values."""

    results: list[Result] = field(default_factory=list)  # with the refuted ones marked wrong
    refuted: list[Result] = field(default_factory=list)
    contradictions: list[str] = field(default_factory=list)  # of the values themselves
    records: list[str] = field(default_factory=list)  # about sets above a best known size
    known: dict[str, Known] = field(default_factory=dict)  # the values that stand, by graph hash

    def problems(self) -> list[str]:
        """A line for each contradiction, up to a number that can be read."""
        lines = [
            *self.contradictions,
            *(f"CONTRADICTION: {r.solver} on {r.instance}: {r.message}" for r in self.refuted),
        ]
        lines = list(dict.fromkeys(lines))
        if (hidden := len(lines) - PROBLEMS_LISTED) > 0:
            lines[PROBLEMS_LISTED:] = [f"... and {hidden:,} more contradictions"]
        return lines


def review(results: Sequence[Result], others: KnownValues | None = None) -> Review:
    """Compare runs with the catalogue and with other values. No stored record is changed."""
    by_graph = defaultdict(list)
    for result in results:
        by_graph[result.instance_hash].append(result)
    found, referee = Review(), Referee(results)
    for graph_hash, runs in by_graph.items():
        if values := values_of(graph_hash, others or {}):
            _review_values(max(runs, key=_verified_size), values, found)
    for result in results:
        known = found.known.get(result.instance_hash)
        if known and (fault := _fault(result, known)):
            if result.status != "wrong":
                result = dataclasses.replace(result, status="wrong", message=fault)
            found.refuted.append(result)
        if not result.verified:
            shown = referee.best(result.instance_hash)
            proven = known.size if known and known.proven else 0
            result = _credited(result, max(shown, proven, result.optimum or 0))
        found.results.append(result)
    return found


def _credited(claim: Result, confirmed: Value) -> Result:
    """An optimum that comes without its set solves a graph only if such a set is known to exist."""
    if claim.status == "optimal" and claim.objective > confirmed:
        return dataclasses.replace(claim, status="timeout", message=UNCONFIRMED)
    if claim.message == UNCONFIRMED and claim.objective <= confirmed:
        return dataclasses.replace(claim, status="optimal", message=None)
    return claim


def _verified_size(result: Result) -> Value:
    return result.objective if result.verified else 0


def _review_values(best: Result, values: list[Known], found: Review) -> None:
    size = _verified_size(best)
    values = [value._replace(weighted=best.weighted) for value in values]
    known, contradictions = reconcile(best.instance, values, size, best.solver)
    found.contradictions += contradictions
    if known is None:
        return
    found.known[best.instance_hash] = known
    if size > known.size:
        found.records.append(
            f"NEW RECORD: {best.solver} found a verified set of {size} in {best.instance}, "
            f"and in {known.source} {known}"
        )


def _fault(result: Result, known: Known) -> str | None:
    if result.bound < known.size:
        return f"its bound is {result.bound}, but in {known.source} {known}"
    if known.proven and result.objective > known.size:  # a verified set would have refuted it
        claim = f"it claims a set of {result.objective} and shows none"
        return f"{claim}, but in {known.source} {known}"
    return None
