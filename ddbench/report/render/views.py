"""Reports, tables and figures as a program gets them, which print, display and save themselves."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import pandas as pd

from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.outputs import Output
from ddbench.instances.known import Review
from ddbench.records.store import collector_paused
from ddbench.report import text
from ddbench.report.analysis.comparison import Comparison
from ddbench.report.analysis.names import command_without_folders, without_folders
from ddbench.report.analysis.values import plain
from ddbench.report.content.document import Document
from ddbench.report.content.figures.plot import Plot
from ddbench.report.content.table import Table
from ddbench.report.frames import exact_frame
from ddbench.report.render import html
from ddbench.report.render.aslib import scenario_files
from ddbench.report.render.earlier import is_figure
from ddbench.report.render.folder import FORMATS, Files, report_files, write_report
from ddbench.report.render.latex import to_latex
from ddbench.report.render.markdown import to_markdown
from ddbench.report.render.terminal import terminal_report, to_terminal

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ROWS = 300


class TableView:
    """One table of a report or a training. It displays itself in a notebook, and prints as text."""

    def __init__(self, table: Table) -> None:
        self._table, self._clipped = table, table.clipped(_MOST_ROWS, "to_frame()")

    def to_frame(self) -> pd.DataFrame:
        """The table as a DataFrame with the rows, columns and unrounded values of its CSV file."""
        headings, *rows = self._table.as_data()
        return exact_frame([list(map(plain, row)) for row in rows], headings)

    def to_markdown(self) -> str:
        """The table as Markdown, with its title and notes."""
        return to_markdown(self._table)

    def to_latex(self) -> str:
        """The table as LaTeX. It needs the packages booktabs, graphicx and longtable."""
        return to_latex(self._table)

    def __repr__(self) -> str:
        return to_terminal(self._clipped)

    def _repr_html_(self) -> str:
        return html.notebook_output(html.notebook_table(self._clipped))


class FigureView:
    """One figure of a report. It displays itself in a notebook."""

    def __init__(self, plot: Plot) -> None:
        self._plot, self._image = plot, cache(self._drawn)

    def to_matplotlib(self) -> Figure:
        """A new matplotlib Figure, to change as you like. pyplot does not know of it."""
        from ddbench.report.render.images import draw

        return draw(self._plot)

    def save(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Write the figure to a file whose name ends in .pdf, .svg or .png.

        With `force`, it replaces even a file that is not a figure as ddbench saved it.
        """
        file = checked("path", path, Path)
        if (kind := file.suffix.lower().removeprefix(".")) not in ("pdf", "svg", "png"):
            raise InputError(f"cannot save a figure as {file}: end the name in .pdf, .svg or .png")
        output = Output("a figure", file.parent, is_figure, checked("force", force, bool))
        output.write({file.name: self._image(kind)})

    def __repr__(self) -> str:
        return f"<figure {self._plot.name}: {self._plot.title}>"

    def _repr_html_(self) -> str:
        return html.notebook_output(html.figure_html(self._plot, self._image("svg")))

    def _repr_svg_(self) -> str:
        return self._image("svg").decode()

    def _drawn(self, kind: str) -> bytes:
        from ddbench.report.render.images import to_images

        return to_images(self._plot, [kind])[kind]


View = TypeVar("View", bound=TableView | FigureView)


class Views(dict[str, View]):
    """Tables or figures by name. Asking for one that is absent says why, or which there are."""

    def __init__(self, views: Mapping[str, View], omitted: Mapping[str, str]) -> None:
        super().__init__(views)
        self._omitted = omitted

    def __missing__(self, name: str) -> View:
        raise KeyError(self._omitted.get(name, f"{name!r} is not one of {', '.join(self)}"))

    def _repr_html_(self) -> str:
        named = (f"<p><code>{name}</code></p>{view._repr_html_()}" for name, view in self.items())
        return "".join(named)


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

    def __init__(self, comparison: Comparison, formats: list[str], features: pd.DataFrame | None):
        document = self._document = Document(comparison)
        self._formats, plots = formats, document.plots
        self._scenario = scenario_files(comparison, features) if "aslib" in formats else {}
        self.tables = Views({k: TableView(v) for k, v in document.tables.items()}, document.omitted)
        self.figures = Views({k: FigureView(v) for k, v in plots.items()}, document.omitted)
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
            files = {place: part._files() for place, part in parts.items()}
        write_report(folder, files, self._formats, force=force)
        return [place + FORMATS[name][0] for place in parts for name in self._formats]

    def _files(self) -> Files:
        self.commands[:] = map(command_without_folders, self.commands)  # also those appended
        files = report_files(self._document, self._formats)
        notes = "".join(f"\n{text.printable(line)}\n" for line in [*self.commands, *self.warnings])
        for name, content in self._scenario.items():
            files[f"aslib/{name}"] = content + notes * (name == "readme.txt")
        return files

    def __repr__(self) -> str:
        return "\n".join(terminal_report(part._document) for part in (self, *self.parts.values()))

    def _repr_html_(self) -> str:
        return "".join(
            html.notebook_report(part._document, (x._repr_html_() for x in part.figures.values()))
            for part in (self, *self.parts.values())
        )


def build_report(
    parts: dict[str, Comparison], review: Review, formats: list[str], features: pd.DataFrame | None
) -> Report:
    """The report on the first part, which holds those on the others."""
    reports = {place: Report(part, formats, features) for place, part in parts.items()}
    for place, report in reports.items():
        report.contradictions += map(without_folders, review.problems())
        report.warnings += [*report.contradictions, *map(without_folders, review.records)]
        if name := place.rstrip("/"):
            runs = f"{text.plural(len(parts[place].all_runs), 'run')} ({parts[place].words.title})"
            reports[""].parts[name] = report
            reports[""].warnings.append(f"Reported apart, in the folder {name}: {runs}.")
    return reports[""]
