"""Speed and scale of the graph readers.

    python benchmarks/reading.py [PART...] [--repeats N] [--against PYTHON]

The parts are speed, solutions, libraries, scale, limits, scan and start. With --against, each
command also runs in that Python, which may hold another release, and the ratios are shown.
Each measurement runs in a process of its own, and the exit status is 1 if a target is missed.
"""

from __future__ import annotations

import argparse
import bz2
import gzip
import io
import lzma
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

REFUSAL_SECONDS, REFUSAL_MB = 5, 400
SCANNED_FILES, PAPER_TRAIN_FILES = 500, 18_500

Case = tuple[str, list[str], int, float | None]  # title, arguments, exit status, target seconds

_WRITE = """
import sys, numpy as np
from pathlib import Path
from ddbench.formats.writers import write_graph_file
from ddbench.core.graph import Graph
folder, n, m, copies = Path(sys.argv[1]), *map(int, sys.argv[2:5])
rng = np.random.default_rng(0)
for copy in range(copies):
    ring = np.column_stack([np.arange(n), np.roll(np.arange(n), 1)])
    graph = Graph(n, np.concatenate([ring, rng.integers(n, size=(m - n, 2))]))
    for format in sys.argv[5:]:
        row = {"csv": "%d,%d\\n", "names": "person %d,person %d\\n"}.get(format)
        if row:
            rows = row * graph.m % tuple(graph.edges.ravel().tolist())
            (folder / f"{format}-{copy}").write_text("source,target\\n" + rows)
        else:
            write_graph_file(graph, folder / f"{format}-{copy}", format)
"""
_SCAN = "import sys, ddbench.instances.sources as i; i.scan(sys.argv[1:], i.ReadingOptions())"


def _write(folder: Path, n: int, m: int, formats: list[str], copies: int = 1) -> None:
    sizes = map(str, (n, m, copies))
    subprocess.run([sys.executable, "-P", "-c", _WRITE, str(folder), *sizes, *formats], check=True)


def _info(path: Path, *options: str) -> list[str]:
    return ["-m", "ddbench", "info", str(path), *options]


def speed(folder: Path) -> Iterator[Case]:
    sparse = ["dimacs", "pace", "metis", "mtx", "edgelist", "nm-edgelist", "csv", "names"]
    sparse += ["sparse6", "gml", "graphml"]
    dense = ["dimacs-binary", "graph6"]
    _write(folder, 100_000, 10**6, sparse)
    _write(folder, 10_000, 1_010_000, dense)
    for format in sparse + dense:
        yield f"a million edges, {format}", _info(folder / f"{format}-0"), 0, 2


def solutions(folder: Path) -> Iterator[Case]:
    (folder / "graph").write_text("p edge 1000000 1\ne 1 2\n")
    chosen = list(map(str, range(2, 10**6, 2)))
    files = {
        "column": "\n".join(chosen),
        "list": f"[{', '.join(chosen)}]",
        "vector": "0\n1\n" * 500_000,
    }
    for name, text in files.items():
        (folder / name).write_text(text)
        arguments = ["-m", "ddbench", "check", str(folder / "graph"), str(folder / name)]
        yield f"a solution among a million vertices, {name}", arguments, 0, None


def libraries(folder: Path) -> Iterator[Case]:
    """The formats that ddbench parses itself although networkx or igraph has a reader."""
    _write(folder, 20_000, 200_000, ["gml", "graphml", "sparse6"])
    _write(folder, 2_000, 200_000, ["graph6"])
    for format in ("gml", "graphml", "graph6", "sparse6"):
        readers = {"ddbench": "read_graph(file)", "networkx": f"read_{format}(file)"}
        readers |= {"igraph": f"read(file, '{format}')"} if "ml" in format else {}
        for library, reader in readers.items():
            code = f"import sys, {library}; file = sys.argv[1]; {library}.{reader}"
            yield (
                f"200,000 edges, {format}, {library}",
                ["-c", code, str(folder / f"{format}-0")],
                0,
                None,
            )


def scale(folder: Path) -> Iterator[Case]:
    formats = ["dimacs", "metis", "edgelist"]
    _write(folder, 10**6, 10**7, formats)
    for format in formats:
        yield f"ten million edges, {format}", _info(folder / f"{format}-0"), 0, 20


def limits(folder: Path) -> Iterator[Case]:
    entities = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
    files = {
        "header.clq": b"p edge 1000000000000 1\ne 1 2\n",
        "entities.graphml": f'<!DOCTYPE graphml [<!ENTITY e0 "x">{entities}]>'.encode()
        + b"<graphml>&e12;</graphml>",
    }
    for suffix, module in (("gz", gzip), ("bz2", bz2), ("xz", lzma)):
        files[f"bomb.{suffix}"] = module.compress(b"e 1 2\n" * 200_000) * 5000
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for number in range(100):
            archive.writestr(f"{number}.clq", b"e 1 2\n" * 200_000)
    files["bomb.zip"] = packed.getvalue()
    for name, data in files.items():
        (folder / name).write_bytes(data)
        yield f"refuse {name}", _info(folder / name), 2, REFUSAL_SECONDS
    sparse = folder / "sparse.clq"
    sparse.write_text("p edge 1000000 1\ne 1 2\n")
    yield "refuse a huge complement", _info(sparse, "--complement"), 2, REFUSAL_SECONDS


def scan(folder: Path) -> Iterator[Case]:
    _write(folder, 200, 7200, ["dimacs"], SCANNED_FILES)
    title = f"check {SCANNED_FILES} files of 6,000 edges (paper-train has {PAPER_TRAIN_FILES:,})"
    yield title, ["-c", _SCAN, str(folder)], 0, None


def start(folder: Path) -> Iterator[Case]:
    _write(folder, 20, 40, ["dimacs"])
    yield "info on a small file", _info(folder / "dimacs-0"), 0, 1


def measure(python: str, arguments: list[str]) -> tuple[int, float, float]:
    """Exit status, CPU seconds with start-up, and peak MB."""
    command = [python, "-P", *arguments]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    megabytes = usage.ru_maxrss / (1 << (20 if sys.platform == "darwin" else 10))
    return os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime, megabytes


def main() -> int:
    parts = {
        part.__name__: part for part in (speed, solutions, libraries, scale, limits, scan, start)
    }
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", choices=[[], *parts], metavar="PART")
    parser.add_argument("--repeats", type=int, default=1, help="the fastest run counts")
    parser.add_argument("--against", metavar="PYTHON")
    options, missed = parser.parse_args(), 0
    pythons = [sys.executable, *filter(None, [options.against])]
    for name in options.parts or parts:
        with tempfile.TemporaryDirectory() as folder:
            for title, arguments, expected, target in parts[name](Path(folder)):
                runs = [
                    [measure(each, arguments) for each in pythons] for _ in range(options.repeats)
                ]
                (status, seconds, megabytes), *others = map(min, zip(*runs, strict=True))
                good = status == expected and (target is None or seconds < target)
                good &= expected == 0 or megabytes < REFUSAL_MB
                missed += not good
                goal = f", target {target} s" if target else ""
                verdict = "ok  " if good else "MISS"
                line = f"{verdict} {title}: {seconds:.2f} s{goal}, {megabytes:.0f} MB"
                for _, their_seconds, their_megabytes in others:
                    line += f"; {seconds / their_seconds:.2f} times the other's time"
                    line += f" and {megabytes / their_megabytes:.2f} times its memory"
                print(line, flush=True)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
