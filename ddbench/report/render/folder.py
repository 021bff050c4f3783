"""The files of a report folder and of a model's tables."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from ddbench.report.content.contents import CONTENTS, TRAINING_TABLES, FigureEntry, TableEntry
from ddbench.report.content.document import Document
from ddbench.report.content.table import Table
from ddbench.report.render.csv import to_csv
from ddbench.report.render.latex import latex_report, to_latex, to_macros
from ddbench.report.render.markdown import markdown_report, to_markdown

Files = dict[str, str | bytes | None]

FORMATS = {  # and the main files of each
    "md": "report.md",
    "latex": "report.tex",
    "csv": "tables/*.csv",
    "html": "report.html",
    "png": "figures/*.png",
    "aslib": "aslib/",
}


def report_files(document: Document, formats: Collection[str]) -> Files:
    """The files of these formats, with None for each that this report lacks."""
    needs = {"svg": {"md", "html"}, "pdf": {"latex"}, "png": {"png"}}
    images = _images(document, [kind for kind in needs if needs[kind] & set(formats)])
    tables = [entry.name for entry in CONTENTS if isinstance(entry, TableEntry)]
    figures = [entry.name for entry in CONTENTS if isinstance(entry, FigureEntry)]
    files: Files = {}
    if "md" in formats:
        files["report.md"] = markdown_report(document)
        files |= {f"figures/{name}.svg": images["svg"].get(name) for name in figures}
    if "latex" in formats:
        printed = {p.name: to_latex(p) for p in document.for_print()[0] if isinstance(p, Table)}
        files |= {"report.tex": latex_report(document), "macros.tex": to_macros(document.macros)}
        files |= {f"tables/{name}.tex": printed.get(name) for name in tables}
        files |= {f"figures/{name}.pdf": images["pdf"].get(name) for name in figures}
    if "csv" in formats:
        written = {name: to_csv(table) for name, table in document.tables.items()}
        files |= {f"tables/{name}.csv": written.get(name) for name in tables}
    if "png" in formats:
        files |= {f"figures/{name}.png": images["png"].get(name) for name in figures}
    if "html" in formats:
        from ddbench.report.render.page import to_page

        files["report.html"] = to_page(document, images["svg"])
    return files


def training_files(tables: Sequence[Table]) -> Files:
    """report.md and each table in three formats, with None for each that this training lacks."""
    files: Files = {"report.md": "\n".join(["# The classifiers\n", *map(to_markdown, tables)])}
    for suffix, writer in (("md", to_markdown), ("tex", to_latex), ("csv", to_csv)):
        files |= {f"tables/{name}.{suffix}": None for name in TRAINING_TABLES}
        files |= {f"tables/{table.name}.{suffix}": writer(table) for table in tables}
    return files


def _images(document: Document, kinds: Sequence[str]) -> dict[str, dict[str, bytes]]:
    """The image files of the figures, by kind and name."""
    if not kinds:
        return {}
    from ddbench.report.render.images import to_images  # matplotlib is slow to import

    drawn = {name: to_images(plot, kinds) for name, plot in document.plots.items()}
    return {kind: {name: images[kind] for name, images in drawn.items()} for kind in kinds}
