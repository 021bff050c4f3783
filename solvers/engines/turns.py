"""Several searches on one graph take turns, and pool what they find through one run.

A search is a generator that pauses after each time slice, which is called a turn. Turns are
measured in work and never in time, so a seed always gives the same search.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeAlias

from ddbench.core.deadline import check_time
from ddbench.core.graph import Graph

Turns: TypeAlias = Iterator[None]

_VERTICES_FOR_A_SLICE = 50_000


def slices_in_a_turn(graph: Graph) -> int:
    """Longer turns for a huge graph, on which one stage of annealing takes a while."""
    return 1 + graph.n // _VERTICES_FOR_A_SLICE


def take_turn(graph: Graph, advance: Callable[[int], object], work: int) -> None:
    """Advance by this much work for each slice of a turn, and check the time between them."""
    advance(work)
    for _ in range(1, slices_in_a_turn(graph)):
        check_time()
        advance(work)
