"""The files of a report folder and of a model's tables."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from ddbench.core.outputs import Output
from ddbench.report.content.document import Document
from ddbench.report.content.table import Table
from ddbench.report.render.csv import to_csv
from ddbench.report.render.earlier import is_report_file
from ddbench.report.render.html import to_page
from ddbench.report.render.latex import latex_report, to_latex, to_macros
from ddbench.report.render.markdown import markdown_report, to_markdown

Files = dict[str, str | bytes | None]

FORMATS = {  # and the files of each, the main ones first
    "md": ("report.md", "figures/*.svg"),
    "latex": ("report.tex", "macros.tex", "tables/*.tex", "figures/*.pdf"),
    "csv": ("tables/*.csv",),
    "html": ("report.html",),
    "png": ("figures/*.png",),
    "aslib": ("aslib/", "aslib/*"),
}
_IMAGE_KINDS = {"md": "svg", "html": "svg", "latex": "pdf", "png": "png"}
TRAINING_TABLES = ("classes", *(f"table{i}" for i in range(1, 6)), "selection", "families")


def report_files(document: Document, formats: Collection[str]) -> Files:
    """The files of these formats, by name. ASlib's are not made from a document."""
    images: dict[str, bytes] = {}
    if kinds := sorted({_IMAGE_KINDS[name] for name in formats if name in _IMAGE_KINDS}):
        from ddbench.report.render.images import to_images  # matplotlib is slow to import

        for name, plot in document.plots.items():
            images |= {f"figures/{name}.{kind}": x for kind, x in to_images(plot, kinds).items()}
    files: Files = {name: x for name, x in images.items() if "md" in formats or name[-3:] != "svg"}
    if "md" in formats:
        files["report.md"] = markdown_report(document)
    if "latex" in formats:
        printed = (part for part in document.for_print()[0] if isinstance(part, Table))
        files |= {"report.tex": latex_report(document), "macros.tex": to_macros(document.macros)}
        files |= {f"tables/{table.name}.tex": to_latex(table) for table in printed}
    if "csv" in formats:
        files |= {f"tables/{name}.csv": to_csv(table) for name, table in document.tables.items()}
    if "html" in formats:
        files["report.html"] = to_page(document, images)
    return files


def write_report(
    folder: Path, parts: Mapping[str, Files], formats: Collection[str], *, force: bool
) -> None:
    """Write each part's files under its prefix, such as "" or "cover/".

    What an earlier report in this folder had, and this one lacks, is removed: a table or figure in
    these formats, and a whole part in every format. All parts share one ledger, so a report that
    was written to a subfolder in its own right is left alone.
    """
    subfolders = [*folder.glob("*/"), *folder.glob("*/weighted/")]
    stale = [
        path
        for place in ["", *(f"{path.relative_to(folder).as_posix()}/" for path in subfolders)]
        for name in (formats if place in parts else FORMATS)
        for pattern in FORMATS[name]
        for path in (folder / place).glob(pattern)
    ]
    files: Files = {path.relative_to(folder).as_posix(): None for path in stale}
    files |= {place + name: own[name] for place, own in parts.items() for name in own}
    is_earlier = partial(is_report_file, has_weighted_part="weighted/" in parts)
    Output("a report", folder, is_earlier, force).write(files)
    for emptied in {path.parent for path in stale if not path.exists()}:
        with suppress(OSError):  # it holds other files
            os.removedirs(emptied)


def training_files(tables: Sequence[Table]) -> Files:
    """report.md and each table in three formats, with None for each that this training lacks."""
    files: Files = {"report.md": "\n".join(["# The classifiers\n", *map(to_markdown, tables)])}
    for suffix, writer in (("md", to_markdown), ("tex", to_latex), ("csv", to_csv)):
        files |= {f"tables/{name}.{suffix}": None for name in TRAINING_TABLES}
        files |= {f"tables/{table.name}.{suffix}": writer(table) for table in tables}
    return files
