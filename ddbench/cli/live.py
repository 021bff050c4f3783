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
    from ddbench.runner.scoring import Progress

_SECONDS_UNSEEN = 1.0  # a shorter solve needs no line, and is spared the import of rich


class _State:
    def __init__(self) -> None:
        self.has_begun = threading.Event()

    def watch(self, progress: Progress) -> None:
        text = f"best {progress.objective:,}   bound {progress.bound:,}"
        self._latest = text, time.monotonic() - progress.time
        self.has_begun.set()

    def __str__(self) -> str:
        text, began = self._latest
        return f"{text}   elapsed {timedelta(seconds=int(time.monotonic() - began))}"


@contextmanager
def live_line() -> Iterator[Callable[[Progress], None] | None]:
    """Yields the listener for a solve, or None if there is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    state, ended = _State(), threading.Event()
    thread = threading.Thread(target=_show, args=(state, ended), daemon=True)
    thread.start()
    try:
        yield state.watch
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
