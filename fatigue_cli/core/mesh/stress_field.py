"""A stress field: the nodes of a model, and the stress tensors at them.

A *site* is where one tensor acts. A node of a solid has one site. A node of a shell has one for each face,
and in an unaveraged report a node has one for each element that meets there. Sites are never averaged.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fatigue_cli.core.arrays import Flags, Floats, Indices

Texts = NDArray[np.str_]
COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "zx")  # the order of every tensor here
_MATRIX = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


SKEWED_SHELL = (
    "the stress is read in a skewed CQUAD8, whose axes are not confirmed. Its directions may be off by about "
    "as much as the element is out of square. Use rectangular elements or CQUAD4 there."
)


class NamedSet(NamedTuple):
    """The nodes of a set that a solver's file names."""

    kind: str  # what the file lists: "nodes", "elements", or the elements of a "material" or a "part"
    nodes: Indices  # positions in the mesh, in rising order
    shares: Floats  # of each node's elements that are in the set: under 1 on its border, and 1 in a node set
    expanded: bool = False  # its nodes were on shells or beams, which CalculiX has made into solids


@dataclass(frozen=True)
class Mesh:
    """Nodes, in order of part and number, with whatever is known of their places and their elements."""

    numbers: Indices
    parts: Texts  # empty where the file names none
    points: Floats | None  # x, y and z of each node
    cells: dict[str, Indices]  # for each kind of element, a row of positions in `numbers` for each
    sets: dict[str, NamedSet] = field(default_factory=dict)
    elements: dict[str, Indices] = field(default_factory=dict)  # the number of each of `cells`, if known
    # The numbers of the skewed CQUAD8 elements, in which the directions of stress are not confirmed.
    skewed: Indices = field(default_factory=lambda: np.empty(0, np.int64))
    types: dict[str, Indices] = field(default_factory=dict)  # the nodes of each known type, such as C3D8R

    def __len__(self) -> int:
        return self.numbers.size

    def name(self, node: int) -> str:
        """How a message names the node at this position."""
        return f"node {self.numbers[node]}" + (f" of {self.parts[node]}" if self.parts[node] else "")


class Sites(NamedTuple):
    """In order of node, element and face."""

    node: Indices  # a position in the mesh
    element: Indices  # its number, or 0 where the stress is the node's own
    face: Texts  # of a shell, such as "top"; otherwise empty

    def only(self, kept: Flags | Indices) -> "Sites":
        return Sites(self.node[kept], self.element[kept], self.face[kept])


@dataclass(frozen=True)
class Field:
    """The result of one load case."""

    mesh: Mesh
    sites: Sites
    stress: Floats  # a row of COMPONENTS for each site


def matrices(stress: Floats) -> Floats:
    """Tensors as 3 × 3 matrices, from COMPONENTS on the last axis."""
    return stress[..., _MATRIX]


def principal_stresses(stress: Floats) -> Floats:
    """The three principal stresses of each tensor, smallest first."""
    return np.linalg.eigvalsh(matrices(stress)).astype(float, copy=False)


def field_of_rows(
    numbers: Indices, parts: Texts, points: Floats | None, element: Indices, face: Texts, stress: Floats
) -> Field:
    """A field from the rows of a table, in any order. A row whose stress is NaN gives a node but no site."""
    keys = [key for key in (face, element, numbers, parts) if key is numbers or (key != key[:1]).any()]
    order = np.lexsort(keys)
    numbers, parts = numbers[order], parts[order]
    new = np.concatenate(([True], (numbers[1:] != numbers[:-1]) | (parts[1:] != parts[:-1])))
    mesh = Mesh(numbers[new], parts[new], None if points is None else points[order[new]], {})
    stressed = ~np.isnan(stress[order, 0])
    rows = order[stressed]
    return Field(mesh, Sites((np.cumsum(new) - 1)[stressed], element[rows], face[rows]), stress[rows])
