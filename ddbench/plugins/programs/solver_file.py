"""Read and check a solver file, which docs/adding-a-solver.md describes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ddbench.core.options import parse_options, require_range, suggest
from ddbench.core.toml_file import Section, read_table
from ddbench.formats.registry import WEIGHT_WRITERS, WRITERS
from ddbench.plugins.programs.solver import PLACEHOLDERS, WCLQ, ExternalSolver, placeholders
from ddbench.problems import CLIQUE, COVER, GRAPH_PROBLEMS, INDEPENDENT_SET

_FORMATS, _WEIGHTED_FORMATS = (*WRITERS, WCLQ), (*WEIGHT_WRITERS, WCLQ)
_SHORTHANDS = {"cover": COVER, "complement": CLIQUE}  # `cover = true` is `problem = "cover"`
_PLAIN_KEYS = {  # each is the field of its name
    **dict.fromkeys(("stdin", "sigterm", "join_lines", "vector", "takes_weights"), bool),
    **dict.fromkeys(("max_vertices", "first_vertex", "max_total_weight"), int),
    "time_margin": float,
    "description": str,
}
_VARIANT_KEYS = ("command", "weighted_command", "patterns")
_KEYS = (
    *("name", "problem", "format", "exit_codes", "options", "counters", "variants"),
    *(*_VARIANT_KEYS, *_PLAIN_KEYS, *_SHORTHANDS),
)
_SET_LAYOUT = ("continuation", "set_start", "set_end", "comment")
# A solver's digest lists its patterns in this order, so add new ones at the end.
_PATTERNS = ("solution", "size", "bound", "optimal", *_SET_LAYOUT, "not_optimal")
_WITH_A_GROUP = ("solution", "size", "bound", "continuation")


def read_solver_file(path: Path, options: dict[str, str]) -> ExternalSolver:
    """The solver that the file describes, with the `options` of a spec applied."""
    file = read_table(path, _KEYS)
    defaults, counters = file.get("options", dict, {}), file.get("counters", dict, {})
    implied = [problem for key, problem in _SHORTHANDS.items() if file.get(key, bool, False)]
    solver = ExternalSolver(
        **file.given(_PLAIN_KEYS),
        label=file.get("name", str, path.stem),
        problem=file.get("problem", str, implied[0] if implied else INDEPENDENT_SET),
        reads_complement=len(implied) == len(_SHORTHANDS),
        format=file.get("format", str, "dimacs").lower(),
        exit_codes=tuple(file.items("exit_codes", int)) or (0,),
        counters=tuple(
            (name, _pattern(table, name, needs_group=True))
            for table in file.tables("counters", counters)
            for name in counters
        ),
        defaults=tuple(defaults.items()),
        folder=path.absolute().parent,
    )
    if implied and solver.problem != implied[0]:
        file.refuse(f"problem says all that is needed, so leave out {' and '.join(_SHORTHANDS)}")
    require_range(f"{path}: time_margin", solver.time_margin, 0, 0.5)
    for fault in _faults(solver, file):
        file.refuse(fault)
    solver = _release(solver, file)
    variants = [_release(solver, table) for table in file.tables("variants", _VARIANT_KEYS)]
    for name in defaults:
        if not any(release.uses(name) for release in (solver, *variants)):
            file.refuse(f"the option {name} would have no effect: write {{{name}}} in command")
    values = parse_options(solver.label, options, {k: type(v) for k, v in defaults.items()})
    changed = tuple((k, values[k]) for k in defaults if values.get(k, defaults[k]) != defaults[k])
    solver, *variants = (replace(each, changed=changed) for each in (solver, *variants))
    return replace(solver, variants=tuple(variants))


def _faults(solver: ExternalSolver, file: Section) -> Iterator[str]:
    if not re.fullmatch(r"[^\s:,]([^:,]*[^\s:,])?", solver.label) or not solver.label.isprintable():
        yield f"the name {solver.label!r} must be printable, with no colon or comma"
    if solver.problem not in GRAPH_PROBLEMS:
        yield f"unknown problem {solver.problem!r}; {suggest(solver.problem, GRAPH_PROBLEMS)}"
    if solver.format not in _FORMATS:
        yield f"unknown format {solver.format!r}; {suggest(solver.format, _FORMATS)}"
    if solver.takes_weights and solver.format not in _WEIGHTED_FORMATS:
        yield f"{solver.format} holds no weights; choose from {', '.join(_WEIGHTED_FORMATS)}"
    for key in ("weighted_command", "max_total_weight"):
        if key in file and not solver.takes_weights:
            yield f"{key} would have no effect: add takes_weights = true"
    for name, value in solver.defaults:
        if not re.fullmatch(r"[A-Za-z_]\w*", name) or name in PLACEHOLDERS:
            taken = ", ".join(PLACEHOLDERS)
            yield f"name the option {name!r} with letters, digits and _, and not as {taken}"
        if name in _KEYS and isinstance(value, bool):
            yield f"{name} is not an option; move it above the line [options]"
        if type(value) not in (int, float, str):
            yield f"the option {name} needs a number or text in quotes as its default"


def _release(solver: ExternalSolver, table: Section) -> ExternalSolver:
    """The solver with the commands and patterns of the file itself, or of one of its variants."""
    commands, known = {}, [*PLACEHOLDERS, *solver.options]
    for key in ["command", *["weighted_command"] * ("weighted_command" in table)]:
        commands[key] = words = tuple(table.items(key, str))
        for name in placeholders(words):
            if name not in known:
                table.refuse(f"unknown placeholder {{{name}}}; {suggest(name, known)}")
        if not words or not ("graph" in placeholders(words) or solver.stdin):
            table.refuse(
                f'{key} must be a list of words with the graph, as in ["solve", "{{graph}}"]; '
                "if the program reads the graph from standard input, add stdin = true"
            )
        if words[0] != (solver.command or commands["command"])[0]:
            table.refuse(f"{key} must start the same program as the file's first command")
    weighted = commands.get("weighted_command", ())
    if solver.command and bool(weighted) != bool(solver.weighted_command):
        table.refuse("give a weighted_command if, and only if, the file has one")
    patterns = {} if "patterns" in table else dict(solver.patterns)
    for section in table.tables("patterns", (*_PATTERNS, *_KEYS)):
        for key in filter(section.__contains__, _KEYS):
            section.refuse(f"{key} is not a pattern; move it above the line [patterns]")
        for key in filter(section.__contains__, _PATTERNS):
            patterns[key] = _pattern(section, key, needs_group=key in _WITH_A_GROUP)
    for fault in _layout_faults(solver, set(patterns)):
        table.refuse(fault)
    return replace(
        solver,
        command=commands["command"],
        weighted_command=weighted,
        patterns=tuple(patterns.items()),
    )


def _layout_faults(solver: ExternalSolver, patterns: set[str]) -> Iterator[str]:
    if not patterns & {"solution", "size"}:
        yield "[patterns] needs a solution or a size pattern"
    if "solution" not in patterns:
        for key in [*patterns.intersection(_SET_LAYOUT), *["vector = true"] * solver.vector]:
            yield f"{key} needs a solution pattern beside it"
    if patterns & {"set_start", "set_end"}:
        if solver.join_lines is False:
            yield "set_start and set_end join lines, so leave out join_lines = false"
        if solver.vector:
            yield "a vector ends after its last entry, so leave out set_start and set_end"


def _pattern(table: Section, key: str, *, needs_group: bool) -> str:
    pattern = table.get(key, str, "")
    try:
        groups = re.compile(pattern).groups
    except re.error as error:
        table.refuse(f"{key} is not a regular expression: {error}")
    if needs_group and groups != 1:
        table.refuse(f"{key} needs exactly one group in (parentheses), around the answer")
    return pattern
