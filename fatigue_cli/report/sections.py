"""The parts that a summary or an explanation is made of. The terminal and the HTML page both draw them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from fatigue_cli.base.figures import figure

MEAN_STRESS = "Mean-stress correction"  # the label of that fact, by which other views find it
Items = list[tuple[str, str]]  # the lines of `Facts`: a label and its text


class Facts(NamedTuple):
    """Labelled values, one to a line."""

    title: str
    items: Sequence[tuple[str, str]]


class Grid(NamedTuple):
    """A table. Numbers are rounded when drawn, and a heading may hold a new line before its unit."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]
    note: str = ""
    keeps_empty_columns: bool = False  # where an empty column means something, as in a matrix


def grid_of(
    title: str, headings: Mapping[str, str], rows: Iterable[Mapping[str, Any]], note: str = ""
) -> Grid:
    """A table with a column for each key of `headings`, which gives that column's heading."""
    return Grid(title, list(headings.values()), [[row[key] for key in headings] for row in rows], note)


class Step(NamedTuple):
    """One step of a hand calculation."""

    title: str  # what is found, and by whose equation
    lines: Sequence[str]  # the equation, the numbers put in, the result


class Verdict(NamedTuple):
    """The conclusion at the top of the HTML page."""

    text: str
    met: bool | None = None  # None where nothing was required


Section = Facts | Grid | Step


def without_empty_columns(section: Section) -> Section:
    """A table without the columns that have no value in any row. Other sections are left as they are."""
    if not isinstance(section, Grid) or section.keeps_empty_columns or not section.rows:
        return section
    columns = enumerate(zip(*section.rows, strict=True))
    kept = [at for at, cells in columns if any(figure(cell) not in ("", figure(None)) for cell in cells)]
    rows = [[row[at] for at in kept] for row in section.rows]
    return section._replace(headings=[section.headings[at] for at in kept], rows=rows)
