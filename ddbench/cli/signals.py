"""Stop cleanly on Ctrl-C, SIGTERM and SIGHUP. Only commands install signal handlers."""

from __future__ import annotations

import signal
from collections.abc import Callable
from typing import Self

from typer import Exit


class StopRequests:
    """Notes the signals that ask a command to stop, and ends one that they interrupt."""

    def __init__(self) -> None:
        self._received: list[int] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        if kind is KeyboardInterrupt:  # with the code of a program that the first signal ended
            raise Exit(128 + (self._received[0] if self._received else signal.SIGINT))

    def listen(self, *, interrupt: bool) -> Callable[[], bool]:
        """Install the handlers, and return a function that says whether a signal has come."""

        def handle(number: int, _: object) -> None:
            self._received.append(number)
            if interrupt and len(self._received) == 1:  # a second must not cut the clean-up short
                raise KeyboardInterrupt

        signal.signal(signal.SIGINT, handle)
        signal.signal(signal.SIGTERM, handle)
        # Windows has no SIGHUP, and under nohup it must stay ignored.
        if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
            signal.signal(signal.SIGHUP, handle)
        return lambda: bool(self._received)
