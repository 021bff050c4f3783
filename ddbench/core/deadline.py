"""The time limit of the search in progress, for steps that are far from its `Run`.

A search looks at its run between turns. On a large graph even one pass over the edges can outlast
the limit, so such a pass goes in `slices`, which end the search from within. All that was reported
by then stands. A step that cannot be cut into slices asks `has_time_for` before it begins.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import islice
from typing import Any, NoReturn, TypeVar

from ddbench.core.clock import wall_seconds

T = TypeVar("T")

ELEMENTS_IN_A_SLICE = 1 << 20  # vertices or edges; some tens of milliseconds in a kernel
_ITEMS_IN_A_SLICE = 1 << 13  # as long in plain Python
_SECONDS_IN_A_SLICE = 0.05
_LARGEST_FRACTION = 0.25  # of the time left, for one step; a machine may well be twice as slow

_deadline = ContextVar("deadline", default=math.inf)
_left_behind: list[Future[Any]] = []


class _OutOfTimeError(Exception):
    pass


@contextmanager
def at_most(seconds: float) -> Iterator[None]:
    """Leave the block at the first `check_time` after this long."""
    token = _deadline.set(wall_seconds() + seconds)
    try:
        with suppress(_OutOfTimeError):
            yield
    finally:
        _deadline.reset(token)


def seconds_left() -> float:
    """Negative once the time is up, and infinite outside `at_most`."""
    return _deadline.get() - wall_seconds()


def check_time() -> None:
    if seconds_left() <= 0:
        raise _OutOfTimeError


def has_time_for(elements: int, nanoseconds: float) -> bool:
    """Whether to begin a step that cannot pause, and usually takes this long for each element.

    A step that is no longer than a slice is always worth beginning.
    """
    seconds = elements * nanoseconds / 1e9
    return seconds <= max(_SECONDS_IN_A_SLICE, _LARGEST_FRACTION * seconds_left())


def slices(count: int, elements: int | None = None) -> Iterator[tuple[int, int]]:
    """Cut 0 to `count` into ranges, and check the time between them.

    `elements` is the work of the whole pass, if that is more than one for each number.
    """
    size = max(count * ELEMENTS_IN_A_SLICE // max(elements or count, 1), 1)
    for start in range(0, max(count, 1), size):
        if start:
            check_time()
        yield start, min(start + size, count)


def in_time(items: Iterable[T]) -> Iterator[T]:
    """The items, with a check of the time after every few thousand."""
    rest = iter(items)
    yield from islice(rest, _ITEMS_IN_A_SLICE)
    for item in rest:
        check_time()
        yield item
        yield from islice(rest, _ITEMS_IN_A_SLICE)


def leave_behind(search: Future[Any]) -> NoReturn:
    """Give up on a library's search that has overrun the limit, and that nothing can stop."""
    _left_behind.append(search)
    raise _OutOfTimeError


def wait_for_those_left_behind() -> None:
    """Their CPU time would count for the next solve in this process."""
    while _left_behind:
        wait([_left_behind.pop()])
