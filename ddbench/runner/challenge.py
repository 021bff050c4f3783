"""Put the claims of a solver that is not built in to the test, with a brief run of our own.

A set can be checked against the graph. A bound, or a size that comes without its set, cannot.
"""

from __future__ import annotations

import dataclasses
import logging
from collections.abc import Callable

from ddbench.core.conditions import Conditions
from ddbench.problems.problem import Instance
from ddbench.records.audit import audit, with_claims_judged
from ddbench.records.result import Point, Result

_BRIEFLY = Conditions(time_limit=1.0)

logger = logging.getLogger(__name__)


def has_open_claim(result: Result) -> bool:
    """Whether a run states something that neither its set nor a known optimum has settled."""
    if result.status == "wrong" or result.challenge is not None or result.optimum is not None:
        return False
    return result.bound != result.start[1] or not result.verified


class Challenger:
    """`solve` runs a spec. It is called once for each instance, and never on anyone's clock."""

    def __init__(
        self, solve: Callable[[str, Instance, Conditions], Result], found: dict[str, Point]
    ) -> None:
        """`found` holds the earlier challenges by instance, and gains the new ones."""
        self._solve, self._found = solve, found

    def __call__(self, result: Result, load: Callable[[], Instance]) -> Result:
        """The run with our own set and bound beside it, and marked wrong if they refute it."""
        if not has_open_claim(result):
            return result
        if result.instance_id not in self._found:
            instance = load()
            if instance.problem.challenger is None:
                return result
            ours = self._solve(instance.problem.challenger, instance, _BRIEFLY)
            if ours.status not in ("optimal", "timeout"):
                logger.warning("the claims on %s are not tested: %s", ours.instance, ours.message)
                return result
            self._found[result.instance_id] = ours.objective, ours.bound
        challenged = dataclasses.replace(result, challenge=self._found[result.instance_id])
        return with_claims_judged(audit([challenged]))[0]
