"""A solver that does what its option says, mostly what it should not, and ways to run it."""

import ctypes
import json
import logging
import os
import signal
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

from ddbench.core.errors import InputError, UnavailableError
from ddbench.core.interface import Solver

SLEEPER = [sys.executable, "-S", "-c", "import time; time.sleep(600)"]


def best_set(graph):
    """A maximum independent set of a tiny graph."""
    sets = [[]]
    for v in range(graph.n):
        neighbours = set(graph.neighbours(v).tolist())
        sets += [[*members, v] for members in sets if neighbours.isdisjoint(members)]
    return max(sets, key=len)


@dataclass(frozen=True)
class Actor(Solver):
    """Behaves as told."""

    name = "actor"
    act: str = "solve"
    pause: float = 0.0
    notes: str = ""  # a folder, where each run leaves a file named by its process id
    warming: float = 0.0  # seconds

    def check_graph(self, graph):
        if graph.n > 1000:
            raise InputError("actor takes at most 1,000 vertices")

    def warm_up(self, graph):
        if self.act == "compile":
            logging.getLogger("ddbench.solvers.kernels.jit").info("compiling for the test")
            (Path(self.notes) / f"warm-{time.monotonic()}").touch()
            bytearray(b"x") * (200 << 20)
            time.sleep(self.warming)
        if self.act == "crash_warming":
            os.abort()

    def solve(self, graph, run):
        run.report_set([0])
        run.stats["nodes"] = 7
        print("hello from the solver")
        self.note(os.getpid())
        time.sleep(self.pause)
        getattr(self, f"_{self.act}")(graph, run)

    def note(self, pid):
        if self.notes:
            (Path(self.notes) / str(pid)).touch()

    def _solve(self, graph, run):
        run.report_set(best_set(graph))
        run.report_bound(run.objective)

    _compile = _solve

    def _guess(self, graph, run):
        """It claims nothing, and so no second worker is started to challenge it."""

    def _hang(self, graph, run):
        """In native code, holding the interpreter's lock, deaf to polite signals."""
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        ctypes.PyDLL(None).sleep(600)

    def _daemonise(self, graph, run):
        self.note(subprocess.Popen(SLEEPER, start_new_session=sys.platform == "linux").pid)
        self._hang(graph, run)

    def _burn_in_child(self, graph, run):
        script = "import time\nwhile time.process_time() < 0.2: pass\nprint()\ntime.sleep(600)"
        child = subprocess.Popen([sys.executable, "-Suc", script], stdout=subprocess.PIPE)
        child.stdout.readline()
        self.note(child.pid)
        self._solve(graph, run)

    def _wait(self, graph, run):
        while not run.finished:
            time.sleep(0.01)

    def _raise(self, graph, run):
        raise KeyError("no such thing")

    def _segfault(self, graph, run):
        os.kill(os.getpid(), signal.SIGSEGV)

    def _exit(self, graph, run):
        os._exit(0)

    def _lose_parent(self, graph, run):
        os.kill(os.getppid(), signal.SIGKILL)
        time.sleep(600)

    def _flaky(self, graph, run):
        if "ACTOR_FIXED" not in os.environ:
            raise RuntimeError("not yet")
        self._solve(graph, run)

    def _unlicensed(self, graph, run):
        raise UnavailableError("the licence allows 1,000 rows; use backend=highs")

    def _hoard(self, graph, run):
        hoard = bytearray(b"x") * (150 << 20)
        self._solve(graph, run)
        del hoard

    def _hoard_in_child(self, graph, run):
        script = "import time; hoard = bytearray(b'x') * (150 << 20); time.sleep(600)"
        subprocess.run([sys.executable, "-S", "-c", script], check=False)

    def _flood(self, graph, run):
        sys.stdout.write("noise\n" * 500_000)
        raise RuntimeError("the last words")

    def _count_threads(self, graph, run):
        import numpy as np

        np.ones((300, 300)) @ np.ones((300, 300))
        run.stats.update(threads=psutil.Process().num_threads(), odd=np.float32("nan"))

    def _show_edges(self, graph, run):
        run.stats["edges"] = str(graph.edges.tolist())
        self._solve(graph, run)

    def _invalid(self, graph, run):
        run.report_set(graph.edges[0])

    def _understate(self, graph, run):
        """On a path or a cycle, a set that cannot be extended, so only a larger one refutes it."""
        run.report_set(range(0, graph.n, 3))
        run.report_bound(run.objective)

    def _boast(self, graph, run):
        run.report_size(graph.n)


def install(folder, target="misbehaving:Actor", name="actor"):
    """Register a solver as installing its package would. Returns the environment that finds it."""
    package = Path(folder) / "site" / "sample-1.0.dist-info"
    package.mkdir(parents=True, exist_ok=True)
    (package / "METADATA").write_text("Metadata-Version: 2.1\nName: sample\nVersion: 1.0\n")
    (package / "entry_points.txt").write_text(f"[ddbench.solvers]\n{name} = {target}\n")
    places = [package.parent, Path(__file__).parent]
    return os.environ | {"PYTHONPATH": os.pathsep.join(map(str, places))}


def write_cycles(folder, sizes):
    """A file for each cycle, whose optimum is half its size, rounded down."""
    folder.mkdir(parents=True, exist_ok=True)
    for n in sizes:
        edges = "".join(f"e {v + 1} {(v + 1) % n + 1}\n" for v in range(n))
        (folder / f"c{n}.dimacs").write_text(f"p edge {n} {n}\n{edges}")
    return folder


def stored(folder):
    """The whole lines of a result folder, read without ddbench."""
    file = Path(folder) / "runs.jsonl"
    lines = file.read_text().split("\n")[:-1] if file.exists() else []
    return [json.loads(line) for line in lines]


def noted(folder):
    return [int(file.name) for file in Path(folder).iterdir() if file.name.isdigit()]


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


FIRST_VERTICES = """
class Mine(ddbench.Solver):
    name = "mine"

    def solve(self, graph, run):
        run.report_set(VERTICES)
"""


def from_a_cell(code, name, **variables):
    """What the code defines under this name, as a script or a notebook cell would."""
    namespace = {"__name__": "__main__", "VERTICES": (0,), **variables}
    exec(f"import ddbench\nfrom dataclasses import dataclass\n{code}", namespace)
    return namespace[name]


def write_solver_file(path, *command):
    """A solver file for a program that prints its set on a line that starts with "set"."""
    words = json.dumps([*command, "{graph}"], ensure_ascii=False)
    path.write_text(f"command = {words}\npatterns.solution = '^set (.*)'\n", encoding="utf-8")
    return path
