"""What several tables, and the verdict, say of the best known values."""

from __future__ import annotations

from ddbench.report import text
from ddbench.report.analysis.comparison import Comparison


def on_solutions(comparison: Comparison) -> str:
    """The end of the note under a table of solutions."""
    words, runs = comparison.words, comparison.runs
    failed = f" A run that failed or showed no {words.noun} counts as {words.start}."
    failed *= bool((runs["failed"] | runs["showed_none"]).any())
    return " ".join([failed, *on_unconfirmed(comparison)])


def on_unconfirmed(comparison: Comparison) -> list[str]:
    """A sentence on the graphs whose best known value may well miss the optimum, if any may."""
    number, graphs = int((~comparison.graphs["confirmed"]).sum()), len(comparison.graphs)
    sentence = (
        f"On {number:,} of {text.plural(graphs, 'graph')} the best known {comparison.words.size} "
        "is only the best that these runs found, so the optimum may be "
        f"{comparison.sense.beyond} it."
    )
    return [sentence] * bool(number)
