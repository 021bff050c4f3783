"""Choose the runs to compare, and score the solvers on them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from ddbench.report import text
from ddbench.report.analysis import statistics
from ddbench.report.analysis.names import bare_name
from ddbench.report.analysis.pairs import SpeedUp, speed_ups
from ddbench.report.analysis.published import published_families
from ddbench.report.analysis.runs import require_known
from ddbench.report.analysis.statistics import Floats
from ddbench.report.analysis.traces import gap_steps, times_to_reach
from ddbench.report.analysis.values import SIZES, WEIGHTS, group_means
from ddbench.solvers.registry import BUILT_IN

_MEASURES = [
    *("solved", "time", "par10", "root_ilp"),
    *("dd_nodes", "sub_ilps", "primal_integral", "fell_back"),
    *("vertices", "ratio", "reached", "time_to_best", "wall_time", "cpu_time"),
]


class NotApplicableError(Exception):
    """These runs cannot fill a table or figure. The message says why."""


@dataclass(frozen=True)
class ReportSettings:
    """The options of `make_report` that change its numbers. They are described there."""

    shift: float = 1.0
    baseline: str | None = None
    noise_floor: float = 0.1
    target: float = 100.0


class Comparison:
    """The solvers compared on the graphs that all of them ran.

    `all_runs` has every run, `runs` those that are compared, and `left_out` those on graphs that
    some solver did not run. The seeds of a graph are averaged before anything else.

    Times to a proof say nothing about a heuristic. So `exact` is the same comparison without the
    heuristics, or None if no solver is left, and its `whole` leads back to this one. `scores`,
    `virtual_best` and `speed_ups` are only meant for `exact`.
    """

    def __init__(
        self, all_runs: pd.DataFrame, settings: ReportSettings, whole: Comparison | None = None
    ) -> None:
        # Traces take most of the memory, so only what is computed from them is kept.
        self.all_runs: pd.DataFrame = all_runs.drop(columns="trace")
        self.shift, self.noise_floor = settings.shift, settings.noise_floor
        self.target = settings.target
        self.weighted = bool(all_runs["weighted"].any())
        every = whole.all_runs if whole else all_runs
        self.is_parallel: bool = bool((every["threads"] > 1).any())
        self.clock = "wall-clock" if self.is_parallel else "CPU"  # what the times are
        self.words = WEIGHTS if self.weighted else SIZES
        self._orders: dict[str, pd.Index] = {}  # cached, as there may be a group for each graph
        self.heuristics = sorted(set(all_runs["solver"][all_runs["heuristic"]]), key=_solver_key)
        provers = sorted(set(all_runs["solver"][~all_runs["heuristic"]]), key=_solver_key)
        self.solvers = provers + self.heuristics
        if whole is None and settings.baseline is not None:
            require_known("solver", settings.baseline, self.solvers)
        self.baseline: str = next((s for s in provers if s == settings.baseline), self.solvers[0])
        current = all_runs[~all_runs["superseded"]]
        shared = current.groupby("graph")["solver"].transform("nunique") == len(self.solvers)
        if whole is not None:
            shared &= current["graph"].isin(whole.graphs.index)
        self.left_out = current[~shared].drop(columns="trace")
        self.primal_gap, self.dual_gap = gap_steps(current[shared])
        self.runs = self._without_traces(current[shared])
        self.runs["seeds"] = self.runs.groupby(["graph", "solver"])["seed"].transform("size")
        graphs = self.runs.drop_duplicates("graph").set_index("graph")
        self.graphs: pd.DataFrame = graphs.loc[in_paper_order(graphs.index.tolist())]
        ends = self.runs["wall_time"].where(self.runs["solved"], self.runs["time"])
        self.runs["primal_integral"] = self.primal_gap.integrals(ends.to_numpy(float))
        self.whole = whole or self
        self.exact: Comparison | None = self if provers else None
        if provers and self.heuristics:
            self.exact = Comparison(all_runs[~all_runs["heuristic"]], settings, self)

    def require_graphs(self) -> None:
        if self.runs.empty:
            raise NotApplicableError("no graph was run by every solver")

    def require_rivals(self, solvers: Literal["two", "three"] = "two") -> None:
        self.require_graphs()
        if len(self.solvers) < {"two": 2, "three": 3}[solvers]:
            kind = "exact " * (self.whole is not self)
            raise NotApplicableError(f"it needs {solvers} {kind}solvers or more")

    def named(self, name: str) -> list[str]:
        """The configurations of one solver, the default first."""
        return [spec for spec in self.solvers if bare_name(spec) == name]

    def counting(self, stat: str) -> list[str]:
        """The solvers that report this counter, such as "dd_nodes"."""
        return [spec for spec in self.solvers if spec in self._counting[stat]]

    def matrix(self, measure: str) -> pd.DataFrame:
        """The mean of a measure over seeds, with graphs as rows and solvers as columns."""
        return (self._sizes if measure == "size" else self._means[measure])[self.solvers]

    def by(self, key: str, measure: str) -> pd.DataFrame:
        """A measure by group or family. Numbers of graphs are summed, and the rest averaged."""
        if measure in ("solved", "root_ilp"):
            return self._in_order(key, self.matrix(measure).groupby(self.graphs[key]).sum())
        return self.mean_by(key, self.matrix(measure))

    def mean_by(self, key: str, by_graph: Any) -> Any:
        """The means by group or family of a Series or DataFrame that has a row for each graph."""
        return self._in_order(key, group_means(by_graph, self.graphs[key]))

    def fastest(self, key: str, solvers: list[str]) -> pd.DataFrame:
        """True where one of these solvers has the best mean time of a group or family."""
        solved = self.by(key, "solved")[solvers]
        eligible = (solved > 0) & (len(solvers) > 1)
        times = self.by(key, "time")[solvers].where(eligible)
        return times.eq(times.min(axis=1), axis=0)

    @cached_property
    def time_limits(self) -> list[float]:
        return sorted(self.runs["time_limit"].dropna().unique())

    @cached_property
    def fell_back(self) -> set[str]:
        """The solvers that changed their algorithm to save memory in a run that is compared."""
        return set(self.runs["solver"][self.runs["fell_back"]])

    @cached_property
    def gave_wrong_answers(self) -> set[str]:
        return set(self.all_runs["solver"][self.all_runs["status"] == "wrong"])

    @cached_property
    def unequal_limits(self) -> bool:
        """Whether a run was stopped earlier than another on the same graph would have been.

        Exact solvers are scored under one limit, so this can only be so beside a heuristic.
        """
        limits = self.runs["time_limit"].fillna(np.inf)
        longest = limits.groupby(self.runs["graph"]).transform("max")
        finished = self.runs["solved"] | (self.runs["heuristic"] & self.runs["stopped_early"])
        return bool((~finished & (limits < longest)).any())

    @cached_property
    def solved_times(self) -> Floats:
        """The matrix of mean times, with infinity where some seed did not solve the graph."""
        times = self.matrix("time").where(self.matrix("solved") == 1, np.inf)
        return np.asarray(times, dtype=float)

    @cached_property
    def scores(self) -> pd.DataFrame:
        """A row of scores for each solver, best first.

        Solvers rank by graphs solved, then by shifted geometric mean. One that gave a wrong answer
        comes last.
        """
        columns = {
            spec: self._score(np.full(len(self.graphs), i)) for i, spec in enumerate(self.solvers)
        }
        scores = pd.DataFrame(columns).T
        scores["wins"] = statistics.wins(self.solved_times)
        scores["primal_integral"] = self.matrix("primal_integral").mean()
        by_solver = self.runs.groupby("solver")
        scores["gap"] = by_solver["gap"].mean()
        scores[["failed", "unverified"]] = by_solver[["failed", "unverified"]].sum()
        scores["wrong"] = scores.index.isin(self.gave_wrong_answers)
        order = ["wrong", "solved", "sgm", "gap"]
        return scores.round({"solved": 9}).sort_values(order, ascending=[True, False, True, True])

    @cached_property
    def virtual_best(self) -> dict[str, float]:
        """The score of an oracle that gives each graph to the solver that does best on it."""
        keys = (self.matrix("par10").to_numpy(), -self.matrix("solved").to_numpy())
        return self._score(np.lexsort(keys)[:, 0])

    @cached_property
    def speed_ups(self) -> list[SpeedUp]:
        """A speed-up for each pair of solvers that solved any graph, the best ranked first."""
        times, solved = self.matrix("time"), self.matrix("solved")
        return speed_ups(times, solved, list(self.scores.index), self.noise_floor)

    def _without_traces(self, runs: pd.DataFrame) -> pd.DataFrame:
        kept = runs.drop(columns="trace").reset_index(drop=True)
        if self.weighted:
            target = runs["best"] * Decimal(str(self.target)) / 100
        else:  # rounding first keeps 7% of 100, which is 7.000000000000001, from becoming 8
            target = np.ceil((runs["best"] * self.target / 100).round(9))
        for name, sizes in (("time_to_best", runs["size"]), ("time_to_target", target)):
            kept[name] = times_to_reach(runs, sizes) if self.heuristics else np.nan
        return kept

    def _in_order(self, key: str, rows: Any) -> Any:
        if key not in self._orders:
            self._orders[key] = pd.Index(in_paper_order(rows.index.tolist()))
        return rows.reindex(self._orders[key])

    def _score(self, choice: Any) -> dict[str, float]:
        """The score of using solver number `choice[i]` on graph i."""
        solved, time, par10 = (
            self.matrix(measure).to_numpy()[np.arange(len(choice)), choice]
            for measure in ("solved", "time", "par10")
        )
        sgm = statistics.shifted_geometric_mean(time, self.shift)
        return {"solved": solved.sum(), "time": time.mean(), "sgm": sgm, "par10": par10.mean()}

    @cached_property
    def _means(self) -> pd.DataFrame:
        means = self.runs.groupby(["graph", "solver"])[_MEASURES].mean()
        return means.unstack().loc[self.graphs.index]

    @cached_property
    def _sizes(self) -> pd.DataFrame:
        means = group_means(self.runs["size"], [self.runs["graph"], self.runs["solver"]])
        return means.unstack().loc[self.graphs.index]

    @cached_property
    def _counting(self) -> dict[str, set[str]]:
        runs = self.runs
        hybrid = runs["solver"].isin(self.named("hybrid"))
        shown = {
            "root_ilp": runs["root_class"] != "",
            "dd_nodes": runs["dd_nodes"] > 0,
            "sub_ilps": runs["sub_ilps"] > 0,
        }
        return {stat: set(runs["solver"][rows | hybrid].unique()) for stat, rows in shown.items()}


def in_paper_order(names: Iterable[str]) -> list[str]:
    """Sort graphs, groups or families as the paper does, with any others after them by name."""
    ranks = {family: rank for rank, family in enumerate(published_families())}

    def key(name: str) -> tuple[int, list[tuple[str, int]], str]:
        return ranks.get(name.partition("-")[0], len(ranks)), text.natural_key(name), name

    return sorted(names, key=key)


def _solver_key(spec: str) -> tuple[int, list[tuple[str, int]], str]:
    names = list(BUILT_IN)
    name = bare_name(spec)
    return names.index(name) if name in names else len(names), text.natural_key(spec), spec
