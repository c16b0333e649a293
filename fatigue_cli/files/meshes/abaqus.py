"""An Abaqus field output report (.rpt), with its headings."""

import re

from fatigue_cli.base.errors import InputError
from fatigue_cli.files.meshes.components import Heading, read_heading
from fatigue_cli.files.meshes.contents import Stored, cut_off
from fatigue_cli.files.meshes.printed import Report, may_be_row
from fatigue_cli.files.meshes.tables import Table, face_name, stored_results
from fatigue_cli.files.stream import Stream

# A name may hold a space ("S.Max. Prin") and fill its column, so it is known by how it starts.
_NEXT_NAME = re.compile(r"\s(?=(?:Element|Node|Int)\b|[A-Z][A-Z0-9_]*[.-]\w)|\s\s(?=\S)")
_ABOVE = {  # what the lines above a table say of its rows
    "job": re.compile(r"ODB:(.*)"),
    "step": re.compile(r"Step:(.*)"),
    "frame": re.compile(r"Frame:(.*)"),
    "part": re.compile(r"Field Output reported at .{0,80} for (?:part|region):([^.]*)"),
}


def is_report(head: str) -> bool:
    return "Field Output Report" in head or "@Loc " in head


def read_report(stream: Stream) -> list[Stored]:
    """The stress fields in a report, which has a table for each part or region of each frame."""
    lines = Report(stream)
    tables: list[Table] = []
    table: Table | None = None
    given: dict[str, str] = {}
    locations: dict[str, str] = {}
    names: list[Heading] = []
    before, rows_due, report = "", False, 0
    for line in lines:
        text = line.strip()
        if text[:1].isdigit() or (rows_due and (names or table) and "@Loc" not in text and may_be_row(text)):
            if names:
                table = Table(lines.name, names, dict(given), report=report)
                tables.append(table)
            if table is None:
                raise InputError(
                    f"{lines.place}: is a row with no headings above it. Export the report again."
                )
            lines.add_row(table, line, before)
            names, before, rows_due = [], line, False
            continue
        if re.match(r"(Element|Node)\b", text):
            names, before, rows_due = (
                [read_heading(name) for name in _NEXT_NAME.split(text) if name.strip()],
                "",
                True,
            )
        elif names and (places := re.findall(r"@Loc\s*(\d+)", text)):
            table = Table(lines.name, names, dict(given), _faces(names, places, locations), report)
            tables.append(table)
            names = []
        elif location := re.match(r"Loc (\d+) :(.*)", text):
            locations[location[1]] = location[2]
        elif text.startswith(("Minimum", "Maximum", "Total", "Field Output", "Source")):
            table, rows_due = None, text.startswith(("Field Output", "Source"))
            report += text.startswith("Field Output Report")
        elif table is not None and before and text.strip("-*"):
            raise InputError(
                f"{lines.place}: '{text[:40]}' is not a row of the table. Fix it, or export the report again."
            )
        elif not text and not lines.ended and before:
            raise cut_off(lines.place, "it ends at the start of a row")
        for key, form in _ABOVE.items() if table is None else ():
            if found := form.match(text):
                given[key] = found[1].strip()[:200]
    if rows_due:
        raise cut_off(lines.name, "it ends before the rows of its last table")
    return stored_results(lines.name, tables)


def _faces(names: list[Heading], places: list[str], locations: dict[str, str]) -> list[str]:
    """The face of a shell that each column is for, from its '@Loc' number. Label columns have none."""
    places = ([""] * len(names) + places)[-len(names) :]
    of_stress = {place for name, place in zip(names, places, strict=True) if name.role == "xx"}
    faces = {place: face_name(locations.get(place, "")) for place in places}
    distinct = len({faces[place] for place in of_stress}) == len(of_stress)
    return [
        faces[place]
        if distinct and faces[place] in ("top", "bottom")
        else f"Loc {place}" * (len(of_stress) > 1)
        for place in places
    ]
