"""Figures that plot one solver's time on each graph against another's."""

from __future__ import annotations

from ddbench.report.analysis.comparison import Comparison
from ddbench.report.analysis.curves import SHORTEST_SHOWN
from ddbench.report.content.plot import Plot, ScatterChart, make_plot, shown_solvers


def time_against_time(comparison: Comparison) -> Plot:
    comparison.require_rivals()
    baseline = comparison.baseline
    others = [spec for spec in shown_solvers(comparison) if spec != baseline]
    hybrids = [spec for spec in others if spec in comparison.named("hybrid")]
    chart = _chart(comparison, hybrids or others, baseline, in_panels=False)
    title = "Time against time (the paper's Figure 7)"
    caption = f"Each marker is a graph. Above the diagonal, {baseline} is the slower solver."
    return make_plot(comparison, "figure7", title, caption, chart)


def head_to_head(comparison: Comparison) -> Plot:
    comparison.require_rivals("three")
    solvers = shown_solvers(comparison)
    leader = comparison.scores.index[0]
    chart = _chart(comparison, [spec for spec in solvers if spec != leader], leader, in_panels=True)
    caption = (
        f"Each marker is a graph, and the axes are in {comparison.clock} seconds. "
        f"Below the diagonal, {leader} is the faster solver."
    )
    return make_plot(comparison, "head-to-head", "The leader against each rival", caption, chart)


def _chart(comparison: Comparison, across: list[str], up: str, in_panels: bool) -> ScatterChart:
    times = comparison.matrix("time").clip(lower=SHORTEST_SHOWN)
    solved = comparison.matrix("solved") == 1
    return ScatterChart(
        times, solved, across, up, comparison.time_limits, in_panels, comparison.clock
    )
