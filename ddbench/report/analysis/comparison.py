"""Choose the runs to compare, and score the solvers on them."""

from __future__ import annotations

from collections import Counter
from functools import cache, cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ddbench.records.result import Result
from ddbench.report import text
from ddbench.report.analysis.names import Words, bare_name, without_folders
from ddbench.report.analysis.published import in_paper_order
from ddbench.report.analysis.runs import follow_traces
from ddbench.report.analysis.statistics import SHORTEST_TIME, paired_tests, shifted_geometric_mean
from ddbench.report.analysis.values import as_floats, group_means, ratios, settled
from ddbench.solvers.registry import BUILT_IN


class Scoring(NamedTuple):
    """How the runs are scored and shown. `make_report` describes each of these."""

    baseline: str | None
    time_limit: float | None
    shift: float
    noise_floor: float
    target: float
    paper: bool
    title: str | None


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

    space = pd.DataFrame(), pd.DataFrame()  # the graphs that have features, from `located`

    def __init__(self, runs: pd.DataFrame, settings: Scoring, whole: Comparison | None = None):
        self.whole: Comparison = whole or self
        self.first: Result = whole.first if whole else runs["record"].iloc[0]
        self.problem, self.sense = self.first.problem, self.first.sense
        self.words, self.settings, self.weighted = Words(self.first), settings, self.first.weighted
        self.is_parallel: bool = whole.is_parallel if whole else bool((runs["threads"] > 1).any())
        self.clock = "wall-clock" if self.is_parallel else "CPU"  # what the times are
        about = runs.drop_duplicates("solver").set_index("solver")
        self.specs: dict[str, str] = about["contender"].to_dict()  # by the name that is shown
        ordered = sorted(self.specs, key=lambda name: _solver_key(self.specs[name]))
        self.heuristics = [name for name in ordered if about["heuristic"][name]]
        provers = [name for name in ordered if name not in self.heuristics]
        self.solvers, self.heuristics_first = provers + self.heuristics, self.heuristics + provers
        chosen = (name for name in provers if self.specs[name] == settings.baseline)
        self.baseline = next(chosen, self.solvers[0])
        self.steps: Any = whole.steps if whole else follow_traces(runs, settings.target, self.sense)
        self.all_runs = runs = runs.copy()  # in one block, from which rows come quickly
        self.runs = runs[runs["compared"]]
        self.left_out = runs[~runs["compared"] & ~runs["superseded"]]
        self.has_seeds = bool((self.runs["seeds"] > 1).any())
        self.has_sizes = self.weighted and bool(runs["vertices"].count())  # beside the weights
        self.time_limits = sorted(self.runs["time_limit"].dropna().unique())
        self.fell_back = set(self.runs["solver"][self.runs["fell_back"]])  # short of memory
        graphs = self.runs.drop_duplicates("graph").set_index("graph")
        # As categories, groups and families keep the paper's order in every table.
        keys = {k: pd.CategoricalDtype(in_paper_order(set(graphs[k]))) for k in ("group", "family")}
        self.graphs: pd.DataFrame = graphs.loc[in_paper_order(graphs.index)].astype(keys)
        rows = self.graphs.index.get_indexer(self.runs["graph"]) * len(self.solvers)
        self._cells = rows + pd.Index(self.solvers).get_indexer(self.runs["solver"])  # of a matrix
        self.matrix, self.by = cache(self._matrix), cache(self._by)
        self.exact: Comparison | None = self if provers else None
        if provers and self.heuristics:
            self.exact = Comparison(runs[~runs["heuristic"]], settings, self)

    def require_solvers(self, fewest: int) -> None:
        if len(self.solvers) < fewest:
            kind = "exact " * (self.whole is not self)
            raise NotApplicableError(f"it needs {fewest} {kind}solvers or more")

    def named(self, name: str) -> list[str]:
        """The configurations of one solver, the default first."""
        return [spec for spec in self.solvers if bare_name(self.specs[spec]) == name]

    def counting(self, stat: str) -> list[str]:
        """The solvers that report this counter, such as "dd_nodes". The hybrid has them all."""
        runs = self.runs
        shown = runs["root_class"] != "" if stat == "root_ilp" else runs[stat] > 0
        found = {*runs["solver"][shown].unique(), *self.named("hybrid")}
        return [spec for spec in self.solvers if spec in found]

    def _matrix(self, measure: str) -> pd.DataFrame:
        """The mean of a measure over seeds, with graphs as rows and solvers as columns."""
        runs, graphs, cells = self.runs, self.graphs.index, self._cells
        if measure == "best_size":
            values = runs["size"].groupby(cells).agg(self.sense.value)
        else:
            values = group_means(runs[measure], cells)
        if measure == "ratio":  # that of the mean, so equal means tie, unless a run has no ratio
            means, best = group_means(runs["size"], cells), runs["best"].groupby(cells).first()
            has_ratios = (runs["ratio"] > 0).groupby(cells).all()
            values = values.mask(has_ratios, ratios(self.sense, means, best))
        return pd.DataFrame(values.to_numpy().reshape(len(graphs), -1), graphs, self.solvers)

    def _by(self, key: str, measure: str) -> pd.DataFrame:
        """A measure by group or family. Numbers of graphs are summed, and the rest averaged."""
        if measure in ("solved", "root_ilp"):
            return self.matrix(measure).groupby(self.graphs[key], observed=True).sum()
        return group_means(self.matrix(measure), self.graphs[key])

    @cached_property
    def environments(self) -> pd.DataFrame:
        """The number of `runs` in which a `spec` had a `value` for a `key`, such as "cpu"."""
        pairs = zip(self.all_runs["spec"], self.all_runs["environment"], strict=True)
        found = Counter((spec, key, str(own[key])) for spec, own in pairs for key in own)
        rows = [(spec, key, without_folders(value), n) for (spec, key, value), n in found.items()]
        return pd.DataFrame(rows, columns=["spec", "key", "value", "runs"])

    @cached_property
    def wins(self) -> pd.DataFrame:
        """True where a solver solved a graph with every seed, and no rival did so faster."""
        return lowest(self.matrix("time").where(self.matrix("solved") == 1))

    @cached_property
    def scores(self) -> pd.DataFrame:
        """A row of scores for each solver, ranked by graphs solved and shifted geometric mean."""
        scores = self._faults.assign(
            **self._proof_scores(*map(self.matrix, ("solved", "time", "par10"))),
            wins=self.wins.sum().astype(float),
            primal_integral=self.matrix("primal_integral").mean(),
            gap=self.runs.groupby("solver")["gap"].mean(),
        )
        order = ["wrong", "solved", "sgm", "gap"]
        return scores.round({"solved": 9}).sort_values(order, ascending=[True, False, True, True])

    @cached_property
    def quality(self) -> pd.DataFrame:
        """A row for each solver, ranked by mean ratio to the best known value and time to best."""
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
        solved, time, par10 = (self.matrix(x).to_numpy() for x in ("solved", "time", "par10"))
        chosen = np.arange(len(time)), np.lexsort((par10, -solved))[:, 0]
        return self._proof_scores(solved[chosen], time[chosen], par10[chosen])

    @cached_property
    def speed_ups(self) -> pd.DataFrame:
        """Paired tests, as factors, for each pair of which one solved a graph, the best first.

        Times within the noise floor are mostly start-up costs, so a graph that both solvers finish
        in it is `too_easy`, and left out. A lead `matters` if it is above the floor in seconds.
        """
        times, solved, floor = self.matrix("time"), self.matrix("solved"), self.settings.noise_floor
        logs, quick = np.log(times.clip(lower=SHORTEST_TIME)), (times < floor) & (solved == 1)
        leads, too_easy, matters = {}, [], []
        for a, b in combinations(self.scores.index, 2):
            if (either := solved[a] + solved[b] > 0).any():
                used = either & ~(quick[a] & quick[b])
                leads[a, b] = (logs[b] - logs[a]).where(used)
                too_easy.append((quick[a] & quick[b]).sum())
                matters.append((times[a] - times[b])[used].abs().mean() >= floor)
        tests = paired_tests(leads).assign(too_easy=too_easy, matters=matters)
        tests[["mean", "low", "high"]] = np.exp(tests[["mean", "low", "high"]].astype(float))
        return tests.assign(clear=tests["is_significant"] & tests["matters"])

    @cached_property
    def ratio_leads(self) -> pd.DataFrame:
        """Paired tests of each heuristic's ratios against every other solver's, the best first."""
        pairs = (p for p in combinations(self.quality.index, 2) if {*p} & {*self.heuristics})
        ratio = self.matrix("ratio")
        tests = paired_tests({(a, b): settled(ratio[a] - ratio[b]).astype(float) for a, b in pairs})
        # The test goes by ranks, so a few large wins can put the mean on the other side of it.
        return tests.assign(clear=tests["is_significant"] & (tests["won"] > tests["lost"]))

    def _proof_scores(self, solved: Any, time: Any, par10: Any) -> dict[str, Any]:
        sgm = shifted_geometric_mean(time, self.settings.shift)
        return {"solved": solved.sum(), "time": time.mean(), "sgm": sgm, "par10": par10.mean()}

    @cached_property
    def _faults(self) -> pd.DataFrame:
        """Each solver's runs that lack a valid solution. One that was ever `wrong` ranks last."""
        counts = self.runs.groupby("solver")[["failed", "unverified", "showed_none"]].sum()
        liars = self.all_runs["solver"][self.all_runs["status"] == "wrong"]
        return counts.assign(wrong=counts.index.isin(liars)).loc[self.solvers]


def lowest(values: pd.DataFrame) -> pd.DataFrame:
    """True at the lowest values of each row."""
    return values.eq(values.min(axis=1), axis=0)


def _solver_key(spec: str) -> tuple[int, list[tuple[str, int]], str]:
    """The built-in solvers come first, in their own order."""
    return [*BUILT_IN, bare_name(spec)].index(bare_name(spec)), text.natural_key(spec), spec
