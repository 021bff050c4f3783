"""The keywords of `generate` for graphs to order. `--help` is made from them, so import little."""

from collections.abc import Iterable
from typing import Annotated, Any, TypedDict

from ddbench.api.keywords import Keyword
from ddbench.api.options import GenerateOptions, PathLike, SolverLike, Where


class Searching(TypedDict, total=False):
    """A search for graphs, by running solvers on them."""

    hard_for: Annotated[
        SolverLike | None, Keyword("Find graphs on which this solver takes --seconds.", "SPEC")
    ]
    seconds: Annotated[
        Any, Keyword("The window for --hard-for.", "LOW:HIGH", "1:10", in_python="Or give a pair.")
    ]
    favour: Annotated[
        SolverLike | None, Keyword("Find graphs on which this solver wins by the most.", "SPEC")
    ]
    over: Annotated[
        SolverLike | Iterable[SolverLike] | None, Keyword("The solvers that it must beat.", "LIST")
    ]
    budget: Annotated[float | None, Keyword("Wall-clock seconds for the search.", "S", "600")]
    time_limit: Annotated[
        float | None, Keyword("Most seconds for a run.", "S", "by the window, or the budget")
    ]


class OrderOptions(GenerateOptions, Searching, Where, total=False):
    """All the keywords of `generate`."""

    manifest: Annotated[
        PathLike | None, Keyword("Make the graphs that this manifest lists again.", "FILE")
    ]
