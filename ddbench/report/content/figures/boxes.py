"""Box plots of DD nodes, sub-ILPs and primal integrals."""

from __future__ import annotations

from ddbench.report.analysis.comparison import Comparison, NotApplicableError
from ddbench.report.analysis.curves import distributions
from ddbench.report.content.plot import BoxChart, Plot, make_plot, shown_solvers

_CAPTION = (
    "Each box shows the minimum, quartiles and maximum over the graphs. An unsolved graph is "
    "included with the value at which its run stopped, and is counted on the right."
)


def dd_nodes(comparison: Comparison) -> Plot:
    chart = _chart(comparison, comparison.counting("dd_nodes"), "dd_nodes", "DD nodes")
    title = "DD nodes explored (the paper's Figure 8)"
    return make_plot(comparison, "figure8", title, _CAPTION, chart)


def sub_ilps(comparison: Comparison) -> Plot:
    chart = _chart(comparison, comparison.counting("sub_ilps"), "sub_ilps", "sub-ILPs")
    title = "Sub-ILPs solved (the paper's Figure 9)"
    return make_plot(comparison, "figure9", title, _CAPTION, chart)


def primal_integral(comparison: Comparison) -> Plot:
    chart = _chart(comparison, comparison.solvers, "primal_integral", "primal integral (s)")
    noun = comparison.words.noun
    caption = f"The area under a run's primal gap is low if it finds good {noun}s early. {_CAPTION}"
    return make_plot(comparison, "primal-integral", "Primal integral", caption, chart)


def _chart(comparison: Comparison, solvers: list[str], measure: str, what: str) -> BoxChart:
    shown = [spec for spec in shown_solvers(comparison) if spec in solvers]
    boxes = distributions(comparison, shown, measure)
    if not boxes:
        raise NotApplicableError(f"no solver reports {what}")
    return BoxChart(what[0].upper() + what[1:], boxes)
