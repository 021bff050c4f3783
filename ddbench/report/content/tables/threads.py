"""The table of speed-up and efficiency on several threads."""

from __future__ import annotations

from ddbench.report import text
from ddbench.report.analysis.comparison import Comparison, NotApplicableError
from ddbench.report.analysis.scaling import scalings
from ddbench.report.content.table import Column, Table


def scaling(comparison: Comparison) -> Table | None:
    if not comparison.is_parallel:
        return None
    comparison.require_graphs()
    if not (rows := scalings(comparison)):
        raise NotApplicableError("it needs a solver's runs with several threads and with one")
    return Table(
        "threads",
        "Speed-up on several threads",
        [
            Column("Solver"),
            *(Column(title, text.count) for title in ("Threads", "Graphs")),
            Column("Speed-up", text.ratio),
            Column("Efficiency (%)", text.percent),
            Column("CPU time ratio", text.ratio),
        ],
        [list(row) for row in rows],
        note="The speed-up is the wall-clock time on one thread divided by that on several, as a "
        "geometric mean over the graphs that both solved and on which one thread took at least "
        f"{comparison.settings.noise_floor:g} s. Efficiency is the speed-up for each thread. "
        "The CPU time ratio is above 1 if the threads together did more work than one.",
        keys=2,
    )
