"""The work of the `solve` command: one run on one file, in a worker, with nothing stored."""

from __future__ import annotations

import logging
from collections.abc import Callable
from pathlib import Path

from ddbench.core.errors import InputError
from ddbench.records.attempt import Conditions
from ddbench.records.catalogue import identify, identify_complement
from ddbench.records.known import Review
from ddbench.runner.local.worker import Stop, Worker

logger = logging.getLogger(__name__)


def solve_in_worker(
    file: Path,
    solver: str,
    conditions: Conditions,
    *,
    format: str | None,
    complement: bool | None,
    weighted: bool,
    weights: str | None,
    listen_for_stop: Callable[[], Stop],
) -> Review:
    """Solve in another process, which can be held to limits and stopped even in native code.

    `listen_for_stop` is called once the graph is read. When the function that it returns is true,
    the run ends as an error with the message INTERRUPTED, and keeps its best set and bound. The
    run is the only one among the review's results.
    """
    with Worker(alone=True) as worker:
        # These are imported while the worker starts.
        from ddbench.api.recognition import recognise, reviewed
        from ddbench.formats.instances import load_instance

        if file.is_file():  # a mistyped spec is refused before a large file is read
            worker.check(solver)
        read = load_instance(
            file, format=format, complement=complement, weighted=weighted, weights=weights
        )
        [instance], known = recognise([read])
        is_catalogued = identify(instance.graph.hash) or identify_complement(instance.graph.hash)
        is_clique_file = {".clq", ".wclq"} & set(map(str.lower, file.suffixes))
        if is_clique_file and not (complement or instance.complement or is_catalogued):
            logger.info(
                "note: %s looks like a clique instance; for its cliques add --complement", file.name
            )
        result = worker.run(solver, instance, conditions, listen_for_stop())
        if worker.refusal:
            raise InputError(worker.refusal)
    return reviewed([result], known)
