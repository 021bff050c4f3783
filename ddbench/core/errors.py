"""Errors that the user can correct. The command line prints each as one line and exits with 2."""

import os
import signal
from contextlib import suppress
from importlib.util import find_spec
from typing import Literal


class InputError(ValueError):
    """Bad usage or input. The message names the cause and the fix, in one line."""


class UnavailableError(InputError):
    """A solver or feature cannot run here, because a package, program or licence is missing."""


class ProgramError(Exception):
    """An outside program or a cluster failed. The message is enough, so no traceback is logged."""

    status: Literal["error", "wrong"] = "error"


class WrongAnswerError(ProgramError):
    """An outside program contradicted itself, as by listing fewer vertices than it claimed."""

    status = "wrong"


def require_extra(module: str, extra: str, feature: str) -> None:
    """Raise an error that gives the install command, if an optional dependency is missing."""
    if find_spec(module) is None:
        raise UnavailableError(
            f"{feature} needs the '{extra}' extra: in your ddbench checkout, "
            f'run pip install ".[{extra}]"'
        )


def require_unix(feature: str) -> None:
    """Refuse on Windows, which lacks the forks, signals and process groups that enforce limits.

    Call this before importing a module that needs them, such as `resource` or `fcntl`.
    """
    if not hasattr(os, "fork"):
        raise UnavailableError(
            f"{feature} needs Linux or macOS; on Windows, use WSL (Windows Subsystem for Linux)"
        )


def describe_exit(code: int) -> str:
    """How a process ended, in words. A negative code is the number of a signal."""
    if code >= 0:
        return f"exited with code {code}"
    with suppress(ValueError):
        return f"was killed by {signal.Signals(-code).name}"
    return f"was killed by signal {-code}"
