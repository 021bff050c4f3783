"""`ddbench.compile_kernels`: fill the cache ahead of time, for a container or a cluster."""

from __future__ import annotations

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed

from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.options import require_range
from ddbench.core.progress import progress


def compile_kernels(
    *, jobs: int | None = None, most_vertices: int | None = None, weighted: bool = False
) -> int:
    """Compile every kernel that is not in the cache yet, so that no later solve waits for one.

    Kernels are specific to the processor, so call this on the kind of machine that will use them.

    Args:
        jobs: The number of compilations at a time; one for each core by default.
        most_vertices: Leave out the kernels that only graphs larger than this need.
        weighted: Also compile the kernels for graphs with vertex weights.

    Returns:
        The number of groups of kernels that are now ready.
    """
    from ddbench.solvers.everything import kernel_groups

    jobs = checked("jobs", jobs, int | None)
    most_vertices = checked("most_vertices", most_vertices, int | None)
    for name, value in {"jobs": jobs, "most_vertices": most_vertices}.items():
        require_range(name, 1 if value is None else value, 1)
    groups = list(kernel_groups(most_vertices, checked("weighted", weighted, bool)))
    with (
        progress("Compiling", len(groups)) as advance,
        ThreadPoolExecutor(jobs or os.cpu_count()) as pool,
    ):
        try:
            for done in as_completed([pool.submit(_compile, group) for group in groups]):
                done.result()
                advance()
        finally:
            pool.shutdown(cancel_futures=True)
    return len(groups)


def _compile(group: str) -> None:
    """Numba compiles one function at a time in a process, so each group gets its own."""
    command = [sys.executable, "-P", "-m", "ddbench.solvers.everything", group]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode or "cannot be cached" in done.stderr:
        cause = (done.stderr.strip().splitlines() or [f"exit code {done.returncode}"])[-1]
        raise InputError(f"the kernels of {group} were not compiled: {cause}")
