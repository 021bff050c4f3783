"""Stopping in good order when asked to."""

from __future__ import annotations

import signal
from collections.abc import Callable


def on_stop_request(handle: Callable[[int], None]) -> None:
    """Call `handle` with the signal's number on Ctrl-C, SIGTERM and, unless under nohup, SIGHUP."""
    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        numbers.append(signal.SIGHUP)
    for number in numbers:
        signal.signal(number, lambda number, _: handle(number))
