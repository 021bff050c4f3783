"""`ddbench.tune`: find the hybrid's thresholds for a kind of graph."""

from __future__ import annotations

import html
from dataclasses import astuple, dataclass
from typing import Any, Unpack

from ddbench.api.keywords import takes
from ddbench.api.options import TuneOptions
from ddbench.report.content.table import Column, Table
from ddbench.report.render.terminal import to_terminal
from ddbench.report.text import printable
from ddbench.runner.experiments.tuning import NEVER, PAPER, PENALTY, Standings, tune_hybrid

_COLUMNS = [
    Column("Setting"),
    *(Column(head, "{:g}".format) for head in ("n_ilp", "p_ilp", "min_n_ilp")),
    *(Column(head, "{:,}".format) for head in ("Graphs", "Solved", "Sub-ILPs")),
    Column(f"Mean PAR{PENALTY} (s)", "{:.3f}".format),
]


@dataclass(frozen=True, repr=False)
class TuningResult:
    """What `tune` found. It prints as the command does, and shows its tables in a notebook."""

    spec: str | None  # the solver to use; None if no setting solved any graph
    verdict: str  # the reason, in a sentence
    race: Table  # every setting on the graphs that were tuned on, best first
    check: Table  # the finalists on the other graphs
    failed_runs: int  # runs that crashed or were wrong, and so count as unsolved

    def __repr__(self) -> str:
        advice = [printable(f"Use: {self.spec}")] if self.spec else []
        return "\n".join([to_terminal(self.race), to_terminal(self.check), self.verdict, *advice])

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


@takes(TuneOptions)
def tune(graphs: Any, **options: Unpack[TuneOptions]) -> TuningResult:
    """Find the thresholds `n_ilp`, `p_ilp` and `min_n_ilp` at which the hybrid is fastest.

    The settings race on two thirds of the graphs, and the winner is checked on the rest. Every run
    is stored, so the same call again continues where the last one stopped, with a new budget. An
    unsolved graph counts as twice the time limit.

    Args:
        graphs: Three or more graphs like those that you want to solve, as `run` takes them.

    Returns:
        An object with `spec`, the recommended solver, which `run` and `solve` accept (None if no
        setting solved a graph); `verdict`, the reason in a sentence; the tables `race` and
        `check`; and `failed_runs`, the number of runs that crashed or were wrong.
    """
    found, spec = tune_hybrid(graphs, options)
    reached = found.graphs_raced, len(found.check[NEVER].runs)
    notes = [
        f"The budget covered {done} of {given} graphs; tune again to continue." * (done < given)
        for done, given in zip(reached, found.graphs_given, strict=True)
    ]
    race = Table("race", "Race", _COLUMNS, _rows(found.race), note=notes[0])
    check = Table("check", "Check on other graphs", _COLUMNS, _rows(found.check), note=notes[1])
    return TuningResult(spec, found.verdict, race, check, found.failed_runs)


def _rows(standings: Standings) -> list[Any]:
    names = {NEVER: "never call the ILP", PAPER: "the paper's"}
    rows = []
    for setting, tally in standings.items():
        thresholds = [None] * 3 if setting == NEVER else astuple(setting)
        counts = len(tally.runs), tally.solved, tally.sub_ilps
        rows.append([names.get(setting, ""), *thresholds, *counts, tally.cost / len(tally.runs)])
    return rows
