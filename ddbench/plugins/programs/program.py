"""Find an executable, run it for a time, and read its output line by line as it comes."""

from __future__ import annotations

import codecs
import io
import os
import select
import shlex
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path

from ddbench.core.errors import ProgramError, UnavailableError
from ddbench.plugins.programs.answer import Answer

_SECONDS_TO_ANSWER_SIGTERM = 0.7
_SECONDS_BETWEEN_CHECKS = 0.05
_BYTES_OF_FIRST_LINE = 256


def find_executable(solver: str, program: str, folder: Path, advice: str) -> str:
    """The path of a program that is named from `folder` if it has a slash, and else on PATH."""
    name = str(folder / Path(program).expanduser()) if "/" in program else program
    if found := shutil.which(name):
        return found
    if found := shutil.which(name, mode=os.F_OK):
        fix = f"run chmod +x {shlex.quote(found)}"
        raise UnavailableError(f"solver {solver}: {found} lacks its run bit; {fix}")
    if "/" not in program and (folder / program).is_file():
        advice = f"for the file beside the solver file, write ./{program}"
    raise UnavailableError(f"solver {solver}: no executable {program!r}; {advice}")


def run_program(
    arguments: list[str],
    seconds: float,
    answer: Answer,
    *,
    stdin: Path | None,
    sigterm: bool,
    echo: bool,
) -> tuple[int, str]:
    """Run a program, and return its exit code and whatever it printed after its last newline.

    `answer` reads each complete line, and reports what it has while the program prints nothing.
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
            reason = _why_it_cannot_start(arguments[0], error)
            raise ProgramError(f"{arguments[0]} cannot be started: {reason}") from None
        finally:
            os.close(theirs)
        utf8 = codecs.getincrementaldecoder("utf-8")("replace")
        decoder, unfinished = io.IncrementalNewlineDecoder(utf8, translate=True), ""
        try:
            for data in chain(_output(program, output, deadline, sigterm), [None]):
                if echo and data:
                    os.write(sys.stdout.fileno(), data)
                unfinished += (text := decoder.decode(data or b"", final=data is None))
                if "\n" in text:
                    *lines, unfinished = unfinished.split("\n")
                    for line in lines:
                        answer.read(line)
                if data == b"":
                    answer.report_so_far()
        finally:
            program.kill()
            code = program.wait()
    return code, unfinished


def _why_it_cannot_start(executable: str, error: OSError) -> str:
    """The system blames the script itself for a fault in its first line, so look at that line."""
    try:
        with Path(executable).open("rb") as file:
            line = file.readline(_BYTES_OF_FIRST_LINE)
    except OSError:
        line = b"\0"
    if line.startswith(b"#!") and line.endswith(b"\r\n"):
        return "it has Windows line endings; save it with Unix ones"
    if line.startswith(b"#!"):
        return f"its interpreter {line[2:].decode(errors='replace').strip()}: {error.strerror}"
    if b"\0" not in line:
        return "a script needs a first line such as #!/bin/sh"
    return str(error.strerror)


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
            data = b""
            with suppress(OSError):  # how Linux says that the far end of a terminal has closed
                data = os.read(output, 2**16)
            if data:
                yield data
            else:
                watched = []
                with suppress(subprocess.TimeoutExpired):
                    program.wait(_SECONDS_BETWEEN_CHECKS)
        elif ended:
            return
        else:
            yield b""
