"""A VTK unstructured grid (.vtu). Each array of stress tensors in it counts as a step."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats, Indices
from fatigue_cli.core.mesh.cells import CELL_KINDS
from fatigue_cli.core.mesh.sets import element_set, node_set
from fatigue_cli.core.mesh.stress_field import COMPONENTS, Mesh, NamedSet
from fatigue_cli.files.meshes import components
from fatigue_cli.files.meshes.components import IMAGINARY, INVARIANT, PLASTIC, Heading, read_heading
from fatigue_cli.files.meshes.contents import LARGEST_NUMBER, Loaded, Stored, Unusable, read_whole
from fatigue_cli.files.meshes.meshes import check_elastic, field_on_mesh, stressed_sites_on
from fatigue_cli.files.meshes.vtu_arrays import Grid
from fatigue_cli.files.stream import Stream

# What the name of an array says that it holds.
_STRESS = re.compile(r"(?i)stress|sigma|^(s|sig)(?![a-z])|sief|sigm")
_NOT_STRESS = re.compile(
    r"(?i)strai[ni]|displ|depl|deviat|back.?stress|^(u|e|le|me|pe|ee)(?![a-z])|(?<![a-z])eps"
)
_LABELS = re.compile(r"(?i)mat|region|physical|set|part|property|group|block|domain|entity")
MOST_LABELS = 200  # an array with more values numbers the cells, and does not group them
_OF_MODEL = re.compile(r"(?i)(plane.?|con|re)strain")  # as in stress_plane_strain, which is no strain
_PLASTIC = re.compile(r"(?i)(^|_)(pe|[pc]eeq|eppl|epsp)(_|$)|_inelastic.*strain")  # in a longer name
_IMAGINARY = re.compile(r"(?i:(?<=^stress)i(?![a-z])|imag(inary|(?!e))|(?<![a-z])im(?![a-z]))|Im(?![a-z])")
_REAL = re.compile(r"(?i:real|(?<![a-z])re(?![a-z]))|Re(?![a-z])")
_SEPARATE = "stress components"  # the step that is made of arrays which each hold one component

# A whole matrix, row by row, by its number of components.
_MATRICES = {4: ("xx", "xy", "xy", "yy"), 9: ("xx", "xy", "zx", "xy", "yy", "yz", "zx", "yz", "zz")}

# The kind of element, by VTK's cell type and the number of nodes. After the usual types come the pixel and
# the voxel, then the polygons and Lagrange cells that are usual elements under another name.
_KINDS = {(kind.vtk_type, kind.size): name for name, kind in CELL_KINDS.items()}
_KINDS |= {(8, 4): "quad", (11, 8): "hexahedron", (7, 3): "triangle", (7, 4): "quad", (68, 2): "line"}
_KINDS |= {(69, 3): "triangle", (69, 6): "triangle6", (70, 4): "quad", (70, 9): "quad9"}
_KINDS |= {(71, 4): "tetra", (71, 10): "tetra10", (72, 8): "hexahedron", (73, 6): "wedge"}
_NODE_ORDERS = {8: [0, 1, 3, 2], 11: [0, 1, 3, 2, 4, 5, 7, 6]}  # these list their nodes row by row


class _Data(NamedTuple):
    """A quantity with a row of values for each point, or for each cell."""

    name: str
    on_cells: bool
    arrays: list[Element]  # one array, or one for each component
    headings: list[Heading]  # of the components, with an empty text where the file names none

    @property
    def has_known_components(self) -> bool:
        return self.name.startswith(_SEPARATE) or {"xx", "yy", "xy"} <= {each.role for each in self.headings}


def is_vtu(head: str) -> bool:
    return "<VTKFile" in head


def read_vtu(stream: Stream) -> list[Stored]:
    file = _File(stream.name, read_whole(stream))
    tensors = [each for each in file.data if _may_be_stress(each)]
    tensors = [each for each in tensors if _STRESS.search(each.name)] or tensors
    if not tensors:
        if any(read_heading(each.name).role == INVARIANT for each in file.data):
            raise components.invariants_only(stream.name)
        held = ", ".join(each.name for each in file.data) or "a mesh"
        raise InputError(
            f"{stream.name}: holds no stress tensor, only {held}. "
            "Export an array named stress, of six or nine components."
        )
    at_points = {each.name for each in tensors if not each.on_cells}
    tensors = [each for each in tensors if not (each.on_cells and each.name in at_points)]
    imaginary = {_quantity(each): each for each in tensors if _IMAGINARY.search(each.name)}
    real = [each for each in tensors if not _IMAGINARY.search(each.name)]
    for quantity in imaginary.keys() - set(map(_quantity, real)):
        raise InputError(
            f"{stream.name}: '{imaginary[quantity].name}' is the imaginary part of a harmonic stress, and no "
            "array is named as its real part. Export the two as stress_real and stress_imag."
        )
    return [
        Stored(partial(file.load, each, imaginary.get(_quantity(each))), each.name, None, _needs_order(each))
        for each in real
    ]


def _may_be_stress(data: _Data) -> bool:
    if _NOT_STRESS.search(_OF_MODEL.sub("", data.name) if _STRESS.search(data.name) else data.name):
        return False
    if data.has_known_components:
        return True
    if INVARIANT in (read_heading(data.name).role, *(each.role for each in data.headings)):
        return False
    if _STRESS.search(data.name):
        return len(data.headings) in (4, 6, 9)
    return len(data.headings) in (6, 9) and not _needs_order(data)


def _needs_order(data: _Data) -> bool:
    """Whether the components have names that are not understood. Such names never imply VTK's order."""
    named = any(each.text not in ("", str(at)) for at, each in enumerate(data.headings))
    return named and not data.has_known_components and len(data.headings) in (4, 6)


def _quantity(data: _Data) -> tuple[str, bool]:
    """What the real and imaginary parts of one stress have in common. CalculiX's STRESSI goes with S."""
    name = re.sub(r"[\W_]", "", _REAL.sub("", _IMAGINARY.sub("", data.name))).lower()
    return "stress" if name == "s" else name, data.on_cells


class _File(Grid):
    def __init__(self, name: str, data: bytes) -> None:
        super().__init__(name, data)
        self.point_count = self.count(self.piece, "NumberOfPoints")
        self.cell_count = self.count(self.piece, "NumberOfCells")
        self.data = [*self.quantities("PointData"), *self.quantities("CellData")]

    def quantities(self, section: str) -> Iterator[_Data]:
        """Every array of the section. Those that each hold one stress component are also given as a set."""
        on_cells, separate = section == "CellData", dict[str, list[tuple[Element, Heading]]]()
        for array in self.piece.findall(section + "/DataArray"):
            name = array.get("Name", "")
            texts = [array.get(f"ComponentName{at}", "") for at in range(min(self.width(array), 100))]
            headings = [read_heading("S " + text)._replace(text=text) for text in texts]
            yield _Data(name, on_cells, [array], headings)
            heading = read_heading(_REAL.sub("", _IMAGINARY.sub("", name)))
            if len(texts) == 1 and heading.role in COMPONENTS:
                part = ", imaginary" if _IMAGINARY.search(name) else ""
                separate.setdefault(_SEPARATE + part, []).append((array, heading))
        for name, members in separate.items():
            arrays, headings = map(list, zip(*members, strict=True))
            yield _Data(name, on_cells, arrays, headings)

    def columns(self, data: _Data) -> Floats:
        rows = self.cell_count if data.on_cells else self.point_count
        with np.errstate(invalid="ignore"):
            return np.hstack([self.values(array, rows).astype(float) for array in data.arrays])

    def load(self, real: _Data, imaginary: _Data | None, order: str | None) -> Loaded:
        warnings: list[Notice] = []
        stress = np.hstack([self.tensors(part, order, warnings) for part in (real, imaginary) if part])
        for each in self.data:
            if each.name == "vtkGhostType" and self.columns(each).any():
                raise InputError(
                    f"{self.name}: has ghost cells, so it is one piece of a larger model. Merge the pieces "
                    "in ParaView, apply Remove Ghost Information, and save it again."
                )
            role = read_heading(each.name).role
            if role == IMAGINARY and not imaginary and real.name == _SEPARATE and self.columns(each).any():
                text = f"{self.name}: '{each.name}' is not read. Export real and imaginary parts, not phases."
                warnings.append(Unusable("harmonic-table", text, self.name))
            if role == PLASTIC or _PLASTIC.search(each.name):
                warnings += check_elastic(self.name, f"'{each.name}'", self.columns(each))
        points = self.values(self.piece.find("Points/DataArray"), self.point_count)
        if points.shape[1] not in (2, 3):
            raise self.damaged("its points do not have three coordinates")
        with np.errstate(invalid="ignore"):
            points = np.pad(points.astype(float), ((0, 0), (0, 3 - points.shape[1])))
        numbers = self.node_numbers()
        cells, cell_of, nodes = self.cells(numbers)
        if real.on_cells:
            loaded = field_on_mesh(self.name, numbers, points, cells, nodes, stress[cell_of], cell_of + 1)
            text = (
                f"{self.name}: holds one stress for each cell, which is lower than the surface stress at a "
                "notch, so the lives may be too long. Export the stresses at the nodes."
            )
            warnings.append(Notice("cell-stress", text, self.name))
        else:
            loaded = field_on_mesh(self.name, numbers, points, cells, numbers, stress)
        if stressed_sites_on(loaded.field, 1).any():
            text = (
                f"{self.name}: has line elements with one stress at each node. That is right for a truss, "
                "but it leaves out the bending of a beam. Export beams as solids: give CalculiX OUTPUT=3D."
            )
            warnings.append(Notice("beam-stress", text, self.name))
        mesh = replace(loaded.field.mesh, sets=self.sets(loaded.field.mesh, numbers, cell_of, nodes))
        if "tetra" in mesh.cells:
            mesh = replace(mesh, types={"four-node tetrahedral": np.unique(mesh.cells["tetra"])})
        named = [each for each in real.headings if each.role in COMPONENTS]
        unit = components.stated_unit(named, self.name) or components.unit_in(real.name)
        return Loaded(replace(loaded.field, mesh=mesh), unit, (*loaded.warnings, *warnings))

    def sets(self, mesh: Mesh, numbers: Indices, cell_of: Indices, nodes: Indices) -> dict[str, NamedSet]:
        """A set such as 'material=2' for each value of each array that labels the cells or the points."""
        found = {}
        for each in self.data:
            if not (
                _LABELS.search(each.name)
                and "Int" in each.arrays[0].get("type", "")
                and len(each.headings) == 1
            ):
                continue
            labels = self.columns(each).ravel()
            at = np.searchsorted(mesh.numbers, nodes if each.on_cells else numbers)
            for label in values if (values := np.unique(labels)).size <= MOST_LABELS else ():
                chosen = labels == label
                members = element_set(at, chosen[cell_of]) if each.on_cells else node_set(np.sort(at[chosen]))
                found[f"{each.name}={label:.0f}"] = members
        return found

    def tensors(self, data: _Data, order: str | None, warnings: list[Notice]) -> Floats:
        """A row of COMPONENTS for each point or cell. Whatever had to be assumed is added to `warnings`."""
        values, place = self.columns(data), f"{self.name}: '{data.name}'"
        width = values.shape[1]
        if data.has_known_components:
            roles = [str(each.role) for each in data.headings]
        elif _needs_order(data) and order is None:
            raise InputError(
                f"{place} has the components {', '.join(each.text for each in data.headings)}, which are not "
                "known names. Give the case their 'order', such as 'order: xx yy zz xy xz yz'."
            )
        elif width == 9 or (width == 4 and order is None and _equal(values, 1, 2)):
            roles = list(_MATRICES[width])
        else:
            roles = list(components.needed_order(order or "vtk", self.name)[:width])
        if not data.has_known_components and order is None:
            if not _STRESS.search(data.name):
                text = (
                    f"{place} is taken to be the stress, as no array is named so. If so, rename it 'stress'."
                )
                warnings.append(Notice("assumed-stress", text, self.name))
            if width == 4 and np.nan_to_num(values[:, 1:]).any():
                text = (
                    f"{place} has four components with no names, which are read as {' '.join(roles)}. "
                    "Check that, and name them in the file or give the case an 'order'."
                )
                warnings.append(Notice("assumed-order", text, self.name))
        used = {role: roles.index(role) for role in roles if role in COMPONENTS}
        # Only a whole matrix may hold a component twice.
        found = list(used) if width in _MATRICES else [role for role in roles if role in used]
        components.check_components(found, self.name)
        if not all(_equal(values, at, used[role]) for at, role in enumerate(roles) if role in used):
            raise InputError(f"{place} is not symmetric, as a true stress must be. Export the Cauchy stress.")
        return components.tensors(list(used), values.T[list(used.values())])

    def node_numbers(self) -> Indices:
        """The solver's own node numbers if an array holds them, and otherwise a count from 1."""
        for each in self.data:
            if read_heading(each.name).role == "node" and not each.on_cells and len(each.headings) == 1:
                values = self.columns(each).ravel()
                usable = (values >= 0) & (values < LARGEST_NUMBER) & (values == np.floor(values))
                if usable.all() and np.unique(values).size == values.size:
                    return values.astype(np.int64)
        return np.arange(1, self.point_count + 1)

    def cells(self, numbers: Indices) -> tuple[dict[str, Indices], Indices, Indices]:
        """The elements by kind; then the cell's index and the node's number, for each node of each cell."""

        def integers(name: str, rows: int) -> Indices:
            if not self.cell_count:
                return np.zeros(0, np.int64)
            values = self.values(self.piece.find(f"Cells/DataArray[@Name='{name}']"), rows)
            if values.dtype.kind not in "iu" or values.shape[1] != 1:
                raise self.damaged(f"the array '{name}' does not hold whole numbers")
            return values.ravel().astype(np.int64)

        types, ends = integers("types", self.cell_count), integers("offsets", self.cell_count)
        sizes = np.diff(ends, prepend=0)
        if (sizes < 0).any() or (ends < 0).any():
            raise self.damaged("the offsets of its cells do not rise")
        points = integers("connectivity", int(ends.max(initial=0)))
        if not ((points >= 0) & (points < self.point_count)).all():
            raise InputError(f"{self.name}: a cell uses a point that is not listed. Export it again.")
        nodes, cells = numbers[points], dict[str, Indices]()
        for vtk_type, size in dict.fromkeys(zip(types.tolist(), sizes.tolist(), strict=True)):
            if (kind := _KINDS.get((vtk_type, size))) is None:
                raise InputError(
                    f"{self.name}: has cells of VTK's type {vtk_type} with {size} nodes, which cannot be "
                    "read. Export linear or quadratic elements, or apply Tetrahedralize in ParaView."
                )
            starts = ends[(types == vtk_type) & (sizes == size)] - size
            rows = nodes[starts[:, None] + np.array(_NODE_ORDERS.get(vtk_type, range(size)))]
            cells[kind] = np.concatenate([cells[kind], rows]) if kind in cells else rows
        return cells, np.repeat(np.arange(self.cell_count), sizes), nodes


def _equal(values: Floats, one: int, other: int) -> bool:
    """Whether two columns agree, to a thousandth of the largest value in any column."""
    finite = np.where(np.isfinite(values), values, 0) / 2 if one != other else values[:0]
    return bool(
        np.abs(finite[:, one] - finite[:, other]).max(initial=0) <= 1e-3 * np.abs(finite).max(initial=0)
    )
