"""Summaries and explanations, printed with rich."""

from collections.abc import Iterable
from typing import Any, TextIO

from rich.console import Console
from rich.text import Text

from fatigue_cli.base.figures import figure
from fatigue_cli.report.plain import GAP, NARROWEST
from fatigue_cli.report.sections import Facts, Grid, Section, Step
from fatigue_cli.report.text import NUMERIC, printable


def show(sections: Iterable[Section], stream: TextIO) -> None:
    console = Console(file=stream, highlight=False, markup=False, emoji=False)
    for position, section in enumerate(sections):
        if position:
            console.print()
        if section.title:
            console.print(_text(section.title, "bold"))
        if isinstance(section, Facts):
            _print_beside(console, section.items)
        elif isinstance(section, Step):
            _print_beside(console, ((" ", line) for line in section.lines))
        else:
            if section.rows:
                _print_grid(console, section)
            for line in _text(section.note, "dim").wrap(console, console.width) if section.note else ():
                _print_line(console, line)


def _text(value: Any, style: str = "") -> Text:
    return Text(printable(figure(value)), style=style)


def _print_beside(console: Console, items: Iterable[tuple[str, str]]) -> None:
    """Print each value beside its label. A table of rich's would look the same, but is far slower."""
    rows = [(_text(label, "cyan"), _text(value)) for label, value in items]
    indent = max((label.cell_len for label, _ in rows), default=0) + GAP
    for label, value in rows:
        for line in value.wrap(console, max(console.width - indent, NARROWEST), overflow="fold"):
            _print_line(console, Text.assemble(label, " " * (indent - label.cell_len), line))
            label = Text()


def _print_line(console: Console, text: Text) -> None:
    """Print a line without the spaces that it was padded with."""
    text.rstrip()
    console.print(text, soft_wrap=True)


def _print_grid(console: Console, grid: Grid) -> None:
    from rich import box
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for position, heading in enumerate(grid.headings):
        numeric = all(NUMERIC.fullmatch(figure(row[position])) for row in grid.rows)
        # Words may fold onto the next line; a number must stay whole.
        table.add_column(
            _text(heading), justify="right" if numeric else "left", no_wrap=numeric, overflow="fold"
        )
    for row in grid.rows:
        table.add_row(*map(_text, row))
    for line in console.render_lines(table, pad=False):
        _print_line(console, Text.assemble(*((segment.text, segment.style or "") for segment in line)))
