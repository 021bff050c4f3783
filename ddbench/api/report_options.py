"""The keywords of `make_report`. `--help` is made from them, so import little."""

from collections.abc import Iterable
from typing import Annotated, Any, TypedDict

from ddbench.api.keywords import Keyword
from ddbench.api.options import Forcing, Knowing
from ddbench.core.interface import Solver

_Solvers = str | Solver | Iterable[str | Solver] | None
_Texts = str | Iterable[str]
_NAMING = "What to call a solver, as in dd:width=64=DD-64, or in Python by a dict."
_FROM_RUNS = "the records decide"


class _Selecting(TypedDict, total=False):
    """Which runs are reported, and what their solvers are and are called."""

    solvers: Annotated[_Solvers, Keyword("Report only these solvers.", "LIST")]
    groups: Annotated[_Texts | None, Keyword("Report only these groups.", "LIST")]
    problem: Annotated[str | None, Keyword("Report only this problem.", "NAME", "each, apart")]
    weighted: Annotated[
        bool | None, Keyword("Report only such runs.", usual="both, apart", opposite="unweighted")
    ]
    names: Annotated[Any, Keyword(_NAMING, "SPEC=TEXT", short="--name", is_repeated=True)]
    heuristics: Annotated[_Solvers, Keyword("Judge these by their solutions.", "LIST", _FROM_RUNS)]
    exact: Annotated[_Solvers, Keyword("Judge these by their proofs.", "LIST", _FROM_RUNS)]


class _Scoring(TypedDict, total=False):
    """How the runs are scored and shown."""

    baseline: Annotated[
        str | Solver | None, Keyword("The solver on Figure 7's vertical axis.", "SPEC", "the first")
    ]
    time_limit: Annotated[float | None, Keyword("Score runs as if stopped at these seconds.", "S")]
    shift: Annotated[float, Keyword("Shift of the geometric mean, in seconds.", "S", default=1.0)]
    noise_floor: Annotated[float, Keyword("Fewer seconds decide no ranking.", "S", default=0.1)]
    target: Annotated[
        float, Keyword("For time to target: percent of the best known.", "PERCENT", default=100.0)
    ]
    paper: Annotated[bool, Keyword("Show the published Table 6 beside yours.", default=False)]
    title: Annotated[str | None, Keyword("The heading of the report.", "TEXT")]


class ReportOptions(_Selecting, _Scoring, Knowing, Forcing, total=False):
    """The keywords of `make_report`."""

    format: Annotated[
        _Texts,
        Keyword("Any of md, latex, csv, html, png and aslib.", "LIST", default="md,latex,csv,html"),
    ]
    features: Annotated[Any, Keyword("For aslib: the table that `features` made.", "FILE.csv")]
