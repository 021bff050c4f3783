"""Options shared by every command that reads graph files."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ddbench.formats.registry import FORMATS
from ddbench.problems import PROBLEMS

ProblemOption = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help=f"{', '.join(PROBLEMS)}.  [default: the first, or what a fetched suite is for]",
    ),
]
FormatOption = Annotated[
    str | None,
    Option(metavar="NAME", help=f"Read graph files as this format: {', '.join(FORMATS)}."),
]
NoEdgeOption = Annotated[
    float | None, Option(metavar="VALUE", help="This value, such as -1, means no edge.")
]
KeepNaOption = Annotated[
    bool | None, Option("--keep-na", help="NA and the like are vertices, not missing values.")
]
KnownOption = Annotated[
    list[Path] | None,
    Option(
        "--known",
        metavar="FILE.csv",
        help="Your own values, in the columns instance and optimum, or best if not proven.",
    ),
]


def _reading(
    *,
    complement: Annotated[
        bool | None,
        Option(
            "--complement",
            help="Use the complement of each graph.",
        ),
    ] = None,
    weighted: Annotated[
        bool | None,
        Option(
            "--weighted/--unweighted",
            help="Insist on vertex weights, or ignore them.  [default: use those that are stated]",
            show_default=False,
        ),
    ] = None,
    weights: Annotated[
        str | None,  # not a path, because it may also be an attribute or a rule
        Option(
            metavar="FILE",
            help="Take vertex weights from this file of vertices and weights, from the attribute "
            "of this name, or from a rule: mod:200 or uniform:1:100.",
        ),
    ] = None,
    format: FormatOption = None,
    no_edge: NoEdgeOption = None,
    keep_na: KeepNaOption = None,
) -> None:
    """Only its signature is used."""


def reads_graphs(command: Callable[..., None]) -> Callable[..., None]:
    """Add the shared options to a command, which gets those that were given as `**reading`."""
    *own, _ = inspect.signature(command, eval_str=True).parameters.values()
    shared = inspect.signature(_reading, eval_str=True).parameters

    @functools.wraps(command)
    def with_options(**given: Any) -> None:
        command(**{k: value for k, value in given.items() if k not in shared or value is not None})

    parameters = [*own, *shared.values()]
    with_options.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_options.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_options
