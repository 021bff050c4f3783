"""The line on a terminal that shows a solve's set, bound and time as they change."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ddbench.core.graph import Graph
    from ddbench.core.interface import TracePoint
    from ddbench.runner.local.monitor import Watch

_SECONDS_UNSEEN = 1.0  # a shorter solve needs no line, and is spared the import of rich


class _State:
    def __init__(self) -> None:
        self.has_begun = threading.Event()

    def watch_for(self, graph: Graph) -> Watch:
        def watch(point: TracePoint) -> None:
            elapsed, objective, bound = point
            value = "weight" if graph.weighted else "size"
            text = f"{value} {graph.unscaled(objective):,}   bound {graph.unscaled(bound):,}"
            self._latest = text, time.monotonic() - elapsed
            self.has_begun.set()

        return watch

    def __str__(self) -> str:
        text, began = self._latest
        return f"{text}   elapsed {timedelta(seconds=int(time.monotonic() - began))}"


@contextmanager
def live_line() -> Iterator[Callable[[Graph], Watch | None]]:
    """Yields a function that gives the listener for a solve, or None if there is no terminal."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    state, ended = _State(), threading.Event()
    thread = threading.Thread(target=_show, args=(state, ended), daemon=True)
    thread.start()
    try:
        yield state.watch_for
    finally:
        ended.set()
        state.has_begun.set()
        thread.join()


def _show(state: _State, ended: threading.Event) -> None:
    state.has_begun.wait()
    if ended.wait(_SECONDS_UNSEEN):
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    with Live(
        console=Console(file=sys.stderr),
        get_renderable=lambda: Text(str(state)),
        refresh_per_second=4,
        transient=True,
        redirect_stdout=False,
    ):
        ended.wait()
