"""An Ansys result file (.rst), by "Description of the Results File" in Ansys's Programmer's Reference.

The result header points to the geometry and to each set of results. In a set, each element has an index of
its own records: its stresses at its corners, in its own axes; the Euler angles of those axes; and others.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import find_unit
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Flags, Floats, Indices
from fatigue_cli.core.mesh.sets import element_set, node_set, told_apart
from fatigue_cli.core.mesh.stress_field import Mesh
from fatigue_cli.files.meshes import unaveraged
from fatigue_cli.files.meshes.contents import Loaded, Stored, cut_off, read_whole
from fatigue_cli.files.meshes.meshes import check_elastic
from fatigue_cli.files.meshes.rst_records import Records, pointer
from fatigue_cli.files.meshes.unaveraged import CornerStresses, Elements, analysis_warnings, as_written_by
from fatigue_cli.files.stream import Stream

_RESULT_HEADER = 103  # the word after the header that every Ansys file has
_CORNERS = {185: 8, 186: 8, 187: 4, 63: 4, 181: 4, 281: 4}  # by Ansys's number for the type of element
_SHELLS = (63, 181, 281)
_LINES = (1, 3, 4, 8, 10, 16, 18, 44, 180, 188, 189, 288, 289, 290)  # links, beams and pipes
_CONTACTS, _BONDED = range(171, 179), (5, 6)  # the types, and the values of their KEYOPT(12)
_ANALYSES = {0: "static", 1: "buckling", 2: "mode-shape", 3: "harmonic", 4: "transient", 5: "transient"}
_UNITS = {1: "Pa", 4: "psi", 5: "Pa", 6: "MPa"}  # /UNITS: SI, BIN, MKS and MPA
_STRESS, _PLASTIC, _CREEP, _ANGLES, _NONLINEAR = 2, 6, 7, 9, 14  # places in an element's index
# The distinct corners of a brick or a shell in which some nodes are repeated.
_SHAPES = {
    8: {
        "tetra": [0, 1, 2, 4],
        "pyramid": [0, 1, 2, 3, 4],
        "wedge": [0, 1, 2, 4, 5, 6],
        "hexahedron": [*range(8)],
    },
    4: {"triangle": [0, 1, 2], "quad": [0, 1, 2, 3]},
}


def is_rst(head: str) -> bool:
    return bool(re.match(r"(?s)d\0{3}.{4}\x0c\0{3}", head))


class _Group(NamedTuple):
    """The solids or homogeneous shells of one type."""

    element_type: int
    places: list[int]  # in the file's order of elements
    rows: Indices  # column 0 is the material, 4 the coordinate system and 8 the number; corners start at 10


def read_rst(stream: Stream) -> list[Stored]:
    """A result for each set that has stresses. The two sets of a harmonic result make one."""
    with as_written_by("Ansys", stream.name):
        return _File(stream.name, read_whole(stream)).results()


class _File(Records):
    def __init__(self, name: str, data: bytes) -> None:
        super().__init__(name, data)
        if len(self.words) < 2 * _RESULT_HEADER:
            raise cut_off(name, "it ends in its header")
        self.head = head = self.header(_RESULT_HEADER)
        if pointer(head[23], head[24]) > len(self.words):
            raise cut_off(name, "it is shorter than its header says")
        self.geometry = self.header(pointer(head[16], head[47]))
        self.analysis = _ANALYSES.get(head[8], "")
        if head[21] > 1 or self.geometry[54]:
            raise self.refusal("one sector of a model with cyclic symmetry", "Solve the whole model.")
        if head[49] not in (0, head[3]) or self.is_from_a_worker():
            raise self.refusal(
                "one part of a distributed run", "Give the combined file, or make it with COMBINE."
            )
        if not head[40]:
            raise self.refusal("the records of a version before 14.5")
        if not self.analysis or (head[33] and self.analysis != "harmonic"):
            kind = (
                "a harmonic analysis by mode superposition"
                if head[8] == 6
                else "a spectrum, a substructure or complex modes"
            )
            raise self.refusal(kind, "Use a static, a modal or a full harmonic result.")
        self.types = {row[0]: row for row in (self.integers(at) for at in self.indexed(21))}
        self.left_out: set[str] = set()
        self.others: dict[int, int] = {}  # the type of each element that is not read, by its place
        self.groups = self.elements()
        self.mesh = self.with_components(self.read_mesh())

    def is_from_a_worker(self) -> bool:
        """A part of a distributed run may have every node. But each process adds its number to the job's
        name, and the combined file keeps that of process 0.
        """
        processes, name = min(self.words[31], self.head[59]), np.array(self.words[32:40], ">i4").tobytes()
        return bool(self.head[50]) or 0 < int(re.split(rb"\D", name.strip())[-1] or 0) < processes

    def refusal(self, what: str, remedy: str = "List the stresses with PRESOL,S,COMP instead.") -> InputError:
        return InputError(f"{self.name}: holds {what}, which is not read. {remedy}")

    def start(self, item: int) -> int:
        """The pointer at this item of the geometry header."""
        return pointer(*self.geometry[item : item + 2])

    def indexed(self, item: int) -> list[int]:
        """Where each element type or section is. From version 21 their numbers come before the offsets."""
        if not (start := self.start(item)):
            return []
        offsets = self.integers(self.after(start) if self.geometry[65] else start, len(self.words))
        return [start + offset for offset in offsets if offset]

    def elements(self) -> list[_Group]:
        start, found = self.start(29), dict[int, tuple[list[int], list[list[int]]]]()
        layered = {
            row[0] for row in map(self.read, self.indexed(33)) if row.size > 5 and row[1] == 2 and row[5] > 1
        }
        numbers = self.integers(pointer(self.head[14], self.head[45]), len(self.words))
        for place, offset in enumerate(self.pointers(start, len(numbers))):
            row = self.integers(start + offset)
            element_type, options = self.types[row[1]][1], self.types[row[1]][2:14]
            if row[8] != numbers[place]:
                raise ValueError
            if element_type in _LINES:
                self.left_out.add("links, beams or pipes")
            elif element_type not in _CORNERS:
                self.others[place] = element_type
            elif (
                row[3] in layered if element_type in (181, 281) else element_type in (185, 186) and options[2]
            ):
                self.left_out.add("composite (layered) elements")
            elif row[5]:
                raise self.refusal(f"a killed element, number {row[8]}")
            else:
                places, rows = found.setdefault(element_type, ([], []))
                places.append(place)
                rows.append(row[: 10 + _CORNERS[element_type]])
        return [_Group(each, places, np.array(rows, np.int64)) for each, (places, rows) in found.items()]

    def read_mesh(self) -> Mesh:
        at, nodes = self.start(27), np.empty((min(self.geometry[4], len(self.words) // 5), 7))
        for row in nodes:  # the number, the coordinates, and the angles of the node's own axes
            row[:], at = self.read(at, 7).reshape(7), self.after(at)
        groups = []
        for element_type, _, rows in self.groups:
            distinct = 1 + np.count_nonzero(np.diff(np.sort(rows[:, 10:]), axis=1), axis=1)
            shapes = {"tetra": [0, 1, 2, 3]} if element_type == 187 else _SHAPES[_CORNERS[element_type]]
            left = np.ones(len(rows), bool)
            for kind, corners in shapes.items():
                is_whole = len(corners) == _CORNERS[element_type]
                chosen = rows[fits := left & ((distinct == len(corners)) | is_whole)]
                left &= ~fits
                if chosen.size:
                    groups.append(
                        Elements(kind, chosen[:, 8], chosen[:, 10:][:, corners], {"material": chosen[:, 0]})
                    )
        return unaveraged.corner_mesh(self.name, nodes[:, 0].astype(np.int64), nodes[:, 1:4], groups)

    def with_components(self, mesh: Mesh) -> Mesh:
        """The mesh with a set for each component, or named selection, of nodes or of elements."""
        if not mesh.cells:
            return mesh
        nodes = np.concatenate([rows.ravel() for rows in mesh.cells.values()])
        owners = np.concatenate(
            [mesh.elements[kind].repeat(rows.shape[1]) for kind, rows in mesh.cells.items()]
        )
        at, sets = self.start(51), list(mesh.sets.items())
        for _ in range(self.geometry[49]):
            row, at = np.array(self.integers(at, len(self.words))), self.after(at)
            title = row[1:9].astype(">i4").tobytes().decode("latin-1").strip("\0 ")
            if row[0] == 1:
                sets.append((title, node_set(np.flatnonzero(_is_listed(mesh.numbers, row[9:])))))
            elif row[0] == 2:
                sets.append((title, element_set(nodes, _is_listed(owners, row[9:]))))
        return replace(mesh, sets=told_apart(sets))

    def results(self) -> list[Stored]:
        head, results = self.head, []
        room, count = min(head[4], len(self.words)), head[9]
        starts = self.integers(pointer(head[11], head[41]), 2 * room)
        times = self.read(pointer(head[12], head[42]), room)[:count].tolist()
        steps = self.integers(pointer(head[13], head[43]), 3 * room)
        sets: dict[tuple[int, int, float], list[int]] = {}
        for at in range(count):
            start = pointer(starts[at], starts[room + at])
            if not np.isfinite(times[at]):
                raise ValueError
            if any(index[_STRESS] for _, index in self.indices(start, None)):
                sets.setdefault((steps[3 * at], steps[3 * at + 1], times[at]), []).append(start)
        for (step, substep, time), parts in sets.items():
            if [self.header(each)[19] for each in parts] != ([0, 1] if self.analysis == "harmonic" else [0]):
                raise self.refusal(f"step {step} twice, or with only one part of a harmonic stress")
            mode = substep if self.analysis in ("buckling", "mode-shape") else None
            results.append(Stored(partial(self.load, parts), str(step), time, mode=mode))
        if not (results and self.groups):
            self.check_other_elements([parts[0] for parts in sets.values()])
            remedy = "Write them with OUTRES,STRS,ALL, and for modes with MXPAND,,,,YES."
            if self.left_out and not self.groups:
                remedy = f"It has only {', '.join(sorted(self.left_out))}, which cannot be assessed."
            raise InputError(f"{self.name}: holds no stresses of solids or homogeneous shells. {remedy}")
        return results

    def indices(self, start: int, places: list[int] | None) -> Iterator[tuple[int, list[int]]]:
        """Where the index of each of these elements is in a set, and its offsets. None asks for all of them.

        An offset is 0 for a record that was not written, and −n for one of n zeros.
        """
        head = self.header(start)
        if pointer(head[149], head[150]) not in (0, pointer(self.head[16], self.head[47])):
            raise self.refusal("a mesh that changes during the solution")
        table = pointer(head[119], head[120])
        offsets = (
            self.pointers(start + table, self.head[7]) if table else [0] * min(self.head[7], len(self.words))
        )
        for offset in offsets if places is None else (offsets[place] for place in places):
            yield (at := start + table + offset), self.integers(at) if offset else [0] * (_NONLINEAR + 1)

    def check_other_elements(self, starts: list[int]) -> None:
        for start in starts:
            for (_, index), number in zip(
                self.indices(start, list(self.others)), self.others.values(), strict=True
            ):
                if index[_STRESS]:
                    raise self.refusal(f"element type {number}")

    def load(self, parts: list[int], order: str | None) -> Loaded:
        """The field of the sets that start at `parts`. `order` is not used, since the format fixes it."""
        with as_written_by("Ansys", self.name):
            self.check_other_elements(parts[:1])
            pieces, indices = list[CornerStresses](), []
            for group in self.groups:
                found = [list(self.indices(start, group.places)) for start in parts]
                pieces += self.faces(group, found)
                indices += found[0]
            if not pieces:
                raise InputError(
                    f"{self.name}: has no stresses of solids or shells in this set. Choose another step."
                )
            warnings = [
                *self.check_analysis(parts[0], indices),
                *unaveraged.left_out(self.name, self.left_out),
            ]
            loaded = unaveraged.corner_field(self.name, self.mesh, pieces, warnings)
        return loaded._replace(unit=find_unit(_UNITS.get(self.head[20], "")))

    def values(self, at: int, offset: int) -> Floats:
        return self.read(at + offset) if offset > 0 else np.zeros(min(-offset, 1000))

    def faces(self, group: _Group, parts: list[list[tuple[int, list[int]]]]) -> Iterator[CornerStresses]:
        """The stresses in a group's solids, or on each face of its shells, from each part's indices."""
        count, is_shell = _CORNERS[group.element_type], group.element_type in _SHELLS
        faces = ("first", "second") if is_shell else ("",)
        kept = [place for place, (_, index) in enumerate(parts[0]) if index[_STRESS]]
        rows, size = group.rows[kept], len(faces) * count * 6
        stress, angles = np.empty((len(parts), len(kept), size)), np.zeros((len(kept), count, 3))
        for row, place in enumerate(kept):
            for part, (at, index) in enumerate(each[place] for each in parts):
                values = self.values(at, index[_STRESS])
                if values.size not in (
                    size,
                    3 * count * 6 * is_shell or size,
                ):  # a shell may add its mid-plane
                    raise self.refusal(f"element {rows[row, 8]} with layers, or with a membrane's one face")
                stress[part, row] = values[:size]
            at, index = parts[0][place]
            if index[_ANGLES] > 0:  # at the centre, or at each corner
                angles[row] = self.values(at, index[_ANGLES])[: 3 * count].reshape(-1, 3)
            elif not index[_ANGLES] and (is_shell or rows[row, 4] or self.head[35]):
                raise self.refusal(
                    f"element {rows[row, 8]} without its axes", "Write them with OUTRES,EANGL,ALL."
                )
        if not is_shell and (turned := angles.any(axis=(1, 2))).any():
            raise self.refusal(f"solid {rows[turned.argmax(), 8]} with its stresses in local or rotated axes")
        for at, face in enumerate(faces if kept else ()):
            tensors = np.moveaxis(stress.reshape(len(parts), -1, len(faces), count, 6)[:, :, at], 0, 2)
            tensors = unaveraged.in_global_axes(tensors, _euler_axes(angles)) if is_shell else tensors
            yield CornerStresses(rows[:, 8], rows[:, 10:], face, tensors)

    def check_analysis(self, start: int, indices: list[tuple[int, list[int]]]) -> Iterator[Notice]:
        name = self.name
        strains = [
            self.values(at, index[each])
            for at, index in indices
            for each in (_PLASTIC, _CREEP)
            if index[each]
        ]
        if strains:
            yield from check_elastic(name, "its plastic or creep strain", np.concatenate(strains))
        elif any(index[_NONLINEAR] for _, index in indices):
            yield from analysis_warnings(name, "maybe-yielded")
        yield from analysis_warnings(name, self.analysis)
        if self.head[35]:  # large deflections
            yield from analysis_warnings(name, "nonlinear")
        if any(row[1] in _CONTACTS and row[13] not in _BONDED for row in self.types.values()):
            yield from analysis_warnings(name, "contact")
        if self.header(start)[16] == 0:
            text = (
                f"{name}: its stresses are copied from the integration points, which lie under the surface, "
                "so the lives may be too long. Solve again without ERESX,NO."
            )
            yield Notice("not-extrapolated", text, name)


def _is_listed(numbers: Indices, members: Indices) -> Flags:
    """Whether each number is in a component's list, in which −n means 'and all up to n'."""
    ends = np.flatnonzero(members < 0)
    firsts, lasts = np.sort(members[ends - 1]), np.sort(-members[ends])
    in_run = np.searchsorted(firsts, numbers, "right") > np.searchsorted(lasts, numbers)
    return in_run | np.isin(numbers, members)


def _euler_axes(degrees: Floats) -> Floats:
    """An element's x, y and z as rows, after it is turned about its z, then its x, and then its y."""
    axes = np.broadcast_to(np.eye(3), (*degrees.shape, 3)).copy()
    for at, (one, other) in enumerate(((0, 1), (1, 2), (2, 0))):
        angle = np.radians(degrees[..., at, None])
        first, second = axes[..., one, :].copy(), axes[..., other, :].copy()
        axes[..., one, :] = first * np.cos(angle) + second * np.sin(angle)
        axes[..., other, :] = second * np.cos(angle) - first * np.sin(angle)
    return axes
