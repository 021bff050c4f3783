"""A report's contents: its tables and figures, in the order in which they appear.

To add one, write a function from a Comparison to a Table or a Plot in a new file under tables/ or
figures/, and enter it below. Every medium then shows it. If the runs cannot fill it, the function
raises NotApplicableError and the report gives the reason, or returns None to leave it out silently.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from ddbench.report.analysis.comparison import Comparison
from ddbench.report.content.figures import boxes, lines, scatter
from ddbench.report.content.plot import Plot
from ddbench.report.content.table import Table
from ddbench.report.content.tables import graphs, paper, rankings, runs

# An entry about "proofs" is given only the exact solvers. One about "sets", which are solutions of
# any problem, is given all solvers if some are heuristics. One about "runs" is always given all.
About = Literal["proofs", "sets", "runs"]


@dataclass(frozen=True)
class TableEntry:
    """A table, and how many of its rows are printed. Its CSV file always has every row."""

    name: str  # the same as the table's own name
    subject: str  # what menus and the list of omissions call it, given the problem's `words`
    make: Callable[[Comparison], Table | None]
    about: About = "proofs"
    rows: int = 300  # in Markdown and LaTeX; 0 leaves it out of them
    terminal_rows: int = 0
    all_or_none: bool = False  # whether a longer table is left out instead of cut short


@dataclass(frozen=True)
class FigureEntry:
    name: str
    subject: str
    make: Callable[[Comparison], Plot | None]
    about: About = "proofs"


CONTENTS: list[TableEntry | FigureEntry] = [
    TableEntry("failures", "Failed runs", runs.failures, "runs", rows=40, terminal_rows=10),
    TableEntry("versions", "Versions", runs.versions, "runs", terminal_rows=300),
    TableEntry("quality", "{words.sizes}", rankings.quality, "sets", terminal_rows=300),
    TableEntry(
        "sizes", "{words.sizes} by group", graphs.sizes, "sets", rows=1000, terminal_rows=300
    ),
    TableEntry(
        "sizes-by-family",
        "{words.sizes} by family",
        graphs.sizes_by_family,
        "sets",
        terminal_rows=300,
    ),
    TableEntry("size-tests", "Tests on {words.size}s", rankings.ratio_tests, "sets", rows=66),
    TableEntry("summary", "Summary", rankings.summary, terminal_rows=300),
    TableEntry("times", "Time by group", paper.times_by_group, terminal_rows=300),
    TableEntry("table6", "Table 6", paper.table6, terminal_rows=300),
    TableEntry("published", "Published Table 6", paper.published, terminal_rows=300),
    TableEntry("table7", "Table 7", paper.table7),
    TableEntry("ilp-share", "Time in sub-ILPs", paper.ilp_share),
    TableEntry("speed-ups", "Speed-ups", rankings.speed_ups, rows=66),
    TableEntry("threads", "Threads", rankings.threads, terminal_rows=300),
    TableEntry("seeds", "Spread over seeds", rankings.seed_spread),
    TableEntry("stats", "Solvers' own counters", runs.own_stats, "runs"),
    FigureEntry("time-to-target", "Time to target", lines.time_to_target, "sets"),
    FigureEntry("quality-over-time", "Quality over time", lines.quality_over_time, "sets"),
    FigureEntry("cactus", "Cactus plot", lines.cactus),
    FigureEntry("profile", "Performance profile", lines.profile),
    FigureEntry("figure7", "Figure 7", scatter.time_against_time),
    FigureEntry("figure8", "Figure 8", boxes.dd_nodes),
    FigureEntry("figure9", "Figure 9", boxes.sub_ilps),
    FigureEntry("primal-integral", "Primal integral", boxes.primal_integral),
    FigureEntry("primal-gap", "Best {words.noun} over time", lines.primal_gap),
    FigureEntry("dual-gap", "Bound over time", lines.dual_gap),
    FigureEntry("head-to-head", "The leader against each rival", scatter.head_to_head),
    TableEntry(
        "sizes-by-graph",
        "{words.sizes} by graph",
        graphs.sizes_by_graph,
        "sets",
        rows=200,
        all_or_none=True,
    ),
    TableEntry("graphs", "Results by graph", graphs.times_by_graph, rows=200, all_or_none=True),
    TableEntry("left-out", "Runs left out", runs.left_out, "runs", rows=40, terminal_rows=20),
    TableEntry("runs", "Single runs", runs.all_runs, "runs", rows=0),
    TableEntry("environment", "Environment", runs.environment, "runs", rows=40),
]

# The tables that `ddbench train` may write, which tables/training.py makes.
TRAINING_TABLES = ("classes", *(f"table{i}" for i in range(1, 6)), "selection", "families")
