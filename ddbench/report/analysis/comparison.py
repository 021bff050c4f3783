"""Choose the runs to compare, and score the solvers on them."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from itertools import combinations
from typing import Any, Literal

import numpy as np
import pandas as pd

from ddbench.core.sense import Sense
from ddbench.report import text
from ddbench.report.analysis import statistics
from ddbench.report.analysis.names import bare_name
from ddbench.report.analysis.options import ReportSettings
from ddbench.report.analysis.pairs import Lead, ratio_leads, speed_ups
from ddbench.report.analysis.published import published_families
from ddbench.report.analysis.traces import gap_steps, times_to_reach
from ddbench.report.analysis.values import are_decimals, as_floats, group_means, ratios, settled
from ddbench.report.analysis.words import Words
from ddbench.solvers.registry import BUILT_IN

_MEASURES = [
    *("solved", "time", "par10", "root_ilp"),
    *("dd_nodes", "sub_ilps", "primal_integral", "fell_back"),
    *("vertices", "reached", "time_to_best", "wall_time", "cpu_time"),
]


class NotApplicableError(Exception):
    """These runs cannot fill a table or figure. The message says why."""


class Comparison:
    """The solvers compared on the graphs that all of them ran.

    `all_runs` has every run, `runs` those that are compared, and `left_out` those on graphs that
    some solver did not run. The seeds of a graph are averaged before anything else.

    Times to a proof say nothing about a heuristic. So `exact` is the same comparison without the
    heuristics, or None if no solver is left, and its `whole` leads back to this one. `scores`,
    `virtual_best` and `speed_ups` are only meant for `exact`.
    """

    def __init__(
        self,
        all_runs: pd.DataFrame,
        words: Words,
        settings: ReportSettings,
        whole: Comparison | None = None,
    ) -> None:
        # Traces take most of the memory, so only what is computed from them is kept.
        self.all_runs: pd.DataFrame = all_runs.drop(columns="trace")
        self.words, self.settings = words, settings
        self.problem, self.sense = all_runs["problem"].iloc[0], Sense(all_runs["sense"].iloc[0])
        self.weighted = bool(all_runs["weighted"].any())
        every = whole.all_runs if whole else all_runs
        self.is_parallel: bool = bool((every["threads"] > 1).any())
        self.clock = "wall-clock" if self.is_parallel else "CPU"  # what the times are
        # These are kept, as there may be a group for each graph.
        self._orders: dict[str, pd.Index] = {}
        self._by: dict[tuple[str, str], pd.DataFrame] = {}
        about = all_runs.drop_duplicates("solver").set_index("solver")
        self.specs: dict[str, str] = about["contender"].to_dict()  # by the name that is shown
        ordered = sorted(self.specs, key=lambda name: _solver_key(self.specs[name]))
        self.heuristics = [name for name in ordered if about["heuristic"][name]]
        provers = [name for name in ordered if name not in self.heuristics]
        self.solvers = provers + self.heuristics
        chosen = (name for name in provers if self.specs[name] == settings.baseline)
        self.baseline = next(chosen, self.solvers[0])
        current = all_runs[~all_runs["superseded"]]
        shared = current.groupby("graph")["solver"].transform("nunique") == len(self.solvers)
        if whole is not None:
            shared &= current["graph"].isin(whole.graphs.index)
        self.left_out = current[~shared].drop(columns="trace")
        self.primal_gap, self.dual_gap = gap_steps(current[shared], self.sense)
        self.runs = self._without_traces(current[shared])
        self.runs["seeds"] = self.runs.groupby(["graph", "solver"])["seed"].transform("size")
        graphs = self.runs.drop_duplicates("graph").set_index("graph")
        self.graphs: pd.DataFrame = graphs.loc[in_paper_order(graphs.index.tolist())]
        ends = self.runs["wall_time"].where(self.runs["solved"], self.runs["time"])
        self.runs["primal_integral"] = self.primal_gap.integrals(ends.to_numpy(float))
        self.has_seeds = bool((self.runs["seeds"] > 1).any())
        self.whole = whole or self
        self.exact: Comparison | None = self if provers else None
        if provers and self.heuristics:
            self.exact = Comparison(all_runs[~all_runs["heuristic"]], words, settings, self)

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
        return [spec for spec in self.solvers if bare_name(self.specs[spec]) == name]

    def counting(self, stat: str) -> list[str]:
        """The solvers that report this counter, such as "dd_nodes"."""
        return [spec for spec in self.solvers if spec in self._counting[stat]]

    def matrix(self, measure: str) -> pd.DataFrame:
        """The mean of a measure over seeds, with graphs as rows and solvers as columns."""
        return (self._means if measure in _MEASURES else self._exact_means)[measure][self.solvers]

    def by(self, key: str, measure: str) -> pd.DataFrame:
        """A measure by group or family. Numbers of graphs are summed, and the rest averaged."""
        if (key, measure) not in self._by:
            values, keys = self.matrix(measure), self.graphs[key]
            is_count = measure in ("solved", "root_ilp")
            rows = values.groupby(keys).sum() if is_count else group_means(values, keys)
            self._by[key, measure] = self._in_order(key, rows)
        return self._by[key, measure]

    def graphs_in(self, key: str) -> pd.Series:
        """The number of graphs in each group or family."""
        return self._in_order(key, self.graphs[key].value_counts())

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
    def _faults(self) -> pd.DataFrame:
        """For each solver, its runs that lack a valid solution, and whether any was wrong."""
        counts = self.runs.groupby("solver")[["failed", "unverified", "showed_none"]].sum()
        liars = self.all_runs["solver"][self.all_runs["status"] == "wrong"]
        return counts.assign(wrong=counts.index.isin(liars)).loc[self.solvers]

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
    def wins(self) -> pd.DataFrame:
        """True where a solver solved a graph with every seed, and no rival did so faster."""
        times = self.matrix("time").where(self.matrix("solved") == 1)
        return times.eq(times.min(axis=1), axis=0)

    @cached_property
    def scores(self) -> pd.DataFrame:
        """A row of scores for each solver, best first.

        Solvers rank by graphs solved, then by shifted geometric mean. One that gave a wrong answer
        comes last.
        """
        columns = {
            spec: self._score(np.full(len(self.graphs), i)) for i, spec in enumerate(self.solvers)
        }
        scores = pd.DataFrame(columns).T.join(self._faults)
        scores["wins"] = self.wins.sum()
        scores["primal_integral"] = self.matrix("primal_integral").mean()
        scores["gap"] = self.runs.groupby("solver")["gap"].mean()
        order = ["wrong", "solved", "sgm", "gap"]
        return scores.round({"solved": 9}).sort_values(order, ascending=[True, False, True, True])

    @cached_property
    def quality(self) -> pd.DataFrame:
        """A row of scores for the solutions of each solver, best first.

        Solvers rank by their mean ratio to the best known value, and then by the time to their best
        solution. One that gave a wrong answer comes last.
        """
        means = ("time_to_best", "wall_time", "cpu_time")
        scores = self._faults.assign(
            **{measure: self.matrix(measure).mean() for measure in means},
            **{measure: self.matrix(measure).sum() for measure in ("reached", "solved")},
            worst_ratio=as_floats(self.runs.groupby("solver")["ratio"].min()),
            ratio=settled(self.matrix("ratio").sum() / len(self.graphs)),
        )
        order = ["wrong", "ratio", "time_to_best"]
        scores = scores.sort_values(order, ascending=[True, False, True])
        return scores.assign(ratio=as_floats(scores["ratio"]))

    @cached_property
    def virtual_best(self) -> dict[str, float]:
        """The score of an oracle that gives each graph to the solver that does best on it."""
        keys = (self.matrix("par10").to_numpy(), -self.matrix("solved").to_numpy())
        return self._score(np.lexsort(keys)[:, 0])

    @cached_property
    def speed_ups(self) -> list[Lead]:
        """A speed-up for each pair of solvers that solved any graph, the best ranked first."""
        times, solved = self.matrix("time"), self.matrix("solved")
        return speed_ups(times, solved, list(self.scores.index), self.settings.noise_floor)

    @cached_property
    def ratio_leads(self) -> list[Lead]:
        """The solutions of each heuristic against every other solver's, the best ranked first."""
        pairs = combinations(self.quality.index, 2)
        return ratio_leads(self.matrix("ratio"), (p for p in pairs if {*p} & {*self.heuristics}))

    def _without_traces(self, runs: pd.DataFrame) -> pd.DataFrame:
        kept = runs.drop(columns="trace").reset_index(drop=True)
        goals = {"time_to_best": runs["size"], "time_to_target": self._targets(runs["best"])}
        for name, goal in goals.items():
            kept[name] = times_to_reach(runs, goal, self.sense) if self.heuristics else np.nan
        return kept

    def _targets(self, best: pd.Series) -> pd.Series:
        """The worst values whose ratio to the best known one meets the target."""
        share: Any = Decimal(str(self.settings.target)) / 100
        share = share if are_decimals(best) else float(share)
        targets = (best * share).where(self.sense.is_better(best, 0), best / share)
        return targets if are_decimals(best) else targets.round(9)  # 7% of 100 is above 7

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
        sgm = statistics.shifted_geometric_mean(time, self.settings.shift)
        return {"solved": solved.sum(), "time": time.mean(), "sgm": sgm, "par10": par10.mean()}

    @cached_property
    def _means(self) -> pd.DataFrame:
        means = self.runs.groupby(["graph", "solver"])[_MEASURES].mean()
        return means.unstack().loc[self.graphs.index]

    @cached_property
    def _exact_means(self) -> pd.DataFrame:
        keys = [self.runs["graph"], self.runs["solver"]]
        means = pd.DataFrame({key: group_means(self.runs[key], keys) for key in ("size", "ratio")})
        means["best_size"] = self.runs["size"].groupby(keys).agg(self.sense.value)
        # The ratio is that of the mean, so equal means tie, unless a run has no ratio to speak of.
        best = self.graphs["best"][means.index.get_level_values("graph")]
        has_ratios = (self.runs["ratio"] > 0).groupby(keys).all()
        means["ratio"] = means["ratio"].mask(has_ratios, ratios(self.sense, means["size"], best))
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
