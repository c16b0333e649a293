"""The exchange format of the SAE's Fatigue Design and Evaluation Committee, for strain-life tests.

Tags such as `#E= 205000` stand in comments. The columns are separated by spaces, and come in a fixed order.
"""

import os
import re

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.files import limits
from fatigue_cli.files.encoding import detect_encoding
from fatigue_cli.files.headings.columns import describe
from fatigue_cli.files.source import open_input, read_small
from fatigue_cli.files.tables.cells import CellRow, CellTable
from fatigue_cli.files.tables.dialect import Dialect
from fatigue_cli.files.tables.options import SPACES

_SIGNATURE = rb"(?im)^\W*#\s*FileType\s*=\s*strain_life\b"
_DEFAULTS = {"stress_units": "MPa", "strain_units": "strain", "life_units": "reversals"}  # the format's own


def is_exchange_file(path: str) -> bool:
    if not os.path.isfile(path):
        return False
    with open_input(path) as file:
        return bool(re.search(_SIGNATURE, file.read(2**16)))


def read_exchange_file(path: str) -> CellTable:
    """The tests, under headings that say what the format does. The tag E stands for each test's modulus."""
    data, source = read_small(path, limits.SMALL_TABLE_CHARACTERS, "a table of tests")
    text = data.decode(detect_encoding(data), "replace")
    tags = _DEFAULTS | {key.lower(): value for key, value in re.findall(r"(?m)^#[ \t]*(\w+) *= *(\S+)", text)}
    stress, strain = tags["stress_units"], tags["strain_units"]
    headings = (
        *(f"strain amplitude ({strain})", tags["life_units"].lower(), f"stress amplitude ({stress})"),
        *(f"mean stress ({stress})", f"plastic strain amplitude ({strain})", f"modulus ({stress})"),
    )
    lines, rows = dict(enumerate(text.splitlines(), 1)), []
    for number, line in lines.items():
        if cells := line.partition("#")[0].split():
            if not 3 <= len(cells) <= len(headings):
                raise InputError(
                    f"{path}, line {number}: has {len(cells)} cells, but a row of this format has strain, "
                    "life, stress, mean stress, plastic strain and modulus. Put # before a remark."
                )
            cells += [""] * (len(headings) - len(cells))
            rows.append(CellRow(number, [*cells[:-1], tags.get("e", cells[-1])]))
    warnings = []
    if tags.get("datatype", "").lower() == "fitted":
        text = "holds the points of a fitted curve, which hide the metal's scatter. Use the raw test results."
        warnings.append(Notice("fitted-points", f"{path}: {text}", path))
    columns = tuple(describe(number, heading) for number, heading in enumerate(headings, 1))
    return CellTable(source, columns, range(1, 2), rows, tuple(warnings), Dialect(SPACES, "."), lines)
