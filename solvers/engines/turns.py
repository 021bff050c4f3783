"""Several searches on one graph take turns, and share what they find through one run.

A search is a generator that pauses after each slice of work, and such a slice is called a turn.
Turns are measured in work and never in time, so a seed always gives the same search.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from ddbench.core.deadline import check_time
from ddbench.core.graph import Graph

Turns: TypeAlias = Iterator[None]

# A search that says, after each turn, how many rounds it will wait for its next. One that waits
# for 10 gets a tenth of the turns of one that waits for 1.
Lane: TypeAlias = Iterator[float]

_VERTICES_FOR_A_SLICE = 50_000


def interleave(lanes: Iterable[Lane]) -> Turns:
    """Run the lanes until all have ended."""
    waiting = [(0.0, number, lane) for number, lane in enumerate(lanes)]
    while waiting:
        due, number, lane = heapq.heappop(waiting)
        if (wait := next(lane, None)) is not None:
            heapq.heappush(waiting, (due + wait, number, lane))
        yield


def paced(turns: Turns, wait: float) -> Lane:
    return (wait for _ in turns)


def after(rounds: float, lane: Lane) -> Lane:
    """Start a lane late, so that a graph which is closed by then never pays for setting it up."""
    if rounds:
        yield rounds
    yield from lane


def slices_in_a_turn(graph: Graph) -> int:
    """Longer turns for a huge graph, on which one stage of annealing takes a while."""
    return 1 + graph.n // _VERTICES_FOR_A_SLICE


def take_turn(graph: Graph, advance: Callable[[int], object], work: int) -> None:
    """Advance by this much work for each slice of a turn, and check the time between them."""
    advance(work)
    for _ in range(1, slices_in_a_turn(graph)):
        check_time()
        advance(work)


def head_start(graph: Graph, most: int = 8) -> int:
    """The rounds that annealing has to itself on a huge graph, where others are slow to set up."""
    return min(slices_in_a_turn(graph) - 1, most)


def mean_degree(graph: Graph) -> float:
    return 2 * graph.m / max(graph.n, 1)
