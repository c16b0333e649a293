"""From the rows of a text table to stress fields. The readers of reports, listings and CSV all end here."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import PureWindowsPath
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import Unit, parse_number
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Flags, Floats, Indices
from fatigue_cli.core.mesh.stress_field import COMPONENTS, Field, Texts, field_of_rows
from fatigue_cli.files import limits
from fatigue_cli.files.meshes import components
from fatigue_cli.files.meshes.components import IMAGINARY, INVARIANT, PLASTIC, Heading
from fatigue_cli.files.meshes.contents import (
    LARGEST_NUMBER,
    LARGEST_VALUE,
    Loaded,
    Stored,
    Unusable,
    check_size,
)
from fatigue_cli.files.meshes.harmonic import harmonic_field
from fatigue_cli.files.meshes.meshes import check_elastic
from fatigue_cli.files.stream import Stream, open_stream
from fatigue_cli.files.tables.dialect import COULD_BE_THOUSANDS, OVER_RANGE, Dialect, either_number
from fatigue_cli.files.tables.lines import Chunk, chunks, decode, encoding_of
from fatigue_cli.files.tables.options import SPACES

BATCH = 2048  # rows that are held as text at a time
UNNAMED = tuple(f"column {at}" for at in range(6))  # the roles of components that wait for the job's `order`
_NOT_APPLICABLE = "novalue"  # Abaqus writes this where a node is not meant to have a stress
_NO_VALUE = ("", "nan", "n/a", _NOT_APPLICABLE)
_TEXTS = ("part", "face", "job", "step", "frame")
_FACES = {"sneg": "bottom", "spos": "top"}
_MISSING = -1  # in a batch, the key of the flags that mark rows whose stresses are empty or NaN


def text_chunks(stream: Stream) -> Iterator[Chunk]:
    """The lines of a text file of stresses, if it is within the limits on its lines and its compression."""
    # Counting lines is far quicker than parsing them, so a first pass refuses a huge file in little memory.
    on_disk = os.path.getsize(stream.name) if os.path.isfile(stream.name) else 0
    if on_disk > (0 if stream.compressed else limits.STRESS_LINES):
        with open_stream(stream.name) as again:
            count = size = 0
            while piece := again.read(2**20):
                size += len(piece)
                if stream.compressed:
                    check_size(stream.name, size, on_disk)
                ending = ord("\n" if b"\n" in piece else "\r")
                count += int(np.count_nonzero(np.frombuffer(piece, np.uint8) == ending))
                if count > limits.STRESS_LINES:
                    raise InputError(
                        f"{stream.name}: has over {limits.STRESS_LINES:,} lines, the limit for stresses in "
                        "text. Export each step to its own file, or only the nodes on the surface."
                    )
    return chunks(decode(stream, encoding_of(stream)), stream.name)


class StressRows(NamedTuple):
    """Some rows of a table, as arrays with an entry for each row."""

    numbers: Indices  # of the nodes
    parts: Texts
    points: Floats | None  # rows × 3
    element: Indices
    face: Texts
    stress: Floats  # rows × 6, in the file's unit; NaN where a row has none
    missing: Flags  # the stress is empty or NaN, where a value was expected
    plastic: Floats  # the largest plastic or creep strain in the row
    imaginary: Floats  # the largest imaginary part, or phase, of a stress in the row


@dataclass
class Table:
    """The rows under one set of headings."""

    name: str  # of the file
    headings: Sequence[Heading]
    given: dict[str, str] = field(
        default_factory=dict
    )  # what the text above the rows says, such as their step
    faces: Sequence[str] = ()  # the face that each column is for, where faces stand side by side
    report: int = 0  # differs between reports that were appended to one file
    dialect: Dialect = Dialect(SPACES, ".")  # noqa: RUF009
    _cells: list[list[str]] = field(default_factory=list)
    _lines: list[int] = field(default_factory=list)
    _batches: list[dict[int, NDArray[Any]]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.roles = ["job" if each.text.lower() == "odb name" else each.role for each in self.headings]
        spare = [at for at, role in enumerate(self.roles) if role is None and self.headings[at].text]
        if (
            set(self.roles).isdisjoint(COMPONENTS)
            and len(spare) == 6
            and _may_be_stress(self.headings, spare)
        ):
            for at, role in zip(spare, UNNAMED, strict=True):
                self.roles[at] = role
        self.stresses = [at for at, role in enumerate(self.roles) if role in (*COMPONENTS, *UNNAMED)]
        self.text_places = [at for at, role in enumerate(self.roles) if role in _TEXTS]
        self.number_places = [
            at for at, role in enumerate(self.roles) if role not in (None, INVARIANT, *_TEXTS)
        ]

    def add(self, line: int, cells: list[str], known: Sequence[str] = ()) -> None:
        """Add the `cells` of one line. `known` fills the last columns, from the text above the rows."""
        if not self.stresses and PLASTIC not in self.roles:
            return
        if len(cells) != (due := len(self.roles) - len(known)):
            raise InputError(
                f"{self.name}, line {line}: is not a row of the table: it has {len(cells)} values, and the "
                f"table has {due} columns. Fix the line, or export the file again."
            )
        self._cells.append([*cells, *known] if known else cells)
        self._lines.append(line)
        if len(self._cells) == BATCH:
            self._convert()

    def add_columns(self, numbers: list[Floats], texts: list[list[str]]) -> bool:
        """Add the columns at `number_places` and `text_places`, or return False if a number is not valid."""
        batch: dict[int, NDArray[Any]] = dict(zip(self.number_places, numbers, strict=True))
        if any(self._invalid(at, values).any() for at, values in batch.items()):
            return False
        if self.stresses or PLASTIC in self.roles:
            self._convert()
            batch |= zip(self.text_places, map(_texts, texts), strict=True)
            self._batches.append(batch | {_MISSING: np.zeros(len(numbers[0]), bool)})
        return True

    def _convert(self) -> None:
        """Turn the rows that are held as text into a batch of arrays."""
        if not self._cells:
            return
        columns = list(zip(*self._cells, strict=True))
        batch: dict[int, NDArray[Any]] = {at: self._numbers(at, columns[at]) for at in self.number_places}
        batch |= {at: _texts(columns[at]) for at in self.text_places}
        batch[_MISSING] = np.isnan(batch[first := (self.stresses or self.number_places)[0]])
        for row in np.flatnonzero(batch[_MISSING]).tolist():
            batch[_MISSING][row] = columns[first][row].lower() != _NOT_APPLICABLE
        self._batches.append(batch)
        self._cells, self._lines = [], []

    def _numbers(self, at: int, cells: Sequence[str]) -> Floats:
        """The numbers in the `cells` of column `at`, with NaN for a cell that has no value."""
        comma = self.dialect.decimal == ","
        plain = "\n".join(cells).replace(".", "?").replace(",", ".").split("\n") if comma else cells
        try:
            values = np.array(plain, float)
        except ValueError:
            values = np.array([*map(self._number, cells, plain)])
        if (invalid := self._invalid(at, values)).any():
            row = int(invalid.argmax())
            fault = f"but must be a number below {LARGEST_VALUE:g}. Fix it, or export the file again."
            if re.fullmatch(OVER_RANGE, cells[row]):
                fault = "which marks a value too large for its column. Export it again with wider columns."
            elif self.roles[at] in ("node", "element"):
                fault = "but must be a whole number. Fix it, or export the file again."
            elif re.fullmatch(COULD_BE_THOUSANDS, cells[row]):
                fault = "whose mark could be for decimals or thousands. Give the case a 'decimal' key."
            place = f"{self.name}, line {self._lines[row]}"
            raise InputError(f"{place}: {self.headings[at].text} is '{cells[row][:40]}', {fault}")
        return values

    def _number(self, cell: str, plain: str) -> float:
        """The number in `cell`: NaN for no value, and infinity for text. `plain` has a decimal point."""
        if cell.lower() in _NO_VALUE:
            return np.nan
        try:
            return float(plain)
        except ValueError:
            value = self.dialect.number(cell)
        if value is None and not re.fullmatch(COULD_BE_THOUSANDS, cell):
            value = either_number(cell)  # columns that were pasted together may differ in their decimal mark
        return np.inf if value is None else value

    def _invalid(self, at: int, values: Floats) -> Flags:
        if self.roles[at] in ("node", "element"):
            return ~((values >= 0) & (values < LARGEST_NUMBER) & (values == np.floor(values)))
        return np.abs(values) > LARGEST_VALUE

    def largest(self, role: str) -> Floats:
        """For each row so far, the largest magnitude in the columns of this role; 0 if there are none."""
        self._convert()
        largest = np.zeros(sum(len(batch[_MISSING]) for batch in self._batches))
        for at in (at for at, each in enumerate(self.roles) if each == role and self._batches):
            largest = np.fmax(largest, np.abs(np.concatenate([batch[at] for batch in self._batches])))
        return largest

    def pieces(self) -> Iterator[tuple[tuple[str, ...], StressRows]]:
        """The job, step and frame of each group of rows, with those rows. Side-by-side faces come in turn."""
        others = self.largest(PLASTIC), self.largest(IMAGINARY)
        if not (self._batches and self.stresses):
            return
        columns = {at: np.concatenate([batch[at] for batch in self._batches]) for at in self._batches[0]}
        self._batches = []
        size = len(columns[self.stresses[0]])
        named = {role: columns[at] for at, role in reversed(list(enumerate(self.roles))) if at in columns}
        if "node" not in named:
            raise InputError(
                f"{self.name}: has no column of node numbers. Export the stresses at the nodes, "
                "and not at integration points or centroids, under the heading 'node'."
            )
        parts, faces = (named.get(key, np.full(size, self.given.get(key, ""))) for key in _TEXTS[:2])
        keys = [named.get(key, np.array([self.given.get(key, "")])) for key in _TEXTS[2:]]
        starts = np.zeros(size, bool)  # of each run of rows that have one job, step and frame
        starts[0] = True
        for texts in (each for each in keys if len(each) == size):
            starts[1:] |= texts[1:] != texts[:-1]
        keys = [np.broadcast_to(texts, size) for texts in keys]
        groups = dict.fromkeys(zip(*(texts[starts].tolist() for texts in keys), strict=True))
        element = named.get("element", np.zeros(size))
        points = None
        if "x" in named and "y" in named:
            points = np.column_stack([named.get(axis, np.zeros(size)) for axis in "xyz"])
        side_by_side = self.faces or [""] * len(self.roles)
        for face in dict.fromkeys(side_by_side[at] for at in self.stresses):
            own = [at for at in self.stresses if side_by_side[at] == face]
            stress = self._tensors(
                [str(self.roles[at]) for at in own], [columns[at] for at in own], named["node"]
            )
            face_names = np.full(size, face) if face else _face_names(faces)
            nodes, missing = named["node"].astype(np.int64), columns[_MISSING] & np.isnan(stress[:, 0])
            rows = StressRows(
                nodes, parts, points, element.astype(np.int64), face_names, stress, missing, *others
            )
            for group in groups:
                within: Flags | slice = slice(None)
                if len(groups) > 1:
                    within = np.all([texts == text for texts, text in zip(keys, group, strict=True)], axis=0)
                yield group, StressRows(*(None if each is None else each[within] for each in rows))  # type: ignore[arg-type]

    def _tensors(self, roles: list[str], columns: list[Floats], nodes: Floats) -> Floats:
        """The stresses as rows × 6. A plane row has 0 for the components that it leaves out."""
        order = UNNAMED if roles[0] in UNNAMED else COMPONENTS
        if order is COMPONENTS:
            components.check_components(roles, self.name)
        stress = np.full((len(nodes), 6), np.nan)
        for role, column in zip(roles, columns, strict=True):
            stress[:, order.index(role)] = column
        absent = np.isnan(stress)
        plane = absent[:, 4:].all(axis=1) & ~absent[:, [0, 1, 3]].any(axis=1) & (order is COMPONENTS)
        if (bad := absent.any(axis=1) & ~absent.all(axis=1) & ~plane).any():
            raise InputError(
                f"{self.name}: node {nodes[bad.argmax()]:.0f} has values for only some of its stress "
                "components. Fill them in, or export the file again."
            )
        stress[plane] = np.nan_to_num(stress[plane])
        return stress


def _texts(cells: Sequence[str]) -> Texts:
    """The names in `cells`, without their padding. Each distinct name is cleaned only once."""
    places = {cell: at for at, cell in enumerate(dict.fromkeys(cells))}
    names = np.array([cell.strip().strip('"')[:200] for cell in places])
    return names[np.fromiter(map(places.__getitem__, cells), np.intp, len(cells))]


def _may_be_stress(headings: Sequence[Heading], columns: list[int]) -> bool:
    """Whether `columns` could be stresses with unnamed components, as under 'Shear Stress (MPa)'."""
    return all(re.search(r"(?i)stress|sigma|^(s|column)[\W_]*\d*$", headings[at].text) for at in columns)


def face_name(text: str) -> str:
    """'top' or 'bottom' from Abaqus's description of a section point. Other text is put in lower case."""
    found = re.search(r"(?i)\b(sneg|spos)\b", text)
    return _FACES[found[1].lower()] if found else text.lower()


def _face_names(texts: Texts) -> Texts:
    kinds, which = np.unique(texts, return_inverse=True)
    return np.array([face_name(kind) for kind in kinds.tolist()])[which]


def stored_results(
    name: str, tables: list[Table], warnings: tuple[Notice, ...] = (), title_unit: Unit | None = None
) -> list[Stored]:
    """A result for each step and frame that the tables hold stresses for, and for each run of the solver."""
    frames: dict[tuple[str, str], dict[tuple[str, int], list[StressRows]]] = {}
    for table in tables:
        for (job, step, frame), rows in table.pieces():
            frames.setdefault((step, frame), {}).setdefault((job, table.report), []).append(rows)
    if not frames:
        if any(INVARIANT in table.roles and not table.stresses for table in tables):
            raise components.invariants_only(name)
        raise InputError(
            f"{name}: holds no stress components. Export all six at the nodes; "
            f"a CSV file needs the columns {components.CSV_COLUMNS}."
        )
    stressed = [table for table in tables if table.stresses]
    unit = components.stated_unit([table.headings[at] for table in stressed for at in table.stresses], name)
    unnamed = any(UNNAMED[0] in table.roles for table in stressed)
    flat = all("yz" not in table.roles and UNNAMED[0] not in table.roles for table in stressed)
    load = partial(_load, name, unit, unnamed, flat)
    # A report may give the plastic strains in a table of their own.
    apart = [(table.given, table.largest(PLASTIC).max(initial=0)) for table in tables if not table.stresses]

    def plastic(*key: str) -> list[float]:
        return [size for given, size in apart if (given.get("step", ""), given.get("frame", "")) == key]

    results = []
    for (step, frame), reports in frames.items():
        runs, of_frame = _runs(reports), _frame_warnings(name, frame)
        mode = int(found[1]) if (found := re.match(r"(?i)mode +(\d{1,9})", frame)) else None
        of_run = partial(load, plastic(step, frame))
        loads = {run: partial(of_run, (*warnings, *of_frame), pieces) for run, pieces in runs.items()}
        if [each.code for each in of_frame] == ["real-part"] and _are_two_parts(reports, runs):
            parts = [partial(of_run, warnings, pieces) for pieces in runs.values()]
            loads = {"": partial(_load_harmonic, name, parts)}
        for run, each in loads.items():
            results.append(Stored(each, run + (step or "1"), _time(frame), unnamed, title_unit, mode=mode))
    return results


def _frame_warnings(name: str, frame: str) -> list[Notice]:
    """Signs, in Abaqus's name for a frame or in Ansys's 'FREQ=', that its stresses are no static load's."""
    holds = f"{name}: '{' '.join(frame.split())}'"
    if re.match(r"(?i)mode\b.*eigenvalue", frame):
        text = f"{holds} is a buckling mode, whose stresses have an arbitrary size. Use a static step."
        return [Unusable("buckling-mode", text, name)]
    if re.match(r"(?i)mode\b.*freq", frame):
        text = (
            f"{holds} is a mode shape, whose stresses are not scaled to a load. A life is right only if the "
            "case's load is the modal coordinate. Otherwise use a static or a steady-state step."
        )
        return [Notice("mode-shape", text, name)]
    text = (
        f"{holds} may be only the real part of a harmonic stress, which near resonance is far below its "
        "amplitude. If so, append the imaginary part to the same file. If it is a mode shape, the case's "
        "load must be the modal coordinate."
    )
    return [Notice("real-part", text, name)] if re.search(r"(?i)\bfreq(uency)? *=", frame) else []


def _are_two_parts(reports: Iterable[tuple[str, int]], runs: dict[str, list[StressRows]]) -> bool:
    """Whether one job has listed the same places twice, in the same order."""
    if len(runs) != 2 or len({job for job, _ in reports}) > 1:
        return False
    one, other = (list(_by_place(pieces)) for pieces in runs.values())
    return one == other


def _load_harmonic(name: str, parts: Sequence[Callable[[str | None], Loaded]], order: str | None) -> Loaded:
    """The field from a real and an imaginary part. Their order matters only beside another varying case."""
    real, imaginary = (load(order) for load in parts)
    if not np.array_equal(real.field.sites.node, imaginary.field.sites.node):
        raise InputError(f"{name}: its two listings at one frequency differ in rows. List the same nodes.")
    result = harmonic_field(real.field, imaginary.field.stress)
    text = (
        f"{name}: lists the stresses at one frequency twice, and they are taken as the real and imaginary "
        "parts. If they are two runs, or an amplitude and a phase, keep only the stresses that you need."
    )
    warnings = (*real.warnings, *imaginary.warnings, Notice("two-parts", text, name))
    return Loaded(result, real.unit, tuple(dict.fromkeys(warnings)))


def _runs(reports: dict[tuple[str, int], list[StressRows]]) -> dict[str, list[StressRows]]:
    """The rows of each run of the solver, from one frame's `reports`, whose keys are (job, report).

    Abaqus appends to a report by default, so a file may hold several jobs, or one job solved twice. Each key
    that is returned goes before the name of the step, as 'Job-2/' does. It is empty if there is only one run.
    """
    runs: list[tuple[str, list[StressRows]]] = []
    latest: dict[str, list[StressRows]] = {}
    for (job, _), pieces in reports.items():
        if job not in latest or _solved_again(latest[job], pieces):
            latest[job] = []
            runs.append((PureWindowsPath(job).stem or "run", latest[job]))
        latest[job] += pieces
    if len(runs) == 1:
        return {"": runs[0][1]}
    named, counts = {}, Counter[str]()
    for job, pieces in runs:
        counts[job] += 1
        label = job if counts[job] == 1 else f"{job}-{counts[job]}"
        while f"{label}/" in named:  # another job really has that name
            label += "+"
        named[f"{label}/"] = pieces
    return named


def _solved_again(earlier: list[StressRows], later: list[StressRows]) -> bool:
    """Whether two reports cover mostly the same places with different stresses, and so cannot be joined."""
    old, new = _by_place(earlier), _by_place(later)
    shared = old.keys() & new.keys()
    return 2 * len(shared) > min(len(old), len(new)) and any(old[each] != new[each] for each in shared)


def _by_place(pieces: list[StressRows]) -> dict[tuple[Any, ...], bytes]:
    """The bytes of the six stresses at each part, node, element and face."""
    found: dict[tuple[Any, ...], bytes] = {}
    for rows in pieces:
        places = zip(
            *(each.tolist() for each in (rows.parts, rows.numbers, rows.element, rows.face)), strict=True
        )
        found.update(zip(places, map(bytes, rows.stress), strict=True))
    return found


def _time(frame: str) -> float | None:
    """The time in '2.5', 'Increment 3: Step Time = 2.5' or 'Mode 2: Value = … Freq = 2.5 (cycles/time)'."""
    return parse_number(next(iter(frame.rpartition("=")[2].split()), ""))


def _load(
    name: str,
    unit: Unit | None,
    unnamed: bool,
    flat: bool,
    plastic: list[float],
    warnings: tuple[Notice, ...],
    pieces: list[StressRows],
    order: str | None,
) -> Loaded:
    """The field of `pieces`. `unnamed` components need the job's `order`, and `flat` ones lack yz and zx."""
    joined = [
        None if any(each is None for each in column) else np.concatenate(column)
        for column in zip(*pieces, strict=True)
    ]
    rows = StressRows(*joined)  # type: ignore[arg-type]
    if unnamed:
        written = components.needed_order(order, name)
        rows = rows._replace(stress=rows.stress[:, [written.index(each) for each in COMPONENTS]])
    if rows.points is not None and (unknown := np.isnan(rows.points).any(axis=1)).any():
        if not unknown.all():
            raise InputError(f"{name}: node {rows.numbers[unknown.argmax()]} lacks a coordinate. Fill it in.")
        rows = rows._replace(points=None)
    if (nodes := np.unique(rows.numbers[rows.missing])).size:
        others = f" and {nodes.size - 1:,} more" if nodes.size > 1 else ""
        text = (
            f"{name}: the stresses are empty or NaN at node {nodes[0]}{others}, and those rows are not "
            "assessed. Check that the solver did not fail there. If no stress is expected, remove the rows."
        )
        warnings += (Notice("stress-missing", text, name),)
    warnings += tuple(check_elastic(name, "its plastic or creep strain", np.append(rows.plastic, plastic)))
    if rows.imaginary.any():
        text = (
            f"{name}: holds a harmonic result, whose imaginary parts or phases are not read from a table. "
            "Give it as a .frd or .vtu, or export only the stresses at the phase of their peak."
        )
        warnings += (Unusable("harmonic-table", text, name),)
    result = field_of_rows(*rows[:6])
    return Loaded(result, unit, (*warnings, *_field_warnings(name, result, flat)))


def _field_warnings(name: str, result: Field, flat: bool) -> Iterator[Notice]:
    """Warnings that the export may lack a face or a component, or may mix load cases."""
    faces = set(np.unique(result.sites.face).tolist()) - {""}
    if len(faces) == 1:
        text = f"{name}: holds only one face of its shells, '{min(faces)}'. Export both, as either may crack."
        yield Notice("one-face", text, name)
    if not faces and not result.sites.element.any() and len(result.stress) >= 2 * len(result.mesh):
        text = (
            f"{name}: lists its nodes more than once, and the worst row of each node is used, as for the "
            "faces of a shell. If the rows are of different load cases, add a column named 'step'."
        )
        yield Notice("repeated-nodes", text, name)
    if flat and result.stress[:, 2].any():
        text = (
            f"{name}: has no yz or zx stress, so both are taken as 0. That is right for a plane-strain or "
            "axisymmetric model. For a solid, export all six components."
        )
        yield Notice("plane-model", text, name)
