"""Run an executable for a time, and read its output line by line as it comes."""

from __future__ import annotations

import codecs
import io
import os
import select
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from ddbench.core.errors import ProgramError
from ddbench.plugins.programs.executable import why_it_cannot_start

_SECONDS_TO_ANSWER_SIGTERM = 0.7
_SECONDS_BETWEEN_CHECKS = 0.05


def run_program(
    arguments: list[str],
    seconds: float,
    on_line: Callable[[str], None],
    on_pause: Callable[[], None],
    *,
    stdin: Path | None,
    sigterm: bool,
    echo: bool,
) -> tuple[int, str]:
    """Run a program, and return its exit code and whatever it printed after its last newline.

    `on_line` gets each complete line, and `on_pause` is called while the program prints nothing.
    When the time is up, the program gets a moment to print what it has, and SIGTERM if `sigterm`.
    """
    deadline = time.monotonic() + seconds
    output, theirs = _open_terminal()
    with os.fdopen(output, "rb", buffering=0), (stdin or Path(os.devnull)).open("rb") as given:
        try:
            program = subprocess.Popen(
                arguments,
                stdin=given,
                stdout=theirs,
                stderr=theirs,
                env=os.environ | {"TERM": "dumb", "NO_COLOR": "1"},
            )
        except OSError as error:
            reason = why_it_cannot_start(arguments[0], error)
            raise ProgramError(f"{arguments[0]} cannot be started: {reason}") from None
        finally:
            os.close(theirs)
        utf8 = codecs.getincrementaldecoder("utf-8")("replace")
        decoder = io.IncrementalNewlineDecoder(utf8, translate=True)
        unfinished: list[str] = []

        def take(text: str) -> None:
            *lines, rest = text.split("\n")
            for line in lines:
                on_line("".join([*unfinished, line]))
                unfinished.clear()
            unfinished.append(rest)

        try:
            for data in _output(program, output, deadline, sigterm):
                if not data:
                    on_pause()
                    continue
                if echo:
                    os.write(sys.stdout.fileno(), data)
                take(decoder.decode(data))
        finally:
            program.kill()
            code = program.wait()
    take(decoder.decode(b"", final=True))
    return code, "".join(unfinished)


def _open_terminal() -> tuple[int, int]:
    """A pseudo-terminal. On a pipe, C programs buffer their output, and a kill would lose it."""
    import tty  # Windows lacks it, and must still be able to read a solver file

    try:
        ours, theirs = os.openpty()
    except OSError:
        return os.pipe()
    tty.setraw(theirs)
    return ours, theirs


def _output(
    program: subprocess.Popen[bytes], output: int, deadline: float, sigterm: bool
) -> Iterator[bytes]:
    """The program's output as it comes, with an empty piece for each moment of silence."""
    watched = [output]
    while (now := time.monotonic()) < deadline + _SECONDS_TO_ANSWER_SIGTERM:
        if now >= deadline and sigterm:
            program.terminate()
            sigterm = False
        ended = program.poll() is not None
        if select.select(watched, [], [], 0 if ended else _SECONDS_BETWEEN_CHECKS)[0]:
            if data := _read(output):
                yield data
            else:
                watched = []
                with suppress(subprocess.TimeoutExpired):
                    program.wait(_SECONDS_BETWEEN_CHECKS)
        elif ended:
            return
        else:
            yield b""


def _read(output: int) -> bytes:
    try:
        return os.read(output, 2**16)
    except OSError:  # how Linux says that the far end of a terminal has closed
        return b""
