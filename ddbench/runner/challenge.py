"""Put the claims of a solver that is not built in to the test, with a brief run of our own.

A set can be checked against the graph. A bound, or a size that comes without its set, cannot.
"""

from __future__ import annotations

import dataclasses
import logging
import threading
from collections.abc import Callable

from ddbench.core.conditions import Conditions
from ddbench.problems.problem import Instance
from ddbench.records.audit import audit, with_claims_judged
from ddbench.records.result import ANSWERED, Point, Result

_BRIEFLY = Conditions(time_limit=1.0)

logger = logging.getLogger(__name__)


class Challenger:
    """`solve` runs a spec. It is called once for each instance, and never on anyone's clock."""

    def __init__(
        self, solve: Callable[[str, Instance, Conditions], Result], found: dict[str, Point]
    ) -> None:
        """`found` holds the earlier challenges by instance, and gains the new ones."""
        self._solve, self._found, self._one_at_a_time = solve, found, threading.Lock()

    def __call__(self, result: Result, load: Callable[[], Instance]) -> Result:
        """The run with our own set and bound beside it, and marked wrong if they refute it."""
        is_settled = result.status == "wrong" or result.challenge or result.optimum is not None
        if is_settled or (result.verified and result.bound == result.start[1]):
            return result
        with self._one_at_a_time:
            if result.instance_id not in self._found:
                self._search(load(), result.instance_id)
        challenged = dataclasses.replace(result, challenge=self._found.get(result.instance_id))
        return with_claims_judged(audit([challenged]))[0] if challenged.challenge else result

    def _search(self, instance: Instance, instance_id: str) -> None:
        if instance.problem.challenger is None:
            return
        ours = self._solve(instance.problem.challenger, instance, _BRIEFLY)
        if ours.status in ANSWERED:
            self._found[instance_id] = ours.objective, ours.bound
        else:
            logger.warning("the claims on %s are not tested: %s", ours.instance, ours.message)
