"""Time `ddbench generate --suite paper-test`, which should take under 60 s.

    python benchmarks/generating.py

It also checks the graphs against the suite's shipped manifest, and exits with 1 on any miss.
"""

import resource
import subprocess
import sys
import tempfile
import time

from ddbench.generators.folder import shipped_manifest
from ddbench.instances.manifest import read_manifest

SUITE = "paper-test"
TARGET_SECONDS = 60


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-P", "-m", "ddbench", "generate", "--suite", SUITE]
        started = time.perf_counter()
        subprocess.run([*command, "--out", folder], check=True)
        wall = time.perf_counter() - started
        same = read_manifest(folder) == shipped_manifest(SUITE)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = usage.ru_utime + usage.ru_stime
    print(f"{SUITE}: {wall:.1f} s wall, {cpu:.1f} s CPU (target: under {TARGET_SECONDS} s)")
    print(f"The graphs {'match' if same else 'DIFFER FROM'} the shipped manifest.")
    return 0 if same and wall < TARGET_SECONDS else 1


if __name__ == "__main__":
    sys.exit(main())
