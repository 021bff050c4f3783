"""Compile groups of kernels into the cache, several at a time."""

from __future__ import annotations

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from ddbench.core.errors import InputError
from ddbench.core.progress import progress


def compile_groups(groups: list[str], jobs: int | None) -> None:
    with (
        progress("Compiling", len(groups)) as advance,
        ThreadPoolExecutor(jobs or os.cpu_count()) as pool,
    ):
        for _ in pool.map(_compile, groups):
            advance()


def _compile(group: str) -> None:
    """Numba compiles one function at a time in a process, so each group gets its own."""
    command = [sys.executable, "-P", "-m", "ddbench.solvers.everything", group]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode or "cannot be cached" in done.stderr:
        cause = (done.stderr.strip().splitlines() or [f"exit code {done.returncode}"])[-1]
        raise InputError(f"the kernels of {group} were not compiled: {cause}")
