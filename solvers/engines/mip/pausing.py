"""A back end's search as something that takes turns. It stands still inside its own callback."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextvars import copy_context
from typing import TypeAlias

from ddbench.core.clock import wall_seconds
from ddbench.solvers.engines.mip.backend import search_thread

Pause: TypeAlias = Callable[[], None]


class PausingSearch:
    """Work on a thread of its own, which goes on only while the caller waits in `advance`.

    The work must call its `Pause` often. That returns when the work has its next turn, or raises
    once it is closed.
    """

    def __init__(self, work: Callable[[Pause], object]) -> None:
        self._until, self._is_closed = 0.0, False
        self._go, self._stopped = threading.Semaphore(0), threading.Semaphore(0)

        def on_its_thread() -> None:
            self._wait_for_a_turn()
            with search_thread(own=True):  # it holds that thread for as long as it is paused
                work(self._pause)

        pool = ThreadPoolExecutor(1, thread_name_prefix="ddbench-ilp")
        self._outcome: Future[None] = pool.submit(copy_context().run, on_its_thread)
        self._outcome.add_done_callback(lambda _: self._stopped.release())
        pool.shutdown(wait=False)

    @property
    def done(self) -> bool:
        return self._outcome.done()

    def advance(self, seconds: float) -> None:
        """Work until the first pause after this long."""
        self._until = wall_seconds() + seconds
        self._go.release()
        self._stopped.acquire()
        if self.done:
            self._outcome.result()

    def close(self) -> None:
        self._is_closed = True
        self._go.release()
        wait([self._outcome])

    def _pause(self) -> None:
        if self._is_closed:
            raise CancelledError
        if wall_seconds() >= self._until:
            self._stopped.release()
            self._wait_for_a_turn()

    def _wait_for_a_turn(self) -> None:
        self._go.acquire()
        if self._is_closed:
            raise CancelledError
