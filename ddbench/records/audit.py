"""Check the runs on one graph against each other, and against our own challenge of them.

A verified set is certain, so a bound below its size is wrong. A size that was only claimed proves
nothing about other runs.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from typing import NamedTuple

from ddbench.records.result import Result, Value

_OURS = "ddbench's own search"


class _Evidence(NamedTuple):
    value: Value
    source: str


class Referee:
    """Remembers the largest verified set of each graph, and finds the bounds that are below it."""

    def __init__(self, results: Iterable[Result] = ()) -> None:
        self._best: dict[str, _Evidence] = {}
        for result in results:
            self.witness(result)

    def best(self, graph_hash: str) -> Value:
        return self._best[graph_hash].value if graph_hash in self._best else 0

    def witness(self, result: Result) -> bool:
        """Take note of a run's sets, and say whether one is the largest so far."""
        graph = result.instance_hash
        before = self.best(graph)
        if result.verified and result.objective > before:
            self._best[graph] = _Evidence(result.objective, result.solver)
        if result.challenge and result.challenge[0] > self.best(graph):
            self._best[graph] = _Evidence(result.challenge[0], _OURS)
        return self.best(graph) > before

    def judge(self, result: Result) -> Result:
        """The same result, or a copy marked wrong if a verified set refutes its bound."""
        best = self._best.get(result.instance_hash)
        if best is None or result.bound >= best.value or result.status == "wrong":
            return result
        claim = "claimed optimum" if result.status == "optimal" else "bound"
        found = f"{best.source} found a verified set of {best.value}"
        return _wrong(result, f"its {claim} is {result.bound}, but {found}")


def audit(results: list[Result]) -> list[Result]:
    """The results in order, with those that other runs refute marked wrong."""
    results = list(map(Referee(results).judge, results))
    # A size that was only claimed is wrong if it exceeds the bound of a run with a verified set.
    tightest: dict[str, _Evidence] = {}

    def note(graph: str, bound: Value, source: str) -> None:
        if graph not in tightest or bound < tightest[graph].value:
            tightest[graph] = _Evidence(bound, source)

    for result in results:
        if result.verified and result.status in ("optimal", "timeout"):
            note(result.instance_hash, result.bound, result.solver)
        if result.challenge:
            note(result.instance_hash, result.challenge[1], _OURS)
    return [_judge_claim(result, tightest.get(result.instance_hash)) for result in results]


def _judge_claim(result: Result, bound: _Evidence | None) -> Result:
    if bound is None or result.verified or result.status == "wrong":
        return result
    if result.objective <= bound.value:
        return result
    proof = f"{bound.source} proved a bound of {bound.value}"
    return _wrong(result, f"it claims a set of {result.objective} and shows none, but {proof}")


def _wrong(result: Result, message: str) -> Result:
    return dataclasses.replace(result, status="wrong", message=message)
