"""Everything that a report says, before it is written in any medium.

To add a table or figure, write a function from a Comparison to a Table or a Plot, and enter it in
CONTENTS. Every medium then shows it. If the runs cannot fill it, the function raises
NotApplicableError and the report gives the reason, or returns None to leave it out silently.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Literal, NamedTuple

from ddbench.report import text
from ddbench.report.analysis.comparison import Comparison, NotApplicableError
from ddbench.report.analysis.names import command_without_folders
from ddbench.report.content.figures import charts
from ddbench.report.content.figures.plot import Plot
from ddbench.report.content.figures.space import instance_space
from ddbench.report.content.macros import macros
from ddbench.report.content.table import Table
from ddbench.report.content.tables import graphs, paper, rankings, runs
from ddbench.report.content.verdict.advice import verdict
from ddbench.report.content.verdict.caveats import caveats, limits_of

QUESTION = "Which solver should I use?"

_MOST_COMMANDS = 8
_NO_PROOFS = "Tables and figures of the time to a proof: every solver is a heuristic."


class Entry(NamedTuple):
    """One `about` "proofs" is given the exact solvers. One about "sets", which are solutions of any
    problem, is given all solvers if some are heuristics. One about "runs" is always given all.
    """

    subject: str  # a figure's title, and a table's name in menus, given the problem's `words`
    make: Callable[[Comparison], Table | Plot | None]
    about: Literal["proofs", "sets", "runs"] = "proofs"
    rows: int = 300  # in Markdown and LaTeX; 0 leaves it out of them. CSV has every row.
    terminal_rows: int = 0
    all_or_none: bool = False  # whether a longer table is left out instead of cut short


# By file name, in the order in which they appear.
CONTENTS = {
    "failures": Entry("Failed runs", runs.failures, "runs", rows=40, terminal_rows=10),
    "versions": Entry("Versions", runs.versions, "runs", terminal_rows=300),
    "quality": Entry("{words.sizes}", rankings.quality, "sets", terminal_rows=300),
    "sizes": Entry("{words.sizes} by group", graphs.sizes, "sets", rows=1000, terminal_rows=300),
    "sizes-by-family": Entry("By family", graphs.sizes_by_family, "sets", terminal_rows=300),
    "size-tests": Entry("Tests on {words.size}s", rankings.ratio_tests, "sets", rows=66),
    "summary": Entry("Summary", rankings.summary, terminal_rows=300),
    "times": Entry("Time by group", paper.times_by_group, terminal_rows=300),
    "table6": Entry("Table 6", paper.table6, terminal_rows=300),
    "published": Entry("Published Table 6", paper.published, terminal_rows=300),
    "table7": Entry("Table 7", paper.table7),
    "ilp-share": Entry("Time in sub-ILPs", paper.ilp_share),
    "speed-ups": Entry("Speed-ups", rankings.speed_ups, rows=66),
    "threads": Entry("Threads", rankings.threads, terminal_rows=300),
    "seeds": Entry("Spread over seeds", rankings.seed_spread),
    "stats": Entry("Solvers' own counters", runs.own_stats, "runs"),
    "time-to-target": Entry("Time to target", charts.time_to_target, "sets"),
    "quality-over-time": Entry("Quality over time", charts.quality_over_time, "sets"),
    "cactus": Entry("Cactus plot", charts.cactus),
    "profile": Entry("Performance profile", charts.profile),
    "instance-space": Entry("Instance space", instance_space, "runs"),
    "figure7": Entry("Time against time (the paper's Figure 7)", charts.time_against_time),
    "figure8": Entry("DD nodes explored (the paper's Figure 8)", charts.dd_nodes),
    "figure9": Entry("Sub-ILPs solved (the paper's Figure 9)", charts.sub_ilps),
    "primal-integral": Entry("Primal integral", charts.primal_integral),
    "primal-gap": Entry("Best {words.noun} over time", partial(charts.gap, is_dual=False)),
    "dual-gap": Entry("Bound over time", partial(charts.gap, is_dual=True)),
    "head-to-head": Entry("The leader against each rival", charts.head_to_head),
    "sizes-by-graph": Entry(
        "{words.sizes} by {words.graph}", graphs.sizes_by_graph, "sets", rows=200, all_or_none=True
    ),
    "graphs": Entry("Results by {words.graph}", graphs.times_by_graph, rows=200, all_or_none=True),
    "left-out": Entry("Runs left out", runs.left_out, "runs", rows=40, terminal_rows=20),
    "runs": Entry("Single runs", runs.all_runs, "runs", rows=0),
    "environment": Entry("Environment", runs.environment, "runs", rows=40),
}


class Document:
    """The sentences of a report, and each table and figure of the contents that applies."""

    def __init__(self, comparison: Comparison) -> None:
        self.words, title = comparison.words, comparison.settings.title
        self.title = f"{self.words.title} benchmark" if title is None else title
        self.scope = f"{self.words.title}: " * (title is not None) + _scope(comparison)
        self.verdict = verdict(comparison)  # the answer to QUESTION, then its evidence
        self.caveats, self.macros = caveats(comparison), macros(comparison)
        commands = [line for line in comparison.all_runs["command"].dropna().unique() if line]
        if len(commands) > _MOST_COMMANDS:
            commands[_MOST_COMMANDS:] = [f"# and {len(commands) - _MOST_COMMANDS:,} more"]
        self.commands = list(map(command_without_folders, commands))
        self.tables: dict[str, Table] = {}
        self.plots: dict[str, Plot] = {}
        self.omitted: dict[str, str] = {}  # by name, why an entry is absent
        for name, entry in CONTENTS.items():
            if entry.about != "sets" or comparison.heuristics:
                self._add(name, comparison.exact if entry.about == "proofs" else comparison)

    def _add(self, name: str, comparison: Comparison | None) -> None:
        if comparison is None:
            self.omitted[name] = _NO_PROOFS
        elif comparison.runs.empty and CONTENTS[name].about != "runs":
            self.omitted[name] = f"Comparisons: no {self.words.graph} was run by every solver."
        else:
            try:
                part = CONTENTS[name].make(comparison)
            except NotApplicableError as reason:
                self.omitted[name], part = f"{self.subject(name)}: {reason}.", None
            if isinstance(part, Plot):
                self.plots[name] = charts.completed(part, comparison, name, self.subject(name))
            elif part is not None and part.rows:
                self.tables[name] = replace(part, name=name)

    def subject(self, name: str) -> str:
        return CONTENTS[name].subject.format(words=self.words)

    def for_print(self) -> tuple[list[Table | Plot], list[str]]:
        """The tables, cut short, and figures of a printed report, and a line on each it lacks."""
        parts: list[Table | Plot] = []
        omitted = list(dict.fromkeys(self.omitted.values()))
        for name, entry in CONTENTS.items():
            if name in self.plots:
                parts.append(self.plots[name])
            elif entry.rows and (table := self.tables.get(name)):
                if entry.all_or_none and len(table.rows) > entry.rows:
                    reason = f"it is too long to print; the csv format has it as {name}.csv"
                    omitted.append(f"{self.subject(name)}: {reason}.")
                else:
                    parts.append(table.clipped(entry.rows))
        return parts, omitted

    def for_terminal(self) -> tuple[list[Table], list[str]]:
        """The main tables, and a line on each that is left out. The summaries come last."""
        main = [name for name, entry in CONTENTS.items() if entry.terminal_rows]
        main.sort(key=lambda name: name in ("quality", "summary"))
        shown = [name for name in main if name in self.tables]
        tables = [self.tables[name].clipped(CONTENTS[name].terminal_rows) for name in shown]
        reasons = dict.fromkeys(self.omitted[name] for name in main if name in self.omitted)
        return tables, [reason for reason in reasons if reason != _NO_PROOFS]


def _scope(comparison: Comparison) -> str:
    """One line on the size of the experiment."""
    solvers = text.plural(len(comparison.solvers), "solver")
    if comparison.heuristics:
        solvers += f" ({text.plural(len(comparison.heuristics), 'heuristic')})"
    graphs, every = comparison.words.counted(len(comparison.graphs)), comparison.all_runs
    limits = text.listing(limits_of(every, "time"))
    return f"{solvers}; {graphs} compared; {text.plural(len(every), 'run')}; time limit {limits}."
