"""The warnings that a reader should see before trusting a report's numbers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import pandas as pd

from ddbench.report.analysis.comparison import Comparison
from ddbench.report.analysis.limits import FAILURES
from ddbench.report.text import listing, plural, seconds

# These must agree between solvers. Any other setting must agree among the runs of one solver.
_SHARED_SETTINGS = ("cpu", "os", "python", "ddbench")
_SETTINGS = {"cpu": "hardware", "os": "operating systems", "python": "Python versions"}

# The load of a run is its CPU time divided by its wall-clock time.
_LOAD_WHEN_WAITING = 0.8
_SPARE_LOAD = 0.5  # beyond one for each thread
_SECONDS_TO_JUDGE_LOAD = 0.2


def caveats(comparison: Comparison) -> list[str]:
    checks = _faults, _coverage, _limits, _solutions, _machines
    return [caveat for check in checks for caveat in check(comparison) if caveat]


def limits_of(runs: pd.DataFrame, kind: str) -> dict[str, int]:
    """The number of runs under each "time" or "memory" limit, lowest first."""
    counts = runs[f"{kind}_limit"].value_counts(dropna=False).sort_index().items()
    unit = "s" if kind == "time" else "MB"
    return {"none" if pd.isna(limit) else f"{limit:,.10g} {unit}": n for limit, n in counts}


def on_unconfirmed(comparison: Comparison) -> list[str]:
    """A sentence on the graphs whose best known value may well miss the optimum, if any may."""
    words, number = comparison.words, int((~comparison.graphs["confirmed"]).sum())
    sentence = (
        f"On {number:,} of {words.counted(len(comparison.graphs))} the best known {words.size} is "
        f"only the best that these runs found, so the optimum may be {comparison.sense.beyond} it."
    )
    return [sentence] * bool(number)


def _faults(comparison: Comparison) -> Iterator[str]:
    runs, size, noun = comparison.all_runs, comparison.words.size, comparison.words.noun
    for status, failure in FAILURES.items():
        failed = runs[runs["status"] == status]
        yield _found(failure.capitalize(), failed, "Such a run never counts as solved.")
    for kind, own in runs[runs["fell_back"] & ~runs["superseded"]].groupby("memory_fallback"):
        advice = (
            "The solver ran short of memory and changed its algorithm. Its answers are valid, "
            "but its times and node counts are not those of the usual method, so the tables mark "
            "them. Run it again with a higher value of the solver's memory option, which is in MB."
        )
        yield _found(f"Memory fallback ({kind})", own, advice)
    for spec in runs["spec"][runs["kind"] == "presumed heuristic"].unique():
        yield (
            f"{spec} is judged as a heuristic, because it never gave a proof or a bound. It always "
            f"ran to its time limit, so it may be an exact solver: if so, add --exact {spec}. "
            f"To confirm that it is a heuristic, add --heuristics {spec}."
        )
    advice = "Such a run counts as its time limit. Name a heuristic with --heuristics."
    early = runs[runs["stopped_early"] & ~runs["heuristic"]]
    yield _found("An exact solver stopped early with no proof", early, advice)
    advice = (
        f"The solver gave a {size} but no {noun}. Such a run counts as solved only if a known "
        f"optimum or a verified {noun} confirms that {size}, but is listed with what it claimed."
    )
    yield _found("An unverified answer", runs[runs["unverified"]], advice)


def _coverage(comparison: Comparison) -> Iterator[str]:
    words, graphs, seeds = comparison.words, comparison.graphs, comparison.runs["seeds"]
    if lost := comparison.left_out["graph"].nunique():
        ran = comparison.left_out.groupby("solver")["graph"].nunique()
        missing = {spec: lost - ran.get(spec, 0) for spec in comparison.solvers}
        lacking = listing(f"{spec} lacks {number:,}" for spec, number in missing.items() if number)
        yield (
            f"Left out: {lost:,} of {words.counted(lost + len(graphs))}, which not every solver "
            f"ran ({lacking}). Finish the experiment, or choose some solvers with --solvers."
        )
    if number := int(comparison.all_runs["superseded"].sum()):
        yield f"Left out: {plural(number, 'run')} made again with a higher limit."
    if seeds.nunique() > 1:
        yield (
            f"Unequal seeds: a solver has from {seeds.min()} to {seeds.max()} runs on one "
            f"{words.graph}. They are averaged, so every {words.graph} weighs the same."
        )
    if comparison.runs["shuffled"].nunique() > 1:
        yield "Mixed orders: only some runs had --shuffle, which can change times a lot."
    if len(copies := graphs.index[graphs["instance_hash"].duplicated()]):
        yield f"The same {words.graph} is counted again under another name: {listing(copies)}."


def _limits(comparison: Comparison) -> Iterator[str]:
    runs, graph = comparison.all_runs, comparison.words.graph
    reason = f"Another run left the same {graph} unsolved under that limit."
    yield _found("Scored under a lower time limit", runs[runs["limit_lowered"]], reason)
    if len(limits := limits_of(runs, "time")) > 1:
        yield (
            f"Mixed time limits: {listing(limits)}. An exact solver's unsolved run counts as the "
            f"limit of its {graph}. Use --time-limit {runs['time_limit'].min():g} for all."
        )
    if len(limits := limits_of(runs, "memory")) > 1:
        yield f"Mixed memory limits: {listing(limits)}."


def _solutions(comparison: Comparison) -> Iterator[str]:
    if not comparison.heuristics:
        return
    runs, noun, start = comparison.runs, comparison.words.noun, comparison.words.start
    rule = f"The {noun}s that it found then do not count."
    yield _found("A solver went on searching after the time limit", runs[runs["cut"]], rule)
    if len(late := runs[runs["lateness"] > 0]):
        most = seconds(late["lateness"].max())
        what = f"The {noun} that counts came up to {most} s after the time limit"
        yield _found(what, late, "Choose a limit beside which that is negligible.")
    rule = f"Each counts as {start}, whatever the solver had found."
    yield _found(f"No {noun} was shown", runs[runs["showed_none"]], rule)


def _machines(comparison: Comparison) -> Iterator[str]:
    settings, runs = comparison.environments, comparison.all_runs
    scope = settings["spec"].mask(settings["key"].isin(_SHARED_SETTINGS), "")
    is_mixed = settings.groupby(["key", scope])["value"].transform("nunique") > 1
    for key, values in settings[is_mixed].groupby("key", sort=False)["value"]:
        what = _SETTINGS.get(key, f"{key} versions")
        yield f"Mixed {what}: {listing(sorted(set(values)))}. Times may not be comparable."
    load = runs["cpu_time"] / runs["wall_time"].where(runs["wall_time"] >= _SECONDS_TO_JUDGE_LOAD)
    is_starved = (runs["status"] == "timeout") & (load < _LOAD_WHEN_WAITING)
    advice = (
        "Unless it was waiting for a device such as a GPU, the machine was overloaded. Run again "
        "on a quiet machine or with fewer --jobs."
    )
    what = f"A solver got only {load[is_starved].mean():.0%} of the wall-clock time as CPU time"
    yield _found(what, runs[is_starved], advice)
    yield _found("More cores than threads were used", runs[load > runs["threads"] + _SPARE_LOAD])
    if comparison.is_parallel:
        yield "Some runs had several threads, so all solvers are ranked by wall-clock time."


def _found(what: str, runs: pd.DataFrame, advice: str = "") -> str:
    """A warning that names the solvers of these runs, or "" if there are none."""
    solvers = listing(f"{spec} ({n:,})" for spec, n in Counter(runs["solver"]).most_common())
    return f"{what} in {plural(len(runs), 'run')}: {solvers}. {advice}".strip() if solvers else ""
