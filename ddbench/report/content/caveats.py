"""The warnings that a reader should see before trusting a report's numbers."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from ddbench.report.analysis import conditions
from ddbench.report.analysis.comparison import Comparison
from ddbench.report.analysis.runs import FAILURES
from ddbench.report.text import limit, listing, plural, seconds

_SETTINGS = {"cpu": "hardware", "os": "operating systems", "python": "Python versions"}


def caveats(comparison: Comparison) -> list[str]:
    checks = (
        *(_failures, _memory_fallbacks, _kinds, _left_out, _limits, _sets),
        *(_environments, _clocks, _unverified, _repeats),
    )
    return [caveat for check in checks for caveat in check(comparison)]


def _failures(comparison: Comparison) -> Iterator[str]:
    runs = comparison.all_runs
    for status, noun in FAILURES.items():
        if len(failed := runs[runs["status"] == status]):
            yield (
                f"{plural(len(failed), noun)}: {_by_solver(failed)}. "
                "Such a run never counts as solved."
            )


def _memory_fallbacks(comparison: Comparison) -> Iterator[str]:
    runs = comparison.all_runs
    for spec, own in runs[runs["fell_back"] & ~runs["superseded"]].groupby("solver"):
        kinds = own["memory_fallback"].value_counts()
        detail = "; ".join(f"{kind}: {number:,}" for kind, number in sorted(kinds.items()))
        yield (
            f"Memory fallback in {plural(len(own), 'run')} of {spec} ({detail}). The solver "
            "ran short of memory and changed its algorithm. Its answers are still valid, but its "
            "times and node counts are not those of the usual method, so the tables mark them. "
            "Run it again with a higher value of the solver's memory option, which is in MB."
        )


def _kinds(comparison: Comparison) -> Iterator[str]:
    runs = comparison.all_runs
    for spec in runs["spec"][runs["kind"] == "presumed heuristic"].unique():
        yield (
            f"{spec} is judged as a heuristic, because it never gave a proof or a bound. It always "
            f"ran to its time limit, so it may be an exact solver: if so, add --exact {spec}. "
            f"To confirm that it is a heuristic, add --heuristics {spec}."
        )
    if len(early := runs[runs["stopped_early"] & ~runs["heuristic"]]):
        yield (
            f"An exact solver stopped early with no proof in {plural(len(early), 'run')}: "
            f"{_by_solver(early)}. Such a run counts as its time limit. If the solver is a "
            "heuristic, name it with --heuristics."
        )


def _left_out(comparison: Comparison) -> Iterator[str]:
    if graphs := comparison.left_out["graph"].nunique():
        ran = comparison.left_out.groupby("solver")["graph"].nunique()
        missing = {spec: graphs - ran.get(spec, 0) for spec in comparison.solvers}
        lacking = listing(f"{spec} lacks {number:,}" for spec, number in missing.items() if number)
        yield (
            f"Left out: {graphs:,} of {plural(graphs + len(comparison.graphs), 'graph')}, which "
            f"not every solver ran ({lacking}). Finish the experiment, or use --solvers to choose "
            "the solvers to compare."
        )


def _limits(comparison: Comparison) -> Iterator[str]:
    runs = comparison.all_runs
    if len(lowered := runs[runs["limit_lowered"]]):
        yield (
            f"Scored under a lower time limit than they had: {plural(len(lowered), 'run')}, of "
            f"{_by_solver(lowered)}. Another run left the same graph unsolved under that limit."
        )
    limits = conditions.limits(runs, "time_limit").index
    if len(limits) > 1:
        yield (
            f"Mixed time limits: {listing(limit(value, 's') for value in limits)}. An exact "
            "solver's unsolved run counts as the limit of its graph. "
            f"Use --time-limit {limits[0]:g} to score all runs alike."
        )
    limits = conditions.limits(comparison.all_runs, "memory_limit").index
    if len(limits) > 1:
        yield f"Mixed memory limits: {listing(limit(value, 'MB') for value in limits)}."


def _sets(comparison: Comparison) -> Iterator[str]:
    if not comparison.heuristics:
        return
    runs, noun = comparison.runs, comparison.words.noun
    if len(cut := runs[runs["cut"]]):
        yield (
            f"In {plural(len(cut), 'run')} a solver went on searching after the time limit: "
            f"{_by_solver(cut)}. The {noun}s that it found then do not count."
        )
    if len(late := runs[runs["lateness"] > 0]):
        yield (
            f"In {plural(len(late), 'run')} the {noun} that counts came up to "
            f"{seconds(late['lateness'].max())} s after the time limit: {_by_solver(late)}. Choose "
            "a limit beside which that is negligible."
        )
    if len(empty := runs[runs["showed_none"]]):
        yield (
            f"{plural(len(empty), 'run')} ended without showing a {noun}: {_by_solver(empty)}. "
            f"Each counts as {comparison.words.start}, whatever the solver had found."
        )


def _environments(comparison: Comparison) -> Iterator[str]:
    for key, found in conditions.mixed_settings(comparison.all_runs).items():
        what = _SETTINGS.get(key, f"{key} versions")
        yield f"Mixed {what}: {listing(sorted(found))}. Times may not be comparable."


def _clocks(comparison: Comparison) -> Iterator[str]:
    runs = comparison.all_runs
    waiting, load = conditions.starved_runs(runs[runs["heuristic"]])
    if len(waiting):
        yield (
            f"In {plural(len(waiting), 'run')} a heuristic got only {load:.0%} of the wall-clock "
            f"time as CPU time: {_by_solver(waiting)}. Unless it was waiting for a device such as "
            "a GPU, the machine was overloaded."
        )
    starved, load = conditions.starved_runs(runs[~runs["heuristic"]])
    if len(starved):
        yield (
            f"The machine may have been overloaded: {plural(len(starved), 'time-out')} got only "
            f"{load:.0%} of the wall-clock time as CPU time: {_by_solver(starved)}. "
            "Run again on a quiet machine or with fewer --jobs."
        )
    if len(threaded := conditions.threaded_runs(runs)):
        cores = "more than one core" + " for each thread" * comparison.is_parallel
        yield f"{plural(len(threaded), 'run')} used {cores}: {_by_solver(threaded)}."
    if comparison.is_parallel:
        yield "Some runs had several threads, so all solvers are ranked by wall-clock time."


def _unverified(comparison: Comparison) -> Iterator[str]:
    if len(runs := comparison.all_runs[comparison.all_runs["unverified"]]):
        size, noun = comparison.words.size, comparison.words.noun
        yield (
            f"{plural(len(runs), 'unverified run')}: {_by_solver(runs)}. The solver gave a {size} "
            f"but no {noun}. Such a run counts as solved only if a known optimum or a verified "
            f"{noun} confirms that {size}, but is listed with the {size} that it claimed."
        )


def _repeats(comparison: Comparison) -> Iterator[str]:
    if number := int(comparison.all_runs["superseded"].sum()):
        yield f"Left out: {plural(number, 'run')} made again with a higher limit."
    seeds = comparison.runs["seeds"]
    if seeds.nunique() > 1:
        yield (
            f"Unequal seeds: a solver has from {seeds.min()} to {seeds.max()} runs on a graph. "
            "They are averaged, so every graph weighs the same."
        )
    if comparison.runs["shuffled"].nunique() > 1:
        yield "Mixed vertex orders: only some runs had --shuffle, which can change times a lot."
    graphs = comparison.graphs
    if len(copies := graphs.index[graphs["instance_hash"].duplicated()]):
        yield f"The same graph is counted again under another name: {listing(copies)}."


def _by_solver(runs: pd.DataFrame) -> str:
    return listing(f"{spec} ({n:,})" for spec, n in runs["solver"].value_counts().items())
