"""Stopping in good order when asked to."""

from __future__ import annotations

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from typer import Exit

from ddbench.cli.console import note


def on_stop_request(handle: Callable[[int], None]) -> None:
    """Call `handle` with the signal's number on Ctrl-C, SIGTERM and, unless under nohup, SIGHUP."""
    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        numbers.append(signal.SIGHUP)
    for number in numbers:
        signal.signal(number, lambda number, _: handle(number))


@contextmanager
def resumable(out: Path) -> Iterator[None]:
    """Around work that stores runs in `out`: a signal ends it, and the exit code tells which."""
    received: list[int] = []

    def interrupt(number: int) -> None:
        received.append(number)
        if len(received) == 1:  # a second Ctrl-C must not cut the clean-up short
            raise KeyboardInterrupt

    try:
        on_stop_request(interrupt)
        yield
    except KeyboardInterrupt:
        note(f"interrupted: the finished runs are in {out}, and the same command does the rest")
        raise Exit(128 + (received[0] if received else signal.SIGINT)) from None
