"""Read and check a solver file, which docs/adding-a-solver.md describes."""

from __future__ import annotations

import dataclasses
import re
from pathlib import Path

from ddbench.core.errors import InputError
from ddbench.core.options import parse_value, require_range, suggest
from ddbench.core.toml_file import Section, read_table
from ddbench.plugins.programs.solver import (
    PLACEHOLDERS,
    ExternalSolver,
    Options,
    Variant,
    placeholders,
)
from ddbench.problems import CLIQUE, COVER, GRAPH_PROBLEMS, INDEPENDENT_SET
from ddbench.problems.misreadings import Notation

_MAX_INT = 2**31 - 1  # unless its file says otherwise, a program is taken to sum weights in an int
_WEIGHT_KEYS = ("weighted_command", "max_total_weight")
_SHORTHANDS = {"cover": COVER, "complement": CLIQUE}  # `cover = true` is `problem = "cover"`
_KEYS = (
    *("name", "description", "problem", "command", "stdin", "format", "max_vertices"),
    *("exit_codes", "sigterm", "time_margin", "first_vertex", "join_lines", "vector", *_SHORTHANDS),
    *("takes_weights", *_WEIGHT_KEYS, "patterns", "options", "counters", "variants"),
)
_VARIANT_KEYS = ("command", "weighted_command", "patterns")
_FLAGS = ("stdin", "vector", "takes_weights", *_SHORTHANDS)
_SET_LAYOUT = ("continuation", "set_start", "set_end", "comment")
# A solver's digest lists its patterns in this order, so add new ones at the end.
_PATTERNS = ("solution", "size", "bound", "optimal", *_SET_LAYOUT, "not_optimal")
_WITH_A_GROUP = ("solution", "size", "bound", "continuation")


def read_solver_file(path: Path, options: dict[str, str] | None = None) -> ExternalSolver:
    """The solver that the file describes, with the `options` of a spec applied."""
    from ddbench.plugins.programs.graph_file import FORMATS

    table = read_table(path, _KEYS)
    label, format = table.get("name", str, path.stem), table.get("format", str, "dimacs").lower()
    if not re.fullmatch(r"[^\s:,]([^:,]*[^\s:,])?", label) or not label.isprintable():
        table.refuse(f"the name {label!r} must be printable, with no colon or comma")
    if format not in FORMATS:
        table.refuse(f"unknown format {format!r}; {suggest(format, FORMATS)}")
    defaults, margin = _read_options(table), table.get("time_margin", float, 0.0)
    require_range(f"{path}: time_margin", margin, 0, 0.5)
    names, stdin = [name for name, _ in defaults], table.get("stdin", bool, False)
    command, weighted_command = _read_commands(table, names, stdin=stdin)
    solver = ExternalSolver(
        label=label,
        description=table.get("description", str, ""),
        command=command,
        problem=_read_problem(table),
        reads_complement=all(table.get(key, bool, False) for key in _SHORTHANDS),
        takes_weights=_reads_weights(table, format),
        weighted_command=weighted_command,
        max_total_weight=table.get("max_total_weight", int, _MAX_INT),
        stdin=stdin,
        patterns=_read_patterns(table, table),
        format=format,
        notation=Notation(table.get("first_vertex", int, 1), table.get("vector", bool, False)),
        max_vertices=table.optional("max_vertices", int),
        sigterm=table.get("sigterm", bool, True),
        time_margin=margin,
        counters=_read_counters(table),
        defaults=defaults,
        exit_codes=tuple(table.items("exit_codes", int)) or (0,),
        join_lines=table.optional("join_lines", bool),
        folder=path.absolute().parent,
        variants=tuple(
            _read_variant(table, variant, names, stdin=stdin)
            for variant in table.tables("variants", _VARIANT_KEYS)
        ),
    )
    _check_commands(table, solver)
    return _with_options(solver, options) if options else solver


def _read_problem(file: Section) -> str:
    implied = [problem for key, problem in _SHORTHANDS.items() if file.get(key, bool, False)]
    problem = file.get("problem", str, implied[0] if implied else INDEPENDENT_SET)
    if problem not in GRAPH_PROBLEMS:
        file.refuse(f"unknown problem {problem!r}; {suggest(problem, GRAPH_PROBLEMS)}")
    if implied and problem != implied[0]:
        file.refuse(f"problem says all that is needed, so leave out {' and '.join(_SHORTHANDS)}")
    return problem


def _with_options(solver: ExternalSolver, given: dict[str, str]) -> ExternalSolver:
    """Each value is read as the type of the option's default."""
    label, defaults = solver.label, dict(solver.defaults)
    for name in given:
        if name not in defaults:
            choices = suggest(name, defaults) if defaults else "add it to the file's [options]"
            raise InputError(f"{label} has no option {name!r}; {choices}")
    values = {
        name: parse_value(f"{label}:{name}", given[name], type(default))
        for name, default in defaults.items()
        if name in given
    }
    changed = tuple(item for item in values.items() if item not in solver.defaults)
    return dataclasses.replace(solver, changed=changed, start_folder=Path.cwd())


def _read_options(file: Section) -> Options:
    options = file.get("options", dict, {})
    for name, value in options.items():
        if not re.fullmatch(r"[A-Za-z_]\w*", name) or name in PLACEHOLDERS:
            taken = ", ".join(PLACEHOLDERS)
            file.refuse(f"name the option {name!r} with letters, digits and _, and not as {taken}")
        if name in _FLAGS and isinstance(value, bool):
            file.refuse(f"{name} is not an option; move it above the line [options]")
        if type(value) not in (int, float, str):
            file.refuse(f"the option {name} needs a number or text in quotes as its default")
    return tuple(options.items())


def _read_counters(file: Section) -> tuple[tuple[str, str], ...]:
    names = file.get("counters", dict, {})
    return tuple(
        (name, _read_pattern(table, name, needs_group=True))
        for table in file.tables("counters", names)
        for name in names
    )


def _reads_weights(table: Section, format: str) -> bool:
    from ddbench.plugins.programs.graph_file import WEIGHTED_FORMATS

    takes_weights = table.get("takes_weights", bool, False)
    if takes_weights and format not in WEIGHTED_FORMATS:
        table.refuse(f"{format} holds no weights; choose from {', '.join(WEIGHTED_FORMATS)}")
    for key in _WEIGHT_KEYS:
        if key in table and not takes_weights:
            table.refuse(f"{key} would have no effect: add takes_weights = true")
    return takes_weights


def _read_commands(
    table: Section, options: list[str], *, stdin: bool
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The command, and the one for weighted graphs if that differs."""
    command = _read_command(table, "command", options, stdin=stdin)
    if "weighted_command" not in table:
        return command, ()
    weighted = _read_command(table, "weighted_command", options, stdin=stdin)
    if weighted[0] != command[0]:
        table.refuse("weighted_command must start the same program as command")
    return command, weighted


def _read_variant(file: Section, table: Section, options: list[str], *, stdin: bool) -> Variant:
    if ("weighted_command" in table) != ("weighted_command" in file):
        table.refuse("give a weighted_command if, and only if, the file has one")
    patterns = _read_patterns(file, table if "patterns" in table else file)
    return Variant(*_read_commands(table, options, stdin=stdin), patterns)


def _check_commands(file: Section, solver: ExternalSolver) -> None:
    words = [*solver.command, *solver.weighted_command]
    for variant in solver.variants:
        if variant.command[0] != solver.command[0]:
            file.refuse("the command of a variant must start the same program as command")
        words += [*variant.command, *variant.weighted_command]
    for name in solver.options:
        if name not in placeholders(words):
            file.refuse(f"the option {name} would have no effect: write {{{name}}} in command")


def _read_command(table: Section, key: str, options: list[str], *, stdin: bool) -> tuple[str, ...]:
    command = table.items(key, str)
    used = placeholders(command)
    known = [*PLACEHOLDERS, *options]
    for name in used:
        if name not in known:
            table.refuse(f"unknown placeholder {{{name}}}; {suggest(name, known)}")
    if not command or not ("graph" in used or stdin):
        table.refuse(
            f'{key} must be a list of words with the graph, as in ["solve", "{{graph}}"]; '
            "if the program reads the graph from standard input, add stdin = true"
        )
    return tuple(command)


def _read_patterns(file: Section, owner: Section) -> tuple[tuple[str, str], ...]:
    """The patterns of `owner`, which is the file itself or one of its variants."""
    patterns = {}
    for table in owner.tables("patterns", (*_PATTERNS, *_KEYS)):
        for key in filter(table.__contains__, _KEYS):
            table.refuse(f"{key} is not a pattern; move it above the line [patterns]")
        for key in filter(table.__contains__, _PATTERNS):
            patterns[key] = _read_pattern(table, key, needs_group=key in _WITH_A_GROUP)
    if not patterns.keys() & {"solution", "size"}:
        file.refuse("[patterns] needs a solution or a size pattern")
    for key in _SET_LAYOUT:
        if key in patterns and "solution" not in patterns:
            file.refuse(f"the {key} pattern needs a solution pattern beside it")
    if patterns.keys() & {"set_start", "set_end"} and not file.get("join_lines", bool, True):
        file.refuse("set_start and set_end join lines, so leave out join_lines = false")
    if file.get("vector", bool, False):
        if "solution" not in patterns:
            file.refuse("vector = true needs a solution pattern")
        if patterns.keys() & {"set_start", "set_end"}:
            file.refuse("a vector ends after its last entry, so leave out set_start and set_end")
    return tuple(patterns.items())


def _read_pattern(table: Section, key: str, *, needs_group: bool) -> str:
    pattern = table.get(key, str, "")
    try:
        groups = re.compile(pattern).groups
    except re.error as error:
        table.refuse(f"{key} is not a regular expression: {error}")
    if needs_group and groups != 1:
        table.refuse(f"{key} needs exactly one group in (parentheses), around the answer")
    return pattern
