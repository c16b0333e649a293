"""A worksheet as tab-separated text, so that it is understood by the same rules. A line is a row."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from typing import Any

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import find_unit
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files import limits
from fatigue_cli.files.headings.columns import describe
from fatigue_cli.files.histories.text_recording import TextRecording
from fatigue_cli.files.stream import Stream
from fatigue_cli.files.tables.dialect import trimmed
from fatigue_cli.files.tables.layout import find_layout
from fatigue_cli.files.tables.lines import chunks
from fatigue_cli.files.tables.options import ReadOptions

ROWS_AT_A_TIME = 2048
FORMULA_ROWS = 512  # searched for formulas that were never calculated
_UNWORKED = (
    "holds formulas that were never calculated. Open the workbook in a spreadsheet, and save it again."
)


def open_workbook(stream: Stream, options: ReadOptions) -> TextRecording:
    name = stream.name
    data = stream.read(limits.WORKBOOK_BYTES + 1)
    if len(data) > limits.WORKBOOK_BYTES:
        raise _too_large(name, limits.WORKBOOK_BYTES)
    with _as_input_errors(name):
        archive = zipfile.ZipFile(io.BytesIO(data))
        _check_parts(archive.infolist(), name)
        for part in archive.infolist():
            _check_tags(archive, part, name)
        about = archive.read(next(part for part in archive.namelist() if part.endswith("workbook.xml")))
    if b"purl.oclc.org/ooxml/spreadsheetml" in about:
        raise InputError(
            f"{name}: is in the Strict Open XML format. Save it as an Excel Workbook, or as CSV."
        )
    import openpyxl

    with _as_input_errors(name):
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some writers state too few rows, which would cut the table short
        sheet = _choose(book.worksheets, options.sheet, name)
        # A program that writes formulas without working them out asks for that to be done on opening.
        unworked = set()
        if re.search(rb'fullCalcOnLoad="(1|true)"', about):
            written = openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)[sheet.title]
            written.reset_dimensions()
            unworked = _never_calculated(written, sheet)
    formats: list[list[str]] = []  # of the cells in the first rows, once those are read
    text = chunks(_text(sheet, name, options.decimal_mark or ".", formats), name)
    layout, body = find_layout(text, name, replace(options, separator="tab"))
    columns = list(layout.columns)
    for at, number_format in enumerate(next(iter(formats[layout.first_line - 1 :]), [])[: len(columns)]):
        # A format such as 0.0 "ksi" counts as a row of units.
        if (unit := _shown_unit(number_format)) and (column := columns[at]).role == "value":
            heading = f"{column.name} ({column.unit_text})" if column.unit_text else column.name
            columns[at] = replace(describe(column.number, heading, unit), heading=column.heading)
    recording = _Worksheet(replace(layout, columns=tuple(columns)), body)
    recording.facts["sheet"] = sheet.title
    recording.unworked = [column for column in columns if column.number in unworked]
    recording.numeric = tuple(column for column in recording.numeric if column not in recording.unworked)
    for column in recording.unworked:
        recording.rows.warn("never-calculated", layout.first_line, f"{column.label} {_UNWORKED}")
    return recording


class _Worksheet(TextRecording):
    unworked: Sequence[Column]

    def select(self, channels: Sequence[Column]) -> None:
        if column := next((column for column in channels if column in self.unworked), None):
            raise InputError(f"{self.name}: {column.label} {_UNWORKED}")


def _never_calculated(written: Any, saved: Any) -> set[int]:
    """The numbers of the columns whose first rows have formulas, all saved with 0 or with no value."""
    formulas: dict[int, list[tuple[int, int]]] = {}
    for at, row in enumerate(islice(written.iter_rows(values_only=True), FORMULA_ROWS)):
        for place, cell in enumerate(row):
            if isinstance(cell, str) and cell.startswith("="):
                formulas.setdefault(place + 1, []).append((at, place))
    values = list(islice(saved.iter_rows(values_only=True), FORMULA_ROWS if formulas else 0))
    return {n for n, cells in formulas.items() if len(cells) > 1 and not any(values[a][b] for a, b in cells)}


@contextmanager
def _as_input_errors(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl remarks on styles that it does not know
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever zip, XML and its own checks raise
        raise InputError(f"{name}: is a damaged workbook. Save it again, or as CSV.") from error


def _check_parts(parts: list[zipfile.ZipInfo], name: str) -> None:
    if not any(part.filename.endswith("workbook.xml") for part in parts):
        raise InputError(
            f"{name}: is a zip archive, not an .xlsx workbook. Extract it, or save it as .xlsx or CSV."
        )
    if sum(part.file_size for part in parts) > limits.WORKBOOK_DECOMPRESSED_BYTES:
        raise _too_large(name, limits.WORKBOOK_DECOMPRESSED_BYTES)
    for part in parts:
        held_whole = part.filename.endswith((".xml", ".rels")) and not re.search(
            r"worksheets/[^/]*$|charts/|calcChain|pivotCache", part.filename
        )
        if held_whole and part.file_size > limits.WORKBOOK_PART_BYTES:
            raise _too_large(name, limits.WORKBOOK_PART_BYTES)


def _check_tags(archive: zipfile.ZipFile, part: zipfile.ZipInfo, name: str) -> None:
    """Refuse a part that would take openpyxl minutes or gigabytes. Counting its tags is far quicker."""
    is_sheet, inflated = "worksheets/" in part.filename, part.file_size > 100 * part.compress_size
    in_row = empty = 0
    with archive.open(part) as file:
        while (is_sheet or inflated) and (piece := file.read(2**16)):
            if is_sheet:
                in_row = 0 if re.search(rb"[<:]row[ >/]", piece) else in_row + piece.count(b"<")
            if inflated:
                empty += piece.count(b"/>") + len(re.findall(rb"></c>(?<!/v></c>)(?<!/is></c>)", piece))
            for count, limit, what in (
                (in_row, limits.WORKBOOK_ROW_TAGS, "XML tags in one row"),
                (empty, limits.WORKBOOK_EMPTY_CELLS, "empty cells"),
            ):
                if count > limit:
                    raise InputError(
                        f"{name}: exceeds a workbook's limit of {limit:,} {what}. Save the sheet as CSV."
                    )


def _too_large(name: str, limit: int) -> InputError:
    return InputError(f"{name}: exceeds a workbook's limit of {limit // 2**20:,} MiB. Save the sheet as CSV.")


def _choose(sheets: list[Any], wanted: str | None, name: str) -> Any:
    listed = ", ".join(f"{number} '{sheet.title}'" for number, sheet in enumerate(sheets, 1))
    if wanted is not None:
        named = [sheet for sheet in sheets if sheet.title.casefold() == str(wanted).casefold()]
        named += [sheet for number, sheet in enumerate(sheets, 1) if str(number) == str(wanted)]
        if not named:
            raise InputError(f"{name}: has no sheet '{wanted}'. Give --sheet one of: {listed}.")
        return named[0]
    shown = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    filled = [sheet for sheet in shown if _has_numbers(sheet)] if len(shown) > 1 else shown
    if len(filled) > 1:
        raise InputError(f"{name}: has numbers on several sheets. Choose with --sheet: {listed}.")
    return (filled or shown)[0]


def _has_numbers(sheet: Any) -> bool:
    """Whether at least two rows hold a number, as a cover sheet's seldom do."""
    rows = islice(sheet.iter_rows(values_only=True), ROWS_AT_A_TIME)
    numeric = (row for row in rows if any(re.fullmatch(r"[-+]?[\d.,]+(e.\d+)?", str(cell)) for cell in row))
    return len(list(islice(numeric, 2))) == 2


def _text(sheet: Any, name: str, decimal: str, formats: list[list[str]]) -> Iterator[str]:
    rows, count, width = sheet.iter_rows(), 0, 0
    while True:
        with _as_input_errors(name):
            lines = []
            for row in islice(rows, ROWS_AT_A_TIME):
                lines.append(trimmed([_cell(cell, decimal) for cell in row]))
                if not count:
                    formats.append([cell.number_format or "" for cell in row[: len(lines[-1])]])
        count += len(lines)
        if count > limits.WORKBOOK_ROWS:
            raise InputError(
                f"{name}: has over {limits.WORKBOOK_ROWS:,} rows, more than a sheet can hold. Save it again."
            )
        if not lines:
            return
        width = max(width, *map(len, lines))  # a sheet does not store the empty cells at the end of a row
        for start in range(0, len(lines), step := max(1, 4 * ROWS_AT_A_TIME // max(width, 1))):
            yield "".join(
                "\t".join(cells + [""] * (width - len(cells))) + "\n" for cells in lines[start : start + step]
            )


def _cell(cell: Any, decimal: str) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return " ".join(value.replace('"', "'").split())
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    # A cell shown as 0.4% holds 0.004. Under the heading 'Strain (%)' it must not be read as 0.004%.
    if "%" in cell.number_format and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return _number(f"{value * 100:.15g}", decimal) + "%"
    return _number(repr(value), decimal)


def _shown_unit(number_format: str) -> str:
    # A comma after the digits shows thousands, so the unit there is not that of the value.
    found = re.match(r'[#0?,.Ee+-]*[#0?] *((?:"[^"]*"|\\.| )+)(?:;|$)', number_format)
    text = re.sub(r'["\\]', "", found[1]).strip() if found else ""
    return text if find_unit(text) else ""


def _number(text: str, decimal: str) -> str:
    """`text` with this decimal mark. 1.234 gains a 0, so that it cannot be taken for thousands."""
    return (text + "0" * (text[-4:-3] == "." and text[-3:].isdigit())).replace(".", decimal)
