"""The clocks that solvers are timed by. They stand still while code is loaded or compiled."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

try:
    import resource

    _COUNTS_CHILDREN = True
except ImportError:  # Windows
    _COUNTS_CHILDREN = False

# Is called with None when the clocks stop, and with the wall and CPU seconds lost when they go on.
PauseListener = Callable[[tuple[float, float] | None], None]


@dataclass
class _Pauses:
    wall: float = 0.0
    cpu: float = 0.0
    depth: int = 0
    listener: PauseListener = lambda lost: None


_pauses = _Pauses()


def wall_seconds() -> float:
    return time.perf_counter() - _pauses.wall


def cpu_seconds() -> float:
    """CPU time of this process and of the children that it has waited for."""
    own = time.process_time() - _pauses.cpu
    if not _COUNTS_CHILDREN:
        return own
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return own + children.ru_utime + children.ru_stime


@contextmanager
def off_the_clock() -> Iterator[None]:
    """For imports and compilation only. Nothing inside may work on a graph's edges."""
    if _pauses.depth:
        yield
        return
    _pauses.depth, wall, cpu = 1, time.perf_counter(), time.process_time()
    _pauses.listener(None)
    try:
        yield
    finally:
        lost = time.perf_counter() - wall, time.process_time() - cpu
        _pauses.wall, _pauses.cpu, _pauses.depth = _pauses.wall + lost[0], _pauses.cpu + lost[1], 0
        _pauses.listener(lost)


def start_afresh(listener: PauseListener) -> None:
    """For a forked run, whose CPU time starts from zero and whose limits are kept from outside."""
    _pauses.cpu, _pauses.listener = 0.0, listener
