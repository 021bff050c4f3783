"""Tables, macros and reports as LaTeX.

tabulate writes the rows. Its LaTeX formats have no floats, captions, spanning headings, repeated
headings or bold cells, and its escaping misses characters that pdflatex refuses, so those are here.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping

from tabulate import tabulate

from ddbench.report import text
from ddbench.report.content.document import QUESTION, Document
from ddbench.report.content.table import MARK, MISSING, Cell, Table
from ddbench.report.render import layout
from ddbench.report.render.layout import WIDEST_TEXT, wrap

_PAGE_WIDTH = 130  # characters
_LINES_IN_A_FLOAT = 46
_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{booktabs,graphicx,longtable}
\input{macros}
\sloppy
\begin{document}"""

_LATEX = {
    "\0": "{}",  # `escape` puts it between two hyphens, which would join into a dash
    MARK: r"\dag{}",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    "\N{MULTIPLICATION SIGN}": r"$\times$",
    "\N{PLUS-MINUS SIGN}": r"$\pm$",
    "\N{EN DASH}": "--",
    "\N{LATIN SMALL LETTER SHARP S}": r"\ss{}",
    "\N{LATIN SMALL LETTER O WITH STROKE}": r"\o{}",
    "\N{LATIN SMALL LETTER L WITH STROKE}": r"\l{}",
    **{char: "\\" + char for char in "&%$#_{}"},
    # At the start of a row these would be read as arguments of the \\ before them.
    **{char: "{" + char + "}" for char in "[]*"},
}
_COMBINING = "\u0300\u0301\u0302\u0303\u0308\u030a\u030b\u030c\u0327"
_ACCENTS = dict(zip(_COMBINING, "`'^~\"rHvc", strict=True))


def to_macros(macros: Mapping[str, str]) -> str:
    # A comma in braces keeps its spacing inside a formula.
    values = {name: escape(value).replace(",", "{,}") for name, value in macros.items()}
    return "".join(f"\\newcommand{{\\ddb{name}}}{{{value}}}\n" for name, value in values.items())


def to_latex(table: Table) -> str:
    """A float for each panel. They need booktabs and graphicx, and a long table needs longtable."""
    title, parts = _own_title(table.title), []
    for number, panel in enumerate(layout.panels(table.in_blocks(), _PAGE_WIDTH), start=1):
        words = f"{title}. {table.notes()}" if number == 1 else f"{title} (continued)."
        label = table.name if number == 1 else f"{table.name}-{number}"
        caption = f"\\caption{{{escape(words.strip())}}}\\label{{tab:{label}}}"
        parts.append(_panel(panel, caption, _is_long(table)))
    return "\n\n".join(parts) + "\n"


def escape(words: str) -> str:
    """ASCII that pdflatex sets with no extra package. A letter it lacks becomes its code point."""
    return "".join(map(_latex_char, re.sub(r"-(?=-)", "-\0", text.printable(words))))


def _own_title(title: str) -> str:
    """A title without the paper's numbering, because a manuscript has its own."""
    return title.partition(" (the paper's")[0]


def _is_long(table: Table) -> bool:
    """Whether a float would overrun the page."""
    heights = (max(len(wrap(cell.text or "", WIDEST_TEXT)) for cell in row) for row in table.body)
    blocks = len({row[0].value for row in table.body}) if table.block_keys else 0
    return sum(heights) + blocks / 2 > _LINES_IN_A_FLOAT


def _panel(table: Table, caption: str, long: bool) -> str:
    widths, sides = layout.column_widths(table), layout.alignments(table)
    titles = [
        _stack(wrap(column.title, max(width, 9), after="-"), "b", side[0])
        for column, width, side in zip(table.columns, widths, sides, strict=True)
    ]
    rows = [titles, *(list(map(_cell, row)) for row in table.body + table.foot)]
    tabular = tabulate(rows, tablefmt="latex_raw", colalign=sides, disable_numparse=True)
    heading, *body = tabular.splitlines()[2:-2]  # without \begin, \end and their \hline
    for i, (first, *_) in enumerate(table.body[1:] if table.block_keys else ()):
        body[i] += r" \addlinespace" if first.text else "*"  # the star forbids a page break
    if table.foot:
        body.insert(len(table.body), r"\midrule")
    body.append(r"\bottomrule")
    head = [r"\toprule", *_spanning_headings(table, widths), heading, r"\midrule"]
    shape = "@{}" + "".join(side[0] for side in sides) + "@{}"
    if long:
        size = r"\scriptsize" if sum(widths) > 70 else r"\small"
        top = [
            rf"{{{size}\setlength{{\tabcolsep}}{{3pt}}\setlength{{\LTcapwidth}}{{\linewidth}}",
            rf"\begin{{longtable}}{{{shape}}}",
            caption + r"\\",
        ]
        heads = [*head, r"\endfirsthead", *head, r"\endhead"]
        return "\n".join([*top, *heads, *body, r"\end{longtable}}"])
    top = [
        r"\begin{table}[!htbp]\centering",
        caption + r"\medskip",
        r"\small\setlength{\tabcolsep}{4pt}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{shape}}}",
    ]
    return "\n".join([*top, *head, *body, r"\end{tabular}}", r"\end{table}"])


def _spanning_headings(table: Table, widths: list[int]) -> list[str]:
    cells, rules = [], ""
    for name, positions in table.groups():
        words = _stack(wrap(name, layout.span(widths, positions)), "b", "c")
        cells.append(rf"\multicolumn{{{len(positions)}}}{{c}}{{{words}}}")
        rules += rf"\cmidrule(lr){{{positions[0] + 1}-{positions[-1] + 1}}}" * bool(name)
    return [" & ".join(cells) + r" \\", rules] if rules else []


def _cell(cell: Cell) -> str:
    words = "--" if cell.text == MISSING else _stack(wrap(cell.text or "", WIDEST_TEXT), "t", "l")
    return (rf"\textbf{{{words}}}" if cell.bold else words) + r"$^\dagger$" * cell.marked


def _stack(lines: list[str], level: str, side: str) -> str:
    """Several lines in one cell."""
    stack = r"\\".join(map(escape, lines))
    table = rf"\begin{{tabular}}[{level}]{{@{{}}{side}@{{}}}}{stack}\end{{tabular}}"
    return stack if len(lines) == 1 else table


def latex_report(document: Document) -> str:
    """A whole document, which reads macros.tex, tables/NAME.tex and figures/NAME.pdf."""
    parts, omitted = document.for_print()
    blocks = [_PREAMBLE, f"\\section*{{{escape(document.title)}}}\n{escape(document.scope)}"]
    lists = {"Warnings": document.caveats, QUESTION: document.verdict}
    lists |= {"Commands": document.commands, "Not in this report": omitted}
    for title, lines in lists.items():
        font = r"\ttfamily\small" * (title == "Commands")
        if items := "".join(f"\\item{{}} {escape(line)}\n" for line in lines):
            blocks.append(f"\\subsection*{{{title}}}")
            blocks.append(f"\\begin{{itemize}}\\raggedright{font}\n{items}\\end{{itemize}}")
    for table in (part for part in parts if isinstance(part, Table)):
        # A longtable cannot share a page with floats that are still waiting.
        blocks.append("\\clearpage\n" * _is_long(table) + f"\\input{{tables/{table.name}}}")
    blocks.append(r"\clearpage")
    for name, plot in document.plots.items():
        caption = escape(f"{_own_title(plot.title)}. {plot.caption}")
        blocks.append(
            f"\\begin{{figure}}[!htbp]\\centering\n\\includegraphics{{figures/{name}.pdf}}\n"
            f"\\caption{{{caption}}}\\label{{fig:{name}}}\n\\end{{figure}}"
        )
    return "\n\n".join([*blocks, "\\end{document}\n"])


def _latex_char(char: str) -> str:
    if char in _LATEX or char.isascii():
        return _LATEX.get(char, char)
    letter, *marks = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and letter.isalpha() and (accent := _ACCENTS.get("".join(marks))):
        return f"\\{accent}{{{letter}}}"
    return f"(U+{ord(char):04X})"
