"""Save random graphs as other programs do, and count how many are read, refused or misread.

    python benchmarks/misreading.py [--graphs N] [--seed S] [--show OUTCOME] [WORD...]

Each writer whose name has all the words saves N graphs. The exit status is 1 if a file gives
another graph, gets wrong advice or is taken for no graph, or if under 90% of the default
spellings are read with no flag.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
from collections import Counter
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))

from round_trips import FAULTS, WRITERS, drawn, outcome

TARGET = 0.9


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("words", nargs="*")
    parser.add_argument("--graphs", type=int, default=40)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--show", action="append", default=[], help="list these files too")
    options = parser.parse_args()
    counts: dict[str, Counter[str]] = {"default spellings": Counter(), "all spellings": Counter()}
    with tempfile.TemporaryDirectory() as folder:
        for name, writer in WRITERS.items():
            for number in range(options.graphs * all(word in name for word in options.words)):
                graph, words = drawn(writer, f"{name} {options.seed + number}")
                found = outcome(writer, graph, Path(folder, "graph.txt"))
                counts["all spellings"][found] += 1
                counts["default spellings"][found] += writer.is_default
                if found in (*FAULTS, *options.show):
                    print(f"{found}: {name}; {words}; seed {options.seed + number}", flush=True)
    for title, counted in counts.items():
        print(f"{title}: {counted.total():,} files")
        for found, count in (+counted).most_common():
            print(f"  {found}: {count:,} ({count / counted.total():.1%})")
    defaults = counts["default spellings"]
    has_faults = any(counts["all spellings"][fault] for fault in FAULTS)
    return int(has_faults or defaults["read"] < TARGET * defaults.total())


if __name__ == "__main__":
    sys.exit(main())
