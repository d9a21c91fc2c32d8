"""A table as Markdown, CSV or LaTeX, in which every cell stays text."""

import re
from collections.abc import Callable

from jikkyo.formats.tables import format_table
from jikkyo.scoring.panels import Cell, ReportTable
from jikkyo.scoring.results import markdown_table

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "→": r"$\to$",
    "[": "{[}",  # after a line break these two would be read as its options
    "*": "{*}",
    **{character: f"\\{character}" for character in "&%$#_{}"},
}
# Brackets make a link only before `(` or `[`, and `_` emphasises only at the edge of a word.
_MARKDOWN = re.compile(r"[\\`*<>|&~]|\](?=[(\[])|(?<![^\W_])_|_(?![^\W_])")


def cell_text(cell: Cell) -> str:
    """A cell on one line, with floats rounded for reading."""
    if isinstance(cell, float):
        return f"{cell:.2f}" if abs(cell) >= 0.1 or not cell else f"{cell:.2g}"
    return "" if cell is None else " ".join(str(cell).split())


def to_markdown(table: ReportTable) -> str:
    """A table with its title and note, with Markdown's special characters escaped."""

    def escape(cell: Cell) -> str:
        return _MARKDOWN.sub(r"\\\g<0>", cell_text(cell))

    body = markdown_table([[*map(escape, row)] for row in (table.columns, *table.rows)])
    note = f"\n{escape(table.note)}\n" if table.note else ""
    return f"### {escape(table.title)}\n\n{body}{note}"


def to_csv(table: ReportTable) -> str:
    """A table as CSV that is safe to open in a spreadsheet."""
    rows = ([round(c, 6) if isinstance(c, float) else c for c in row] for row in table.rows)
    return format_table(table.columns, rows, for_spreadsheet=True)


def to_latex(table: ReportTable) -> str:
    """A table as a LaTeX `table`, with special characters escaped."""

    def escape(cell: Cell) -> str:
        return cell_text(cell).translate(str.maketrans(_LATEX))

    header, *rows = (" & ".join(map(escape, row)) + r" \\" for row in (table.columns, *table.rows))
    caption = escape(". ".join(filter(None, [table.title, table.note])))
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{caption}}}",
        rf"\begin{{tabular}}{{l{'r' * (len(table.columns) - 1)}}}",
        *(r"\hline", header, r"\hline", *rows, r"\hline"),
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "".join(f"{line}\n" for line in lines)


def file_stem(title: str) -> str:
    """A title as a safe file name."""
    return re.sub(r"\W+", "-", title.lower()).strip("-")[:60] or "table"


FORMATS: dict[str, tuple[str, Callable[[ReportTable], str]]] = {
    "Markdown": (".md", to_markdown),
    "CSV": (".csv", to_csv),
    "LaTeX": (".tex", to_latex),
}
