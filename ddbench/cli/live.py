"""The line on a terminal that shows a solve's set, bound and time as they change."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ddbench.runner.scoring import Progress, Watch

_SECONDS_UNSEEN = 1.0  # a shorter solve needs no line, and is spared the import of rich


@contextmanager
def live_line() -> Iterator[Watch | None]:
    """Yields the listener for a solve, or None if there is no terminal."""
    text, began, ended = "", 0.0, threading.Event()

    def watch(progress: Progress) -> None:
        nonlocal text, began
        text = f"best {progress.objective:,}   bound {progress.bound:,}"
        began = time.monotonic() - progress.time
        if thread.ident is None:
            thread.start()

    def line() -> str:
        return f"{text}   elapsed {timedelta(seconds=int(time.monotonic() - began))}"

    def show() -> None:
        if not ended.wait(_SECONDS_UNSEEN):
            from rich.console import Console
            from rich.live import Live

            console = Console(stderr=True, highlight=False)
            with Live(get_renderable=line, console=console, transient=True, redirect_stdout=False):
                ended.wait()

    thread = threading.Thread(target=show, daemon=True)
    try:
        yield watch if sys.stderr.isatty() else None
    finally:
        ended.set()
        if thread.is_alive():
            thread.join()
