"""Run the real command line, in a child process or in this one."""

import io
import logging
import os
import signal
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout

import pytest

from ddbench.cli.main import main
from ddbench.core import progress

DDBENCH = [sys.executable, "-P", "-m", "ddbench"]


def ddbench(*arguments, cwd=None, **options):
    command = [*DDBENCH, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False, **options)


def in_process(*arguments, cwd=None, env=None, input=""):
    """The same without starting Python, which takes longer than most commands do."""
    logger, stdout, stderr = logging.getLogger("ddbench"), io.StringIO(), io.StringIO()
    handlers = {n: signal.getsignal(n) for n in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)}
    level, env = logger.level, env or {}
    with pytest.MonkeyPatch.context() as patch, redirect_stdout(stdout), redirect_stderr(stderr):
        patch.chdir(cwd or ".")
        for name, value in env.items() - os.environ.items():
            patch.setenv(name, value)
        places = filter(None, env.get("PYTHONPATH", "").split(os.pathsep))
        patch.setattr(sys, "path", [*places, *sys.path])
        patch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(input.encode()))))
        patch.setattr(sys, "argv", ["ddbench", *map(str, arguments)])
        for owner, name in (logger, "handlers"), (logger, "propagate"), (progress, "_display"):
            patch.setattr(owner, name, getattr(owner, name))
        try:
            with pytest.raises(SystemExit) as stop:
                main()
        finally:
            logger.setLevel(level)
            for number, handler in handlers.items():
                signal.signal(number, handler)
    code = stop.value.code or 0
    return subprocess.CompletedProcess(arguments, code, stdout.getvalue(), stderr.getvalue())


def assert_refused(finished, *words):
    """Bad input: exit 2, and one line that holds each of `words`."""
    errors = [line for line in finished.stderr.splitlines() if line.startswith("error: ")]
    assert finished.returncode == 2, finished.stderr
    assert len(errors) == 1, finished.stderr
    assert "Traceback" not in finished.stderr
    for word in words:
        assert word in errors[0]
