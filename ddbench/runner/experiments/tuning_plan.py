"""From the arguments of `tune` to a finished search, and what there is to say about it."""

from __future__ import annotations

import dataclasses
import logging
import math
import time
from collections.abc import Mapping
from contextlib import closing
from typing import Any

from ddbench.core.errors import InputError, require_unix
from ddbench.core.options import require_range
from ddbench.instances.given import as_sources
from ddbench.instances.options import reading_options
from ddbench.runner.cluster.scheduler import DaskExecutor, KeptConnected
from ddbench.runner.experiments import tuning
from ddbench.runner.experiments.experiment import Experiment
from ddbench.runner.experiments.tuning import NEVER, NOISE, PAPER, Standings, Tuning
from ddbench.runner.place import Place
from ddbench.runner.preparation import as_solver
from ddbench.solvers.paper.hybrid import Hybrid

logger = logging.getLogger(__name__)


@dataclasses.dataclass(frozen=True)
class Stage:
    """The race or the check, as the rows of a table."""

    rows: list[list[Any]]  # a name, the thresholds, graphs, those solved, sub-ILPs and mean cost
    note: str


@dataclasses.dataclass(frozen=True)
class Findings:
    spec: str | None
    verdict: str
    race: Stage
    check: Stage
    failed_runs: int


def tune_hybrid(graphs: Any, keywords: Mapping[str, Any]) -> Findings:
    require_unix("tuning")
    if not 0 < (budget := keywords["budget"]) < math.inf:
        raise InputError(f"--budget must be a positive number of seconds, not {budget:g}")
    deadline, out, place = time.monotonic() + budget, keywords["out"], Place.among(keywords)
    limits = keywords["time_limit"], keywords["memory_limit"]
    experiment = Experiment((), [as_solver(keywords["solver"])], *limits)
    [hybrid] = experiment.methods.values()
    if not isinstance(hybrid, Hybrid):
        raise InputError(f"only hybrid has n_ilp and p_ilp; tune that, and not {hybrid.spec}")
    sizes, densities, least_sizes = (keywords[k] or [] for k in ("n_ilp", "p_ilp", "min_n_ilp"))
    require_range("min_n_ilp", min(least_sizes, default=0), 0)
    executor = place.executor(experiment.conditions[0], out)
    if isinstance(executor, DaskExecutor):
        executor = KeptConnected(executor)

    sources = as_sources(graphs, reading_options(keywords))
    to_race, to_check = tuning.split(sources)
    settings = tuning.candidates(sources, sizes, densities)
    logger.info(
        "%d settings, %d graphs to tune on, %d to check",
        *(len(settings), len(to_race), len(to_check)),
    )
    with closing(executor):
        executor.check(experiment)
        trial = tuning.runner_trial(hybrid, experiment, out, executor)
        found = tuning.tune(trial, settings, (to_race, to_check), deadline, place.jobs, least_sizes)

    runs = [run for tally in (*found.race.values(), *found.check.values()) for run in tally.runs]
    if failed := sum(run.status in ("error", "wrong") for run in runs):
        note = "runs that failed or were wrong, and so count as unsolved: %d; see %s"
        logger.warning(note, failed, out)
    return Findings(
        spec=found.best.applied_to(hybrid).spec if _solved_any(found) else None,
        verdict=_verdict(found),
        race=_stage(found.race, found.graphs_raced, len(to_race)),
        check=_stage(found.check, len(found.check[NEVER].runs), len(to_check)),
        failed_runs=failed,
    )


def _solved_any(found: Tuning) -> bool:
    return any(tally.solved for tally in found.race.values())


def _stage(standings: Standings, reached: int, graphs: int) -> Stage:
    names = {NEVER: "never call the ILP", PAPER: "the paper's"}
    rows = []
    for setting, tally in standings.items():
        thresholds = [None] * 3 if setting == NEVER else dataclasses.astuple(setting)
        counts = len(tally.runs), tally.solved, tally.sub_ilps
        rows.append([names.get(setting, ""), *thresholds, *counts, tally.cost / len(tally.runs)])
    note = f"The budget covered {reached} of {graphs} graphs; tune again to continue."
    return Stage(rows, note if reached < graphs else "")


def _verdict(found: Tuning) -> str:
    if not _solved_any(found):
        return "No setting solved a graph, so there is nothing to compare: raise --time-limit."
    if found.challenger is None:
        return "No setting called the ILP in the race, so the hybrid is dd on those graphs."
    if found.best != NEVER:
        share = found.check[found.best].cost / found.check[NEVER].cost
        return f"In the check, the winner took {share:.0%} of the time of never calling the ILP."
    if found.ilp_pays(found.race):
        return "Never calling the ILP is the safe choice: the winner's lead did not pass the check."
    if found.ilp_pays(found.check):
        return "Never calling the ILP won the race but lost the check: tune on more graphs."
    return f"Never calling the ILP is best: no setting beat it by {NOISE:.0%}."
