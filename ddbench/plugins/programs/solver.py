"""Any executable as a solver, described in a TOML file. No shell is involved."""

from __future__ import annotations

import dataclasses
import functools
import hashlib
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from ddbench.core.conditions import MAX_SECONDS
from ddbench.core.errors import InputError, ProgramError, describe_exit, require_unix
from ddbench.core.graph import Graph
from ddbench.core.interface import Run, Solver
from ddbench.core.options import format_value
from ddbench.formats.writers import encoded
from ddbench.plugins.programs.program import find_executable, run_program
from ddbench.plugins.programs.readers import ListAnswer, VectorAnswer
from ddbench.problems import CLIQUE, COVER, problem_named
from ddbench.problems.misreadings import Notation

WCLQ = "wclq"  # DIMACS with a line `v VERTEX WEIGHT` for every vertex, as clique programs need it
PLACEHOLDERS = ("graph", "output", "time_limit", "seed", "folder")
PLACEHOLDER = re.compile(r"(?<!\$)\{([A-Za-z_][\w-]*)\}")

_SECONDS_FOR_A_TRIAL = 10
_SCRIPT_SUFFIXES = (".jar", ".jl", ".js", ".m", ".pl", ".py", ".r", ".rb", ".sh")

Options = tuple[tuple[str, int | float | str], ...]


@dataclass(frozen=True, kw_only=True)
class ExternalSolver(Solver):
    """A program that reads a graph and writes its answer. The fields follow its solver file."""

    label: str
    problem: str  # type: ignore[misc]
    reads_complement: bool  # it gives a cover of the graph whose complement it reads
    format: str
    exit_codes: tuple[int, ...]
    counters: tuple[tuple[str, str], ...]
    folder: Path
    defaults: Options  # every option, with its value in the file
    changed: Options = ()  # the options to which the spec gave another value
    start_folder: Path = field(default_factory=Path.cwd)  # where a program that it names is sought
    command: tuple[str, ...] = ()
    weighted_command: tuple[str, ...] = ()  # for a weighted graph, if `command` will not do
    patterns: tuple[tuple[str, str], ...] = ()
    variants: tuple[ExternalSolver, ...] = ()  # releases of the program that differ in those three
    description: str = ""
    first_vertex: int = 1
    vector: bool = False
    join_lines: bool | None = None  # whether matching lines form one set; None if not stated
    stdin: bool = False
    sigterm: bool = True
    time_margin: float = 0.0
    max_vertices: int | None = None
    takes_weights: bool = False  # type: ignore[misc]
    max_total_weight: int = 2**31 - 1  # a program is taken to sum weights in an int

    @property
    def spec(self) -> str:
        return ":".join([self.label, *(f"{k}={format_value(v)}" for k, v in self.changed)])

    @property
    def options(self) -> dict[str, int | float | str]:
        return dict(self.defaults + self.changed)

    @property
    def notation(self) -> Notation:
        return Notation(self.first_vertex, self.vector)

    @property
    def digests(self) -> dict[str, str]:
        """Of whatever in the solver file can change a result.

        A key that the file does not set adds nothing, so older files keep their digests.
        `weighted_command` has its own, so that adding one leaves earlier runs current.
        """
        clique, cover = self.problem == CLIQUE or self.reads_complement, self.problem == COVER
        text = repr((self.command, self.patterns, self.format, clique, self.first_vertex))
        text += "" if self.join_lines is None else f" join={self.join_lines}"
        defaults = tuple(item for item in self.defaults if self.uses(item[0]))
        later = cover, self.vector, self.stdin, not self.sigterm, self.time_margin, defaults
        texts = {"solver_file": text + repr(later) * any(later)}
        if self.weighted_command:
            texts["weighted_command"] = repr(self.weighted_command)
        return {key: hashlib.sha256(each.encode()).hexdigest()[:12] for key, each in texts.items()}

    def uses(self, placeholder: str) -> bool:
        return placeholder in placeholders((*self.command, *self.weighted_command))

    def check_available(self) -> None:
        require_unix(f"the outside solver {self.label}")
        executable, installed = self._executable(), self._as_installed()
        for name, _ in self.changed:
            if not installed.uses(name):
                raise InputError(f"{self.label}: the release at {executable} has no option {name}")

    def check_graph(self, graph: Graph) -> None:
        if self.max_vertices is not None and graph.n > self.max_vertices:
            most = f"at most {self.max_vertices:,} vertices"
            raise InputError(f"{self.label} takes {most}, and this graph has {graph.n:,}")
        if graph.weighted and (total := graph.weight_of(range(graph.n))) > self.max_total_weight:
            scaled = " once their decimals are scaled away" * bool(graph.decimals)
            raise InputError(
                f"{self.label} takes weights that add up to at most {self.max_total_weight:,} "
                f"(max_total_weight in its solver file), and these reach {total:,}{scaled}"
            )

    def versions(self) -> dict[str, str]:
        """Digests of the file, the program and its scripts, so that a change to any is noticed."""
        installed = self._as_installed()
        further = [word for word in installed.weighted_command if word not in installed.command]
        words = [self._filled(word, {}) for word in (*installed.command[1:], *further)]
        scripts = [word for word in words if word.lower().endswith(_SCRIPT_SUFFIXES)]
        digests = {"program": _digest([self._executable()]), "scripts": _digest(scripts)}
        if installed.digests != self.digests:  # so adding a variant leaves other runs current
            digests["variant"] = "+".join(installed.digests.values())
        return self.digests | {k: v for k, v in digests.items() if v}

    @contextmanager
    def with_input(self, graph: Graph, *, echo: bool = False) -> Iterator[Callable[[Run], None]]:
        """Write the program's file, with vertices from 1 and the whole weights that a run sums.

        The runner does this off the clock. `echo` copies the program's output to ours.
        """
        given = graph.complement() if self.reads_complement else graph
        weights = [1] * graph.n if self.format == WCLQ and not graph.weighted else graph.weights
        numbered = Graph(graph.n, given.edges, range(1, graph.n + 1), weights)
        pieces = encoded(numbered, "dimacs" if self.format == WCLQ else self.format)
        if self.format == WCLQ:
            pieces = (piece.replace(b"\nn ", b"\nv ") for piece in pieces)
        with tempfile.TemporaryDirectory(prefix="ddbench-") as folder:
            with (file := Path(folder, f"graph.{self.format}")).open("wb") as written:
                written.writelines(pieces)
            yield functools.partial(self._as_installed()._search, graph, file, echo=echo)

    def solve(self, graph: Graph, run: Run) -> None:
        with self.with_input(graph) as search:
            search(run)

    def _search(self, graph: Graph, file: Path, run: Run, *, echo: bool) -> None:
        if graph.n == 0:
            return
        command = (graph.weighted and self.weighted_command) or self.command
        output = file.with_name("output.txt") if "output" in placeholders(command) else None
        seconds = round((run.time_limit or MAX_SECONDS) * (1 - self.time_margin), 9)
        values = {"graph": file, "output": output, "seed": run.seed, "time_limit": seconds}
        answer = (VectorAnswer if self.vector else ListAnswer)(self, graph, run, output)
        code, last_line = run_program(
            [self._executable(), *(self._filled(word, values) for word in command[1:])],
            run.remaining,
            answer,
            stdin=file if self.stdin else None,
            sigterm=self.sigterm,
            echo=echo,
        )
        late, failed = run.remaining <= 0, code not in self.exit_codes
        if late and {"optimal", "bound"} & dict(self.patterns).keys():
            run.stats["seeks_proof"] = 1  # or a report could take it for a heuristic
        answer.end(last_line, cut_off=failed or (late and bool(last_line)))
        if late:
            answer.require_whole()
        elif failed:
            raise ProgramError(f"{self._filled(self.command[0], {})} {describe_exit(code)}")
        else:
            answer.conclude()

    def _as_installed(self) -> ExternalSolver:
        """This solver as the variant that its program is. `check_available` asks, off the clock."""
        return _first_that_answers(self, _stamp(self._executable())) if self.variants else self

    def _executable(self) -> str:
        folder = self.folder
        advice = "install it, or give its path from the solver file's folder"
        if (whole := PLACEHOLDER.fullmatch(self.command[0])) and whole[1] in self.options:
            folder = self.start_folder if whole[1] in dict(self.changed) else folder
            advice = f"put it on PATH, or add :{whole[1]}=/path/to/it to the solver's spec"
        return find_executable(self.label, self._filled(self.command[0], {}), folder, advice)

    def _filled(self, word: str, of_run: Mapping[str, object]) -> str:
        """A word of the command, with each placeholder replaced whose value is known."""
        values = {"folder": self.folder, **self.options, **of_run}
        return PLACEHOLDER.sub(lambda match: format_value(values.get(match[1], match[0])), word)


def placeholders(command: Sequence[str]) -> list[str]:
    return [name for word in command for name in PLACEHOLDER.findall(word)]


@functools.cache
def _first_that_answers(solver: ExternalSolver, file_stamp: tuple[int, ...]) -> ExternalSolver:
    """Try the file's own command and then each variant on a tiny graph, once for each program."""
    own = dataclasses.replace(solver, variants=())
    cycle = Graph(5, [(v, (v + 1) % 5) for v in range(5)])
    for candidate in (own, *solver.variants):
        run = Run(problem_named(solver.problem).goal(cycle), _SECONDS_FOR_A_TRIAL)
        with suppress(ProgramError):
            candidate.solve(cycle, run)
            if run.objective != run.goal.objective:
                return candidate
    return own  # and each run will show what is wrong


def _digest(files: list[str]) -> str:
    """A digest of each of these files that can be read."""
    digests = []
    for name in files:
        with suppress(OSError):
            digests.append(_file_digest(name, _stamp(name)))
    return "+".join(digests)


@functools.cache
def _file_digest(name: str, file_stamp: tuple[int, ...]) -> str:
    with Path(name).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:12]


def _stamp(name: str) -> tuple[int, ...]:
    """What changes whenever a file is edited or replaced."""
    status = Path(name).stat()
    return status.st_ino, status.st_size, status.st_ctime_ns
