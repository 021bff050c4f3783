"""The orbits of a graph's automorphisms, found by igraph within a budget."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

import numpy as np

from ddbench.core.clock import off_the_clock
from ddbench.core.deadline import has_time_for, seconds_left
from ddbench.core.graph import Graph, Vertices
from ddbench.solvers.engines.presolve.components import components

_REFINEMENTS = 3
_MOST_CLASSES = 0.75  # for each vertex; with more, the symmetry is too local to spare any work
_NANOSECONDS_TO_LOAD = 400  # for each edge, into igraph
_LEAST_SECONDS, _LOADS = 0.1, 2  # igraph's budget, as it takes exponential time on rare graphs


def orbits(graph: Graph, budgets: int = 1) -> list[Vertices] | None:
    """The classes of vertices that automorphisms exchange.

    The list is empty if there is no symmetry of use. None means that so many budgets ran out.
    """
    is_affordable = _can_interrupt() and has_time_for(graph.m, _NANOSECONDS_TO_LOAD)
    if not is_affordable or _classes(graph) > _MOST_CLASSES * graph.n:
        return []
    igraph = load_igraph()
    sparser = graph.complement() if graph.non_edges < graph.m else graph
    colours = None if graph.weights is None else np.unique(graph.weights, return_inverse=True)[1]
    loaded, generators = igraph.Graph(graph.n, sparser.edges.astype(np.int64)), None
    budget = budgets * (_LEAST_SECONDS + _LOADS * _NANOSECONDS_TO_LOAD * sparser.m / 1e9)
    with _interrupted_after(min(budget, seconds_left() / 4)):
        generators = loaded.automorphism_group(color=None if colours is None else colours.tolist())
    if generators is None:
        return None
    images = np.array(generators, np.int32).ravel()
    moves = Graph(graph.n, np.column_stack([np.arange(len(images)) % graph.n, images]))
    found = components(moves)
    return found if len(found) <= _MOST_CLASSES * graph.n else []


def load_igraph() -> Any:
    with off_the_clock():
        return import_module("igraph")


def _classes(graph: Graph) -> int:
    """At most the number of orbits. It tells most graphs without symmetry, in a few passes."""
    colours = graph.degrees if graph.weights is None else graph.weights
    (u, v), rng, classes = graph.edges.T, np.random.default_rng(0), 0
    for _ in range(_REFINEMENTS + 1):
        kinds, colours = np.unique(colours, return_inverse=True)
        if len(kinds) == classes or len(kinds) > _MOST_CLASSES * graph.n:
            break
        classes = len(kinds)
        codes = rng.integers(1 << 24, size=classes).astype(float)[colours]  # their sums are exact
        sums = np.bincount(u, codes[v], graph.n) + np.bincount(v, codes[u], graph.n)
        colours = sums.astype(np.int64) * classes + colours
    return len(kinds)


def _can_interrupt() -> bool:
    """igraph stops only for a signal, and Python hears those on its main thread alone."""
    return hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()


@contextmanager
def _interrupted_after(seconds: float) -> Iterator[None]:
    """Leave the block after this much CPU time."""

    def interrupt(*_: object) -> None:
        raise TimeoutError

    usual = signal.signal(signal.SIGVTALRM, interrupt)
    try:
        with suppress(TimeoutError):
            try:
                signal.setitimer(signal.ITIMER_VIRTUAL, max(seconds, 1e-3))
                yield
            except SystemError as error:  # what igraph makes of an exception in a signal's handler
                raise error.__cause__ or error from None
            finally:
                signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    finally:
        signal.signal(signal.SIGVTALRM, usual)
