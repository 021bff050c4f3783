"""The console: its text encoding, and the warnings, errors and progress on standard error."""

from __future__ import annotations

import io
import logging
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ddbench.report.text import printable

SECONDS_BETWEEN_PLAIN_LINES = 5.0


class _Handler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = f"{record.levelname.lower()}: " if record.levelno >= logging.WARNING else ""
        note(prefix + record.getMessage())


def allow_any_text() -> None:
    """Make sure that no accented name or path can stop a command, whatever the locale.

    Under an ASCII locale Python cannot even open such a path, and it garbles the file names that
    go into records. Its UTF-8 mode has neither fault but can be chosen only at start-up, so the
    command starts again in that mode. Workers inherit it.
    """
    if sys.getfilesystemencoding() == "ascii" and "utf8" not in sys._xoptions:
        arguments = [sys.executable, "-X", "utf8", *sys.orig_argv[1:]]
        os.execve(sys.executable, arguments, os.environ | {"PYTHONUTF8": "1"})
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # as standard error already does


def show_log_messages() -> None:
    """Print what the library logs at INFO and above."""
    logger = logging.getLogger("ddbench")
    logger.handlers, logger.propagate = [_Handler()], False
    logger.setLevel(logging.INFO)


def note(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


@contextmanager
def progress(title: str, total: int) -> Iterator[Callable[[], None]]:
    """Yield a function to call after each step: a bar on a terminal, plain lines elsewhere."""
    done, shown = 0, time.monotonic()

    def advance() -> None:
        nonlocal done, shown
        done += 1
        if done == total or time.monotonic() - shown >= SECONDS_BETWEEN_PLAIN_LINES:
            shown = time.monotonic()
            note(f"{title}: {done}/{total}")

    if not sys.stderr.isatty():
        yield advance
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    console = Console(stderr=True)
    with Progress(*columns, console=console, redirect_stdout=False, refresh_per_second=2) as bar:
        task = bar.add_task(title, total=total)
        yield lambda: bar.advance(task)


def spaced(labels: tuple[object, ...]) -> str:
    """A solution on one line. A label that holds a space stands in quotes."""
    return " ".join(f'"{label}"' if " " in label else label for label in map(str, labels))
