"""Check the runs on one instance against each other, and against our own challenge of them.

A verified solution is certain, so a bound that excludes it is wrong. A value that was only claimed
proves nothing about other runs.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from typing import NamedTuple

from ddbench.core.sense import Value
from ddbench.problems import noun_of
from ddbench.records.result import ANSWERED, Result

_OURS = "ddbench's own search"


class _Evidence(NamedTuple):
    value: Value
    source: str


class Referee:
    """Remembers the best verified solution of each instance, and finds the bounds it refutes."""

    def __init__(self, results: Iterable[Result] = ()) -> None:
        self._best: dict[str, _Evidence] = {}
        for result in results:
            self.witness(result)

    def best(self, result: Result) -> _Evidence:
        """The best verified solution of this run's instance."""
        return self._best.get(result.instance_id) or _Evidence(result.start[0], _OURS)

    def witness(self, result: Result) -> None:
        """Take note of a run's own solution, and of the one that challenged it."""
        best = self.best(result)
        if result.verified and result.sense.is_better(result.objective, best.value):
            best = _Evidence(result.objective, result.solver)
        if result.challenge and result.sense.is_better(result.challenge[0], best.value):
            best = _Evidence(result.challenge[0], _OURS)
        self._best[result.instance_id] = best

    def judge(self, result: Result) -> Result:
        """The same result, or a copy marked wrong if a verified solution refutes its bound."""
        best = self.best(result)
        if result.status == "wrong" or not result.sense.is_better(best.value, result.bound):
            return result
        claim = "claimed optimum" if result.status == "optimal" else "bound"
        found = f"{best.source} found a verified {noun_of(result.problem)} of {best.value}"
        return marked_wrong(result, f"its {claim} is {result.bound}, but {found}")


def audit(results: list[Result]) -> list[Result]:
    """The results in order, with those whose bounds a verified solution refutes marked wrong."""
    return list(map(Referee(results).judge, results))


def with_claims_judged(results: list[Result]) -> list[Result]:
    """Mark the values without a solution that a bound excludes. Refute all false bounds first."""
    if all(result.verified for result in results):
        return results
    tightest: dict[str, _Evidence] = {}
    for run in results:
        is_trusted = run.verified and run.status in ANSWERED
        bounds = [_Evidence(run.bound, run.solver)] * is_trusted
        for bound in [*bounds, _Evidence(run.challenge[1], _OURS)] if run.challenge else bounds:
            if run.sense.is_better(tightest.setdefault(run.instance_id, bound).value, bound.value):
                tightest[run.instance_id] = bound

    def judged(run: Result) -> Result:
        bound = tightest.get(run.instance_id)
        fault = bound and _boast(
            run, bound.value, f"{bound.source} proved a bound of {bound.value}"
        )
        return marked_wrong(run, fault) if fault else run

    return list(map(judged, results))


def _boast(result: Result, limit: Value, reason: str) -> str | None:
    """How a run claims more than is possible, if no solution is better than `limit`."""
    if result.verified or not result.sense.is_better(result.objective, limit):
        return None
    claim = f"it claims a {noun_of(result.problem)} of {result.objective} and shows none"
    return f"{claim}, but {reason}"


def checked_against(result: Result, value: Value, reason: str, *, proven: bool) -> str | None:
    """How a run contradicts a value that a solution is known to have, and perhaps the optimum."""
    if result.sense.is_better(value, result.bound):
        return f"its bound is {result.bound}, but {reason}"
    return _boast(result, value, reason) if proven else None


def with_optimum_checked(result: Result, optimum: Value | None) -> Result:
    reason = f"the known optimum is {optimum}"
    fault = optimum is not None and checked_against(result, optimum, reason, proven=True)
    return marked_wrong(result, fault) if fault else result


def marked_wrong(result: Result, message: str) -> Result:
    """A run keeps the first fault that was found in it."""
    is_new = result.status != "wrong"
    return dataclasses.replace(result, status="wrong", message=message) if is_new else result
