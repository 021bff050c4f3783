"""Any executable as a solver, described in a TOML file. No shell is involved."""

from __future__ import annotations

import dataclasses
import functools
import hashlib
import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ddbench.core.conditions import MAX_SECONDS
from ddbench.core.errors import (
    InputError,
    ProgramError,
    UnavailableError,
    describe_exit,
    require_unix,
)
from ddbench.core.interface import Run, Solver
from ddbench.core.options import format_value
from ddbench.plugins.programs.answer import Answer
from ddbench.plugins.programs.executable import find_executable
from ddbench.plugins.programs.program import run_program
from ddbench.problems import CLIQUE, COVER, problem_named
from ddbench.problems.misreadings import Notation

if TYPE_CHECKING:
    from ddbench.core.graph import Graph

PLACEHOLDERS = ("graph", "output", "time_limit", "seed", "folder")
PLACEHOLDER = re.compile(r"(?<!\$)\{([A-Za-z_][\w-]*)\}")

_SECONDS_FOR_A_TRIAL = 10
_SCRIPT_SUFFIXES = (".jar", ".jl", ".js", ".m", ".pl", ".py", ".r", ".rb", ".sh")

Options = tuple[tuple[str, int | float | str], ...]


@dataclass(frozen=True)
class Variant:
    """A release of the program that takes other arguments, or answers in other words."""

    command: tuple[str, ...]
    weighted_command: tuple[str, ...]
    patterns: tuple[tuple[str, str], ...]


@dataclass(frozen=True, kw_only=True)
class ExternalSolver(Solver):
    """A program that reads a graph and writes its answer. The fields follow its solver file."""

    label: str
    problem: str  # type: ignore[misc]
    takes_weights: bool  # type: ignore[misc]
    command: tuple[str, ...]
    patterns: tuple[tuple[str, str], ...]
    format: str
    notation: Notation
    exit_codes: tuple[int, ...]
    folder: Path
    reads_complement: bool  # it gives a cover of the graph whose complement it reads
    join_lines: bool | None  # whether matching lines form one set; None if not stated
    stdin: bool
    sigterm: bool
    time_margin: float
    max_vertices: int | None
    weighted_command: tuple[str, ...]  # for a weighted graph, if `command` will not do
    max_total_weight: int
    variants: tuple[Variant, ...]
    description: str
    counters: tuple[tuple[str, str], ...]
    defaults: Options  # every option, with its value in the file
    changed: Options = ()  # the options to which the spec gave another value
    start_folder: Path = Path()  # a program that the spec names is found from here
    graph_file: Path | None = None
    echo: bool = False  # copy the program's output to ours, which in a worker is the run's log

    @property
    def spec(self) -> str:
        return ":".join([self.label, *(f"{k}={format_value(v)}" for k, v in self.changed)])

    @property
    def options(self) -> dict[str, int | float | str]:
        return dict(self.defaults + self.changed)

    @property
    def file_digest(self) -> str:
        """A digest of whatever in the solver file can change a result."""
        first_vertex, vector = self.notation
        clique, cover = self.problem == CLIQUE or self.reads_complement, self.problem == COVER
        text = repr((self.command, self.patterns, self.format, clique, first_vertex))
        # A key that the file does not set adds nothing, so older files keep their digests.
        text += "" if self.join_lines is None else f" join={self.join_lines}"
        defaults = tuple(item for item in self.defaults if self._uses(item[0]))
        later = cover, vector, self.stdin, not self.sigterm, self.time_margin, defaults
        text += repr(later) if any(later) else ""
        return hashlib.sha256(text.encode()).hexdigest()[:12]

    @property
    def digests(self) -> dict[str, str]:
        """`weighted_command` has its own, so that adding one leaves earlier runs current."""
        extra = hashlib.sha256(repr(self.weighted_command).encode()).hexdigest()[:12]
        own = {"weighted_command": extra} if self.weighted_command else {}
        return {"solver_file": self.file_digest} | own

    def check_available(self) -> None:
        require_unix(f"the outside solver {self.label}")
        executable, installed = self._executable(), self._as_installed()
        for name, _ in self.changed:
            if not installed._uses(name):
                raise UnavailableError(
                    f"solver {self.label}: the release at {executable} has no option {name}"
                )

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

    def warm_up(self, graph: Graph) -> None:
        import ddbench.plugins.programs.graph_file  # noqa: F401

    @contextmanager
    def with_input(self, graph: Graph, *, echo: bool = False) -> Iterator[ExternalSolver]:
        """A copy whose input file is already written. The runner does this off the clock."""
        from ddbench.plugins.programs.graph_file import write_input

        installed = self._as_installed()
        command = (graph.weighted and installed.weighted_command) or installed.command
        with tempfile.TemporaryDirectory(prefix="ddbench-") as folder:
            given = graph.complement() if self.reads_complement else graph
            file = write_input(given, Path(folder), self.format)
            yield dataclasses.replace(installed, graph_file=file, command=command, echo=echo)

    def solve(self, graph: Graph, run: Run) -> None:
        if graph.n == 0:
            return
        if self.graph_file is None:
            with self.with_input(graph) as ready:
                return ready.solve(graph, run)
        uses_output = "output" in placeholders(self.command)
        output = self.graph_file.with_name("output.txt")
        output.unlink(missing_ok=True)
        answer = Answer(self, graph, run, output if uses_output else None)
        code, last_line = run_program(
            self._arguments(run, output),
            run.remaining,
            answer.read,
            answer.reader.report_so_far,
            stdin=self.graph_file if self.stdin else None,
            sigterm=self.sigterm,
            echo=self.echo,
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
        if not self.variants:
            return self
        file = Path(self._executable()).stat()
        return _first_that_answers(self, (file.st_ino, file.st_ctime_ns))

    def _uses(self, option: str) -> bool:
        return option in placeholders((*self.command, *self.weighted_command))

    def _executable(self) -> str:
        folder = self.folder
        advice = "install it, or give its path from the solver file's folder"
        if (whole := PLACEHOLDER.fullmatch(self.command[0])) and whole[1] in self.options:
            folder = self.start_folder if whole[1] in dict(self.changed) else folder
            advice = f"put it on PATH, or add :{whole[1]}=/path/to/it to the solver's spec"
        try:
            return find_executable(self._filled(self.command[0], {}), folder, advice)
        except UnavailableError as error:
            raise UnavailableError(f"solver {self.label}: {error}") from None

    def _arguments(self, run: Run, output: Path) -> list[str]:
        seconds = round((run.time_limit or MAX_SECONDS) * (1 - self.time_margin), 9)
        values = {"graph": self.graph_file, "output": output, "seed": run.seed}
        filled = [self._filled(word, values | {"time_limit": seconds}) for word in self.command[1:]]
        return [self._executable(), *filled]

    def _filled(self, word: str, of_run: dict[str, object]) -> str:
        """A word of the command, with each placeholder replaced whose value is known."""
        values = {"folder": self.folder, **self.options, **of_run}
        return PLACEHOLDER.sub(lambda match: format_value(values.get(match[1], match[0])), word)


def placeholders(command: Sequence[str]) -> list[str]:
    return [name for word in command for name in PLACEHOLDER.findall(word)]


@functools.cache
def _first_that_answers(solver: ExternalSolver, file_stamp: tuple[int, int]) -> ExternalSolver:
    """Try the file's own command and then each variant on a tiny graph, once for each program."""
    from ddbench.core.graph import Graph

    own = dataclasses.replace(solver, variants=())
    others = [dataclasses.replace(own, **vars(variant)) for variant in solver.variants]
    cycle = Graph(5, [(v, (v + 1) % 5) for v in range(5)])
    for candidate in (own, *others):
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
        with suppress(OSError), Path(name).open("rb") as file:
            digests.append(hashlib.file_digest(file, "sha256").hexdigest()[:12])
    return "+".join(digests)
