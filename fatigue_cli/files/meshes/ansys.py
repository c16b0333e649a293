"""An Ansys listing of stresses, as PRNSOL and PRESOL print it."""

import re
from collections import Counter

from fatigue_cli.base.warnings import Notice
from fatigue_cli.files.meshes import components
from fatigue_cli.files.meshes.components import read_heading
from fatigue_cli.files.meshes.contents import Stored, cut_off
from fatigue_cli.files.meshes.printed import Report, cells_of, may_be_row
from fatigue_cli.files.meshes.tables import Table, stored_results
from fatigue_cli.files.stream import Stream

_TITLE = re.compile(r"PRINT +(\w+) +(?:NODAL|ELEMENT) SOLUTION")
_HEADINGS = re.compile(r"(?m)^ +NODE  +S(X  +SY|1  +S2)  ")
_ROW = re.compile(r" *\d+ *[-+ ]\d*\.[-\d ]")  # a node, and the start of a number with a point
_PAGE_BREAK = "1"  # Fortran's code for a new page, alone in the first column
_ABOVE = {  # what the lines above a table say of its rows
    "step": re.compile(r"LOAD STEP= *(\d+)"),
    "frame": re.compile(r"((?:TIME|FREQ)= *\S+)"),
    "element": re.compile(r"ELEMENT= *(\d{1,15})"),
    "face": re.compile(r"SHELL \w+ RESULTS ARE AT +(TOP/BOTTOM|TOP|BOTTOM|MIDDLE)"),
}
_UNHEADED = "NODE SX SY SZ SXY SYZ SXZ"


def is_listing(head: str) -> bool:
    return bool(_TITLE.search(head) or _HEADINGS.search(head) or "POST1 NODAL STRESS" in head)


def read_listing(stream: Stream) -> list[Stored]:
    """The stress fields in a listing. Its headings come again on every page, or never."""
    lines = Report(stream)
    tables: dict[tuple[object, ...], Table] = {}
    table: Table | None = None
    given: dict[str, str] = {}
    seen: Counter[tuple[object, ...]] = Counter()
    item, names, before, report = "", "", "", 0  # the result that is listed, its headings, and the last row
    extremes, banner, rows_due, in_table = False, False, False, False
    for line in lines:
        if _ROW.match(line) or _is_unusual_row(line, in_table, item == "S" and not extremes):
            if table is None:
                heads = names.split() or _headings_of(item, len(cells_of(line)), lines.name)
                key = (report, given.get("step"), given.get("frame"), *heads)
                if key not in tables:
                    headings = [read_heading(head) for head in (*heads, "element", "face")]
                    # Without its step, a second listing may be a shell's other face, and not another run.
                    tables[key] = Table(lines.name, headings, dict(given), report=report * ("step" in given))
                table = tables[key]
            face = given.get("face", "").lower()
            if face == "top/bottom":  # a shell's node is listed for its top, and then for its bottom
                place = (
                    report,
                    given.get("step"),
                    given.get("frame"),
                    given.get("element"),
                    cells_of(line)[0],
                )
                face = ("top", "bottom")[seen[place] % 2]
                seen[place] += 1
            lines.add_row(table, line, before, (given.get("element", "0"), face))
            before, extremes, rows_due, in_table = line, False, False, True
        elif text := line.strip():
            if text[0].isdigit() and before and not lines.ended:
                raise cut_off(lines.place, "it ends inside a row")
            table, before, in_table = None, "", False
            if title := _TITLE.search(text):
                item, names, given, report = title[1], "", {}, report + 1
            elif re.match(r"NODE +[A-Z]", text):
                names, rows_due, in_table = text, True, True
            elif text.startswith(("MINIMUM VALUES", "MAXIMUM")):
                extremes, rows_due = True, False  # the last page may be empty
            banner |= "POST1" in text
            given |= {key: found[1] for key, form in _ABOVE.items() if (found := form.search(text))}
    if rows_due:
        raise cut_off(lines.name, "it ends before the rows of its last page")
    warnings: tuple[Notice, ...] = ()
    if banner and not extremes and "element" not in given:
        text = f"{lines.name}: does not end with Ansys's minimum and maximum values. Check that it is whole."
        warnings = (Notice("maybe-cut-off", text, lines.name),)
    return stored_results(lines.name, list(tables.values()), warnings)


def _is_unusual_row(line: str, in_table: bool, in_listing: bool) -> bool:
    """Whether a line that does not start as most rows do must still be read as a row, or refused.

    `in_table` says that it follows a row or the headings, and `in_listing` that stresses are being listed.
    """
    words = line.split()
    if not words or line.rstrip() == _PAGE_BREAK or words[0] in ("NODE", "VALUE"):
        return False
    if in_table:
        return may_be_row(line) or (words[0].isdigit() and len(words) > 3 and "=" not in line)
    return in_listing and "=" not in line and may_be_row(line) and len(cells_of(line)) > 3


def _headings_of(item: str, width: int, name: str) -> list[str]:
    """The headings of a listing that was printed without them, from its `item` and the `width` of a row."""
    if item == "S" and width == 6:  # a node, three principal stresses, the intensity and von Mises
        raise components.invariants_only(name)
    return _UNHEADED.split() if item == "S" else ["?"] * width
