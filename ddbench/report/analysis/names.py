"""What a report calls problems and solvers. Nothing is called by the user's folders."""

from __future__ import annotations

import difflib
import math
import re
import shlex
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ddbench.core.errors import InputError
from ddbench.core.options import suggest
from ddbench.core.sense import Sense
from ddbench.problems import GRAPH_PROBLEMS, PROBLEMS, noun_of, problem_named
from ddbench.records.result import Result
from ddbench.report.text import natural_key, plural, series

_VERSION = re.compile(r"^([^:]*)@v\d+(?=:| \(|$)")
_THREADS = re.compile(r" \(\d+ threads\)$")
# A path starts a word, or follows a mark or a short option. Its folders may hold spaces.
_PATH = re.compile(
    r"""(?:(?<![^\s=,:;'"`(\[{@>|])|(?<=^-\w)|(?<=\s-\w))
    (?:file://[^/\s]*/|(?<!:)/+|/|[A-Za-z]:[\\/]+|\\\\)(?!\s)
    ((?:(?:(?!\ -)[^/\\\n",:;=])*[^/\\\s"',:;=(\[][/\\]+)*[^/\\\s"',:;=)\]]+[/\\]?)""",
    re.VERBOSE,
)
_HOMES = ("home", "Users")
_MOST_PARTS = 3  # of a path, to tell it from another
_MORE_AND_LESS = {
    "size": ("larger", "smaller"),
    "weight": ("heavier", "lighter"),
    "value": ("higher-valued", "lower-valued"),
}


def without_folders(text: str, parts: int = 1) -> str:
    """Cut absolute paths to their last parts, so that a report does not publish a home folder."""

    def cut(path: re.Match[str]) -> str:
        names = re.findall(r"[^/\\]+", path[1])
        names = names[2:] if names[0] in _HOMES else names
        return "/".join(["...", *names[-parts:]]) if names else "~"

    return _PATH.sub(cut, text) if "/" in text or "\\" in text else text


def command_without_folders(command: str) -> str:
    """The same for a command line, whose quotes say where each path ends."""
    try:
        words = shlex.split(command)
    except ValueError:
        return without_folders(command)
    if shlex.join(words) != command:  # it was typed by the user, perhaps for another shell
        return re.sub(r"""(?:'[^']*'|"[^"]*"|\S)+""", lambda w: without_folders(w[0]), command)
    return shlex.join(map(without_folders, words))


def distinct_without_folders(names: Iterable[str]) -> dict[str, str]:
    """Each name without its folders, but with enough of them that no two become one."""
    shown = {name: without_folders(name) for name in sorted(set(names))}

    def alike() -> list[str]:
        uses = Counter(shown.values())
        return [name for name in shown if uses[shown[name]] > 1 and shown[name] != name]

    for parts in range(2, _MOST_PARTS + 1):
        shown |= {name: without_folders(name, parts) for name in alike()}
    shown |= {name: f"{without_folders(name)}#{i}" for i, name in enumerate(alike(), 1)}
    return shown


def without_version(spec: str) -> str:
    return _VERSION.sub(r"\1", spec)


def bare_name(solver: str) -> str:
    """A solver's name without its version, its options and its number of threads."""
    return _THREADS.sub("", without_version(solver)).partition(":")[0]


def require_known(kind: str, name: str, known: Sequence[str]) -> None:
    if name not in known:
        nearest = difflib.get_close_matches(name, known, n=12, cutoff=0)
        more = " and others" * (len(known) > len(nearest))
        raise InputError(f"the results have no {kind} {name!r}; {suggest(name, nearest)}{more}")


class SolverNames:
    """The report's spec for each solver of these runs, which are already named by version.

    `display` has what each is called, by that spec with its number of threads.
    """

    def __init__(self, results: Iterable[Result], names: Iterable[str | tuple[str, str]]) -> None:
        threads = {(r.solver, r.contender.removeprefix(r.solver)) for r in results}
        self._shown = distinct_without_folders(solver for solver, _ in threads)
        specs = {self._shown[own] + suffix: (self._shown[own], suffix) for own, suffix in threads}
        self._given: dict[str, str] = {}
        for wanted, name in (self._split(x) if isinstance(x, str) else x for x in names):
            if not name.strip():
                raise InputError(f"the name for {wanted} is empty: give it as --name SPEC=TEXT")
            for spec in self._versions(wanted) or [wanted]:
                require_known("solver", spec, sorted({*specs, *self._shown.values()}))
                self._given[spec] = name.strip()
        self.display = {
            spec: self._given.get(spec, self._given.get(bare, bare) + suffix)
            for spec, (bare, suffix) in sorted(specs.items())
        }
        for name, uses in Counter(self.display.values()).items():
            if uses > 1:
                alike = series([spec for spec in self.display if self.display[spec] == name])
                raise InputError(f"{alike} would share the name {name!r}: give each its own --name")

    def renamed(self, results: Sequence[Result]) -> list[Result]:
        changed = {own: shown for own, shown in self._shown.items() if own != shown}
        return [replace(r, solver=changed[r.solver]) if r.solver in changed else r for r in results]

    def meant_by(self, wanted: Iterable[str]) -> list[str]:
        """A solver is named as in the records or the report. With no version, all are meant."""
        specs = {name: spec for spec, name in self._given.items()}
        return [x for each in wanted for x in self._versions(specs.get(each, each)) or [each]]

    def _split(self, entry: str) -> tuple[str, str]:
        """Both a spec and a name may hold "=", so the spec is the longest that is a solver's."""
        splits = [(entry[: at.start()], entry[at.end() :]) for at in re.finditer("=|$", entry)]
        return next((split for split in splits[::-1] if self._versions(split[0])), splits[0])

    def _versions(self, wanted: str) -> list[str]:
        spec = _THREADS.sub("", wanted)
        spellings = {shown: {own, shown} for own, shown in self._shown.items()}
        meant = (x for x, own in spellings.items() if spec in {*own, *map(without_version, own)})
        return sorted((shown + wanted.removeprefix(spec) for shown in meant), key=natural_key)


class Words:
    """How to speak of a run's problem, which need not be installed."""

    def __init__(self, run: Result) -> None:
        title = problem_named(run.problem).title if run.problem in PROBLEMS else run.problem
        self.title = re.sub("^(Maximum|Minimum) ", r"\1-weight ", title) if run.weighted else title
        is_of_graphs, is_max = run.problem in GRAPH_PROBLEMS, run.sense is Sense.MAX
        self.graph = "graph" if is_of_graphs else "instance"
        self.noun = noun = noun_of(run.problem)  # such as set or cover
        self.size = size = "weight" if run.weighted else "value" if run.size is None else "size"
        self.objective = size if run.weighted else noun
        self.better, self.worse = _MORE_AND_LESS[size][:: run.sense.sign]
        self.bound = "bound" if is_max else "lower bound"
        self.ratio = f"{size} / best known" if is_max else f"best known / {size}"
        self.gap = f"(bound - {noun}) / bound" if is_max else f"({noun} - bound) / {noun}"
        start = f"an empty {noun}" if is_of_graphs and is_max else f"the trivial {noun}"
        self.start = f"no {noun}" if math.isinf(run.start[0]) else start
        # As headings: Graphs, and Set sizes or Cover weights.
        self.graphs, self.sizes = f"{self.graph}s".capitalize(), f"{noun} {size}s".capitalize()

    def counted(self, graphs: int) -> str:
        return plural(graphs, self.graph)
