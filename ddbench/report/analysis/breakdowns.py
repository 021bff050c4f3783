"""A comparison broken down by group, by seed and by number of threads."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ddbench.report.analysis.comparison import Comparison, NotApplicableError
from ddbench.report.analysis.pairs import SHORTEST_TIME
from ddbench.report.analysis.values import settled

_CLEARLY_SLOWER = 1.1  # repeated timings of one solver often differ by a few percent


def losses_in_time(comparison: Comparison, leader: str, rivals: Sequence[str]) -> pd.DataFrame:
    """The groups in which a rival solves more graphs, or as many in clearly less time.

    A row has the group's `winner`, how many graphs `more` it solved, and the `factor` by which
    its mean time is lower.
    """
    solved, times = settled(comparison.by("group", "solved")), comparison.by("group", "time")
    most = solved[rivals].max(axis=1)
    contending = times[rivals].where(solved[rivals].eq(most, axis=0))
    best, more = contending.min(axis=1), most - solved[leader]
    factor = times[leader] / best.clip(lower=1e-6)
    faster = (times[leader] - best >= comparison.settings.noise_floor) & (factor >= _CLEARLY_SLOWER)
    lost = (more > 0) | ((more == 0) & (most > 0) & faster)
    return pd.DataFrame({"winner": contending.idxmin(axis=1), "more": more, "factor": factor})[lost]


def losses_in_ratio(comparison: Comparison, leader: str, rivals: Sequence[str]) -> pd.DataFrame:
    """The groups in which a rival has a higher mean ratio: the `winner`, and its `lead`."""
    means = settled(comparison.by("group", "ratio"))
    leads = means[rivals].sub(means[leader], axis=0).astype(float)
    lead = leads.max(axis=1)
    return pd.DataFrame({"winner": leads.idxmax(axis=1), "lead": lead})[lead > 0]


def ilp_shares(comparison: Comparison) -> tuple[pd.DataFrame, pd.Series]:
    """The percentage of CPU time that each solver spent in sub-ILPs: by group, and overall."""
    comparison.require_graphs()
    runs = comparison.runs
    runs = runs[runs["solver"].isin(comparison.counting("sub_ilps")) & ~runs["failed"]]
    runs = runs.dropna(subset="ilp_time")
    if runs.empty:
        raise NotApplicableError("no solver reports time in sub-ILPs")

    def share(sums: pd.DataFrame) -> pd.Series:
        return 100 * sums["ilp_time"] / sums["cpu_time"].where(sums["cpu_time"] > 0)

    sums = runs.groupby(["group", "solver"])[["ilp_time", "cpu_time"]].sum()
    overall = share(sums.groupby("solver").sum())
    solvers = [spec for spec in comparison.solvers if spec in overall.index]
    groups = comparison.by("group", "time").index
    return share(sums).unstack().reindex(index=groups, columns=solvers), overall[solvers]


def seed_spread(comparison: Comparison) -> pd.DataFrame:
    """How much each solver's times vary between seeds, on the graphs that some seed solved."""
    comparison.require_graphs()
    runs = comparison.runs[comparison.runs["seeds"] > 1]
    if runs.empty:
        raise NotApplicableError("each graph was run with one seed (see ddbench run --seeds)")
    by_graph = runs.assign(time=runs["time"].clip(lower=SHORTEST_TIME)).groupby(["solver", "graph"])
    solved = by_graph["solved"].mean()
    times = by_graph["time"].agg(["mean", "std", "min", "max"])[solved > 0]
    ratios = (times["max"] / times["min"]).groupby("solver")
    spread = {
        "seeds": runs.groupby("solver")["seeds"].max(),
        "solved_by_some": (solved > 0).groupby("solver").sum(),
        "not_by_all": solved.between(0, 1, "neither").groupby("solver").sum(),
        "variation": 100 * (times["std"] / times["mean"]).groupby("solver").median(),
        "median_ratio": ratios.median(),
        "largest_ratio": ratios.max(),
    }
    return pd.DataFrame(spread).loc[[s for s in comparison.solvers if s in spread["seeds"]]]


def scalings(comparison: Comparison) -> list[tuple[str, int, int, float, float, float]]:
    """For each solver that ran with several threads and with one: its name, threads, graphs,
    speed-up, efficiency in percent, and CPU time as a multiple of one thread's.
    """
    about = comparison.runs.drop_duplicates("solver").set_index("solver").loc[comparison.solvers]
    names = {spec: name for name, spec in comparison.specs.items()}
    wall, cpu = comparison.matrix("wall_time"), comparison.matrix("cpu_time")
    solved, found = comparison.matrix("solved") == 1, []
    shortest = max(comparison.settings.noise_floor, SHORTEST_TIME)
    for solver, spec, threads in about[["spec", "threads"]].itertuples():
        if threads > 1 and (alone := names.get(spec)):
            used = solved[solver] & solved[alone] & (wall[alone] >= shortest)
            ratios = wall[alone] / wall[solver], cpu[solver] / cpu[alone]
            gain, work = (np.exp(np.log(ratio[used]).mean()) for ratio in ratios)
            found.append((alone, threads, int(used.sum()), gain, 100 * gain / threads, work))
    return found
