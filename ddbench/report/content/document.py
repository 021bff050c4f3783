"""Everything that a report says, before it is written in any medium."""

from __future__ import annotations

from dataclasses import dataclass, field

from ddbench.report import text
from ddbench.report.analysis import conditions
from ddbench.report.analysis.comparison import Comparison, NotApplicableError
from ddbench.report.analysis.names import command_without_folders
from ddbench.report.analysis.words import Words
from ddbench.report.content.caveats import caveats
from ddbench.report.content.contents import CONTENTS, FigureEntry, TableEntry
from ddbench.report.content.macros import macros
from ddbench.report.content.plot import Plot
from ddbench.report.content.table import Table
from ddbench.report.content.verdict import verdict

QUESTION = "Which solver should I use?"

_MOST_COMMANDS = 8
_NO_PROOFS = (
    "Tables and figures of the time to a proof, such as Table 6: every solver is a heuristic."
)


@dataclass
class Document:
    title: str
    scope: str  # one line on the size of the experiment
    verdict: list[str]  # the answer to QUESTION, then its evidence
    caveats: list[str]
    commands: list[str]
    macros: dict[str, str]
    words: Words
    tables: dict[str, Table] = field(default_factory=dict)
    plots: dict[str, Plot] = field(default_factory=dict)
    omitted: dict[str, str] = field(default_factory=dict)  # by name, why an entry is absent

    def subject(self, entry: TableEntry | FigureEntry) -> str:
        return entry.subject.format(words=self.words)

    def for_print(self) -> tuple[list[Table | Plot], list[str]]:
        """The tables and figures of a printed report, and a line on each that is left out.

        Long tables are cut short, as the list of contents says.
        """
        parts: list[Table | Plot] = []
        omitted = list(dict.fromkeys(self.omitted.values()))
        for entry in CONTENTS:
            if entry.name in self.plots:
                parts.append(self.plots[entry.name])
            elif isinstance(entry, TableEntry) and entry.rows and entry.name in self.tables:
                table = self.tables[entry.name]
                if entry.all_or_none and len(table.rows) > entry.rows:
                    reason = f"it is too long to print; the csv format has it as {entry.name}.csv"
                    omitted.append(f"{self.subject(entry)}: {reason}.")
                else:
                    parts.append(table.clipped(entry.rows))
        return parts, omitted

    def for_terminal(self) -> tuple[list[Table], list[str]]:
        """The main tables, and a line on each that is left out. The summaries come last."""
        main = [e for e in CONTENTS if isinstance(e, TableEntry) and e.terminal_rows]
        main.sort(key=lambda entry: entry.name in ("quality", "summary"))
        tables = [
            self.tables[e.name].clipped(e.terminal_rows) for e in main if e.name in self.tables
        ]
        reasons = (self.omitted[entry.name] for entry in main if entry.name in self.omitted)
        return tables, [reason for reason in dict.fromkeys(reasons) if reason != _NO_PROOFS]


def build_document(comparison: Comparison) -> Document:
    """Make every table and figure in the contents."""
    title = comparison.settings.title
    commands = [line for line in comparison.all_runs["command"].dropna().unique() if line]
    if len(commands) > _MOST_COMMANDS:
        commands[_MOST_COMMANDS:] = [f"# and {len(commands) - _MOST_COMMANDS:,} more"]
    document = Document(
        f"{comparison.words.title} benchmark" if title is None else title,
        _scope(comparison),
        verdict(comparison),
        caveats(comparison),
        list(map(command_without_folders, commands)),
        macros(comparison),
        comparison.words,
    )
    for entry in CONTENTS:
        if entry.about == "sets" and not comparison.heuristics:
            continue
        if (subjects := comparison.exact if entry.about == "proofs" else comparison) is None:
            document.omitted[entry.name] = _NO_PROOFS
            continue
        try:
            part = entry.make(subjects)
        except NotApplicableError as reason:
            document.omitted[entry.name] = f"{document.subject(entry)}: {reason}."
            continue
        if isinstance(part, Plot):
            document.plots[entry.name] = part
        elif part is not None and part.rows:
            document.tables[entry.name] = part
    return document


def _scope(comparison: Comparison) -> str:
    limits = conditions.limits(comparison.all_runs, "time_limit").index
    heuristics = comparison.heuristics and text.plural(len(comparison.heuristics), "heuristic")
    parts = (
        text.plural(len(comparison.solvers), "solver") + f" ({heuristics})" * bool(heuristics),
        text.plural(len(comparison.graphs), "graph") + " compared",
        text.plural(len(comparison.all_runs), "run"),
        "time limit " + text.listing(text.limit(limit, "s") for limit in limits),
    )
    problem = f"{comparison.words.title}: " * (comparison.settings.title is not None)
    return f"{problem}{'; '.join(parts)}."
