"""Stop cleanly on Ctrl-C, SIGTERM and SIGHUP. Only commands install signal handlers."""

from __future__ import annotations

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from typer import Exit

from ddbench.cli.console import note


class StopRequests:
    """Notes the signals that ask a command to stop."""

    def __init__(self) -> None:
        self._received: list[int] = []

    @property
    def exit_code(self) -> int:
        """What a shell reports for a program that the first signal ended."""
        return 128 + (self._received[0] if self._received else signal.SIGINT)

    def listen(self, *, interrupt: bool = False) -> Callable[[], bool]:
        """Install the handlers, and return a function that says whether a signal has come."""

        def handle(number: int, _: object) -> None:
            self._received.append(number)
            if interrupt and len(self._received) == 1:  # a second must not cut the clean-up short
                raise KeyboardInterrupt

        numbers = [signal.SIGINT, signal.SIGTERM]
        # Windows has no SIGHUP, and under nohup it must stay ignored.
        if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
            numbers.append(signal.SIGHUP)
        for number in numbers:
            signal.signal(number, handle)
        return lambda: bool(self._received)


@contextmanager
def resumable(out: Path, change: str = "") -> Iterator[None]:
    """Let a signal interrupt work that stores its runs in `out`, and say how to continue."""
    requests = StopRequests()
    try:
        requests.listen(interrupt=True)
        yield
    except KeyboardInterrupt:
        note(f"interrupted: finished runs are in {out}, and the same command{change} does the rest")
        raise Exit(requests.exit_code) from None
