"""The keywords of `make_report`. `--help` is made from them, so import little."""

from collections.abc import Iterable
from typing import Annotated, Any

from ddbench.api.keywords import Keyword
from ddbench.api.options import Forcing, Knowing
from ddbench.core.interface import Solver

_Solvers = str | Solver | Iterable[str | Solver] | None
_Texts = str | Iterable[str]
_FORMATS = "Any of md, latex, csv, html, png and aslib."
_NAMING = "What to call a solver, as in dd:width=64=DD-64, or in Python by a dict."


class ReportOptions(Knowing, Forcing, total=False):
    """They become a `Selection` of runs, a `Scoring` of them, and the formats to write."""

    solvers: Annotated[_Solvers, Keyword("Report only these solvers.", "LIST")]
    groups: Annotated[_Texts | None, Keyword("Report only these groups.", "LIST")]
    problem: Annotated[str | None, Keyword("Report only this problem.", "NAME", "each, apart")]
    weighted: Annotated[bool | None, Keyword("Report only such runs.", opposite="unweighted")]
    names: Annotated[Any, Keyword(_NAMING, "SPEC=TEXT", short="--name", is_repeated=True)]
    heuristics: Annotated[_Solvers, Keyword("Judge these by solutions.", "LIST", "from the runs")]
    exact: Annotated[_Solvers, Keyword("Judge these by proofs.", "LIST", "from the runs")]

    baseline: Annotated[str | Solver | None, Keyword("Figure 7's y axis.", "SPEC", "the first")]
    time_limit: Annotated[float | None, Keyword("Score runs as if stopped at these seconds.", "S")]
    shift: Annotated[float, Keyword("Shift of the geometric mean, in seconds.", "S", default=1.0)]
    noise_floor: Annotated[float, Keyword("Fewer seconds decide no ranking.", "S", default=0.1)]
    target: Annotated[
        float, Keyword("For time to target: percent of the best known.", "PERCENT", default=100.0)
    ]
    paper: Annotated[bool, Keyword("Show the published Table 6 beside yours.", default=False)]
    title: Annotated[str | None, Keyword("The heading of the report.", "TEXT")]

    format: Annotated[_Texts, Keyword(_FORMATS, "LIST", default="md,latex,csv,html")]
    features: Annotated[Any, Keyword("The table that `features` made, to use.", "FILE.csv")]
