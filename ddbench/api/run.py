"""`ddbench.run`: run solvers on graphs under hard limits, and store every run."""

from __future__ import annotations

import logging
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Unpack

from ddbench.api.keywords import takes
from ddbench.api.options import RunOptions, SolverLike
from ddbench.api.results import results_frame
from ddbench.records.result import RunKey
from ddbench.runner.experiments.plan import Plan

if TYPE_CHECKING:
    import pandas as pd

logger = logging.getLogger(__name__)


@takes(RunOptions)
def run(
    graphs: Any = None,
    solvers: SolverLike | Iterable[SolverLike] | None = None,
    **options: Unpack[RunOptions],
) -> pd.DataFrame:
    """Run every solver on every graph, check each answer, and store the runs in a result folder.

    Each run has a process of its own, which is killed at its limits. A run that crashes or gives a
    wrong answer becomes a row and a logged warning, not an exception. Runs that the folder already
    holds are not repeated, so after an interrupt the same call does only the rest.

    Args:
        graphs: A ddbench, networkx or igraph graph, an adjacency matrix, a file, a folder, what
            `generate` returns, a list of these, or a dict from names to graphs. Or else one
            experiment file, whose settings apply wherever an argument is left out. The default is
            the folder "instances/generated".
        solvers: Specs such as "dd:width=256" or "mine.py:Greedy", solver files, and `Solver`
            objects, whose class may be defined in a script or a notebook cell. The default is
            ilp, dd and hybrid, or only dd if a model has no ILP.

    Returns:
        A DataFrame with the columns of `load_results` and a row for each run of this experiment,
        whether it was done now or earlier. `solution` holds the caller's own vertex labels.
        A dry run gives the runs still to do, with the columns that are known beforehand, and its
        `attrs` hold "worst_case_hours" and, with `slurm`, "job_script".
    """
    plan = Plan(graphs, solvers, options)
    if options["dry_run"]:
        return _runs_to_do(plan)
    results = plan.execute()
    for problem in plan.problems("retry_failed=True"):
        logger.warning("%s", problem)
    return results_frame(plan.in_callers_labels(results), [plan.experiment.out])


def _runs_to_do(plan: Plan) -> pd.DataFrame:
    import pandas as pd

    tasks = plan.missing_runs()
    about = ["instance", "group", "family", "n", "m"]
    rows = [(s.name, s.group, s.family, s.n, s.m, *t.key) for t in tasks for s in t.sources[:1]]
    frame = pd.DataFrame(rows, columns=[*about, *RunKey._fields])
    frame.attrs["worst_case_hours"] = plan.worst_case_hours(len(tasks), plan.jobs)
    if script := plan.job_script():
        frame.attrs["job_script"] = script
    return frame
