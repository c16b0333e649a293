"""A CalculiX result file (.frd), as text or binary.

The file is a series of blocks in fixed columns: 2C holds the nodes, 3C the elements, and each 100C one
quantity of one increment. The last number of a block's first line is its format: 0 and 1 are text, with node
numbers 5 and 10 wide; 2 and 3 are binary, with floats of 4 and 8 bytes. The file ends with 9999.
"""

import io
import re
import struct
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats, Indices
from fatigue_cli.core.mesh.cells import CELL_KINDS
from fatigue_cli.core.mesh.sets import sets_by_label
from fatigue_cli.core.mesh.stress_field import Mesh
from fatigue_cli.files.meshes import components
from fatigue_cli.files.meshes.contents import LARGEST_VALUE, Loaded, Stored, Unusable, cut_off, read_whole
from fatigue_cli.files.meshes.elasticity import check_strains
from fatigue_cli.files.meshes.meshes import Cells, check_elastic, field_on_mesh
from fatigue_cli.files.meshes.sections import section_averages
from fatigue_cli.files.stream import Stream

_SOLIDS = ("hexahedron", "wedge", "tetra", "hexahedron20", "wedge15", "tetra10")
_KINDS = dict(enumerate((*_SOLIDS, "triangle", "triangle6", "quad", "quad8", "line", "line3"), 1))
# The file lists the mid-side nodes of the vertical edges before those of the top. VTK lists them after.
_TO_VTK = {
    "hexahedron20": [*range(12), *range(16, 20), *range(12, 16)],
    "wedge15": [*range(9), *range(12, 15), *range(9, 12)],
}
_VALUE = re.compile(rb"[-+ ]?\d\.\d+E[-+]\d{2,3}(?=\d\.|[^\d.]|$)|[-+ ]?\d\.\d+[-+]\d{3}")
_NEXT_BLOCK = (b"    ", b"  10", b" 999")  # as an element's number, each would be over 500 million
_MOST_HEADER_LINES = 100_000  # between two blocks
_FREQUENCY, _BUCKLING = b"2", b"4"  # types of analysis, in a block's first line


def is_frd(head: str) -> bool:
    return bool(re.match(r" {4}([12]C\b|1U[A-Z])", head))


class _Block(NamedTuple):
    """Where the rows of a block are in the file. There is one for each node."""

    start: int
    end: int
    nodes: int
    form: int
    names: list[str]  # of the values in a row

    @property
    def width(self) -> int:
        return len(self.names)


class _Increment(NamedTuple):
    """The results at one time, frequency or mode."""

    step: str
    time: float
    analysis: bytes
    is_mode: bool
    mode: int | None  # its number
    blocks: dict[str, _Block]  # by the name of the quantity


def read_frd(stream: Stream) -> list[Stored]:
    """A result for each increment that has stresses."""
    file = _File(stream.name, read_whole(stream))
    try:
        return file.results()
    except (ValueError, OverflowError) as error:
        raise error if isinstance(error, InputError) else file.damaged(file.last) from None


def _count_and_form(heading: bytes) -> tuple[int, int]:
    """The number of rows in a block, and its format. Either is 0 if blank, as the count is for a fluid."""
    return int(heading[24:36].strip() or 0), int(heading[73:75].strip() or 0)


class _File:
    def __init__(self, name: str, data: bytes) -> None:
        self.name, self.data = name, data
        self.at = self.last = 0  # where the next line starts, and where the last one did
        self.nodes: tuple[Indices, Floats] | None = None
        self.cells: Cells = {}
        self.materials: dict[int, str] = {}  # the names, by number
        self.labels: dict[str, Indices] = {}  # the number and the material of each of `cells`

    def damaged(self, at: int) -> InputError:
        line = self.data.count(b"\n", 0, at) + 1
        return InputError(
            f"{self.name}, line {line}: is not in CalculiX's format. Copy the file again, or solve again."
        )

    def line(self) -> bytes:
        end = self.data.find(b"\n", self.at)
        if end < 0 and self.data[self.at :].strip() != b"9999":
            raise cut_off(self.name, "it lacks the closing line 9999")
        self.last, self.at = self.at, end + 1 if end >= 0 else len(self.data)
        return self.data[self.last : self.at].rstrip()

    def results(self) -> list[Stored]:
        increments, results, plastic = self.increments(), [], None
        for each in increments:
            # Plastic strain stays in the model, even if a later step does not write it. A mode or a harmonic
            # result is linear whatever went before.
            plastic = each.blocks.get("PE", plastic)
            linear = each.is_mode or "STRESSI" in each.blocks
            if each.blocks.keys() & {"STRESS", "STRPOS", "STRNEG"}:
                load = partial(self.load, each, None if linear else plastic)
                check = partial(self.check_strains, {} if linear else each.blocks)
                block, moved = (
                    each.blocks.get("MESTRAIN") or each.blocks.get("TOSTRAIN"),
                    each.blocks.get("DISP"),
                )
                strain = partial(self.rows, block) if block and block.width == 6 and block.nodes else None
                results.append(
                    Stored(
                        load,
                        each.step,
                        each.time,
                        check_strains=check,
                        mode=each.mode,
                        strain=strain,
                        displacement=partial(self.rows, moved) if moved and moved.width == 3 else None,
                        shows_yield=bool(strain or plastic),
                    )
                )
        if not results:
            others = dict.fromkeys(quantity for each in increments for quantity in each.blocks)
            raise InputError(
                f"{self.name}: holds no stresses, only {', '.join(others) or 'a mesh'}. "
                "Ask for S under *EL FILE, and solve again."
            )
        return results

    def increments(self) -> list[_Increment]:
        """Read the mesh, and find every block of results."""
        found: list[_Increment] = []
        step, mode, header_lines = "", None, 0
        while (line := self.line()).strip() != b"9999":
            if (line.startswith(b"    2C") and self.nodes) or (line.startswith(b"    3C") and self.cells):
                raise self.several_models()
            if line.startswith(b"    2C"):
                self.nodes = self.rows(self.block(line, ["x", "y", "z"]))
            elif line.startswith(b"    3C"):
                self.cells = self.elements(line)
            elif line.startswith(b"    1PSTEP"):
                step = str(int(line.split()[-1]))
            elif line.startswith(b"    1UMAT"):
                self.materials[int(line[9:14])] = line[14:].decode("utf-8", "replace").strip()
            elif line.startswith(b"    1PMODE"):
                mode = int(line[10:].strip() or 0)
            elif line.startswith(b"  100C"):
                analysis = line[56:58].strip()
                this = _Increment(
                    step or str(int(line[58:63])),
                    float(line[12:24]),
                    analysis,
                    mode is not None or analysis == _FREQUENCY,
                    mode,
                    {},
                )
                quantity, block = self.quantity(line)
                if not found or found[-1][:2] != this[:2] or quantity in found[-1].blocks:
                    found.append(this)
                found[-1].blocks[quantity] = block
                mode, header_lines = None, 0
            elif line.strip() and not line.startswith(b"    1"):
                raise self.damaged(self.last)
            if (header_lines := header_lines + 1) > _MOST_HEADER_LINES:
                raise self.damaged(self.last)
        if self.data[self.at :].replace(b"9999", b"").strip(b" \r\n\0\x1a"):
            raise self.several_models()
        return found

    def several_models(self) -> InputError:
        return InputError(
            f"{self.name}: holds a second mesh, or more data after its closing line. Give each run of "
            "CalculiX its own file."
        )

    def quantity(self, heading: bytes) -> tuple[str, _Block]:
        """The name of the result that starts here, and its block."""
        line = self.line()
        if not line.startswith(b" -4"):
            raise self.damaged(self.last)
        quantity = line[5:13].decode("latin-1").strip()
        if quantity.startswith("STRESS") and line[18:23].strip() not in (b"", b"1"):
            raise InputError(
                f"{self.name}: its {quantity} is stored by material or by element. Write it for the nodes, "
                "as CalculiX does for S under *EL FILE."
            )
        columns = [self.line() for _ in range(int(line[13:18]))]
        # A 1 in this place marks a value that the viewer works out, and that the file does not hold.
        names = [each[5:13].decode("latin-1").strip() for each in columns if each[33:38].strip() != b"1"]
        return quantity, self.block(heading, names)

    def block(self, heading: bytes, names: list[str]) -> _Block:
        """Find the rows that follow, and move past them without parsing them."""
        count, form, start = *_count_and_form(heading), self.at
        if count < 0 or form not in range(4):
            raise self.damaged(self.last)
        if form < 2:
            end = self.data.find(b"\n -3", start - 1) + 1
            if not end:
                raise cut_off(self.name, "its last block has no end")
            if not heading[24:36].strip():
                count = self.data.count(b"\n -1", start - 1, end)
            self.at = end
            self.line()
        else:
            self.at = end = start + count * (4 + len(names) * (4 if form == 2 else 8))
            if end > len(self.data):
                raise cut_off(self.name, "its last block has no end")
        return _Block(start, end, count, form, names)

    def rows(self, block: _Block) -> tuple[Indices, Floats]:
        """The node numbers of a block, and its values as nodes × columns."""
        if block.form >= 2:
            layout = np.dtype(
                [("node", "<i4"), ("values", "<f4" if block.form == 2 else "<f8", (block.width,))]
            )
            table = np.frombuffer(self.data, layout, block.nodes, block.start)
            with np.errstate(invalid="ignore"):
                return table["node"].astype(np.int64), table["values"].astype(float)
        digits = 10 if block.form else 5
        length = self.data.find(b"\n", block.start) + 1 - block.start
        ending = length - 3 - digits - 12 * block.width
        if 0 < ending <= 2 and block.end - block.start == length * block.nodes:
            columns = [
                ("key", "S3"),
                ("node", f"S{digits}"),
                ("values", "S12", (block.width,)),
                ("end", f"S{ending}"),
            ]
            table = np.frombuffer(self.data, np.dtype(columns), block.nodes, block.start)
            if (table["key"] == b" -1").all() and (table["end"] == table["end"][0]).all():
                try:
                    return table["node"].astype(np.int64), table["values"].astype(float)
                except ValueError:
                    pass  # uneven_rows names the line that is at fault
        return self.uneven_rows(block, digits)

    def uneven_rows(self, block: _Block, digits: int) -> tuple[Indices, Floats]:
        """Like `rows`, but line by line, for values that are not all 12 characters wide.

        Some builds for Windows write exponents of three digits, which widen a negative number.
        """
        numbers, values, at = [], [], block.start
        for line in io.BytesIO(self.data[block.start : block.end]):
            number, rest = line[3 : 3 + digits].strip(), line[3 + digits :]
            cells = _VALUE.findall(rest)
            if (
                line[:3] != b" -1"
                or not number.isdigit()
                or len(cells) != block.width
                or _VALUE.sub(b"", rest).strip()
            ):
                raise self.damaged(at)
            numbers.append(int(number))
            values.append([float(cell if b"E" in cell else cell[:-4] + b"E" + cell[-4:]) for cell in cells])
            at += len(line)
        if len(numbers) != block.nodes:
            raise self.damaged(at)
        return np.array(numbers, np.int64), np.array(values).reshape(-1, block.width)

    def elements(self, heading: bytes) -> Cells:
        """The node numbers of each element.

        A layered shell counts once in the heading, but is written as one element for each layer. So the
        heading's count is only the least that there must be.
        """
        count, form = _count_and_form(heading)
        found: dict[str, list[bytes]] = {}
        labels: dict[str, list[tuple[int, int]]] = {}
        digits = 10 if form else 5
        while self.at < len(self.data) and not self.data.startswith(
            b" -3" if form < 2 else _NEXT_BLOCK, self.at
        ):
            if form < 2:
                line = self.line()
                kind = self.kind(int(line[3 + digits : 8 + digits]))
                number, material = int(line[3 : 3 + digits]), int(line[13 + digits :].strip() or 0)
                nodes, size = b"", CELL_KINDS[kind].size * digits
                while len(nodes) < size and (line := self.line()).startswith(b" -2"):
                    nodes += line[3:]
                if len(nodes) != size:
                    raise self.damaged(self.last)
            else:
                if self.at + 16 > len(self.data):
                    raise cut_off(self.name, "it ends among its elements")
                number, shape, _, material = struct.unpack_from("<4i", self.data, self.at)
                kind = self.kind(shape)
                start, self.at = self.at + 16, self.at + 16 + 4 * CELL_KINDS[kind].size
                nodes = self.data[start : self.at]
            found.setdefault(kind, []).append(nodes)
            labels.setdefault(kind, []).append((number, material))
        if self.at >= len(self.data):
            raise cut_off(self.name, "it ends among its elements")
        if (form < 2 and self.line() != b" -3") or sum(map(len, found.values())) < count:
            raise self.damaged(self.last)
        cells, self.labels = {}, {kind: np.array(rows, np.int64).T for kind, rows in labels.items()}
        for kind, rows in found.items():
            numbers = np.frombuffer(b"".join(rows), f"S{digits}" if form < 2 else "<i4").astype(np.int64)
            cells[kind] = numbers.reshape(len(rows), -1)[:, _TO_VTK.get(kind, slice(None))]
        return cells

    def kind(self, number: int) -> str:
        if number not in _KINDS:
            raise self.damaged(self.last)
        return _KINDS[number]

    def load(self, increment: _Increment, plastic: _Block | None, order: str | None) -> Loaded:
        """The field of one increment. `order` is not used, since the file names its components."""
        name, blocks = self.name, increment.blocks
        if self.nodes is None:
            raise InputError(f"{name}: lists no nodes. Give the complete .frd file that CalculiX wrote.")
        if blocks.keys() & {"STRPOS", "STRNEG"}:
            raise InputError(
                f"{name}: holds STRPOS or STRNEG, the stresses of a user shell in each element's own axes. "
                "Solve it with shells such as S8R, and ask for S with OUTPUT=3D."
            )
        if any(quantity.endswith("3DF") or quantity == "VSTRES" for quantity in blocks):
            raise InputError(f"{name}: holds the stresses in a fluid. Give the result of a structural step.")
        stressed, stress = self.tensors(blocks["STRESS"])
        if (unlisted := np.setdiff1d(stressed, self.nodes[0])).size:
            raise InputError(
                f"{name}: step {increment.step} has a stress at node {unlisted[0]}, which is not in the "
                "mesh. If *MODEL CHANGE adds elements, give *EL FILE the parameter OUTPUT ALL."
            )
        if "STRESSI" in blocks:
            nodes, imaginary = self.tensors(blocks["STRESSI"])
            if not np.array_equal(nodes, stressed):
                raise self.damaged(blocks["STRESSI"].start)
            stress = np.hstack([stress, imaginary])
        stress[np.isnan(stress)] = np.inf  # CalculiX writes NaN only if it has failed, so refuse the file
        field, _, warnings = field_on_mesh(name, *self.nodes, self.cells, stressed, stress)
        field = replace(field, mesh=self.with_labels(field.mesh))
        yielded = check_elastic(name, "PE", self.rows(plastic)[1]) if plastic else []
        is_flat = any(each.code == "one-face" for each in warnings)
        moved = self.rows(blocks["DISP"])[1] if is_flat and "DISP" in blocks else None
        reasons = (*yielded, *section_averages(name, field, moved), *_analysis_warnings(name, increment))
        return Loaded(field, None, (*reasons, *(each for each in warnings if each.code != "one-face")))

    def with_labels(self, mesh: Mesh) -> Mesh:
        """The mesh with the numbers of its elements, and a set for each material."""
        numbers, materials = ({kind: rows[at] for kind, rows in self.labels.items()} for at in (0, 1))
        return replace(
            mesh, elements=numbers, sets=sets_by_label(mesh, materials, self.materials, "material")
        )

    def check_strains(self, blocks: dict[str, _Block], modulus: float | None) -> list[Notice]:
        """Signs of yielding in the mechanical or total strain. Where PE is written, only a proof counts."""
        block = blocks.get("MESTRAIN") or blocks.get("TOSTRAIN")
        if block is None or block.width != 6:
            return []
        (stressed, stress), (strained, strain) = self.tensors(blocks["STRESS"]), self.rows(block)
        nodes, one, other = np.intersect1d(stressed, strained, return_indices=True)
        if not np.abs(strain).max(initial=0) <= LARGEST_VALUE:
            raise self.damaged(block.start)
        found = check_strains(self.name, nodes, stress[one], strain[other], len(self.materials) == 1, modulus)
        return [each for each in found if isinstance(each, Unusable) or "PE" not in blocks]

    def tensors(self, block: _Block) -> tuple[Indices, Floats]:
        """The node numbers of a block of stresses, and a row of COMPONENTS for each."""
        roles = [components.read_heading(name).role or name for name in block.names]
        components.check_components(roles, self.name)
        nodes, values = self.rows(block)
        return nodes, components.tensors(roles, values.T)


def _analysis_warnings(name: str, increment: _Increment) -> Iterator[Notice]:
    """Signs that the stresses are not those of a load, or are not in proportion to it."""
    if increment.analysis == _BUCKLING and increment.time != 0:  # time 0 holds the stresses under the load
        text = (
            f"{name}: step {increment.step} holds buckling modes, whose stresses have an arbitrary size. "
            "Use a *STATIC step as the load case."
        )
        yield Unusable("buckling-mode", text, name)
    if increment.is_mode:
        text = (
            f"{name}: step {increment.step} holds mode shapes, whose stresses are scaled to a unit modal "
            "mass and not to a load. A life is right only if the case's load is the modal coordinate. "
            "Otherwise use a *STATIC or *STEADY STATE DYNAMICS step."
        )
        yield Notice("mode-shape", text, name)
    if "CONTACT" in increment.blocks:
        text = (
            f"{name}: was solved with contact, so its stresses may not be in proportion to the load. Check "
            "that the contact neither opens nor slips over the range of the load."
        )
        yield Notice("contact", text, name)
    if "SDV" in increment.blocks and "PE" not in increment.blocks:
        text = (
            f"{name}: holds state variables (SDV), so its material may not be linear-elastic, as a load case "
            "must be. Ask for PEEQ under *EL FILE, so that yielding is found."
        )
        yield Notice("state-variables", text, name)
