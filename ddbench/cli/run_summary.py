"""What `ddbench run` says about an experiment: before it starts, in a dry run, and at its end."""

from __future__ import annotations

import shlex
from collections import Counter
from decimal import Decimal
from statistics import fmean

from ddbench.cli.console import note
from ddbench.core import defaults
from ddbench.instances.known import UNCONFIRMED
from ddbench.problems import GRAPH_PROBLEMS
from ddbench.records.result import Result
from ddbench.report.analysis.heuristics import solver_kinds, stopped_early
from ddbench.report.text import plural, printable, seconds
from ddbench.runner.experiments.plan import Plan


def announce(plan: Plan) -> None:
    experiment = plan.experiment
    weighted = sum(source.weighted for source in experiment.instances)
    are_graphs = all(source.problem.name in GRAPH_PROBLEMS for source in experiment.instances)
    kinds = {
        "graph" if are_graphs else "instance": len(experiment.instances) - weighted,
        "weighted graph": weighted,
    }
    graphs = " and ".join(plural(count, kind) for kind, count in kinds.items() if count)
    parts = [graphs, plural(len(experiment.solvers), "solver")]
    if experiment.seeds > 1:
        parts.append(plural(experiment.seeds, "seed"))
    threads = f" and {experiment.limits.threads} threads" * (experiment.limits.threads > 1)
    hint = " (the default; set it with --time-limit)" if plan.has_default_time_limit else ""
    note(f"{' x '.join(parts)}, time limit {experiment.limits.time_limit:g} s{threads} a run{hint}")


def print_plan(plan: Plan) -> None:
    missing, total = len(plan.missing_runs()), sum(1 for _ in plan.experiment.tasks())
    alone, together = (_hours(plan.worst_case_hours(missing, jobs)) for jobs in (1, plan.jobs))
    done = f", of which {missing:,} still to do" if missing < total else ""
    how = "on one core" if plan.experiment.limits.threads == 1 else "one at a time"
    shared = f", or {together} with {plan.jobs} jobs" if plan.jobs > 1 else ""
    print(f"{plural(total, 'run')}{done}; worst case {alone} {how}{shared}")
    if (script := plan.job_script()) is not None:
        print("\nEach job, which also gets the paths of its TLS certificate:")
        print("\n".join(map(printable, script.splitlines())))


def print_summary(plan: Plan, results: list[Result]) -> None:
    runs: dict[str, list[Result]] = {spec: [] for spec in plan.experiment.solvers}
    for result in results:
        runs[result.solver].append(result)
    heuristics = {spec for spec, kind in solver_kinds(results).items() if kind != "exact"}
    names = {spec: own[0].contender if own else spec for spec, own in runs.items()}
    width = max(map(len, names.values()))
    for spec, own in runs.items():
        outcomes = Counter(_outcome(result, spec in heuristics) for result in own)
        tally = ", ".join(f"{count:,} {outcome}" for outcome, count in outcomes.most_common())
        problems = dict.fromkeys((r.problem, r.weighted) for r in own) if heuristics else {}
        sets = "".join(_sets([r for r in own if (r.problem, r.weighted) == p]) for p in problems)
        print(printable(f"{names[spec]:{width}}  {tally or 'no runs'}{sets}"))
    folder = [] if plan.experiment.out == defaults.RESULTS else [str(plan.experiment.out)]
    report = shlex.join(["ddbench", "report", *folder])
    print(printable(f"{plural(len(results), 'record')} in {plan.experiment.out}; next: {report}"))


def _outcome(result: Result, heuristic: bool) -> str:
    if result.message == UNCONFIRMED:
        return "claimed optimal but unconfirmed"
    if result.status == "timeout" and (heuristic or stopped_early(result)):
        return "with no proof" if heuristic else "stopped early with no proof"
    unverified = not result.verified and result.status == "optimal"
    return "optimal (unverified)" if unverified else result.status


def _sets(results: list[Result]) -> str:
    """What a heuristic is judged by. As in reports, a failed run has the trivial solution."""
    found = (r.objective if r.status in ("optimal", "timeout") else r.start[0] for r in results)
    values = [Decimal(str(value)) for value in found]
    mean = sum(values, Decimal()) / len(results)  # a float would round a large weight
    measure = "weight" if results[0].weighted else "size"
    claimed = any(r.status == "timeout" and not r.verified for r in results)
    time = seconds(fmean(r.wall_time for r in results))
    return f"; mean {measure} {mean:,.2f}{' (unverified)' * claimed}, mean time {time} s"


def _hours(hours: float) -> str:
    return f"{hours:,.1f} hours" if hours >= 1 else f"{hours:.2g} hours"
