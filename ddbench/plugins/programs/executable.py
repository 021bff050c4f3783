"""Find a solver file's program, and say exactly why it cannot be started if it cannot."""

from __future__ import annotations

import os
import shlex
import shutil
from pathlib import Path

from ddbench.core.errors import UnavailableError

_BYTES_OF_FIRST_LINE = 256


def find_executable(program: str, folder: Path, advice: str) -> str:
    """The path of a program that is named from `folder` if it has a slash, and else on PATH."""
    name = str(folder / Path(program).expanduser()) if "/" in program else program
    if found := shutil.which(name):
        return found
    if found := shutil.which(name, mode=os.F_OK):
        raise UnavailableError(
            f"{found} exists but lacks its run bit (execute permission); "
            f"run chmod +x {shlex.quote(found)}"
        )
    if "/" not in program and (folder / program).is_file():
        advice = f"for the file beside the solver file, write ./{program}"
    raise UnavailableError(f"no executable {program!r}; {advice}")


def why_it_cannot_start(executable: str, error: OSError) -> str:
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
