"""This process's Gurobi environment. Each open one takes a seat of the user's licence.

A solver opens it while warming up, because that can take a call to a licence server and must not
be timed. An environment does not survive a fork, so a worker closes it before forking, and each
run opens its own before the clock starts.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ddbench.core.errors import UnavailableError

_held: Any = None


def hold() -> None:
    """Open the environment, and keep it open until `release`."""
    from gurobipy import Env, GurobiError

    global _held
    try:
        _held = Env(params={"OutputFlag": 0}) if _held is None else _held
    except GurobiError as error:
        raise UnavailableError(
            f"Gurobi has no usable licence ({error}); "
            "point GRB_LICENSE_FILE at one, or use backend=highs"
        ) from None


def release() -> bool:
    """Close the environment, and say whether it was open."""
    global _held
    held, _held = _held, None
    if held is not None:
        held.dispose()
    return held is not None


@contextmanager
def environment() -> Iterator[Any]:
    """The environment that is held, or else one that lasts only as long as this block."""
    was_held = _held is not None
    hold()
    try:
        yield _held
    finally:
        if not was_held:
            release()
