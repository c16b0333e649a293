"""A crack's geometry, from the text of --geometry and perhaps a table of Y."""

import re
from itertools import pairwise

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.quantities import Written, in_inches
from fatigue_cli.base.shapes import parse_dimensions
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.fracture.geometries import FORMS, Geometry, SurfaceCrack
from fatigue_cli.files.in_memory import PathOrValues, as_file
from fatigue_cli.files.source import Source

_Y_NAME = r"(?i)^$|^(y[abcimt]?|f|beta|β|factor)(?![a-z])|factor y$|geometr|shape|correction"


def read_geometry(text: str, y_table: PathOrValues | None = None) -> tuple[Geometry, tuple[Source, ...]]:
    """The geometry, and the file that was read for it, if any."""
    name, _, rest = (part.strip() for part in str(text).partition(":"))
    if name.lower() == "table" or y_table is not None:
        if name.lower() != "table" or bool(rest) == (y_table is not None):
            raise InputError(
                "Give a table of Y once: as --geometry table:FILE, or --geometry table --y-table FILE."
            )
        return _table(rest if y_table is None else as_file(y_table, "the table of Y"))
    if name.lower().startswith(("hole", "constant")) and "W=" in rest:
        raise InputError(f"--geometry {text}: takes no W. Remove W, and limit the crack with --final.")
    name, values = parse_dimensions(
        "geometry", text, {name: form.keys for name, form in FORMS.items()}, plain="Y"
    )
    if values.get("Y", 1) <= 0:
        raise InputError(f"--geometry {text}: Y must be above 0.")
    return (SurfaceCrack if name == "surface" else Geometry)(name, values), ()


def bare_lengths(geometry: Geometry, lengths: dict[str, float], stress_unit: str) -> list[Notice]:
    """A warning about lengths with no unit beside ksi or inches: the user may mean inches."""
    given = {**geometry.dimensions, **lengths} | dict(zip(["the table of Y"], geometry.lengths, strict=False))
    bare = [name for name, value in given.items() if name != "Y" and not isinstance(value, Written)]
    text = f"Other values are in US units, but a length with no unit is in mm: {', '.join(bare)}."
    remedy = "Write each unit, as in 0.5in or 12.7mm."
    is_us = stress_unit == "ksi" or in_inches(given.values())
    return [Notice("bare-length", f"{text} {remedy}")] if bare and is_us else []


def _table(path: str) -> tuple[Geometry, tuple[Source, ...]]:
    from fatigue_cli.files.lab.crack_tests import length_factor, length_unit, numbers
    from fatigue_cli.files.lab.reading import LabTable
    from fatigue_cli.files.tables.heading_rows import read_without_options

    table = LabTable(read_without_options(path), {}, ())
    if len(columns := table.free_columns) != 2:
        raise table.error("a table of Y has two columns: the crack length, as in 'a (mm)', and Y.")
    length, factor = sorted(columns, key=lambda column: bool(re.search(_Y_NAME, column.heading)))
    is_other = re.search(r"(?i)sqrt|√|π|\bpi\b|[(\[](k?n|lbf|mm|in)[)\]]", factor.heading)
    if is_other or not re.search(_Y_NAME, factor.heading):
        raise table.error(f"{factor.label} does not seem to be Y. Give Y = K/(S·√(πa)), under the heading Y.")
    lengths, values = numbers(table, length) * length_factor(table, length), numbers(table, factor)
    if not (len(lengths) > 1 and lengths[0] >= 0 and all(one < two for one, two in pairwise(lengths))):
        raise table.error("needs two or more rows, with rising crack lengths of 0 or more. Fix the table.")
    if not (values > 0).all():
        raise table.error("needs a Y above 0 in every row. Check the column of Y.")
    kind = Written if length_unit(length) else float
    return Geometry("table", {}, tuple(map(kind, lengths.tolist())), tuple(values.tolist())), (
        table.cells.source,
    )
