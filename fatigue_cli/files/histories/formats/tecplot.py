"""Tecplot's text files of points: a record of VARIABLES, and zones with a line for each point."""

import re
from dataclasses import replace

from fatigue_cli.files.histories.formats.described import (
    Cursor,
    DescribedRecording,
    Tables,
    check_choice,
    is_wanted,
    starting,
)
from fatigue_cli.files.stream import Stream
from fatigue_cli.files.tables.header import Header
from fatigue_cli.files.tables.options import SPACES, ReadOptions

_RECORDS = "TITLE|FILETYPE|VARIABLES|ZONE|TEXT|GEOMETRY|CUSTOMLABELS|DATASETAUXDATA|VARAUXDATA"
_RECORD = starting(rf"(?i:[ \t]*(?:{_RECORDS})\b)")
_QUOTED = r"\"(?:\\.|[^\"\\])*\"|'[^']*'"


def open_tecplot(stream: Stream, options: ReadOptions) -> DescribedRecording:
    cursor = Cursor(stream, options)
    return DescribedRecording(cursor, _tables(cursor, options.sheet), SPACES, ".")


def _tables(cursor: Cursor, wanted: str | None) -> Tables:
    header, zones, found = None, list[str](), False
    while records := _records(cursor):
        if header is None and "VARIABLES" in records:
            line, text = records["VARIABLES"]
            names = [name.strip("\"'") for name in re.findall(rf"{_QUOTED}|[^\s,=]+", text)]
            header = Header(line, line, names, [])
        if header is None or not records.keys() & {"VARIABLES", "ZONE"}:  # a drawing's numbers
            sum(1 for _ in cursor.until(_RECORD))
            continue
        line, text = records.get("ZONE", (header.line, ""))
        zone = {
            key.upper(): value.strip("\"'")
            for key, value in re.findall(rf"(\w++)\s*=\s*({_QUOTED}|[^\s,]+)", text)
        }
        zones.append(zone.get("T", ""))
        if found or not is_wanted(wanted, zones):
            sum(1 for _ in cursor.until(_RECORD))
            continue
        found = True
        yield header
        yield from _points(cursor, zone, line, len(header.names))
    check_choice(cursor, "zone", zones, found)


def _records(cursor: Cursor) -> dict[str, tuple[int, str]]:
    """The line and text of each record up to the next numbers. A record may run over several lines."""
    records: dict[str, tuple[int, str]] = {}
    key = ""
    while (line := cursor.peek()) and not re.match(r"\s*(?:[-+.\d]|(?i:nan|inf)\b)", line.text):
        text = cursor.take().text.strip()
        if start := re.match(rf"(?i)({_RECORDS})\b", text):
            key, text = start[1].upper(), text[start.end() :]
            records[key] = line.number, ""
        if key and not text.startswith("#"):
            records[key] = records[key][0], f"{records[key][1]} {text}"[: 2**20]
    return records


def _points(cursor: Cursor, zone: dict[str, str], line: int, width: int) -> Tables:
    packing = (zone.get("DATAPACKING") or zone.get("F") or "POINT").upper()
    meshed = zone.keys() & {"N", "NODES", "E", "ELEMENTS"} or {zone.get("J", "1"), zone.get("K", "1")} != {
        "1"
    }
    if packing != "POINT" or meshed:
        raise cursor.error(line, "this zone is a mesh, or is in BLOCK format. Export a line in POINT format.")
    rows = 0
    for chunk in cursor.until(_RECORD):
        chunk = replace(chunk, text=chunk.text.replace(",", " "))
        if not rows and (count := len(chunk.opening.split())) != width:
            fault = f"has {count} numbers for {width} variables"
            raise cursor.error(chunk.first_line, f"{fault}. Export the zone with one point to a line.")
        rows += chunk.filled("#")
        yield chunk
    if (stated := zone.get("I", "")).isdecimal() and stated.lstrip("0") != str(rows):
        text = f"the zone announces {stated[:20]} points, but {rows:,} follow. Check the file."
        cursor.notes.append(("data-short", text, line))
