"""The messages of a worker: it receives pickled requests, and answers with events in JSON."""

from __future__ import annotations

import base64
import json
import logging
import mmap
import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ddbench.core.interface import Solution, Stats
from ddbench.runner.attempt import plain_stats

if TYPE_CHECKING:
    from ddbench.core.conditions import Conditions
    from ddbench.problems.problem import Data, Problem

    Question = tuple[Problem[Any], Data, Conditions]

PackedSet = list[int] | str | None

_STATS_BYTES = 2**20


class Events(logging.Handler):
    """Sends a worker's events to the runner, and with them whatever the library logs."""

    def __init__(self, pipe: int) -> None:
        super().__init__()
        self._pipe = pipe

    def send(self, event: str, **fields: Any) -> None:
        # The first newline ends whatever a killed writer left half written.
        data = memoryview(f"\n{json.dumps([event, fields])}\n".encode())
        while data:
            data = data[os.write(self._pipe, data) :]

    def emit(self, record: logging.LogRecord) -> None:
        self.send("log", name=record.name, level=record.levelno, text=record.getMessage())


def packed(solution: Solution | None) -> PackedSet:
    """A large set travels as one bit for each vertex, unless that would hide a fault in it."""
    import numpy as np

    from ddbench.core.graph import MAX_VERTICES

    if solution is None or isinstance(solution, list):
        return solution
    if solution.min() >= 0 and solution.max() < MAX_VERTICES:
        chosen = np.zeros(int(solution.max()) + 1, bool)
        chosen[solution] = True
        if np.count_nonzero(chosen) == len(solution):
            return base64.b64encode(np.packbits(chosen).data).decode()
    return list(solution.tolist())


def unpacked(solution: PackedSet) -> list[int] | None:
    if not isinstance(solution, str):
        return solution
    import numpy as np

    chosen = np.unpackbits(np.frombuffer(base64.b64decode(solution), np.uint8))
    return list(np.flatnonzero(chosen).tolist())


def _saving_afterwards(method: Callable[..., Any]) -> Any:
    def changed(self: SharedStats, *arguments: Any, **keywords: Any) -> Any:
        answer = method(self, *arguments, **keywords)
        self.save()
        return answer

    return changed


class SharedStats(dict[str, int | float | str]):
    """`run.stats`, with a copy in shared memory that the fork server can read after a kill."""

    def __init__(self) -> None:
        super().__init__()
        self._page = mmap.mmap(-1, _STATS_BYTES)

    __setitem__ = _saving_afterwards(dict.__setitem__)
    __ior__ = _saving_afterwards(dict.__ior__)
    setdefault = _saving_afterwards(dict.setdefault)
    update = _saving_afterwards(dict.update)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)

    def save(self) -> None:
        with suppress(Exception):  # such a value is lost only if the run is killed
            data = pickle.dumps(dict(self))
            self._page[: len(data)] = data

    def last_saved(self) -> Stats:
        with suppress(Exception):  # nothing was saved, or the kill came in mid-copy
            return plain_stats(pickle.loads(self._page))
        return {}
