"""Run the real command line in a child process."""

import subprocess
import sys

DDBENCH = [sys.executable, "-P", "-m", "ddbench"]


def ddbench(*arguments, cwd=None, **options):
    command = [*DDBENCH, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False, **options)


def assert_refused(finished, *words):
    """Bad input: exit 2, and one line that holds each of `words`."""
    errors = [line for line in finished.stderr.splitlines() if line.startswith("error: ")]
    assert finished.returncode == 2, finished.stderr
    assert len(errors) == 1, finished.stderr
    assert "Traceback" not in finished.stderr
    for word in words:
        assert word in errors[0]
