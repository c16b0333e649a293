"""A Nastran result file (.op2), with words of 32 bits.

The file is a series of Fortran blocks. A block of one word is a marker: a positive one comes before a block
of data, a negative one ends a record, and 0 ends a table. A table's first record is its name. In the tables
of stresses (OES), a heading of 146 words comes before the rows of each type of element in each result.
"""

import re
import struct
from collections.abc import Iterator
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.mesh.stress_field import principal_stresses
from fatigue_cli.files.meshes import unaveraged
from fatigue_cli.files.meshes.contents import Loaded, Stored, Unusable, cut_off, read_whole
from fatigue_cli.files.meshes.meshes import check_elastic
from fatigue_cli.files.meshes.op2_mesh import Entries, Geometry, Words, read_geometry, shell_axes
from fatigue_cli.files.meshes.unaveraged import CornerStresses, analysis_warnings, as_written_by
from fatigue_cli.files.stream import Stream

_START = r"\x04\0{3}(\x02\0{3}\x04\0{3}\x08|\x03\0{3}\x04\0{3}\x0c)\0{3}"
_OTHER_STARTS = {
    "64-bit words": r"\x08\0{3}[\2\3]\0{7}\x08\0{3}",
    "big-endian words": r"\0{3}\x04\0{3}[\2\3]\0{3}\x04",
}
_HEADING_WORDS = 146
# By Nastran's number for a type of element: a solid's corners; a shell's nodes, and its corners with output.
_SOLIDS = {39: 4, 255: 5, 68: 6, 67: 8}
_SHELLS = {
    33: (4, 0),
    228: (4, 0),
    74: (3, 0),
    227: (3, 0),
    144: (4, 4),
    82: (4, 4),
    70: (3, 3),
    64: (8, 4),
    75: (6, 3),
}
# By (is a solid, is complex): the words for a solid's point or a shell's face, and where the components of
# each part are among them. The others are the fibre distance, principal stresses and the like.
_LAYOUTS = {
    (True, False): ([20], [[0, 8, 14, 1, 9, 15]]),
    (True, True): ([12, 13], [[0, 1, 2, 3, 4, 5], [6, 7, 8, 9, 10, 11]]),
    (False, False): ([8], [[1, 2, 3]]),
    (False, True): ([7, 8], [[1, 3, 5], [2, 4, 6]]),
}
_SPRINGS = (11, 12, 13, 14, 38, 40, 86, 102, 224, 225, 226)  # with gaps and bushes; they have no real stress
_OTHERS = {
    **dict.fromkeys((1, 2, 3, 10, 34, 69, 87, 89, 92, 94, 100, 238), "bars, beams or rods"),
    **dict.fromkeys((95, 96, 97, 98, 232, 233), "composite shells"),
    4: "shear panels",
}
# In the nonlinear tables: the words before an element's first point, those of a point, and the place among
# them of the plastic strain, which the creep strain follows.
_NONLINEAR = {**dict.fromkeys((85, 91, 93, 256), (2, 16, 8)), **dict.fromkeys((88, 90), (1, 12, 6))}
_ANALYSES = {
    1: "static", 2: "mode-shape", 5: "harmonic", 6: "transient", 7: "static", 8: "buckling", 9: "complex",
    10: "nonlinear",
}  # fmt: skip
_POLAR, _STRAIN, _MATERIAL_AXES = 3, 0b1010, 0b10000  # a heading's format, and bits of its stress code


def is_op2(head: str) -> bool:
    return any(re.match(start, head) for start in (_START, *_OTHER_STARTS.values()))


class _Case(NamedTuple):
    subcase: int
    analysis: str
    time: float | None  # or the frequency in Hz, or the load factor
    mode: int | None


class _Table(NamedTuple):
    """The stresses of one type of element in one result."""

    element_type: int
    form: int
    code: int
    width: int
    blocks: list[memoryview]

    @property
    def rows(self) -> Words:
        return _words(self.blocks).reshape(-1, self.width)


def _words(blocks: list[memoryview]) -> Words:
    return np.frombuffer(b"".join(blocks), "<i4")


def read_op2(stream: Stream) -> list[Stored]:
    """A result for each subcase, and for each of its modes, times or frequencies."""
    with as_written_by("Nastran", stream.name):
        file = _File(stream.name, read_whole(stream))
    cases = [case for case, found in file.stresses.items() if any(map(_is_read, found))]
    if not cases:
        others = file.unread | {kind for case in file.stresses for kind in file.other_elements(case)}
        raise InputError(
            f"{file.name}: holds no stresses of solids or homogeneous shells that can be read"
            f"{', only ' * bool(others)}{', '.join(sorted(others))}. Ask for STRESS(SORT1,PLOT,CORNER)=ALL."
        )
    return [
        Stored(partial(file.load, case), str(case.subcase), case.time, mode=case.mode, term="subcase")
        for case in cases
    ]


def _is_read(table: _Table) -> bool:
    return table.element_type in _SOLIDS or table.element_type in _SHELLS


class _File:
    def __init__(self, name: str, data: bytes) -> None:
        self.name, self.is_closed, self.several_meshes = name, False, False
        self.entries: Entries = {}
        self.stresses: dict[_Case, list[_Table]] = {}
        self.nonlinear: dict[_Case, list[_Table]] = {}
        self.unread: set[str] = set()  # the kinds of table of stresses that were skipped
        for what, start in _OTHER_STARTS.items():
            if re.match(start, data[:16].decode("latin-1")):
                raise InputError(f"{name}: has {what}, which are not read. Write a 32-bit .op2 on a PC.")
        for title, records in self.tables(memoryview(data)):
            if re.fullmatch(r"(GEOM[12]|EPT)S?", title):
                for words in (each for each in map(_words, records) if each.size > 3):
                    earlier = self.entries.setdefault(tuple(words[:3].tolist()), words[3:])
                    self.several_meshes |= title[0] == "G" and not np.array_equal(earlier, words[3:])
            elif re.fullmatch(r"OES(VM)?1(X1?|C)?|OESCP|OESNLX[RD]", title):
                for heading, blocks in zip(records[::2], records[1::2], strict=False):
                    self.add(title, _words(heading).reshape(_HEADING_WORDS), blocks)
            elif title.startswith("OES"):
                is_random = re.search("PSD|RMS|NO|CRM|ATO", title)
                self.unread.add(f"{'random results' if is_random else 'SORT2 or other tables'} ({title})")

    def tables(self, data: memoryview) -> Iterator[tuple[str, list[list[memoryview]]]]:
        """The name of each table, and the blocks of each record after its trailer and its header."""
        blocks = self.blocks(data)
        records: list[list[memoryview]] = [[]]
        for block in blocks:
            (marker,) = block.cast("i")
            self.is_closed = marker == 0 and records == [[]]
            if marker > 0:
                records[-1].append(next(blocks, data[:0]))
            elif marker < 0:
                records.append([])
            else:  # the first block of each record only says what kind of record it is
                yield b"".join(records[0])[:8].decode("latin-1").strip(), [each[1:] for each in records[3:-1]]
                records = [[]]
        if records != [[]]:
            raise cut_off(self.name, "its last table has no end")

    def blocks(self, data: memoryview) -> Iterator[memoryview]:
        at = 0
        while at < len(data):
            size = struct.unpack_from("<I", data, at)[0] if at + 4 <= len(data) else 0
            if (end := at + 8 + size) > len(data):
                raise cut_off(self.name, "its last record has no end")
            if size % 4 or data[at : at + 4] != data[end - 4 : end]:
                raise ValueError
            yield data[at + 4 : end - 4]
            at = end

    def add(self, title: str, heading: Words, blocks: list[memoryview]) -> None:
        approach, table_code, element_type, subcase, mode, _, _, _, form, width, code = heading[:11].tolist()
        analysis = _ANALYSES.get(approach // 10)
        if analysis is None or table_code not in (5, 1005) or heading[22] or code & _STRAIN:
            self.unread.add(f"thermal, spectrum or other results ({title})")
            return
        time, eigenvalue = (float(str(each)) for each in heading[4:6].view("<f4"))  # 0.1 stays 0.1
        if analysis in ("mode-shape", "buckling", "complex"):
            hertz = abs(eigenvalue) ** 0.5 / (2 * np.pi) if analysis == "mode-shape" else None
            case = _Case(subcase, analysis, hertz, mode)
        else:
            case = _Case(subcase, analysis, None if analysis == "static" else time, None)
        if not np.isfinite(case.time or 0) or width < 1:
            raise ValueError
        found = (self.nonlinear if "NLX" in title else self.stresses).setdefault(case, [])
        if any(blocks) and (table := _Table(element_type, form, code, width, blocks)) not in found:
            found.append(table)

    @cached_property
    def geometry(self) -> Geometry | None:
        return read_geometry(self.name, self.entries)

    def other_elements(self, case: _Case) -> list[str]:
        types = {each.element_type for each in self.stresses[case] if not _is_read(each)}
        return [_OTHERS.get(each, f"elements of type {each}") for each in types - set(_SPRINGS)]

    def load(self, case: _Case, order: str | None) -> Loaded:
        """The field of one result. `order` is not used, since the format fixes it."""
        name, pieces, unplaced = self.name, list[CornerStresses](), list[Floats]()
        tables = list(filter(_is_read, self.stresses[case]))
        with as_written_by("Nastran", name):
            numbers = np.concatenate([table.rows[:, 0] // 10 for table in tables])
            if self.several_meshes or np.unique(numbers).size < numbers.size:
                raise InputError(
                    f"{name}: holds several meshes, or an element's stresses twice, as from superelements or "
                    "design cycles. Such files are not read. Solve the final model without superelements."
                )
            others = self.other_elements(case)
            for table in tables:
                elements, corners, stress = self.tensors(table, case)
                # A dynamic analysis lists a composite as a homogeneous shell, with a stress that no ply has.
                if self.geometry and not (kept := ~np.isin(elements, self.geometry.composites)).all():
                    elements, corners, stress = elements[kept], corners[kept], stress[kept]
                    others.append("composite shells")
                if not elements.size:
                    continue
                if table.element_type in _SOLIDS:
                    pieces.append(CornerStresses(elements, corners, "", stress[:, 1:, 0]))
                elif corners.size or self.geometry:
                    pieces += self.shell_faces(table, elements, corners, stress)
                else:
                    unplaced.append(stress)
            warnings = [*self.check_shells(tables, pieces, unplaced), *self.check_analysis(case)]
            if not pieces:
                raise InputError(f"{name}: holds only composite shells, whose stresses are not read.")
            warnings += unaveraged.left_out(name, others)
            return unaveraged.corner_field(
                name, self.geometry.mesh if self.geometry else None, pieces, warnings
            )

    def tensors(self, table: _Table, case: _Case) -> tuple[Words, Words, Floats]:
        """The elements, their corners, and stresses: elements × (centre, corners) × faces × parts × 6."""
        rows, is_complex = table.rows, case.analysis in ("harmonic", "complex")
        elements, is_solid = rows[:, 0] // 10, table.element_type in _SOLIDS  # the last digit names a device
        if table.code & _MATERIAL_AXES or (is_solid and rows[:, 1].any()):
            raise InputError(
                f"{self.name}: has the stresses of element {elements[(rows[:, 1] != 0).argmax()]} in local "
                "or material axes, which are not read. Set CORDM to 0 on PSOLID, leave out PARAM,OMID, and "
                "solve again."
            )
        count = _SOLIDS[table.element_type] if is_solid else _SHELLS[table.element_type][1]
        points = rows[:, 4 if is_solid else 2 if count else 0 :].reshape(len(rows), 1 + count, -1)
        values = points[:, :, 1:].view("<f4").reshape(len(rows), 1 + count, 1 if is_solid else 2, -1)
        widths, places = _LAYOUTS[is_solid, is_complex]
        if values.shape[-1] not in widths:
            raise ValueError
        stress = np.zeros((*values.shape[:3], len(places), 6))
        stress[..., slice(None) if is_solid else [0, 1, 3]] = values[..., np.array(places)]
        if is_complex and table.form == _POLAR:
            phase = np.radians(stress[..., 1:, :])
            stress = stress[..., :1, :] * np.concatenate([np.cos(phase), np.sin(phase)], axis=-2)
        return elements, points[:, 1:, 0], stress

    def shell_faces(
        self, table: _Table, elements: Words, corners: Words, stress: Floats
    ) -> Iterator[CornerStresses]:
        """Both faces of some shells. A shell with a stress only at its centre has that one at each corner."""
        stress = stress[:, 1:] if corners.size else stress
        if not self.geometry:
            # These names keep a job from adding the tensors to those of a case that is in the model's axes.
            for at in (0, 1):
                yield CornerStresses(elements, corners, f"Z{at + 1} in element axes", stress[:, :, at])
            return
        nodes, axes = shell_axes(self.name, self.geometry, elements, _SHELLS[table.element_type][0])
        if corners.size and not np.array_equal(nodes, corners):
            raise ValueError
        stress = np.broadcast_to(stress, (*nodes.shape, *stress.shape[2:]))
        for at in (0, 1):
            yield CornerStresses(
                elements, nodes, f"Z{at + 1}", unaveraged.in_global_axes(stress[:, :, at], axes)
            )

    def check_shells(
        self, tables: list[_Table], pieces: list[CornerStresses], unplaced: list[Floats]
    ) -> Iterator[Notice]:
        """Warnings about stresses at centres. The `unplaced` ones have no nodes, as the file has no mesh."""
        name, remedy = self.name, "Write the mesh too, with PARAM,POST,-1 and PARAM,OGEOM,YES."
        if unplaced:
            text = f"{name}: has no mesh, so shells with a stress only at their centre are left out. {remedy}"
            if not pieces:
                raise InputError(text)
            lost, kept = (
                max(np.abs(principal_stresses(np.nan_to_num(each))).max() for each in group)
                for group in (unplaced, [each.stress for each in pieces])
            )
            yield (Unusable if lost > kept else Notice)("stress-missing", text, name)
        if not self.geometry and any(each.face for each in pieces):
            text = f"{name}: has no mesh, so the directions in each shell are in its own axes. {remedy}"
            yield Notice("element-axes", text, name)
        if self.geometry and any(_SHELLS.get(table.element_type) == (4, 0) for table in tables):
            text = (
                f"{name}: has stresses only at the centres of its quadrilaterals. They miss the peak at an "
                "edge or a notch, so the lives may be too long. Ask for STRESS(CORNER)=ALL."
            )
            yield Notice("element-centres", text, name)

    def check_analysis(self, case: _Case) -> Iterator[Notice]:
        """Warnings about the run. Plastic strain stays in a model, so that of earlier results counts too."""
        name, strains = self.name, []
        if not self.is_closed:
            yield Notice("maybe-cut-off", f"{name}: lacks Nastran's end mark. Check that it is whole.", name)
        yield from analysis_warnings(name, case.analysis)
        earlier = [
            table
            for other, tables in self.nonlinear.items()
            if other.analysis == case.analysis
            and (other.subcase, other.time or 0) <= (case.subcase, case.time or 0)
            for table in tables
        ]
        for table in (each for each in earlier if each.element_type in _NONLINEAR):
            before, size, at = _NONLINEAR[table.element_type]
            if (table.width - before) % size == 0:
                strains.append(table.rows[:, before:].reshape(-1, size)[:, at : at + 2].view("<f4").ravel())
        if strains:
            yield from check_elastic(
                name, "its plastic or creep strain", np.concatenate(strains).astype(float)
            )
        elif earlier or case.analysis == "nonlinear":
            yield from analysis_warnings(name, "maybe-yielded")
