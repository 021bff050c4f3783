"""The questions that ddbench answers. A problem's module is imported only when it is asked for."""

from __future__ import annotations

import functools
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from ddbench.core.errors import InputError
from ddbench.core.options import suggest

if TYPE_CHECKING:
    from ddbench.problems.problem import Problem

INDEPENDENT_SET, CLIQUE, COVER = "independent-set", "clique", "cover"
GRAPH_PROBLEMS = INDEPENDENT_SET, CLIQUE, COVER  # a solver for one of these solves all three
MODELS = {"max": "max-model", "min": "min-model"}  # by sense, for the records of users' models

# To add a problem, write its subclass of Problem in a file of its own and name it here.
PROBLEMS = {
    INDEPENDENT_SET: "ddbench.problems.independent_set:IndependentSet",
    CLIQUE: "ddbench.problems.clique:Clique",
    COVER: "ddbench.problems.cover:Cover",
    "max-cut": "ddbench.problems.max_cut:MaxCut",
    "knapsack": "ddbench.problems.knapsack:Knapsack",
    "tsptw": "ddbench.problems.tsptw:Tsptw",
}


@functools.cache
def problem_named(name: str) -> Problem[Any]:
    if name not in PROBLEMS:
        raise InputError(f"unknown problem {name!r}; {suggest(name, PROBLEMS)}")
    problem: Problem[Any] = resolve_name(PROBLEMS[name])()
    return problem


def noun_of(name: str) -> str:
    """A solution, in a word. A record may be of a problem that is not known here."""
    return problem_named(name).noun if name in PROBLEMS else "solution"


def instance_id(problem: str, data_hash: str) -> str:
    """Runs can be compared only if they have the same: one question about the same data."""
    return data_hash if problem == INDEPENDENT_SET else f"{problem}:{data_hash}"
