"""The report as a program gets it, which prints, displays and writes itself."""

from __future__ import annotations

import os
from pathlib import Path

import pandas as pd

from ddbench.core.checks import checked
from ddbench.core.outputs import Files, Output
from ddbench.records.store import collector_paused
from ddbench.report import text
from ddbench.report.analysis.names import command_without_folders
from ddbench.report.analysis.parts import Findings
from ddbench.report.analysis.scenario import Scenario, build_scenario
from ddbench.report.content.document import Document, build_document
from ddbench.report.render.aslib import scenario_files
from ddbench.report.render.earlier import is_report_file
from ddbench.report.render.folder import FORMATS, report_files
from ddbench.report.render.notebook import FigureView, TableView, Views, notebook_report
from ddbench.report.render.terminal import terminal_report


class Report:
    """A comparison of solvers. It displays itself in a notebook, and prints as the command does.

    Attributes:
        tables: The tables by name, such as "summary", "table6" and, for heuristics, "sizes". Each
            displays itself, and has the methods `to_frame`, `to_markdown` and `to_latex`.
        figures: The figures by name, such as "cactus" and "profile". Each displays itself, and
            has the methods `save` and `to_matplotlib`.
        verdict: Sentences that say which solver to use, and on what evidence.
        warnings: Sentences on anything that makes the comparison less trustworthy.
        commands: The command lines that made the runs. Written reports list them, with any that
            you append.
        contradictions: Lines on runs and known values that contradict each other.
        parts: The reports on the runs that cannot be compared with these, by their folder, such
            as "weighted", "cover" or "cover/weighted".
        weighted_part: The part in the folder "weighted", or None.
    """

    def __init__(self, document: Document, formats: list[str], scenario: Scenario | None) -> None:
        self._document, self._formats, self._scenario = document, formats, scenario
        self.tables = Views({k: TableView(v) for k, v in document.tables.items()}, document.omitted)
        self.figures = Views(
            {k: FigureView(v) for k, v in document.plots.items()}, document.omitted
        )
        self.verdict, self.warnings = document.verdict, document.caveats
        self.commands = document.commands
        self.contradictions: list[str] = []
        self.parts: dict[str, Report] = {}

    @property
    def weighted_part(self) -> Report | None:
        return self.parts.get("weighted")

    def write(self, out: str | os.PathLike[str], *, force: bool = False) -> list[str]:
        """Write the report to the folder `out`, and return the main file name of each format.

        With `force`, it replaces even files that are not those of a report as ddbench wrote it.
        """
        folder, force = checked("out", out, Path), checked("force", force, bool)
        parts = {"": self} | {f"{name}/": part for name, part in self.parts.items()}
        with collector_paused():
            files = {
                Output("a report", folder / place, is_report_file, force): part._files()
                for place, part in parts.items()
            }
        for output in files:
            output.check(files[output])
        for output in files:
            output.write(files[output])
        return [place + FORMATS[name] for place in parts for name in self._formats]

    def _files(self) -> Files:
        self.commands[:] = map(command_without_folders, self.commands)  # also those appended
        files = report_files(self._document, self._formats)
        if self._scenario is not None:
            scenario = scenario_files(self._scenario, [*self.commands, *self.warnings])
            files |= {f"aslib/{name}": content for name, content in scenario.items()}
        return files

    def __repr__(self) -> str:
        documents = [part._document for part in (self, *self.parts.values())]
        headed = (
            f"{text.printable(d.words.title).upper()}\n\n{terminal_report(d)}" for d in documents
        )
        return "\n".join(headed)

    def _repr_html_(self) -> str:
        parts = self, *self.parts.values()
        return "".join(notebook_report(part._document, part.figures) for part in parts)


def build_report(findings: Findings, formats: list[str], features: pd.DataFrame | None) -> Report:
    """The report on the first part, which holds those on the others."""
    reports: dict[str, Report] = {}
    for folder, comparison in findings.parts.items():
        scenario = build_scenario(comparison, features) if "aslib" in formats else None
        part = reports[folder] = Report(build_document(comparison), formats, scenario)
        part.contradictions += findings.contradictions
        part.warnings += [*findings.contradictions, *findings.new_records]
        if folder:
            name, runs = folder.rstrip("/"), text.plural(len(comparison.all_runs), "run")
            reports[""].parts[name] = part
            reports[""].warnings.append(
                f"Reported apart, in the folder {name}: {runs} ({comparison.words.title})."
            )
    return reports[""]
