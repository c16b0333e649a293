"""A load history in a text table, read one chunk at a time."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import find_unit
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.signals.recording import Column, TimeBase
from fatigue_cli.files.headings import vocabulary
from fatigue_cli.files.histories.recordings import FileRecording, Part
from fatigue_cli.files.histories.stray_rows import EmptyLines, cell_of, stray_rows
from fatigue_cli.files.histories.time_columns import find_time_base, own_time_bases
from fatigue_cli.files.histories.timeline import Timeline
from fatigue_cli.files.stream import Stream
from fatigue_cli.files.tables import fast
from fatigue_cli.files.tables.dialect import GAP, MOMENT, NUMBER, OVER_RANGE, WORD, either_number, kind_of
from fatigue_cli.files.tables.endings import COMPARED_LINES, fixed_decimals, lost_ending
from fatigue_cli.files.tables.header import SAMPLE_ROWS, filled_rows
from fatigue_cli.files.tables.layout import Layout, find_layout
from fatigue_cli.files.tables.lines import Chunk, chunks, decode, encoding_of
from fatigue_cli.files.tables.options import DECIMALS, SEPARATORS, ReadOptions
from fatigue_cli.files.tables.rows import Row, Rows, Section, check_unit

PART_LINES = 256
PROBES = 12  # lines of each chunk
_NEGATIVE = r"\([\d.,]+\)|[\d.,]+-"


def open_text(stream: Stream, options: ReadOptions) -> "TextRecording":
    encoding = options.encoding or encoding_of(stream)
    text = chunks(decode(stream, encoding), stream.name)
    return TextRecording(*find_layout(text, stream.name, options), encoding)


class TextRecording(FileRecording):
    """The recording in a table with this `layout` and `body`. A worksheet has no `encoding`."""

    place_word = "line"

    def __init__(self, layout: Layout, body: Iterator[Chunk], encoding: str | None = None) -> None:
        super().__init__(layout.name, layout.columns)
        kinds = dict(zip(layout.columns, layout.shape.kinds, strict=False))
        self.facts = {"encoding": encoding} if encoding else {}
        self.layout, self.body, self.rows = layout, body, Rows(layout)
        self.guessed = [column for column in self.columns if column.number in layout.guessed]
        self.numeric = tuple(
            column
            for column in self.columns
            if column.role == "value" or (column.role != "text" and kinds.get(column) == NUMBER)
        )
        firsts: dict[Column, list[float] | str] = {
            column: cells[0] if kind == MOMENT else [either_number(cell) or 0.0 for cell in cells]
            for column, kind in kinds.items()
            if column.role == "time" and kind in (NUMBER, MOMENT)
            for cells in [[cell_of(row, column) for row in layout.sample]]
        }
        self._dates = [each for each, first in firsts.items() if isinstance(first, str) and ":" not in first]
        self.set_time_base(find_time_base(firsts, self.columns))
        self.own_time_bases = own_time_bases(self.columns, firsts)
        self.slower: set[Column] = set()  # the channels that are known to have fewer samples than others
        self._last_rows: list[list[str]] = []
        self._chosen: Sequence[Column] = ()
        self._first_chunks: list[Chunk] = []  # that have been looked at, but not yet read
        self._section = self.rows.section
        self._highest: dict[Column, float] = {}
        # For each column: the line of the first header without it, and how many rows lack it.
        self._absent: dict[Column, list[int]] = {}

    def set_time_base(self, time_base: TimeBase | None) -> None:
        self.time_base, self.timeline = time_base, Timeline(time_base)
        self._time_columns = [time_base.column] if time_base and time_base.column else []
        if time_base and time_base.dated:  # its date may have a column of its own
            self._time_columns = list(dict.fromkeys([*self._dates[:1], *self._time_columns]))
        elif self._time_columns:
            self.timeline.decimals = fixed_decimals(
                [cell_of(row, self._time_columns[0]) for row in self.layout.sample]
            )

    def select(self, channels: Sequence[Column]) -> None:
        time_bases = {self.own_time_bases[each] for each in channels if each in self.own_time_bases}
        if len(time_bases) == 1:
            self.set_time_base(time_bases.pop())
        elif time_bases:
            self._without_time_base()

    def _without_time_base(self) -> None:
        text = "the channels were not sampled together, so no times are given. Read each channel separately."
        self.warn("channels-apart", text)
        self.set_time_base(None)

    def _some_cells(self, column: Column) -> Sequence[object]:
        return [cell_of(cells, column) for cells in self.layout.sample + self._last_rows]

    def objection(self) -> str | None:
        first = self.columns[0]
        if not first.heading and len(self.columns) > 2 and len(self._head([first], 2)[first]) == 1:
            return (
                f"has only one row, of {len(self.columns):,} cells. A history needs a line for each sample."
            )
        return super().objection()

    def _head(self, columns: Sequence[Column], count: int) -> dict[Column, list[str]]:
        rows = self.layout.sample[:count]
        if count > len(rows) == SAMPLE_ROWS:
            self._first_chunks = self._first_chunks or list(islice(self.body, 1))
            lines = [line for chunk in self._first_chunks for line in chunk.first(count).lines]
            rows = [cells for _, cells in filled_rows(lines, 0, self.rows.dialect)]
        return {column: [cell_of(cells, column) for cells in rows] for column in columns}

    def _read(self, channels: Sequence[Column], times: bool) -> Iterator[Part]:
        self.select(channels)
        self._chosen = channels
        before: list[str] = []
        head, end, empty = None, 0, EmptyLines()
        for chunk in chain(self._first_chunks, self.body):
            self.rows.settle_decimal(chunk)
            samples, head = self.samples, head or chunk.first(SAMPLE_ROWS)
            end = chunk.first_line + chunk.count
            if chunk.ended:
                yield from self._chunk(chunk, channels, times)
            else:
                last = [self._if_cut_off(row, before, channels) for row in self.rows.read(chunk)]
                yield from self._slowly(last, channels, times)
            # Under a repeated header the time may well start again.
            if self.chosen_by_role and self.guessed and chunk.ended and self.rows.sections == 1:
                self._check_guesses(chunk)
            if len(self.columns) == 1 and (self.samples - samples != chunk.count or before[-1:] == [""]):
                empty.note(chunk, "\n".join(before))
            before = (before + chunk.last(COMPARED_LINES))[-COMPARED_LINES:]
        yield from self._slowly(self.rows.finish(), channels, times)
        self.warnings += (*self.rows.warnings, *self.layout.remark_warnings())
        if warning := empty.warning(self.samples):
            self.warn("empty-lines", warning)
        if head and self.rows.sections == 1:
            tail = Chunk(end - len(before), "\n".join(before), len(before))
            first, final = (
                [(each.first_line + at, cells) for at, cells in filled_rows(each.lines, 0, self.rows.dialect)]
                for each in (head, tail)
            )
            self._last_rows = [cells for line, cells in final if first and line > first[-1][0]]
            for code, text, line in stray_rows(self.layout, channels, self.samples, first, final):
                if code != "row-without-time" or not self.own_time_bases:
                    self.warn(code, text, line)
        self._note_facts()

    def _chunk(self, chunk: Chunk, chosen: Sequence[Column], times: bool) -> Iterator[Part]:
        """Read a chunk with NumPy if it is regular. If not, read slowly only the parts that need it."""
        values = self._quickly(chunk, [column for column in chosen if column != self.ids])
        size = len(values[0]) if values else 0
        if values and self.ids:
            at = self._section.places[self.ids.number - 1] or 0
            labels = [self.rows.dialect.split(line)[at] for line in chunk.lines if line.strip()]
            values.insert(
                chosen.index(self.ids), np.array([self._code(each) if each else math.nan for each in labels])
            )
        if values and not (
            self._time_columns and (times or not self.timeline.spans(self._ends(chunk), size))
        ):
            yield size, values, None
        elif values and (readings := self._readings(chunk)).size == size and not np.isnan(readings).any():
            filled = (
                np.arange(size)
                if size == chunk.count
                else [at for at, line in enumerate(chunk.lines) if line.strip()]
            )
            yield size, values, self.timeline.add(readings, np.array(filled) + chunk.first_line)
        elif chunk.count > 2 * PART_LINES:
            lines = self.rows.dialect.join_quoted(chunk.lines) if '"' in chunk.text else chunk.lines
            for start in range(0, chunk.count, PART_LINES):
                part = lines[start : start + PART_LINES]
                yield from self._chunk(
                    Chunk(chunk.first_line + start, "\n".join(part), len(part)), chosen, times
                )
        else:
            yield from self._slowly(self.rows.read(chunk), chosen, times)

    def _quickly(self, chunk: Chunk, chosen: Sequence[Column]) -> list[Floats] | None:
        """The values of each `chosen` column, read with NumPy. None if the chunk is irregular."""
        section = self.rows.section
        places = [place for column in chosen if (place := section.places[column.number - 1]) is not None]
        if self.rows.holding or len(places) < len(chosen) or section is not self._section:
            return None
        if percent := self.layout.percent:
            if self.rows.sections > 1 or len(percent) > 1 or chunk.text.count("%") != chunk.count:
                return None
            cell_end = rf'%(?=[\n\t"{re.escape(self.rows.dialect.separator)}]|$)(?<=\d%)'
            chunk = Chunk(chunk.first_line, re.sub(cell_end, "", chunk.text), chunk.count)
        if section.shape.kinds[section.shape.key] == WORD and self._may_hold_labels(chunk):
            return None
        return fast.parse(chunk, self.rows.dialect, section, places)

    def _ends(self, chunk: Chunk) -> Floats:
        """The times of a chunk's first and last rows. If they fit the step, the rest need no converting."""
        return np.array(
            [self._reading(self.rows.dialect.split(line)) for line in (chunk.opening, chunk.closing)]
        )

    def _readings(self, chunk: Chunk) -> Floats:
        """The time in each row of a regular chunk, or an empty array if it must be read line by line."""
        if not self.timeline.time_base.dated:
            return (self._quickly(chunk, self._time_columns) or [np.empty(0)])[0]
        return np.array(
            [self._reading(self.rows.dialect.split(line)) for line in chunk.lines if line.strip()]
        )

    def _reading(self, cells: list[str]) -> float:
        places = [self._section.places[column.number - 1] for column in self._time_columns]
        text = " ".join(cells[at] for at in places if at is not None and at < len(cells))
        value = (
            self.timeline.moments.seconds(text)
            if self.timeline.time_base.dated
            else self.rows.dialect.number(text)
        )
        return math.nan if value is None else value

    def _may_hold_labels(self, chunk: Chunk) -> bool:
        """Whether a chunk whose rows start with text may hold a row of totals or a repeated header."""
        header, text = self.layout.header, "\n" + chunk.text.lower().replace('"', "")
        lead = "\n" + self.rows.dialect.separator * self.rows.section.shape.key
        names = [name.lower() for name in header.names if name][:1] if header else []
        return any(lead + word in text for word in (*names, *vocabulary.SUMMARIES))

    def _slowly(self, rows: Iterable[Row], chosen: Sequence[Column], times: bool) -> Iterator[Part]:
        found: list[list[float]] = []
        for row in rows:
            if not (self.samples or found) and self._is_metadata(row):
                continue
            if row.section is not self._section:
                self._enter(row.section)
            if (self.slower or self.own_time_bases) and self._is_for_others(row, chosen):
                continue
            if row.labelled and len(row.cells) > 1 and all(kind_of(cell) == WORD for cell in row.cells):
                self._meet_names(row)
            reading = self._reading(row.cells) if self._time_columns and not row.fault else math.nan
            found.append([*(self._value(row, column) for column in chosen), reading, row.line])
            if times and self._time_columns and math.isnan(reading) and not row.fault:
                self._gap(self._time_columns[-1], row.line, f"{self._time_columns[-1].label} holds no time")
        if found:
            *values, readings, lines = np.array(found).T.copy()
            yield len(found), values, self.timeline.add(readings, lines.astype(int))

    def _is_for_others(self, row: Row, chosen: Sequence[Column]) -> bool:
        """Whether a row is there only for channels that have more samples. Its empty cells are no gaps."""
        if not self.slower.issuperset(chosen):
            if not (self.own_time_bases and self._time_columns):
                return False
            chosen = [*chosen, *self._time_columns]
        places = [row.section.places[column.number - 1] for column in chosen]
        return not row.fault and all(at is not None and not any(row.cells[at : at + 1]) for at in places)

    def _meet_names(self, row: Row) -> None:
        """Refuse a line of other names, or warn if gaps are skipped: other channels may follow it."""
        remedy = f"If it is a header, give --header-line {row.line} to read from there on."
        if not self.skips_gaps:
            raise InputError(f"{self.name}, line {row.line}: {row.fault}. {remedy} If not, put # before it.")
        text = (
            f"this line is skipped, and the rows below it are read under the same names as before. {remedy}"
        )
        self.rows.warn("names-skipped", row.line, text)

    def _enter(self, section: Section) -> None:
        self._section = section
        for column in self._chosen:
            check_unit(column, section, self.name)

    def _is_metadata(self, row: Row) -> bool:
        """Whether a row such as 'Gain, 1.0, 2.5', before any data, is still part of the header."""
        header, shape = self.layout.header, self.layout.shape
        if not header or self.columns[shape.key].role == "value" or len(row.cells) <= shape.key:
            return False
        label = row.cells[shape.key]
        if any(kind_of(cell) == NUMBER for cell in row.cells):
            belongs = row.labelled and not re.search(r"\d", label)
        else:  # such as '50 Hz, 50 Hz' under the units, but not a row of NaN
            unlike = kind_of(label) not in (shape.kinds[shape.key], GAP)
            belongs = bool(header.units) and (row.labelled or unlike)
        if not belongs:
            return False
        self.rows.warn(
            "row-in-header", row.line, f"'{' '.join(row.cells).strip()[:40]}' is taken as part of the header."
        )
        return True

    def _value(self, row: Row, column: Column) -> float:
        place = row.section.places[column.number - 1]
        if place is None:
            self._absent.setdefault(column, [row.section.line, 0])[1] += 1
            return math.nan
        cell = row.cells[place] if place < len(row.cells) else ""
        if column == self.ids and cell and not row.fault:
            return self._code(cell)
        in_percent = column.number in self.layout.percent
        value = self.rows.dialect.number(cell.removesuffix("%") if in_percent else cell)
        if value is not None and in_percent == cell.endswith("%") and not row.fault:
            return value
        complaint = ("", "") if column in self.first_gap else self._complaint(row, column, cell)
        self._gap(column, row.line, *complaint)
        return math.nan

    def _complaint(self, row: Row, column: Column, cell: str) -> tuple[str, str]:
        """What is wrong with a cell, and the remedy."""
        quoted, number = f"{column.label} is '{cell[:40]}'", kind_of(cell) == NUMBER
        if re.fullmatch(OVER_RANGE, cell):
            fault = f"{quoted}, which marks a value too large to be recorded or shown"
            return fault, "Enter the true value. Without this peak, the life would be too long."
        if re.fullmatch(_NEGATIVE, cell):
            return f"{quoted}, not a plain number", "Write negative numbers with a minus sign in front."
        if (after := re.fullmatch(r"[-+−]?[\d.,]+ ?(\D\S{1,11})", cell)) and find_unit(after[1]):
            return f"{quoted}, a number with a unit", "Move the unit from the cells into the header."
        if row.labelled and all(kind_of(each) != NUMBER for each in row.cells):
            fault = f"{quoted}, not a number" if len(row.cells) == 1 == len(self.columns) else str(row.fault)
            return (
                fault,
                f"If it is a header, give --header-line {row.line} to read from there on. If not, fix it",
            )
        if row.fault and (number or not row.labelled):
            return row.fault, "Fix it"
        if not cell:
            return f"{column.label} is empty", "Fill it"
        other = "point" if self.rows.dialect.decimal == "," else "comma"
        if number and DECIMALS[other] in cell:
            return (
                f"{quoted}, with a {other} that the other numbers do not have",
                "Fix it, name the decimal mark with --decimal",
            )
        if number and column.number in self.layout.percent:
            return f"{quoted}, but the other cells of that column end in %", "Fix it"
        return f"{quoted}, not a finite number", "Fix it"

    def _if_cut_off(self, row: Row, before: list[str], chosen: Sequence[Column]) -> Row:
        """A last row that has no line ending, with a fault if the lines `before` show it to be cut off."""
        if row.fault:
            short = not row.labelled and len(row.cells) < len(row.section.shape.kinds)
            return row._replace(fault=f"the last line is cut off: it {row.fault}") if short else row
        last = len(row.cells) - 1
        if all(row.section.places[column.number - 1] != last for column in chosen):
            return row
        lost = lost_ending(row.cells, [self.rows.dialect.split(line) for line in before])
        message = (
            f"the last line seems cut off: '{row.cells[last][:40]}' is shorter than the numbers above it"
        )
        if lost == "decimals":
            self.warn("last-line-short", f"{message}. Check that value.", row.line)
        return row._replace(fault=message) if lost == "exponent" else row

    def _about(self, column: Column) -> Iterator[Notice]:
        if absent := self._absent.get(column):
            text = (
                f"{self.name}, line {absent[0]}: a new header has no '{column.name[:60]}', so "
                f"{absent[1]:,} of the {self.samples:,} rows add nothing to that history."
            )
            yield Notice("column-absent", text, f"{self.name}, {column.name}")
        yield from super()._about(column)

    def _note_facts(self) -> None:
        dialect, header = self.rows.dialect, self.layout.header
        if "encoding" in self.facts:
            names = {mark: name for name, mark in SEPARATORS.items()}
            self.facts["separator"] = (
                names.get(dialect.separator, dialect.separator) if len(self.columns) > 1 else None
            )
            self.facts["decimal"] = "comma" if dialect.decimal == "," else "point"
        self.facts["header_line"] = header.line if header else None
        self.facts["units_line"] = header.last_line if header and header.units else None
        self.facts["first_data_line"] = self.layout.first_line
        self.facts["blocks"] = self.rows.sections

    def _check_guesses(self, chunk: Chunk) -> None:
        """Refuse a column that was taken for time because it rose, if it falls: it may be a load ramp."""
        for start, line in chunk.probes(PROBES):
            cells = self.rows.dialect.split(line)
            for column in self.guessed if len(cells) >= len(self.layout.shape.kinds) else ():
                if (value := self.rows.dialect.number(cell_of(cells, column))) is None:
                    continue
                if value < self._highest.get(column, value):
                    at = chunk.first_line + chunk.text.count("\n", 0, start)
                    raise self._fallen(column, at)
                self._highest[column] = value
